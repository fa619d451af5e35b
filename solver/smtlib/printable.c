/* Escapes what a terminal or the log of a CI service would take for a command. */
#include "solver/smtlib/printable.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "support/utf8.h"
#include "support/watchdog.h"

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
        Character next = first_character(at);
        if (is_control(next.code) || starts_log_command(at, line_is_blank)) {
            text_append(text, plain, (size_t)(at - plain));
            text_format(text, "\\u{%x}", next.code);
            plain = at + next.size;
        }
        line_is_blank &= next.code <= ' ' || next.code > '~';
        at += next.size;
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
