/* What each pointer of a function points at, as far as declarations and member accesses tell. */
#ifndef HEAPCHECK_PROGRAM_POINTEES_H
#define HEAPCHECK_PROGRAM_POINTEES_H

#include "program/program.h"

typedef struct {
    const Type *type; /* NULL if there is no telling; never void or an array */
    int64_t offset;
    bool is_indexed; /* it may be further on, by an amount that is not known */
} Pointee;

/* One for each value. */
const Pointee *find_pointees(Arena *arena, const Function *function);

/* The cell that an access of `size` bytes lands on, or NULL if the types do not explain it. */
const Cell *pointee_cell(Pointee pointee, int64_t size, bool is_pointer);

/* The pointer from which this one is computed by offsets and indices. */
const Instruction *address_root(const Function *function, ValueId pointer);

/* Whether a pointer lies anywhere in the type, or might for all that is known of it. */
bool type_may_hold_pointers(const Type *type);

/* Whether it is one of the types of which strings are made. */
bool type_is_character(const Type *type);

#endif
