/* The places that each pointer value of a flattened function may have, and with them its roots.
 *
 * A pointer read from memory is taken to be at a proper place for the cell's type. The prover
 * checks that of each pointer that is stored, passed or returned. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_POINTSTO_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_POINTSTO_H

#include "abstraction/analysis/allocation.h"
#include "abstraction/analysis/place.h"

typedef struct {
    Places places;
    const Type *pointee; /* the best guess, for naming things; may be NULL */
    bool is_step;        /* an OP_OFFSET or OP_INDEX that moves within an array of plain data */
    const Type *element; /* of one that goes to another element of an array of this indexed type */
    Provenance provenance;
    bool is_untyped;    /* it stems from a void *, so its object may be of a type not known here */
    bool is_stored;     /* it may come to be in memory, where any callee can find it */
    bool is_handed_out; /* it is stored, passed or returned */
    bool is_exposed;    /* it is used as a value, and not only to load and store */
} Target;

static inline bool may_be_interior(const Target *target)
{
    return target->provenance & MAY_BE_INTERIOR;
}

struct EscapeSummary;

/* One Target for each value. Adds to the universe the roots that the function needs. `callees`, by
 * Function.id, may be NULL. */
const Target *find_targets(Universe *universe, const Function *function,
                           struct EscapeSummary *const *callees);

/* The value below a chain of OP_OFFSETs that are no steps, which are added to `offset`. */
ValueId value_base(const Function *function, const Target *targets, ValueId value, int64_t *offset);

/* If the move indexes the bytes of a struct that ends in a flexible array: where that starts. Else
 * 0. */
int64_t tail_entered_by(const Instruction *move, const Target *from);

/* How many whole elements of that size a move by so many bytes passes, rounded down. */
static inline int64_t elements_passed(int64_t bytes, int64_t size)
{
    return bytes / size - (bytes % size < 0);
}

#endif
