/* Which units offer each symbol. The order of the command line and of the shards does not show in
 * it, so neither changes a choice among namesakes. */
#include <stdlib.h>
#include <string.h>

#include "driver/project/project.h"

static int by_file(const void *first, const void *second, void *context)
{
    const Project *project = context;
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    int order = strcmp(project->units.items[a].source->file, project->units.items[b].source->file);
    return order != 0 ? order : (a > b) - (a < b);
}

/* A unit with a `main` cannot stand for one without, since it joins fewer. */
static bool is_represented(const Project *project, Providers providers, uint32_t unit,
                           const Export *export)
{
    VEC_EACH (provider, providers)
        if (project->units.items[provider->unit].has_main <= project->units.items[unit].has_main &&
            place_compare(provider->export->location, export->location) == 0)
            return true;
    return false;
}

static void add_offer(Project *project, uint32_t unit, const Export *export)
{
    size_t length = strlen(export->symbol);
    uint32_t index = map_get(&project->offers_at, export->symbol, length);
    if (index == MAP_ABSENT) {
        index = project->offers.count;
        map_put(project->arena, &project->offers_at, export->symbol, length, index);
        VEC_PUSH(project->arena, project->offers, (Offers){0});
    }
    assert(project->offers.items);
    Offers *offers = &project->offers.items[index];
    Providers *providers = export->is_defined ? &offers->definers : &offers->declarers;
    bool may_repeat = export->is_function && (export->may_yield || !export->is_defined);
    if (!may_repeat || !is_represented(project, *providers, unit, export))
        VEC_PUSH(project->arena, *providers, (Provider){unit, export});
}

static bool defines_main(const Interface *interface)
{
    VEC_EACH (export, interface->exports)
        if (export->is_defined && !export->may_yield && strcmp(export->symbol, "main") == 0)
            return true;
    return false;
}

static const char *folder_of(const ProjectUnit *unit)
{
    return unit->source->object_folder ? unit->source->object_folder : "";
}

static uint32_t programs_beside(const Project *project, const ProjectUnit *unit)
{
    uint32_t count = map_get(&project->programs_in, folder_of(unit), strlen(folder_of(unit)));
    return count == MAP_ABSENT ? 0 : count;
}

void project_index(Project *project)
{
    uint32_t *order = NEW_ARRAY(project->arena, uint32_t, project->surveyed);
    for (uint32_t i = 0; i < project->surveyed; i++)
        order[i] = i;
    qsort_r(order, project->surveyed, sizeof *order, by_file, project);
    project->offers_at = project->programs_in = (Map){0};
    project->offers.count = project->with_constructors.count = project->programs = 0;
    const char *last_program = "";
    for (uint32_t i = 0; i < project->surveyed; i++) {
        ProjectUnit *unit = &project->units.items[order[i]];
        const Interface *interface = &unit->first->interface;
        unit->has_main = defines_main(interface);
        if (unit->has_main && strcmp(unit->source->file, last_program) != 0) {
            project->programs++;
            const char *folder = folder_of(unit);
            map_put(project->arena, &project->programs_in, folder, strlen(folder),
                    programs_beside(project, unit) + 1);
            last_program = unit->source->file;
        }
        if (interface->has_constructor || interface->has_destructor)
            VEC_PUSH(project->arena, project->with_constructors, order[i]);
        VEC_EACH (export, interface->exports)
            add_offer(project, order[i], export);
    }
}

const Offers *project_offers(const Project *project, const char *symbol)
{
    static const Offers none;
    uint32_t index = map_get(&project->offers_at, symbol, strlen(symbol));
    return index == MAP_ABSENT ? &none : &project->offers.items[index];
}

bool project_may_join(const Project *project, uint32_t a, uint32_t b)
{
    const ProjectUnit *one = &project->units.items[a], *other = &project->units.items[b];
    bool is_same_machine = !one->first->compiles || !other->first->compiles ||
                           one->first->outline.target == other->first->outline.target;
    return is_same_machine && !(one->has_main && other->has_main) &&
           strcmp(one->source->file, other->source->file) != 0;
}

