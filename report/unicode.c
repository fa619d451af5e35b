/* Users' text, made valid and safe to print. */
#include "report/unicode.h"

#include <locale.h>
#include <wchar.h>

#include "support/log_command.h"

#define SPELT_OUT(character) ((character).stray ? "<%02X>" : "<U+%04X>")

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

static bool is_plain(Character character)
{
    return !character.stray && !is_control(character.code);
}

/* False if the character had to be spelt out. */
static bool add_character(Text *text, const char *bytes, Character character, bool may_start_line)
{
    bool is_command =
        (may_start_line || *bytes != ':') && opens_log_command(text->bytes, text->length, *bytes);
    bool plain = is_plain(character) && !is_command;
    if (plain)
        text_append(text, bytes, character.size);
    else
        text_format(text, SPELT_OUT(character), character.code);
    return plain;
}

uint32_t text_add_visible_character(Text *text, const char *string)
{
    Character character = first_character(string);
    size_t before = text->length;
    return add_character(text, string, character, false) ? cells_of(character.code)
                                                         : (uint32_t)(text->length - before);
}

void text_add_visible(Text *text, const char *string)
{
    while (*string) {
        Character character = first_character(string);
        add_character(text, string, character, true);
        string += character.size;
    }
}

void write_visible_line(FILE *stream, const char *line, size_t length)
{
    size_t written = 0;
    for (size_t at = 0; at < length;) {
        Character character = first_character(line + at);
        if (!is_plain(character) || opens_log_command(line, at, line[at])) {
            fwrite(line + written, 1, at - written, stream);
            fprintf(stream, SPELT_OUT(character), character.code);
            written = at + character.size;
        }
        at += character.size;
    }
    fwrite(line + written, 1, length - written, stream);
    fputc('\n', stream);
}
