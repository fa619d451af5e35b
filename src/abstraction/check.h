/* The verdict on one function: `proved` by the solver, `violated` by a concrete run, or `unknown`
 * with the reason. */
#ifndef HEAPCHECK_ABSTRACTION_CHECK_H
#define HEAPCHECK_ABSTRACTION_CHECK_H

#include "cache/cache.h"
#include "concrete/search.h"

typedef struct {
    double timeout; /* seconds */
    bool alloc_succeeds;
    Cache *cache; /* or NULL */
    /* If set, it is given each obligation as an SMT-LIB script. */
    void (*dump_formula)(void *context, const Function *function, const char *script);
    void *dump_context;
} CheckOptions;

typedef struct {
    FunctionResult result;
    const Failure *failure; /* behind a `violated` */
} CheckOutcome;

/* Takes a function that is checked or has a contract. Running out of time or of memory gives
 * `unknown` with the rule `timeout`, which is no fact about the function and must not be stored. */
CheckOutcome check_function(Arena *arena, const Program *program, const Function *function,
                            const CheckOptions *options);

#endif
