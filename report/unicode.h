/* Users' bytes as characters. Names and sources are usually UTF-8, but nothing promises it. */
#ifndef HEAPCHECK_REPORT_UNICODE_H
#define HEAPCHECK_REPORT_UNICODE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "support/text.h"
#include "support/utf8.h"

/* Valid UTF-8, with stray bytes read as Latin-1. */
const char *as_utf8(Arena *arena, const char *string);

/* Adds a string so that it cannot steer a terminal, reorder a line, or be a command in a CI log
 * together with what the text already holds: `<U+001B>` for a control character, `<E9>` for a stray
 * byte, and `##<U+005B>error]`. */
void text_add_visible(Text *text, const char *string);

/* The same for the first character, in a text that will not start a line. Returns how many cells of
 * a terminal that takes. */
uint32_t text_add_visible_character(Text *text, const char *string);

/* The same for a whole line, to which it adds the line feed. `line[length]` must be ASCII. */
void write_visible_line(FILE *stream, const char *line, size_t length);

#endif
