/* What the parts of the planner share. Private to this folder. */
#ifndef HEAPCHECK_DRIVER_PROJECT_PLANNER_H
#define HEAPCHECK_DRIVER_PROJECT_PLANNER_H

#include "driver/project/plan.h"

typedef struct {
    Arena *arena;
    Project *project;
    uint32_t root; /* the unit that is being checked */
    LinkPlan plan;
    Table member_of; /* from a unit of the project to its index in the link */
    Table guessed;   /* the units that are in the link by a guess */
    Table clashes;   /* for each unit that has been held against the root: 1 + the export, or 0 */
    Map target_at;   /* by symbol */
    bool refuses_bodies; /* of other units, unless they have contracts */
    Indices hops;        /* by target: how often the way to it goes from one file to another */
} LinkPlanner;

/* Which unit's definition a symbol stands for. */
typedef struct {
    uint32_t unit, entry; /* in the project; the unit is MAP_ABSENT if there is none */
    const char *doubt;    /* what the choice assumes, or NULL */
    const char *trouble;  /* why there is none though the run has some, or NULL */
    bool disagrees;       /* the trouble is that the definition has another type */
} Resolution;

/* Every `main` is checked, asked for or not. That of a large program would use up its time in each
 * run, and after each edit anywhere. */
enum { MAX_BODIES_FOR_MAIN = 500 };

/* plan.c */

/* The unit must have its whole reading. */
LinkPlanner planner_new(Arena *arena, Project *project, uint32_t unit);

/* The unit's index in the link, which it joins if need be. */
uint32_t planner_join(LinkPlanner *planner, uint32_t unit);

const OutlineEntry *planned_entry(const LinkPlanner *planner, EntryRef origin);

/* The target that a use leads to, which is added if need be. */
uint32_t planner_visit(LinkPlanner *planner, EntryRef use, uint32_t hops);
void planner_visit_uses(LinkPlanner *planner, EntryRef user, uint32_t hops);

/* Visits what the targets from `next` on use, and returns how many there then are. */
uint32_t planner_walk_from(LinkPlanner *planner, uint32_t next);

void planner_add_caveat(LinkPlanner *planner, uint32_t target, const char *doubt); /* or NULL */
void planner_add_start(LinkPlanner *planner, uint32_t entry);

/* Whether it is a function of another unit that has no contract. */
bool is_foreign_body(const LinkPlanner *planner, const LinkTarget *target);

/* startup.c. It comes last, so that the other functions get all that they need. */
void planner_add_main(LinkPlanner *planner, uint32_t entry);

/* suppliers.c. All targets so far must have been walked. */
void planner_add_suppliers(LinkPlanner *planner);

/* choose.c */

/* For a symbol that `user` declares, or defines in a way that may yield. */
Resolution choose_definition(LinkPlanner *planner, uint32_t user, const OutlineEntry *declared);

/* A function that both the unit and the root define, as the unit exports it; or NULL. */
const Export *clash_with_root(LinkPlanner *planner, uint32_t unit);

void note_conflict(LinkPlanner *planner, Location place, const char *message);

/* outside.c */

/* Whether planning for the unit would look for anything outside it. */
bool looks_outside(Project *project, uint32_t unit);

/* Whether another unit has anything that the unit's first reading would use. */
bool needs_other_units(Project *project, uint32_t unit);

/* A prototype in another unit whose contract is for this definition, which has none; or NULL. */
const Provider *contract_to_adopt(const Project *project, uint32_t unit, const Export *definition);

/* Whether the entry is a definition that no other can take the place of. */
bool is_firm(Project *project, uint32_t unit, const OutlineEntry *entry);

#endif
