/* A string that grows in an arena. Start one as `Text text = {.arena = arena}`. */
#ifndef HEAPCHECK_SUPPORT_TEXT_H
#define HEAPCHECK_SUPPORT_TEXT_H

#include "support/arena.h"

typedef struct {
    Arena *arena;
    char *bytes;
    size_t length, capacity;
} Text;

void text_append(Text *text, const void *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_format(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The contents with a closing NUL, until the text next grows. */
const char *text_string(const Text *text);

#endif
