/* A breadth-first walk from the functions that are to be checked. As in a linker, a symbol is
 * resolved once, by the first unit that uses it. */
#include <string.h>

#include "driver/project/planner.h"
#include "support/codec.h"

/* They keep a run linear in the size of a project whose files all lead to each other. */
enum { MAX_HOPS = 32, MAX_TARGETS = 20000 };

static uint32_t unit_of(const LinkPlanner *planner, EntryRef origin)
{
    assert(planner->plan.units.items);
    return planner->plan.units.items[origin.unit];
}

const OutlineEntry *planned_entry(const LinkPlanner *planner, EntryRef origin)
{
    const ProjectUnit *unit = &planner->project->units.items[unit_of(planner, origin)];
    return &unit->whole->outline.entries.items[origin.entry];
}

static void note_second_definition(LinkPlanner *planner, const char *name, Location one,
                                   Location other)
{
    if (place_compare(one, other) != 0)
        VEC_PUSH(planner->arena, planner->plan.conflicts,
                 duplicate_definition(planner->arena, name, one, other));
}

uint32_t planner_join(LinkPlanner *planner, uint32_t unit)
{
    uint32_t member;
    if (table_get(&planner->member_of, (TableKey){unit, 0, 0}, &member))
        return member;
    VEC_PUSH(planner->arena, planner->plan.units, unit);
    return table_put(planner->arena, &planner->member_of, (TableKey){unit, 0, 0},
                     planner->plan.units.count - 1);
}

static uint32_t add_target(LinkPlanner *planner, LinkTarget target, uint32_t hops)
{
    VEC_PUSH(planner->arena, planner->plan.link.targets, target);
    VEC_PUSH(planner->arena, planner->hops, hops);
    return planner->hops.count - 1;
}

static uint32_t bind(LinkPlanner *planner, EntryRef origin, uint32_t target)
{
    return table_put(planner->arena, &planner->plan.link.target_of,
                     (TableKey){origin.unit, origin.entry, 0}, target);
}

/* Sets `origin` if the provider is read, and its prototype is for the same function. */
static void take_contract(LinkPlanner *planner, const Provider *provider,
                          const OutlineEntry *function, EntryRef *origin)
{
    const UnitReading *reading = project_whole(planner->project, provider->unit);
    planner->plan.is_complete &= reading != NULL;
    uint32_t entry =
        reading ? project_entry(planner->project, provider->unit, function->symbol) : MAP_ABSENT;
    if (entry != MAP_ABSENT && signatures_agree(&reading->outline.entries.items[entry], function))
        *origin = (EntryRef){planner_join(planner, provider->unit), entry};
}

/* The root's, the user's, the definition's, or else that of any unit. */
static EntryRef find_contract(LinkPlanner *planner, EntryRef use, EntryRef definition)
{
    Project *project = planner->project;
    const OutlineEntry *function = planned_entry(planner, definition);
    EntryRef views[] = {
        {0, project_entry(project, planner->root, function->symbol)}, use, definition};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        const OutlineEntry *view =
            views[i].entry == MAP_ABSENT ? NULL : planned_entry(planner, views[i]);
        if (view && view->has_contract && signatures_agree(view, function))
            return views[i];
    }
    const Export *export = project_export(project, unit_of(planner, definition), function->symbol);
    const Provider *provider =
        export ? contract_to_adopt(project, unit_of(planner, definition), export) : NULL;
    VEC_EACH (declarer, project_offers(project, function->symbol)->declarers)
        if (!provider && !function->is_defined &&
            project_may_join(project, planner->root, declarer->unit))
            provider = declarer;
    EntryRef taken = definition;
    if (provider)
        take_contract(planner, provider, function, &taken);
    /* What others take on trust is no reason to hide a body from its own file. */
    return definition.unit == 0 && function->is_defined && planned_entry(planner, taken)->is_trusted
               ? definition
               : taken;
}

/* With a contract a call can do without the body, and says so. */
static void do_without_body(LinkPlanner *planner, LinkTarget *target, const char *trouble)
{
    const OutlineEntry *entry = planned_entry(planner, target->definition);
    if (!entry->is_function)
        target->has_unknown_value = true;
    else if (planned_entry(planner, target->contract)->has_contract)
        target->caveat = arena_format(
            planner->arena, "'%s' does no more than its contract says; %s", entry->name, trouble);
    else
        target->obstacle =
            arena_format(planner->arena, "a call of '%s' (%s)", entry->name, trouble);
}

