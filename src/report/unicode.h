/* Users' bytes as characters. Names and sources are usually UTF-8, but nothing promises it. */
#ifndef HEAPCHECK_REPORT_UNICODE_H
#define HEAPCHECK_REPORT_UNICODE_H

#include <stdbool.h>
#include <stdint.h>

#include "support/text.h"

typedef struct {
    uint32_t code;
    uint32_t size; /* in bytes, at least 1 */
    bool stray;    /* a byte that is not part of UTF-8; `code` is its meaning in Latin-1 */
} Character;

/* The first character of a string that is not empty. */
Character first_character(const char *string);

/* Valid UTF-8, with stray bytes read as Latin-1. */
const char *as_utf8(Arena *arena, const char *string);

/* Adds the character so that it cannot steer a terminal or reorder a line: `<U+001B>` for a control
 * character and `<E9>` for a stray byte. Returns how many cells of a terminal that takes. */
uint32_t text_add_visible_character(Text *text, const char *string);

/* The same for a whole string. */
void text_add_visible(Text *text, const char *string);

#endif
