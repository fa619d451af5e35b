/* What a format of printf or scanf does with the arguments that follow it. */
#ifndef HEAPCHECK_FRONTEND_MODEL_FORMAT_H
#define HEAPCHECK_FRONTEND_MODEL_FORMAT_H

#include <stdbool.h>

#include "support/vec.h"

#define NO_ARGUMENT UINT32_MAX

/* A conversion that follows a pointer. Arguments count from 0. */
typedef struct {
    uint32_t argument;
    uint32_t precision; /* the argument that bounds how much is read, or NO_ARGUMENT */
    bool writes;
    bool is_string; /* of char, which a NUL or the `most` ends; for printf, one with no precision */
    bool is_long;   /* of scanf: a long, a size_t or a pointer */
    int64_t most;   /* the bytes that scanf stores, unless it is long; 0 if no number says */
} Conversion;

typedef struct {
    VEC(Conversion) conversions;
    bool can_fail; /* with an encoding error, an overflow of the count, or for lack of memory */
} Format;

Format format_of_printf(Arena *arena, const char *text);
Format format_of_scanf(Arena *arena, const char *text);

#endif
