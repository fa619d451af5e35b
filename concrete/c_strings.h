/* C strings of the input, chosen as lazily as its integers. Pointers are into live objects.
 * Where the bytes are not known, the result is opaque. */
#ifndef HEAPCHECK_CONCRETE_C_STRINGS_H
#define HEAPCHECK_CONCRETE_C_STRINGS_H

#include "concrete/state.h"

enum {
    LONGEST_STRING = 300,
    LONGEST_BUFFER = 8192, /* that a string is made to overflow */
};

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
int64_t string_extent_within(Machine *machine, Value string, int64_t most);

/* How many bytes come before one that is still open, up to `most`; -1 if a NUL or an opaque byte
 * is among them. It chooses nothing. */
int64_t unterminated_length(Machine *machine, Value string, int64_t most);

/* Gives a string of the input that is still open that length, or as much as its array holds. */
void lengthen_string(Machine *machine, Value string, int64_t length);

/* The same as a choice, and only if the array holds it all. */
void offer_long_string(Machine *machine, Value string, int64_t length);

/* Fixes every byte of the string, as `wish` has them if that is given and can be, and copies them
 * to `text`. False if they are not known. */
bool pin_string(Machine *machine, Value string, const char *wish, char text[LONGEST_STRING + 1]);

/* Where the byte `wanted` first is, or -1. */
int64_t find_character(Machine *machine, Value string, Value wanted);

/* How many bytes of plain data the cell that the pointer is in has from there on. */
int64_t array_room(Machine *machine, Value pointer);

#endif
