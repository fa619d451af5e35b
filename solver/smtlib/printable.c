#include "solver/smtlib/printable.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "support/watchdog.h"

typedef struct {
    uint32_t code;
    size_t length;
} Character;

/* A byte that starts no character of UTF-8 is one by itself. */
static Character character_at(const char *at)
{
    const unsigned char *bytes = (const unsigned char *)at;
    Character alone = {bytes[0], 1};
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4)
        return alone;
    size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if (bytes[i] >> 6 != 2)
            return alone;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    return (Character){code, length};
}

static bool is_control(uint32_t code)
{
    return (code < ' ' && code != '\t') || (code >= 0x7f && code <= 0x9f) ||
           (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

static bool starts_log_command(const char *at, bool line_is_blank)
{
    if (at[0] == ':')
        return line_is_blank && at[1] == ':';
    return at[0] == '#' && at[1] == '#' &&
           at[2 + strspn(at + 2, "abcdefghijklmnopqrstuvwxyz")] == '[';
}

static size_t line_end_at(const char *at)
{
    return at[0] == '\n' ? 1 : at[0] == '\r' && at[1] == '\n' ? 2 : 0;
}

static void add(Text *text, const char *at, bool keeps_lines)
{
    const char *plain = at;
    /* Logs pass over Unicode's spaces too, so only ASCII's letters and signs fill a line. */
    for (bool line_is_blank = true; *at;) {
        watchdog_count(1);
        if (keeps_lines && line_end_at(at)) {
            at += line_end_at(at);
            line_is_blank = true;
            continue;
        }
        Character next = character_at(at);
        if (is_control(next.code) || starts_log_command(at, line_is_blank)) {
            text_append(text, plain, (size_t)(at - plain));
            text_format(text, "\\u{%x}", next.code);
            plain = at + next.length;
        }
        line_is_blank &= next.code <= ' ' || next.code > '~';
        at += next.length;
    }
    text_add(text, plain);
}

void printable_add(Text *text, const char *string)
{
    add(text, string, false);
}

void printable_add_lines(Text *text, const char *string)
{
    add(text, string, true);
}
