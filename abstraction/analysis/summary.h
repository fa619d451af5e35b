/* What callers know of a function with a contract, beyond the contract's own words. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_SUMMARY_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_SUMMARY_H

#include "abstraction/analysis/escape.h"
#include "abstraction/analysis/footprint.h"

/* The effects of a function and of all that it calls, by the types that it knows of. */
typedef struct {
    Effects effects;
    Globals written_globals; /* by name, which `effects` leaves out */
    Globals exposed_globals; /* whose addresses it may hand on */
    Types stepped_over;      /* scalars to whose pointers it writes as to arrays */
    Types indexed;           /* as in Universe */
    bool frees_untyped;      /* through a void *, so objects of any type */
    bool writes_untyped;     /* likewise, so any cell */
    bool disguises_untyped;  /* it passes or stores a void * as a pointer to plain data */
    bool does_anything;
    bool allocates_in_pools, allocates_on_heap;
} ModSet;

typedef struct {
    const Function *function;
    bool is_assumed; /* it has no body, or is trusted */
    ModSet mod_set;
    const EscapeSummary *escapes;
    Types roots; /* that its own body knows of */
    /* Guesses, which hold only once they are proved of the body. Whoever fails to prove one
     * replaces it by the weaker, which may be NULL. */
    const Frame *guessed_frame, *weaker_frame;
    const AllocationPosts *posts, *weaker_posts;
} Summary;

typedef struct {
    Arena *arena;
    const Program *program;
    VEC(Summary *) known;
    VEC(struct OwnModSet) own;
    EscapeSummary **escape_summaries; /* by Function.id, of those that the summaries rest on */
} Summaries;

Summaries summaries_new(Arena *arena, const Program *program);
Summary *summary_of(Summaries *summaries, const Function *function);

/* Whether it may write through a char *. */
bool mod_set_writes_bytes(const ModSet *mod_set, const Program *program);

/* The effects on the objects of a caller's universe, which must have the callee's roots. */
Effects mod_set_in(const ModSet *mod_set, const Universe *universe);

#endif