/* A `trusted` prototype in the root stands in for the body, wherever that is. */
static bool is_taken_on_trust(LinkPlanner *planner, EntryRef use)
{
    const OutlineEntry *entry = planned_entry(planner, use);
    EntryRef view = {0, project_entry(planner->project, planner->root, entry->symbol)};
    return !entry->is_defined && view.entry != MAP_ABSENT &&
           planned_entry(planner, view)->is_trusted && !planned_entry(planner, view)->is_defined;
}

static Resolution find_definition(LinkPlanner *planner, EntryRef use, uint32_t hops)
{
    Project *project = planner->project;
    const OutlineEntry *entry = planned_entry(planner, use);
    uint32_t user = unit_of(planner, use);
    bool is_librarys = entry->symbol[0] == '.' ||
                       (entry->is_defined && !project_export(project, user, entry->symbol));
    if (is_librarys || is_firm(project, user, entry) || is_taken_on_trust(planner, use))
        return (Resolution){.unit = user, .entry = use.entry};
    if ((hops >= MAX_HOPS || planner->hops.count >= MAX_TARGETS) && !entry->is_defined &&
        project_is_elsewhere(project, user, entry->symbol))
        return (Resolution){.unit = MAP_ABSENT,
                            .trouble =
                                arena_format(planner->arena,
                                             "its definition is over %d files or %d functions "
                                             "and variables away",
                                             MAX_HOPS, MAX_TARGETS)};
    return choose_definition(planner, user, entry);
}

bool is_foreign_body(const LinkPlanner *planner, const LinkTarget *target)
{
    return target->definition.unit != 0 &&
           planned_entry(planner, target->definition)->is_function &&
           !planned_entry(planner, target->contract)->has_contract;
}

static uint32_t resolve(LinkPlanner *planner, EntryRef use, uint32_t hops)
{
    const OutlineEntry *entry = planned_entry(planner, use);
    Resolution choice = find_definition(planner, use, hops);
    LinkTarget target = {.definition = use, .caveat = choice.doubt};
    if (choice.unit != MAP_ABSENT) {
        const Export *clash = clash_with_root(planner, choice.unit);
        if (clash)
            note_second_definition(
                planner, clash->symbol, clash->location,
                project_export(planner->project, planner->root, clash->symbol)->location);
        target.definition = (EntryRef){planner_join(planner, choice.unit), choice.entry};
    }
    target.contract =
        entry->is_function ? find_contract(planner, use, target.definition) : target.definition;
    if (!entry->is_function) {
        target.has_unknown_value = choice.doubt != NULL;
        target.caveat = choice.disagrees
                            ? arena_format(planner->arena, "'%s' is what it is declared to be; %s",
                                           entry->name, choice.trouble)
                            : NULL;
    }
    if (planner->refuses_bodies && is_foreign_body(planner, &target))
        choice.trouble = arena_format(
            planner->arena,
            "'main' has no contract, and leads to over %d functions of other files that have none",
            MAX_BODIES_FOR_MAIN);
    if (choice.trouble)
        do_without_body(planner, &target, choice.trouble);
    uint32_t index = add_target(planner, target, hops + (target.definition.unit != use.unit));
    map_put(planner->arena, &planner->target_at, entry->symbol, strlen(entry->symbol), index);
    return index;
}

/* Another use of a symbol that has a target. A function that cannot be that one gets its own. */
static uint32_t reconcile(LinkPlanner *planner, EntryRef use, uint32_t known, uint32_t hops)
{
    LinkTarget *target = &planner->plan.link.targets.items[known];
    const OutlineEntry *entry = planned_entry(planner, use),
                       *taken = planned_entry(planner, target->definition);
    bool is_second = use.unit != target->definition.unit &&
                     is_firm(planner->project, unit_of(planner, use), entry);
    if (is_second && is_firm(planner->project, unit_of(planner, target->definition), taken))
        note_second_definition(planner, entry->name, entry->location, taken->location);
    if (!entry->is_function && !taken->is_function) {
        target->has_unknown_value |= is_second;
        return known;
    }
    if (!is_second && signatures_agree(entry, taken))
        return known;
    LinkTarget own = {.definition = use, .contract = use};
    if (!entry->is_defined && taken->is_defined) {
        const char *place = file_and_line(planner->arena, taken->location);
        note_conflict(planner, entry->location,
                      arena_format(planner->arena,
                                   "this declaration of '%s' disagrees with its definition at %s",
                                   entry->name, place));
        do_without_body(planner, &own,
                        arena_format(planner->arena,
                                     "its declaration at %s disagrees with its definition at %s",
                                     file_and_line(planner->arena, entry->location), place));
    }
    return add_target(planner, own, hops);
}

