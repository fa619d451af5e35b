/* The marks that reorder a line are no blanks: a clause must mean what it is seen to say. */
#include "frontend/contract/blanks.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "support/vec.h"

/* In UTF-8: the bytes before the last, and the range of the last. */
typedef struct {
    const char *lead;
    unsigned char first, last;
    bool has_width;
} Blank;

static const Blank blanks[] = {
    {"\xc2", 0x85, 0x85, true},      /* next line */
    {"\xc2", 0xa0, 0xa0, true},      /* no-break space */
    {"", 0xa0, 0xa0, true},          /* the same in Latin-1 */
    {"\xc2", 0xad, 0xad, false},     /* soft hyphen */
    {"\xe1\x9a", 0x80, 0x80, true},  /* Ogham space */
    {"\xe1\xa0", 0x8e, 0x8e, false}, /* Mongolian vowel separator */
    {"\xe2\x80", 0x80, 0x8a, true},  /* from the en quad to the hair space */
    {"\xe2\x80", 0x8b, 0x8d, false}, /* zero width space, non-joiner and joiner */
    {"\xe2\x80", 0xa8, 0xa9, true},  /* line and paragraph separators */
    {"\xe2\x80", 0xaf, 0xaf, true},  /* narrow no-break space */
    {"\xe2\x81", 0x9f, 0x9f, true},  /* mathematical space */
    {"\xe2\x81", 0xa0, 0xa4, false}, /* word joiner and invisible operators */
    {"\xe2\xa0", 0x80, 0x80, true},  /* blank Braille pattern */
    {"\xe3\x85", 0xa4, 0xa4, true},  /* Hangul filler */
    {"\xef\xbe", 0xa0, 0xa0, true},  /* the same at half width */
    {"\xe3\x80", 0x80, 0x80, true},  /* ideographic space */
    {"\xef\xbb", 0xbf, 0xbf, false}, /* byte order mark */
};

static size_t size_of(const Blank *blank)
{
    return strlen(blank->lead) + 1;
}

static const Blank *blank_at(const char *at, const char *end)
{
    for (size_t i = 0; (unsigned char)*at > 127 && i < COUNT_OF(blanks); i++) {
        size_t lead = size_of(&blanks[i]) - 1;
        if ((size_t)(end - at) > lead && memcmp(at, blanks[i].lead, lead) == 0 &&
            (unsigned char)at[lead] >= blanks[i].first && (unsigned char)at[lead] <= blanks[i].last)
            return &blanks[i];
    }
    return NULL;
}

const char *blanks_skip(const char *at, const char *end)
{
    while (at < end) {
        const Blank *blank = blank_at(at, end);
        if (!blank && !isspace((unsigned char)*at))
            break;
        at += blank ? size_of(blank) : 1;
    }
    return at;
}

static bool is_letter(char byte)
{
    return isalnum((unsigned char)byte) || byte == '_';
}

/* Latin-1's no-break space is also a later byte of many characters of UTF-8. */
void blanks_to_spaces(char *text, const char *end)
{
    for (char *at = text; at < end; at++) {
        const Blank *blank = blank_at(at, end);
        if (!blank || (!*blank->lead && at > text && (unsigned char)at[-1] > 127))
            continue;
        const char *next = at + size_of(blank);
        if (blank->has_width || at == text || next == end || !is_letter(at[-1]) ||
            !is_letter(*next))
            memset(at, ' ', size_of(blank));
    }
}
