/* Finds the queries in the rest of a script when there is no time left to read it properly. */
#include "solver/smtlib/skim.h"

#include <string.h>

enum { LONGEST_NAME = 31 };

/* The last byte of the comment, string or quoted name that starts here. */
static const char *last_of_stretch(const char *at, const char *end)
{
    if (*at == ';') {
        while (at + 1 < end && *at != '\n' && *at != '\r')
            at++;
        return at;
    }
    const char *closing = memchr(at + 1, *at, (size_t)(end - at - 1));
    return closing ? closing : end - 1;
}

static bool is_name_byte(char byte)
{
    return (byte >= 'a' && byte <= 'z') || byte == '-';
}

/* `at` is just inside the command's parenthesis. */
static RequestKind request_at(const char *at, const char *end)
{
    for (; at < end && !is_name_byte(*at); at++)
        if (*at == ';')
            at = last_of_stretch(at, end);
    char name[LONGEST_NAME + 1] = {0};
    for (size_t length = 0; at < end && length < LONGEST_NAME && is_name_byte(*at);)
        name[length++] = *at++;
    return request_of_command(name);
}

RequestKind skim_command(SmtSource *source)
{
    static const bool matters[256] = {['('] = 1, [')'] = 1, [';'] = 1, ['|'] = 1, ['"'] = 1};
    const char *end = source->bytes + source->length, *inside = NULL;
    size_t depth = 0;
    for (const char *at = source->bytes + source->offset; at < end; at++) {
        if (!matters[(unsigned char)*at])
            continue;
        if (*at == '(') {
            inside = depth++ ? inside : at + 1;
        } else if (*at != ')') {
            at = last_of_stretch(at, end);
        } else if (depth > 0 && --depth == 0) {
            source->offset = (size_t)(at + 1 - source->bytes);
            return request_at(inside, at);
        }
    }
    return REQUEST_END;
}

size_t count_queries(SmtSource source)
{
    size_t count = 0;
    for (RequestKind kind; (kind = skim_command(&source)) != REQUEST_END && kind != REQUEST_EXIT;)
        count += kind == REQUEST_CHECK;
    return count;
}
