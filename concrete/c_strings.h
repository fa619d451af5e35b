/* C strings of the input, chosen as lazily as its integers. Pointers are into live objects.
 * Where the bytes are not known, the result is opaque. */
#ifndef HEAPCHECK_CONCRETE_C_STRINGS_H
#define HEAPCHECK_CONCRETE_C_STRINGS_H

#include "concrete/state.h"

enum { LONGEST_STRING = 300 };

typedef struct {
    int64_t most;      /* bytes */
    bool stops_at_nul; /* unlike memcmp */
    bool ignores_case;
    bool wants_match; /* what is still open is chosen to be equal */
} Comparison;

/* -1, 0 or 1 as an int. */
Value compare_strings(Machine *machine, Value a, Value b, Comparison how);

/* As a size_t. */
Value string_length(Machine *machine, Value string, int64_t most);

/* Before a string that is still open is copied: it may be one that the code compares with. */
void offer_keywords(Machine *machine, Value string);

/* The length that it has unless its first character is NUL, or -1 if that is not known. */
int64_t string_extent(Machine *machine, Value string);

/* Fixes every byte of the string, as `wish` has them if that is given and can be, and copies them
 * to `text`. False if they are not known. */
bool pin_string(Machine *machine, Value string, const char *wish, char text[LONGEST_STRING + 1]);

/* Where the byte `wanted` first is, or -1. */
int64_t find_character(Machine *machine, Value string, Value wanted);

/* How many bytes of plain data the cell that the pointer is in has from there on. */
int64_t array_room(Machine *machine, Value pointer);

#endif
