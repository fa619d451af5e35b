/* For a scan: a file's functions may take a struct that only another file makes and fills. That
 * file's functions on it are then linked too, though nothing calls them. */
#include "driver/project/planner.h"

#include <string.h>

enum {
    MOST_SUPPLIERS = 24, /* of one struct in one file; a type with more is the project's context */
    FEW_UNITS = 16,      /* in such a project all are read, and else only those that are linked */
};

static bool is_external_function(const OutlineEntry *entry)
{
    return entry->is_function && entry->is_defined && entry->symbol;
}

static bool takes(const OutlineEntry *entry, uint64_t type)
{
    for (uint32_t i = 1; i < entry->signature.count; i++)
        if (entry->signature.items[i].name == type)
            return true;
    return false;
}

static bool gives(const OutlineEntry *entry, uint64_t type)
{
    return entry->signature.items[0].name == type;
}

static bool has_maker(const Outline *outline, uint64_t type)
{
    VEC_EACH (entry, outline->entries)
        if (is_external_function(entry) &&
            (takes(entry, type) ? strcasestr(entry->name, "init") != NULL : gives(entry, type)))
            return true;
    return false;
}

/* Says whether the unit makes the type. */
static bool take_suppliers(LinkPlanner *planner, uint32_t unit, uint64_t type)
{
    const UnitReading *reading = project_whole(planner->project, unit);
    planner->plan.is_complete &= reading != NULL;
    if (!reading || !has_maker(&reading->outline, type))
        return false;
    Indices entries = {0};
    VEC_EACH (entry, reading->outline.entries)
        if (is_external_function(entry) && (takes(entry, type) || gives(entry, type)))
            VEC_PUSH(planner->arena, entries, (uint32_t)(entry - reading->outline.entries.items));
    for (uint32_t i = 0; i < entries.count && entries.count <= MOST_SUPPLIERS; i++)
        planner_visit(planner, (EntryRef){planner_join(planner, unit), entries.items[i]}, 1);
    return true;
}

static void supply(LinkPlanner *planner, uint64_t type)
{
    Project *project = planner->project;
    for (uint32_t member = 1; member < planner->plan.units.count; member++)
        if (take_suppliers(planner, planner->plan.units.items[member], type))
            return;
    for (uint32_t unit = 0; unit < project->surveyed && project->surveyed <= FEW_UNITS; unit++)
        if (unit != planner->root && project_may_join(project, planner->root, unit) &&
            !clash_with_root(planner, unit) && take_suppliers(planner, unit, type))
            return;
}

void planner_add_suppliers(LinkPlanner *planner)
{
    const Outline *own = &planner->plan.reading->outline;
    uint32_t walked = planner->hops.count;
    Map seen = {0};
    VEC_EACH (entry, own->entries) {
        for (uint32_t i = 1; is_external_function(entry) && i < entry->signature.count; i++) {
            uint64_t type = entry->signature.items[i].name;
            if (type == 0 || map_get(&seen, &type, sizeof type) != MAP_ABSENT)
                continue;
            map_put(planner->arena, &seen, &type, sizeof type, 0);
            if (!has_maker(own, type))
                supply(planner, type);
        }
    }
    planner_walk_from(planner, walked);
}
