/* What a function and its callees do with which fields, read off the code without running it. It
 * only narrows the guessing, so it may miss things: a pointer's type is followed as far as is easy.
 */
#ifndef HEAPCHECK_SUGGEST_USAGE_H
#define HEAPCHECK_SUGGEST_USAGE_H

#include "program/program.h"

typedef enum {
    USE_NAMED = 1, /* read, written, or its address taken */
    USE_WRITTEN = 2,
    USE_FOLLOWED = 4, /* what it points to is used */
    USE_FREED = 8,
} Use;

/* A place in an object of some type. */
typedef struct {
    const Type *type;
    int64_t offset;
} Spot;

typedef struct {
    Spot spot;
    unsigned uses;
} FieldUse;

typedef VEC(const Function *) Functions;

typedef struct {
    VEC(FieldUse) fields;
    VEC(Spot) containers; /* the members that container_of goes up from */
    VEC(const Global *) globals;
    Functions callees; /* direct or not; the function itself only if it is recursive */
    bool writes, frees, allocates;
} Usage;

Usage usage_of(Arena *arena, const Function *function);

/* The Uses of anything within the `size` bytes at the spot. */
unsigned usage_at(const Usage *usage, Spot spot, int64_t size);

bool functions_include(const Functions *functions, const Function *function);

/* Whether the function's own body compares the parameter with NULL. */
bool tests_for_null(const Function *function, uint32_t parameter);

#endif
