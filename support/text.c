/* The bytes always end in a NUL that `length` does not count. */
#include "support/text.h"

#include <stdio.h>
#include <string.h>

static char *extend(Text *text, size_t length)
{
    size_t wanted = text->length + length + 1;
    if (wanted > text->capacity) {
        text->bytes = arena_grow(text->arena, text->bytes, text->capacity, wanted * 2);
        text->capacity = wanted * 2;
    }
    char *end = text->bytes + text->length;
    text->length += length;
    end[length] = '\0';
    return end;
}

void text_append(Text *text, const void *bytes, size_t length)
{
    if (length > 0)
        memcpy(extend(text, length), bytes, length);
}

void text_add(Text *text, const char *string)
{
    text_append(text, string, strlen(string));
}

void text_format(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length <= 0)
        return;
    char *end = extend(text, (size_t)length);
    va_start(arguments, format);
    vsnprintf(end, (size_t)length + 1, format, arguments);
    va_end(arguments);
}

const char *text_string(const Text *text)
{
    return text->bytes ? text->bytes : "";
}
