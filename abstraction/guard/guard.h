/* The guard, which checks each proof against real runs before it is reported.
 *
 * A wrong proof nearly always comes from a formula that excludes a real run, and the run need not
 * be faulty to show that. So each formula of a proof is asked, without its goals, whether it admits
 * some runs of the interpreter. A proof with a formula that refuses one is withheld. */
#ifndef HEAPCHECK_ABSTRACTION_GUARD_GUARD_H
#define HEAPCHECK_ABSTRACTION_GUARD_GUARD_H

#include "abstraction/vc/vc.h"
#include "concrete/trace.h"

typedef struct Guard Guard;

/* The runs are made when they are first needed. A thorough guard asks about each that it makes, at
 * each visit of a piece; any other about a few that between them go each way. */
Guard *guard_new(Arena *arena, const Body *body, const SearchLimits *limits, bool is_thorough);

/* What the guard has against a formula. */
typedef struct {
    bool is_refused;
    bool has_faulted;  /* the run; else the formula excludes it */
    uint32_t size;     /* of its input, in structs */
    Location location; /* up to which it was followed */
} Refusal;

/* For a piece whose goals hold. If the time is up, some runs may not have been asked about. */
Refusal guard_check(Guard *guard, Vc *vc, uint32_t piece, Deadline deadline);

#endif
