/* Plans for `main`: the constructors that run before it, and how far it is followed. */
#include <string.h>

#include "driver/project/planner.h"

static const OutlineEntry *definition_of(const LinkPlanner *planner, uint32_t target)
{
    return planned_entry(planner, planner->plan.link.targets.items[target].definition);
}

/* By rank; among equals, in the order in which they come. Says whether another file has an equal.
 */
static bool add_constructor(LinkPlanner *planner, EntryRef origin)
{
    LinkMap *link = &planner->plan.link;
    uint32_t target = planner_visit(planner, origin, 0),
             rank = planned_entry(planner, origin)->startup_rank;
    uint32_t place = link->constructors.count;
    VEC_PUSH(planner->arena, link->constructors, target);
    uint32_t *order = link->constructors.items;
    for (; place > 0 && definition_of(planner, order[place - 1])->startup_rank > rank; place--)
        order[place] = order[place - 1];
    order[place] = target;
    return place > 0 && definition_of(planner, order[place - 1])->startup_rank == rank &&
           link->targets.items[order[place - 1]].definition.unit != origin.unit;
}

/* NULL, or what has to be assumed of them. */
static const char *add_constructors_of(LinkPlanner *planner, uint32_t unit, bool is_in_program)
{
    const UnitReading *reading = is_in_program ? project_whole(planner->project, unit) : NULL;
    planner->plan.is_complete &= reading || !is_in_program;
    bool has_any = false, has_tie = false;
    for (uint32_t entry = 0; reading && entry < reading->outline.entries.count; entry++) {
        if (reading->outline.entries.items[entry].startup_rank == 0)
            continue;
        has_any = true;
        has_tie |= add_constructor(planner, (EntryRef){planner_join(planner, unit), entry});
    }
    const char *file = planner->project->units.items[unit].source->file;
    if (!has_any)
        return arena_format(planner->arena, "no constructor of %s changes what 'main' uses", file);
    return has_tie ? "constructors of one priority run in the order of their files' names" : NULL;
}

static bool has_member_of_file(const LinkPlanner *planner, const char *file)
{
    VEC_EACH (member, planner->plan.units)
        if (strcmp(planner->project->units.items[*member].source->file, file) == 0)
            return true;
    return false;
}

/* Where the run has several programs, a file is known to be in this one only if main needs it. */
static void add_constructors(LinkPlanner *planner, uint32_t main_target)
{
    Project *project = planner->project;
    VEC_EACH (unit, project->with_constructors) {
        bool is_member = table_get(&planner->member_of, (TableKey){*unit, 0, 0}, &(uint32_t){0});
        if (!is_member &&
            (!project_may_join(project, planner->root, *unit) || clash_with_root(planner, *unit) ||
             has_member_of_file(planner, project->units.items[*unit].source->file)))
            continue;
        const ProjectUnit *other = &project->units.items[*unit];
        if (other->first->interface.has_constructor)
            planner_add_caveat(
                planner, main_target,
                add_constructors_of(planner, *unit, is_member || project->programs == 1));
        if (other->first->interface.has_destructor)
            planner_add_caveat(planner, main_target,
                               arena_format(planner->arena, "no destructor of %s has a fault",
                                            other->source->file));
    }
}

/* What is read later can only add to the count, so a yes needs no complete plan. */
static bool leads_too_far(LinkPlanner *planner, uint32_t main_entry)
{
    LinkPlanner trial = planner_new(planner->arena, planner->project, planner->root);
    uint32_t bodies = 0;
    planner_visit(&trial, (EntryRef){0, main_entry}, 0);
    for (uint32_t next = 0; next < trial.hops.count && bodies <= MAX_BODIES_FOR_MAIN; next++) {
        LinkTarget target = trial.plan.link.targets.items[next];
        bodies += is_foreign_body(&trial, &target);
        if (!planned_entry(&trial, target.contract)->has_contract)
            planner_visit_uses(&trial, target.definition, trial.hops.items[next]);
    }
    planner->plan.is_complete &= trial.plan.is_complete || bodies > MAX_BODIES_FOR_MAIN;
    return bodies > MAX_BODIES_FOR_MAIN;
}

void planner_add_main(LinkPlanner *planner, uint32_t entry)
{
    uint32_t walked = planner->hops.count;
    planner->refuses_bodies = leads_too_far(planner, entry);
    if (!planner->plan.is_complete)
        return;
    planner_add_start(planner, entry);
    walked = planner_walk_from(planner, walked);
    add_constructors(planner, VEC_LAST(planner->plan.starts).target);
    planner_walk_from(planner, walked);
}
