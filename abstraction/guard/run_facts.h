/* One stretch of a run, stated as ground facts about the terms of a piece's formula.
 *
 * The facts give the formula's unknowns the values that they had in the run, and say what its
 * reads, its liveness and its paths must then come to. An unknown whose value cannot be told is
 * left free. So a formula that is true to the program always admits the facts. */
#ifndef HEAPCHECK_ABSTRACTION_GUARD_RUN_FACTS_H
#define HEAPCHECK_ABSTRACTION_GUARD_RUN_FACTS_H

#include "abstraction/vc/vc.h"
#include "concrete/trace.h"

typedef enum {
    WAYPOINT_PASSED,     /* an instruction, or the start of a block */
    WAYPOINT_GONE_ROUND, /* a loop's head, after one round or more */
    WAYPOINT_ENTERED,    /* a loop's head, from where the formula leaps to a cut point */
    WAYPOINT_CARRIED,    /* an instruction that is leapt over, and whose value lives on */
    WAYPOINT_LEAPT_TO,   /* a cut point */
} WaypointKind;

/* An entry of a trace on the way to the end of a piece. Of a loop only the present round is on the
 * way, so the start of its head has two times. */
typedef struct {
    const TraceEntry *entry;
    uint32_t entered; /* of the start of a block: when control first came there */
    WaypointKind kind;
} Waypoint;

typedef struct {
    Trace *trace;
    VEC(Waypoint) way;
    const HeadVisit *arrival; /* at which the stretch ends, or NULL */
    /* A goal about all nodes is asked of one fresh name, which must be free to be any of the run's.
     * It is the example, if there is one and it fits; else the number picks one. */
    const Value *example;
    uint32_t pick;
} Stretch;

Indices facts_of_stretch(Arena *arena, Vc *vc, const Stretch *stretch);

#endif
