/* What a function may do with the pointers that it is given: which it frees, and which it stores.
 *
 * A callee takes whatever it frees to be the start of an object on the heap. This tells its callers
 * which pointers they must answer for. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_ESCAPE_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_ESCAPE_H

#include "abstraction/analysis/pointsto.h"

/* Where a pointer may come from: a bit for each parameter, and one for memory. */
typedef uint64_t Origins;
#define FROM_MEMORY (UINT64_C(1) << 63)
#define FROM_ANYWHERE UINT64_MAX

static inline Origins from_parameter(int64_t position)
{
    return UINT64_C(1) << (position < 62 ? position : 62);
}

typedef struct EscapeSummary {
    Origins freed, stored, returned, written;
    /* Of the pointers that it marks itself; see provenance.h. */
    Provenance returned_marks;
    Holders holders;
    Provenance escaping_marks; /* of all that it stores, returns or hands on */
    Places freed_cells;        /* from which it loads what it frees */
    VEC(struct HandedOn) calls;
} EscapeSummary;

/* Adds the cells from which the value may have been loaded. */
void add_source_cells(Arena *arena, const Function *flat, const Target *targets, ValueId id,
                      Places *cells);

/* Of the flattened body by itself. */
EscapeSummary escapes_of_body(Arena *arena, const Function *flat, const Target *targets);

/* Of a function whose body is not looked at. */
EscapeSummary escapes_of_contract(const Contract *contract, bool may_free);

/* Adds what the callees do, which `all` tells by Function.id. Says whether anything was new. */
bool escapes_add_callees(Arena *arena, EscapeSummary *escapes, EscapeSummary *const *all);

#endif
