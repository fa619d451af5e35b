/* Support: allocators that hand out their object through a pointer, as asprintf does. */

enum { HC_NO_MEMORY = 12, HC_TEXT_ROOM = 256 };

static long hc_provide(void **slot, hc_size size)
{
    void *object = hc_allocate(size, 0, 1);
    if (!object)
        return HC_NO_MEMORY;
    *slot = object;
    return 0;
}

/* The failing run does not depend on what the text says. */
static long hc_provide_text(void **slot, long length)
{
    char *text = hc_allocate((hc_size)length + HC_TEXT_ROOM, 1, 1);
    if (!text)
        return -1;
    *slot = __builtin_memset(text, 'x', length);
    return length;
}

static long hc_provide_printed(void **slot, const char *format, __builtin_va_list arguments)
{
    __builtin_va_list copy;
    long length;
    __builtin_va_copy(copy, arguments);
    length = hc_provide_text(slot, __builtin_vsnprintf(0, 0, format, copy));
    __builtin_va_end(copy);
    if (length >= 0)
        __builtin_vsnprintf(*slot, (hc_size)length + 1, format, arguments);
    return length;
}

/* Says whether there is a buffer. */
static int hc_refill(void **slot)
{
    if (!*slot && hc_provide_text(slot, 0) < 0)
        return 0;
    __builtin_strcpy(*slot, "x");
    return 1;
}
