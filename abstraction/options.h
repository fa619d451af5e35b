/* What the user can choose about the check of one function. */
#ifndef HEAPCHECK_ABSTRACTION_OPTIONS_H
#define HEAPCHECK_ABSTRACTION_OPTIONS_H

#include "cache/cache.h"
#include "program/program.h"
#include "program/result.h"

typedef struct {
    double timeout; /* seconds of CPU time */
    bool alloc_succeeds;
    bool all_terminate;     /* each checked function is taken to say `terminates` */
    bool guards_thoroughly; /* as the tests do; see guard/guard.h */
    bool cuts_eagerly;      /* for tests: cut points come first, and wherever there can be one */
    bool searches_briefly;  /* no verdict but `proved` is of interest */
    Cache *cache;           /* or NULL */
    /* If set, it is given each obligation as an SMT-LIB script. */
    void (*dump_formula)(void *context, const Function *function, const char *script);
    void *dump_context;
    /* If set, it is given the result to report should the check never return, each time that more
     * is known of the cause. */
    void (*answer_for_now)(Arena *scratch, FunctionResult result);
} CheckOptions;

#endif
