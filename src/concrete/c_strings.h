/* C strings of the input, chosen as lazily as its integers. Pointers are into live objects.
 * Where the bytes are not known, the result is opaque. */
#ifndef HEAPCHECK_CONCRETE_C_STRINGS_H
#define HEAPCHECK_CONCRETE_C_STRINGS_H

#include "concrete/state.h"

typedef struct {
    int64_t most;      /* bytes */
    bool stops_at_nul; /* unlike memcmp */
    bool ignores_case;
} Comparison;

/* -1, 0 or 1 as an int. */
Value compare_strings(Machine *machine, Value a, Value b, Comparison how);

/* As a size_t. */
Value string_length(Machine *machine, Value string, int64_t most);

/* The length that it has unless its first character is NUL, or -1 if that is not known. */
int64_t string_extent(Machine *machine, Value string);

/* Where the byte `wanted` first is, or -1. */
int64_t find_character(Machine *machine, Value string, Value wanted);

/* How many bytes of plain data the cell that the pointer is in has from there on. */
int64_t array_room(Machine *machine, Value pointer);

#endif