uint32_t planner_visit(LinkPlanner *planner, EntryRef use, uint32_t hops)
{
    uint32_t known;
    if (table_get(&planner->plan.link.target_of, (TableKey){use.unit, use.entry, 0}, &known))
        return known;
    const char *symbol = planned_entry(planner, use)->symbol;
    if (!symbol)
        return bind(planner, use,
                    add_target(planner, (LinkTarget){.definition = use, .contract = use}, hops));
    known = map_get(&planner->target_at, symbol, strlen(symbol));
    return bind(planner, use,
                known == MAP_ABSENT ? resolve(planner, use, hops)
                                    : reconcile(planner, use, known, hops));
}

void planner_visit_uses(LinkPlanner *planner, EntryRef user, uint32_t hops)
{
    VEC_EACH (used, planned_entry(planner, user)->uses)
        planner_visit(planner, (EntryRef){user.unit, *used}, hops);
}

void planner_add_caveat(LinkPlanner *planner, uint32_t target, const char *doubt)
{
    const char **caveat = &planner->plan.link.targets.items[target].caveat;
    if (doubt)
        *caveat = *caveat ? arena_format(planner->arena, "%s, and %s", *caveat, doubt) : doubt;
}

/* A proof lists the caveats of functions, so those that use a variable take over its own. */
static void pass_on_caveats(LinkPlanner *planner, uint32_t user)
{
    EntryRef definition = planner->plan.link.targets.items[user].definition;
    VEC_EACH (used, planned_entry(planner, definition)->uses) {
        uint32_t index = planner_visit(planner, (EntryRef){definition.unit, *used}, 0);
        LinkTarget target = planner->plan.link.targets.items[index];
        if (index != user && !planned_entry(planner, target.definition)->is_function)
            planner_add_caveat(planner, user, target.caveat);
    }
}

uint32_t planner_walk_from(LinkPlanner *planner, uint32_t next)
{
    for (; next < planner->hops.count; next++) {
        LinkTarget target = planner->plan.link.targets.items[next];
        if (!target.obstacle)
            planner_visit_uses(planner, target.definition, planner->hops.items[next]);
        if (!target.obstacle && planned_entry(planner, target.definition)->is_function)
            pass_on_caveats(planner, next);
        if (target.contract.unit != target.definition.unit)
            planner_visit_uses(planner, target.contract, planner->hops.items[next]);
    }
    return next;
}

static bool is_start(const LinkPlanner *planner, const OutlineEntry *entry)
{
    Project *project = planner->project;
    if (!entry->is_function || !entry->is_defined ||
        !settings_select(project->request->settings, entry->name))
        return false;
    const Export *export =
        entry->symbol ? project_export(project, planner->root, entry->symbol) : NULL;
    return entry->is_checked || (export && contract_to_adopt(project, planner->root, export));
}

/* A definition that yields to another is still checked against its own contract. */
void planner_add_start(LinkPlanner *planner, uint32_t entry)
{
    EntryRef own = {0, entry};
    uint32_t index = planner_visit(planner, own, 0);
    if (planner->plan.link.targets.items[index].definition.unit != 0 ||
        planner->plan.link.targets.items[index].obstacle)
        index = add_target(planner, (LinkTarget){.definition = own, .contract = own}, 0);
    LinkTarget *target = &planner->plan.link.targets.items[index];
    target->is_checked = planned_entry(planner, own)->is_checked ||
                         planned_entry(planner, target->contract)->has_contract;
    if (target->is_checked)
        VEC_PUSH(planner->arena, planner->plan.starts, (Start){entry, index});
}

