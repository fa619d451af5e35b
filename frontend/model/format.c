/* The conversions of C11 7.21.6, with POSIX's numbered arguments and glibc's further flags. */
#include "frontend/model/format.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

/* A width or precision of more digits may overflow the count, or need a buffer on the heap. */
enum { HARMLESS_DIGITS = 3, MOST_ARGUMENTS = 1 << 16 };

typedef struct {
    const char *at;
    uint32_t next; /* the argument that a conversion without a number takes */
    Format format;
} FormatReader;

/* Reads "n$" if it is there. */
static uint32_t read_position(FormatReader *r)
{
    size_t digits = strspn(r->at, DIGITS);
    if (digits == 0 || r->at[digits] != '$')
        return NO_ARGUMENT;
    unsigned long position = strtoul(r->at, NULL, 10);
    r->at += digits + 1;
    return position > 0 && position < MOST_ARGUMENTS ? (uint32_t)position - 1 : MOST_ARGUMENTS;
}

static uint32_t take_argument(FormatReader *r, uint32_t position)
{
    return position == NO_ARGUMENT ? r->next++ : position;
}

/* A width or a precision. Gives its argument, if it is a star. */
static uint32_t read_amount(FormatReader *r)
{
    if (*r->at == '*') {
        r->at++;
        return take_argument(r, read_position(r));
    }
    size_t digits = strspn(r->at, DIGITS);
    r->format.can_fail |= digits > HARMLESS_DIGITS;
    r->at += digits;
    return NO_ARGUMENT;
}

static void read_printed(Arena *arena, FormatReader *r)
{
    uint32_t position = read_position(r), precision = NO_ARGUMENT;
    r->at += strspn(r->at, "#0-+ 'I");
    r->format.can_fail |= read_amount(r) != NO_ARGUMENT;
    bool has_precision = *r->at == '.';
    if (has_precision) {
        r->at++;
        precision = read_amount(r);
    }
    size_t modifiers = strspn(r->at, "hlLqjzZt");
    char letter = r->at[modifiers];
    r->at += modifiers + (letter != '\0');
    r->format.can_fail |= !letter || !strchr("diouxXaAeEfFgGcspnm%", letter) ||
                          (modifiers > 0 && strchr("cs", letter)) ||
                          (precision != NO_ARGUMENT && letter != 's');
    if (!letter || strchr("%m", letter))
        return;
    uint32_t argument = take_argument(r, position);
    if (strchr("sSn", letter))
        VEC_PUSH(arena, r->format.conversions,
                 (Conversion){argument, letter == 'n' ? NO_ARGUMENT : precision, letter == 'n',
                              .is_string = letter == 's' && modifiers == 0 && !has_precision});
}

/* A closing bracket that comes first in a set is a member of it. */
static void skip_set(FormatReader *r)
{
    r->at += *r->at == '^';
    r->at += *r->at == ']';
    r->at += strcspn(r->at, "]");
}

/* Of the C type that the modifiers and the letter ask for, as far as all targets agree. */
static void measure_scanned(Conversion *conversion, const char *flags, char letter)
{
    char *modifiers;
    unsigned long width = strtoul(flags + strspn(flags, "'I"), &modifiers, 10);
    size_t count = strspn(modifiers, "mhlLqjzt");
    char first = *modifiers;
    if (strchr("s[c", letter) && count == 0 && width < INT32_MAX) {
        conversion->is_string = letter != 'c';
        conversion->most = (int64_t)width + (letter == 'c' ? width == 0 : width > 0);
    } else if (strchr("aAeEfFgG", letter)) {
        conversion->most = count == 0 ? 4 : 8;
    } else if (strchr("diouxXn", letter)) {
        conversion->is_long = count == 1 && strchr("lzt", first);
        conversion->most = count == 0 ? 4 : first != 'h' ? 8 : count == 1 ? 2 : 1;
    }
}

static void read_scanned(Arena *arena, FormatReader *r)
{
    uint32_t position = read_position(r);
    size_t flags = strspn(r->at, "*'I" DIGITS "mhlLqjzt");
    bool is_discarded = memchr(r->at, '*', flags) != NULL;
    const char *start = r->at;
    char letter = r->at[flags];
    r->at += flags + (letter != '\0');
    if (letter == '[')
        skip_set(r);
    if (!letter || letter == '%' || is_discarded)
        return;
    Conversion conversion = {take_argument(r, position), NO_ARGUMENT, .writes = true};
    measure_scanned(&conversion, start, letter);
    VEC_PUSH(arena, r->format.conversions, conversion);
}

static Format read_format(Arena *arena, const char *text,
                          void (*read_conversion)(Arena *, FormatReader *))
{
    FormatReader r = {.at = text};
    while ((r.at = strchr(r.at, '%'))) {
        r.at++;
        read_conversion(arena, &r);
    }
    return r.format;
}

Format format_of_printf(Arena *arena, const char *text)
{
    return read_format(arena, text, read_printed);
}

Format format_of_scanf(Arena *arena, const char *text)
{
    return read_format(arena, text, read_scanned);
}
