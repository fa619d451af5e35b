/* Decides what goes into the program in which one unit's functions are checked: those functions,
 * and all that they use, directly or not, from any unit. It works on outlines, and unpacks nothing.
 */
#ifndef HEAPCHECK_DRIVER_PROJECT_PLAN_H
#define HEAPCHECK_DRIVER_PROJECT_PLAN_H

#include "driver/project/project.h"

/* A function of the unit that is to be checked. */
typedef struct {
    uint32_t entry, target;
} Start;

typedef struct {
    bool is_complete; /* otherwise it waits for readings that it has asked the project for */
    /* If it needs no other unit, its first reading is the program, and nothing is linked. */
    bool stands_alone;
    const UnitReading *reading; /* of the unit itself */
    Indices units;              /* in the project, in step with link.units; itself first */
    LinkMap link;               /* but for its units. Of a target's contract see plan_assemble */
    VEC(Start) starts;
    Diagnostics conflicts; /* each with both places */
    CacheKey key;          /* of all that the program is made from */
} LinkPlan;

/* Whether the plan joins the unit with any other. */
static inline bool plan_crosses_files(const LinkPlan *plan)
{
    return plan->units.count > 1;
}

LinkPlan plan_link(Arena *arena, Project *project, uint32_t unit);

/* Has the project read all that its sources need, and hands over the complete plan of each, in no
 * fixed order, unless `take` is NULL. The plan lies in `scratch`. From then on plan_link gives
 * complete plans at once. */
void plan_all(Project *project, void (*take)(void *context, Arena *scratch, const LinkPlan *plan),
              void *context);

typedef struct {
    const Program *program;
    const Program *own; /* the unit alone, with all its prototypes */
    /* By the id of a function in `own`: what it has become in `program`, if it is a start. */
    const Function **started;
} Assembly;

/* In a worker: makes the program of a complete plan. */
Assembly plan_assemble(Arena *arena, Project *project, const LinkPlan *plan);

#endif