static void add_to_key(const LinkPlanner *planner, Codec *codec, EntryRef origin)
{
    OutlineEntry entry = *planned_entry(planner, origin);
    codec_number(codec, &origin.unit);
    codec_bytes(codec, &entry.digest, sizeof entry.digest);
    VEC_EACH (used, entry.uses) {
        uint32_t target = 0;
        table_get(&planner->plan.link.target_of, (TableKey){origin.unit, *used, 0}, &target);
        codec_number(codec, &target);
    }
}

static CacheKey make_key(const LinkPlanner *planner)
{
    const LinkPlan *plan = &planner->plan;
    Codec codec = codec_writer(planner->arena);
    text_append(&codec.written, &plan->reading->digest, sizeof(CacheKey));
    VEC_EACH (unit, plan->units)
        text_append(&codec.written, &planner->project->units.items[*unit].whole->outline.digest,
                    sizeof(CacheKey));
    VEC_EACH (target, plan->link.targets) {
        add_to_key(planner, &codec, target->definition);
        add_to_key(planner, &codec, target->contract);
        codec_bounded(&codec, 2 * target->is_checked + target->has_unknown_value, 3);
        codec_string(&codec, &target->obstacle);
        codec_string(&codec, &target->caveat);
    }
    VEC_EACH (constructor, plan->link.constructors)
        codec_number(&codec, constructor);
    return cache_key(codec.written.bytes, codec.written.length);
}

LinkPlanner planner_new(Arena *arena, Project *project, uint32_t unit)
{
    LinkPlanner planner = {
        arena, project, unit,
        .plan = {.is_complete = true, .reading = project->units.items[unit].whole}};
    planner_join(&planner, unit);
    return planner;
}

static LinkPlan plan_alone(Arena *arena, const UnitReading *reading, uint32_t unit)
{
    LinkPlan plan = {
        .is_complete = true, .stands_alone = true, .reading = reading, .key = reading->digest};
    VEC_PUSH(arena, plan.units, unit);
    return plan;
}

LinkPlan plan_link(Arena *arena, Project *project, uint32_t unit)
{
    if (!needs_other_units(project, unit))
        return plan_alone(arena, project->units.items[unit].first, unit);
    const UnitReading *reading = project_whole(project, unit);
    if (!reading)
        return (LinkPlan){0};
    if (!reading->compiles)
        return plan_alone(arena, project->units.items[unit].first, unit);
    LinkPlanner planner = planner_new(arena, project, unit);
    const OutlineEntry *entries = reading->outline.entries.items, *main_function = NULL;
    VEC_EACH (entry, reading->outline.entries) {
        if (entry->is_checked && strcmp(entry->name, "main") == 0 && is_start(&planner, entry))
            main_function = entry;
        else if (is_start(&planner, entry))
            planner_add_start(&planner, (uint32_t)(entry - entries));
        else if (project->request->takes_all && entry->is_function && entry->is_defined)
            planner_visit(&planner, (EntryRef){0, (uint32_t)(entry - entries)}, 0);
    }
    planner_walk_from(&planner, 0);
    if (project->request->settings->scans)
        planner_add_suppliers(&planner);
    if (main_function)
        planner_add_main(&planner, (uint32_t)(main_function - entries));
    if (planner.plan.is_complete)
        planner.plan.key = make_key(&planner);
    return planner.plan;
}

void plan_all(Project *project, void (*take)(void *context, Arena *scratch, const LinkPlan *plan),
              void *context)
{
    Indices waiting = {0};
    for (uint32_t unit = 0; unit < project->request->sources.count && !project->stopped_by;
         unit++) {
        VEC_PUSH(project->arena, waiting, unit);
        if (project->surveyed < project->units.count && looks_outside(project, unit))
            project_survey_others(project);
    }
    while (waiting.count > 0 && !project->stopped_by) {
        uint32_t kept = 0;
        VEC_EACH (unit, waiting) {
            Arena *scratch = arena_child(project->arena);
            LinkPlan plan = plan_link(scratch, project, *unit);
            if (!plan.is_complete)
                waiting.items[kept++] = *unit;
            else if (take)
                take(context, scratch, &plan);
            arena_free(scratch);
        }
        waiting.count = kept;
        if (kept > 0)
            project_read_wanted(project);
    }
}