bool project_are_joined(const Project *project, uint32_t a, uint32_t b)
{
    const ProjectUnit *one = &project->units.items[a], *other = &project->units.items[b];
    uint32_t programs = programs_beside(project, one);
    return project_may_join(project, a, b) && strcmp(folder_of(one), folder_of(other)) == 0 &&
           (programs == 1 || (programs == 0 && *folder_of(one)));
}

bool project_is_strong(Project *project, const Provider *definer)
{
    const UnitReading *whole = project->units.items[definer->unit].whole;
    uint32_t entry =
        whole ? project_entry(project, definer->unit, definer->export->symbol) : MAP_ABSENT;
    return definer->export->is_function && !definer->export->may_yield &&
           (entry == MAP_ABSENT || !whole->outline.entries.items[entry].is_weak);
}

const char *file_and_line(Arena *arena, Location place)
{
    return arena_format(arena, "%s:%u", place.file ? place.file : "?", place.line);
}

Diagnostic duplicate_definition(Arena *arena, const char *name, Location one, Location other)
{
    bool is_swapped = place_compare(one, other) > 0;
    return (Diagnostic){is_swapped ? other : one,
                        arena_format(arena,
                                     "'%s' is also defined at %s, in a file of the same program",
                                     name, file_and_line(arena, is_swapped ? one : other))};
}

/* Namesakes in many folders are mostly of as many programs, so each is held against the next alone.
 */
Diagnostics project_find_duplicates(Project *project)
{
    Diagnostics found = {0};
    uint32_t checked = project->request->sources.count;
    VEC_EACH (offers, project->offers) {
        const Provider *last = NULL;
        VEC_EACH (definer, offers->definers) {
            if (offers->definers.count < 2 || !project_is_strong(project, definer))
                continue;
            if (last && (last->unit < checked || definer->unit < checked) &&
                project_are_joined(project, last->unit, definer->unit) &&
                place_compare(last->export->location, definer->export->location) != 0)
                VEC_PUSH(project->arena, found,
                         duplicate_definition(project->arena, definer->export->symbol,
                                              last->export->location, definer->export->location));
            last = definer;
        }
    }
    return found;
}

static bool has_one_to_join(const Project *project, uint32_t unit, Providers providers)
{
    VEC_EACH (provider, providers)
        if (project_may_join(project, unit, provider->unit))
            return true;
    return false;
}

bool project_is_elsewhere(const Project *project, uint32_t unit, const char *symbol)
{
    const Offers *offers = project_offers(project, symbol);
    return has_one_to_join(project, unit, offers->definers) ||
           has_one_to_join(project, unit, offers->declarers);
}

const Export *project_export(Project *project, uint32_t index, const char *symbol)
{
    ProjectUnit *unit = &project->units.items[index];
    const Interface *interface = &unit->first->interface;
    if (unit->export_at.count == 0)
        VEC_EACH (export, interface->exports)
            map_put(project->arena, &unit->export_at, export->symbol, strlen(export->symbol),
                    (uint32_t)(export - interface->exports.items));
    uint32_t found = map_get(&unit->export_at, symbol, strlen(symbol));
    return found == MAP_ABSENT ? NULL : &interface->exports.items[found];
}

uint32_t project_entry(Project *project, uint32_t index, const char *symbol)
{
    ProjectUnit *unit = &project->units.items[index];
    const Outline *outline = &unit->whole->outline;
    if (unit->entry_at.count == 0)
        VEC_EACH (entry, outline->entries)
            if (entry->symbol)
                map_put(project->arena, &unit->entry_at, entry->symbol, strlen(entry->symbol),
                        (uint32_t)(entry - outline->entries.items));
    return map_get(&unit->entry_at, symbol, strlen(symbol));
}
