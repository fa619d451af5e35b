/* Support: library functions that check their own counts. AddressSanitizer does not see an access
 * that leaves a member and stays in the object, nor one that the compiler has turned into other code,
 * nor what a function could have written if there had been more input. */

extern void *hc_poisoned(const void *, hc_size) __asm__("__asan_region_is_poisoned") __attribute__((weak));
extern const char *hc_locate(const void *, char *, hc_size, void **, hc_size *)
    __asm__("__asan_locate_address") __attribute__((weak));
extern int hc_format(char *, hc_size, const char *, __builtin_va_list) __asm__("vsnprintf");
extern int hc_compare(const void *, const void *, hc_size) __asm__("memcmp");
extern int hc_compare_text(const char *, const char *) __asm__("strcmp");
extern int hc_descriptor(void *) __asm__("fileno");
extern int hc_duplicate(int, int) __asm__("dup2");
extern void hc_rewind(void *) __asm__("rewind");
extern int hc_put(int, void *) __asm__("fputc");
extern long hc_real_read(int, void *, hc_size) __asm__("read");
extern long hc_real_write(int, const void *, hc_size) __asm__("write");

/* Where the member that the failing run left starts, if `pointer` may be in it; else NULL. */
static const char *hc_overrun_member(const void *pointer, hc_size *size);

/* The start of the variable that the pointer is in, if it has that name. */
static const char *hc_variable(const void *pointer, const char *name)
{
    char found[256] = "";
    void *start = 0;
    hc_size size;
    if (hc_locate)
        hc_locate(pointer, found, sizeof found, &start, &size);
    return hc_compare_text(found, name) == 0 ? start : 0;
}

static void hc_span(const void *pointer, hc_size count)
{
    enum { FAR = 1 << 20 };
    hc_size size = 0;
    const char *member = hc_overrun_member(pointer, &size);
    hc_size offset = HC_WORD(pointer) - HC_WORD(member);
    if (member && offset <= size && count > size - offset)
        hc_fail("a library function leaves the member that it is given");
    if (hc_poisoned && hc_poisoned(pointer, count < FAR ? count : FAR))
        hc_fail("a library function leaves the object that it is given");
}

/* Standard input becomes one long number. */
static void hc_supply_input(void)
{
    void *file = hc_temporary_file();
    int i;
    for (i = 0; file && i < 20000; i++)
        hc_put('1', file);
    if (file) {
        hc_rewind(file);
        hc_duplicate(hc_descriptor(file), 0);
    }
}

#define HC_IN_PLACE_OF(result, name, parameters)                                                   \
    result hc_checked_##name parameters __asm__("heapcheck_" #name);                               \
    result hc_checked_##name parameters

static hc_size hc_length(const char *text, hc_size most)
{
    hc_size length = 0;
    while (length < most && text[length])
        length++;
    hc_span(text, length + (length < most));
    return length;
}

static char *hc_put_text(char *to, hc_size skipped, const char *from, hc_size length, hc_size size)
{
    hc_size i;
    hc_span(to, skipped + size);
    for (i = 0; i < size; i++)
        to[skipped + i] = i < length ? from[i] : 0;
    return to;
}

HC_IN_PLACE_OF(void *, memmove, (void *to, const void *from, hc_size size))
{
    hc_size i;
    hc_span(from, size);
    hc_span(to, size);
    for (i = 0; i < size; i++) {
        hc_size at = HC_WORD(to) < HC_WORD(from) ? i : size - 1 - i;
        ((char *)to)[at] = ((const char *)from)[at];
    }
    return to;
}

HC_IN_PLACE_OF(void *, memcpy, (void *to, const void *from, hc_size size))
{
    hc_span(from, size);
    hc_span(to, size);
    if (to != from && (HC_WORD(to) - HC_WORD(from) < size || HC_WORD(from) - HC_WORD(to) < size))
        hc_fail("memcpy is given places that overlap");
    return hc_checked_memmove(to, from, size);
}

HC_IN_PLACE_OF(void *, memset, (void *to, int byte, hc_size size))
{
    hc_span(to, size);
    while (size-- > 0)
        ((volatile char *)to)[size] = (char)byte;
    return to;
}

