/* The verdict on one function: `proved` by the solver, `violated` by a concrete run, or `unknown`
 * with the reason. */
#ifndef HEAPCHECK_DRIVER_DECIDE_H
#define HEAPCHECK_DRIVER_DECIDE_H

#include "abstraction/options.h"
#include "concrete/search.h"

typedef struct {
    FunctionResult result;
    const Failure *failure; /* behind a `violated` */
    bool is_cut_short;      /* by the limit on time or memory; then the result must not be stored */
} CheckOutcome;

/* Takes a function that is checked or has a contract. Running out of time or of memory gives
 * `unknown`: with the rule `unsupported` if something in it cannot be followed, else `timeout`. */
CheckOutcome check_function(Arena *arena, const Program *program, const Function *function,
                            const CheckOptions *options);

/* The same, but for the promises that it makes of callbacks, which promises.c adds. */
CheckOutcome decide_function(Arena *arena, const Program *program, const Function *function,
                             const CheckOptions *options);

#endif
