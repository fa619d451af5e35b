/* Whatever is not ASCII is passed over: it may be white space, or one of the invisible characters
 * that a comparison by a language's rules ignores. */
#include "support/log_command.h"

#include <ctype.h>

/* Takes the last ASCII character off the first `*length` bytes. Before the start is a line feed. */
static char take_last(const char *bytes, size_t *length)
{
    while (*length > 0 && !isascii((unsigned char)bytes[*length - 1]))
        --*length;
    if (*length == 0)
        return '\n';
    return bytes[--*length];
}

bool opens_log_command(const char *before, size_t length, char next)
{
    if (next != '[' && next != ':')
        return false;
    char last = take_last(before, &length);
    if (next == '[') {
        while (isalpha(last))
            last = take_last(before, &length);
        return last == '#' && take_last(before, &length) == '#';
    }
    if (last != ':')
        return false;
    do
        last = take_last(before, &length);
    while (last != '\n' && last != '\r' && (last == ' ' || iscntrl(last)));
    return last == '\n' || last == '\r';
}

bool holds_log_command(const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (opens_log_command(bytes, i, bytes[i]))
            return true;
    return false;
}
