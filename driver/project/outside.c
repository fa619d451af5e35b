/* Tells from a unit's first reading whether it can be checked by itself. Most small runs can, and
 * then no file is read twice. */
#include <string.h>

#include "driver/project/planner.h"

bool is_firm(Project *project, uint32_t unit, const OutlineEntry *entry)
{
    if (!entry->is_defined || entry->is_weak)
        return false;
    const Export *export = project_export(project, unit, entry->symbol);
    return export && export->is_defined && (!entry->is_function || !export->may_yield);
}

const Provider *contract_to_adopt(const Project *project, uint32_t unit, const Export *definition)
{
    const Offers *offers = project_offers(project, definition->symbol);
    if (!definition->is_defined || definition->has_contract || definition->may_yield ||
        offers->declarers.count == 0)
        return NULL;
    VEC_EACH (rival, offers->definers)
        if (!rival->export->may_yield &&
            place_compare(rival->export->location, definition->location) != 0)
            return NULL;
    VEC_EACH (declarer, offers->declarers)
        if (project_may_join(project, unit, declarer->unit))
            return declarer;
    return NULL;
}

static bool has_rival(const Project *project, uint32_t unit, const OutlineEntry *entry)
{
    VEC_EACH (rival, project_offers(project, entry->symbol)->definers)
        if (!rival->export->may_yield && project_may_join(project, unit, rival->unit))
            return true;
    return false;
}

/* `is_certain` says whether to ask the index, or only whether it would have to be asked. */
static bool is_outside(Project *project, uint32_t unit, const OutlineEntry *entry, bool is_certain)
{
    if (!entry->symbol || entry->symbol[0] == '.' || is_firm(project, unit, entry))
        return false;
    if (!entry->is_defined)
        return !entry->is_trusted &&
               (!is_certain || project_is_elsewhere(project, unit, entry->symbol));
    /* A body that is not exported is a model's, or from the system's headers. */
    return project_export(project, unit, entry->symbol) &&
           (!is_certain || has_rival(project, unit, entry));
}

static bool has_constructors(const Project *project, uint32_t unit)
{
    VEC_EACH (other, project->with_constructors)
        if (*other == unit || project_may_join(project, unit, *other))
            return true;
    return false;
}

static bool uses_outside(Project *project, uint32_t unit, bool is_certain)
{
    const UnitReading *reading = project->units.items[unit].first;
    const Outline *outline = &reading->outline;
    if (project->request->takes_all)
        return true;
    if (project->units.items[unit].has_main && (!is_certain || has_constructors(project, unit)))
        return true;
    VEC_EACH (symbol, reading->interface.unlinked_calls)
        if (!is_certain || project_is_elsewhere(project, unit, *symbol))
            return true;
    VEC_EACH (export, reading->interface.exports)
        if (contract_to_adopt(project, unit, export))
            return true;
    VEC_EACH (entry, outline->entries)
        VEC_EACH (used, entry->uses)
            if (entry->is_defined &&
                is_outside(project, unit, &outline->entries.items[*used], is_certain))
                return true;
    return false;
}

bool looks_outside(Project *project, uint32_t unit)
{
    return project->units.items[unit].first->compiles && uses_outside(project, unit, false);
}

bool needs_other_units(Project *project, uint32_t unit)
{
    return project->units.items[unit].first->compiles && uses_outside(project, unit, true);
}
