/* Places in users' files, and errors about bad input. Errors are collected, never printed here. */
#ifndef HEAPCHECK_SUPPORT_DIAGNOSTIC_H
#define HEAPCHECK_SUPPORT_DIAGNOSTIC_H

#include "support/vec.h"

/* Lines and columns count from 1, columns in bytes; 0 or NULL where there is none. */
typedef struct {
    const char *file;
    uint32_t line, column;
} Location;

/* Orders by file name, line and column: negative, zero or positive. */
int place_compare(Location a, Location b);

typedef struct {
    Location location;
    const char *message; /* what is wrong and the likely fix */
} Diagnostic;

typedef VEC(Diagnostic) Diagnostics;

void diagnose(Arena *arena, Diagnostics *diagnostics, Location location, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* The candidate that `word` most likely misspells, or NULL if none is near. */
const char *nearest_word(const char *word, const char *const *candidates, size_t count);

#endif
