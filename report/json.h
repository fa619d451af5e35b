/* Building JSON with Jansson from strings that need not be UTF-8.
 *
 * Each function takes over the values it is given, and gives NULL if one of them is NULL or memory
 * runs out. `json_pack` does the same, so a failure rises to the root and no report is cut short
 * in silence. */
#ifndef HEAPCHECK_REPORT_JSON_H
#define HEAPCHECK_REPORT_JSON_H

#include <jansson.h>
#include <stdbool.h>

#include "support/arena.h"

/* JSON's null for NULL. */
json_t *string_json(Arena *arena, const char *string);

/* The same for ARRAY_JSON. */
json_t *string_item_json(Arena *arena, const char *const *string);

json_t *with_item(json_t *array, json_t *item);
json_t *with_member(json_t *object, const char *key, json_t *value);

/* An array of `convert(context, &item)` for the items of a vector. */
#define ARRAY_JSON(context, vec, convert)                                                          \
    __extension__({                                                                                \
        json_t *array_ = json_array();                                                             \
        VEC_EACH (item_, vec)                                                                      \
            array_ = with_item(array_, convert(context, item_));                                   \
        array_;                                                                                    \
    })

/* What a CI log would obey can only be within a string, and is written with an escape.
 * False, with errno set, if the value is NULL or writing failed. */
bool write_json(json_t *value, FILE *stream);

#endif
