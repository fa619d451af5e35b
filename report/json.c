/* Jansson's `_new` functions release the value when they fail, also for a NULL container. */
#include "report/json.h"

#include <errno.h>
#include <stdlib.h>

#include "report/unicode.h"
#include "support/log_command.h"

json_t *string_json(Arena *arena, const char *string)
{
    return string ? json_string(as_utf8(arena, string)) : json_null();
}

json_t *string_item_json(Arena *arena, const char *const *string)
{
    return string_json(arena, *string);
}

static json_t *unless_failed(json_t *container, int status)
{
    if (status == 0)
        return container;
    json_decref(container);
    return NULL;
}

json_t *with_item(json_t *array, json_t *item)
{
    return unless_failed(array, json_array_append_new(array, item));
}

json_t *with_member(json_t *object, const char *key, json_t *value)
{
    return unless_failed(object, json_object_set_new(object, key, value));
}

bool write_json(json_t *value, FILE *stream)
{
    char *encoded = value ? json_dumps(value, JSON_INDENT(2) | JSON_REAL_PRECISION(6)) : NULL;
    json_decref(value);
    if (!encoded) {
        errno = ENOMEM;
        return false;
    }
    size_t written = 0;
    for (size_t at = 0; encoded[at]; at++) {
        if (!opens_log_command(encoded, at, encoded[at]))
            continue;
        fwrite(encoded + written, 1, at - written, stream);
        fprintf(stream, "\\u%04x", encoded[at]);
        written = at + 1;
    }
    bool is_written = fputs(encoded + written, stream) != EOF && fputc('\n', stream) != EOF &&
                      fflush(stream) == 0 && !ferror(stream);
    free(encoded);
    return is_written;
}
