/* The functions of a run as one program: which body a call leads to, and so what each proof rests
 * on. This is worked out anew in each run from what the files' outcomes say, so stored outcomes
 * hold nothing that depends on another file. */
#ifndef HEAPCHECK_DRIVER_CHECK_LINKAGE_H
#define HEAPCHECK_DRIVER_CHECK_LINKAGE_H

#include "driver/check/outcome.h"

typedef struct Unified Unified;

/* An assumption that one source's check of a function has made. */
typedef struct {
    Assumption assumption;
    const char *file; /* of its location, resolved */
    /* For a `callee`: the body or prototype in that source, and its contract there. NULL if
     * --function has left it out. */
    Unified *callee;
    const ContractTerms *terms;
} Premise;

typedef VEC(const ContractTerms *) Contracts;

/* A body or a prototype, with what all the sources that hold it say. */
struct Unified {
    FunctionOutcome outcome;
    uint32_t source;            /* that the outcome is from */
    uint32_t index;             /* in the run */
    const char *contract_place; /* the same however a source spells the path */
    Contracts contracts;        /* that it was checked against, or declared with */
    Contracts views;            /* that callers in other files were given */
    VEC(Premise) premises;
    bool has_body_elsewhere;
};

typedef VEC(Unified *) Unifieds;

/* Sets `has_body_elsewhere`, and each result's assumptions: for a proof all that it rests on, and
 * otherwise the function's own `trusted` and `assume`. */
void linkage_resolve(Arena *arena, Unifieds functions);

#endif