HC_IN_PLACE_OF(int, memcmp, (const void *a, const void *b, hc_size size))
{
    hc_span(a, size);
    hc_span(b, size);
    return hc_compare(a, b, size);
}

HC_IN_PLACE_OF(hc_size, strlen, (const char *text))
{
    return hc_length(text, (hc_size)-1);
}

HC_IN_PLACE_OF(int, puts, (const char *text))
{
    return hc_print(1, "%.*s\n", (int)hc_checked_strlen(text), text);
}

HC_IN_PLACE_OF(char *, strcpy, (char *to, const char *from))
{
    hc_size length = hc_checked_strlen(from);
    return hc_put_text(to, 0, from, length, length + 1);
}

HC_IN_PLACE_OF(char *, stpcpy, (char *to, const char *from))
{
    return hc_checked_strcpy(to, from) + hc_checked_strlen(from);
}

HC_IN_PLACE_OF(char *, strncpy, (char *to, const char *from, hc_size size))
{
    return hc_put_text(to, 0, from, hc_length(from, size), size);
}

HC_IN_PLACE_OF(char *, strncat, (char *to, const char *from, hc_size most))
{
    hc_size length = hc_length(from, most);
    return hc_put_text(to, hc_checked_strlen(to), from, length, length + 1);
}

HC_IN_PLACE_OF(char *, strcat, (char *to, const char *from))
{
    return hc_checked_strncat(to, from, (hc_size)-1);
}

HC_IN_PLACE_OF(hc_size, strlcpy, (char *to, const char *from, hc_size size))
{
    hc_size length = hc_checked_strlen(from), kept = length < size ? length : size - 1;
    if (size > 0)
        hc_put_text(to, 0, from, kept, kept + 1);
    return length;
}

static int hc_put_formatted(char *to, hc_size size, const char *format, __builtin_va_list list)
{
    __builtin_va_list copy;
    hc_size needed;
    __builtin_va_copy(copy, list);
    needed = (hc_size)hc_format(0, 0, format, copy) + 1;
    __builtin_va_end(copy);
    hc_span(to, needed < size ? needed : size);
    return hc_format(to, needed < size ? needed : size, format, list);
}

HC_IN_PLACE_OF(int, snprintf, (char *to, hc_size size, const char *format, ...))
{
    __builtin_va_list list;
    int length;
    __builtin_va_start(list, format);
    length = hc_put_formatted(to, size, format, list);
    __builtin_va_end(list);
    return length;
}

HC_IN_PLACE_OF(int, sprintf, (char *to, const char *format, ...))
{
    __builtin_va_list list;
    int length;
    __builtin_va_start(list, format);
    length = hc_put_formatted(to, (hc_size)-1, format, list);
    __builtin_va_end(list);
    return length;
}

HC_IN_PLACE_OF(long, read, (int file, void *to, hc_size size))
{
    hc_span(to, size);
    return hc_real_read(file, to, size);
}

HC_IN_PLACE_OF(long, write, (int file, const void *from, hc_size size))
{
    hc_span(from, size);
    return hc_real_write(file, from, size);
}

/* A socket or a stream of the input is no real one, so these do no more than check. */

HC_IN_PLACE_OF(long, recv, (int socket, void *to, hc_size size, int flags))
{
    hc_span(to, size);
    return 0;
}

HC_IN_PLACE_OF(long, send, (int socket, const void *from, hc_size size, int flags))
{
    hc_span(from, size);
    return (long)size;
}

HC_IN_PLACE_OF(char *, fgets, (char *to, int size, void *stream))
{
    hc_span(to, size > 0 ? (hc_size)size : 0);
    return 0;
}

HC_IN_PLACE_OF(hc_size, fread, (void *to, hc_size size, hc_size count, void *stream))
{
    hc_span(to, size * count);
    return 0;
}

HC_IN_PLACE_OF(hc_size, fwrite, (const void *from, hc_size size, hc_size count, void *stream))
{
    hc_span(from, size * count);
    return count;
}
