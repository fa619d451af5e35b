/* A strict UTF-8 decoder that never fails, and what is built on it. */
#include "report/unicode.h"

#include <locale.h>
#include <wchar.h>

Character first_character(const char *string)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)string;
    if (bytes[0] < 0x80)
        return (Character){bytes[0], 1, false};

    Character stray = {bytes[0], 1, true};
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return stray;
    uint32_t size = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    uint32_t code = bytes[0] & (0x7fU >> size);
    for (uint32_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return stray;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    if (code < smallest[size] || code > 0x10ffff || surrogate)
        return stray;
    return (Character){code, size, false};
}

const char *as_utf8(Arena *arena, const char *string)
{
    Text text = {.arena = arena};
    const char *copied = string;
    for (const char *at = string; *at;) {
        Character character = first_character(at);
        if (character.stray) {
            text_append(&text, copied, (size_t)(at - copied));
            text_format(&text, "%c%c", 0xc0 | character.code >> 6, 0x80 | (character.code & 0x3f));
            copied = at + 1;
        }
        at += character.size;
    }
    if (copied == string)
        return string;
    text_add(&text, copied);
    return text_string(&text);
}

static bool is_control(uint32_t code)
{
    bool changes_direction = code == 0x61c || code == 0x200e || code == 0x200f ||
                             (code >= 0x202a && code <= 0x202e) ||
                             (code >= 0x2066 && code <= 0x2069);
    bool ends_line = code == 0x2028 || code == 0x2029;
    return code < ' ' || (code >= 0x7f && code < 0xa0) || changes_direction || ends_line;
}

/* The output is UTF-8 whatever the user's locale, so the widths must be UTF-8's too. */
static uint32_t cells_of(uint32_t code)
{
    locale_t utf8 = code < 0x300 ? (locale_t)0 : newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    if (!utf8)
        return 1;
    locale_t before = uselocale(utf8);
    int cells = wcwidth((wchar_t)code);
    uselocale(before);
    freelocale(utf8);
    return cells < 0 ? 1 : (uint32_t)cells;
}

/* False if the character had to be spelt out. */
static bool add_character(Text *text, const char *bytes, Character character)
{
    bool plain = !character.stray && !is_control(character.code);
    if (plain)
        text_append(text, bytes, character.size);
    else
        text_format(text, character.stray ? "<%02X>" : "<U+%04X>", character.code);
    return plain;
}

uint32_t text_add_visible_character(Text *text, const char *string)
{
    Character character = first_character(string);
    size_t before = text->length;
    return add_character(text, string, character) ? cells_of(character.code)
                                                  : (uint32_t)(text->length - before);
}

void text_add_visible(Text *text, const char *string)
{
    while (*string) {
        Character character = first_character(string);
        add_character(text, string, character);
        string += character.size;
    }
}
