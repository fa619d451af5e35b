/* The verdict on one function: `proved` by the solver, `violated` by a concrete run, or `unknown`
 * with the reason. */
#ifndef HEAPCHECK_ABSTRACTION_CHECK_H
#define HEAPCHECK_ABSTRACTION_CHECK_H

#include "cache/cache.h"
#include "concrete/search.h"

typedef struct {
    double timeout; /* seconds of CPU time */
    bool alloc_succeeds;
    bool guards_thoroughly; /* as the tests do; see guard/guard.h */
    Cache *cache;           /* or NULL */
    /* If set, it is given each obligation as an SMT-LIB script. */
    void (*dump_formula)(void *context, const Function *function, const char *script);
    void *dump_context;
    /* If set, it is given the result to report should the check never return, each time that more
     * is known of the cause. */
    void (*answer_for_now)(Arena *scratch, FunctionResult result);
} CheckOptions;

typedef struct {
    FunctionResult result;
    const Failure *failure; /* behind a `violated` */
    bool is_cut_short;      /* by the limit on time or memory; then the result must not be stored */
} CheckOutcome;

/* Takes a function that is checked or has a contract. Running out of time or of memory gives
 * `unknown`: with the rule `unsupported` if something in it cannot be followed, else `timeout`. */
CheckOutcome check_function(Arena *arena, const Program *program, const Function *function,
                            const CheckOptions *options);

#endif
