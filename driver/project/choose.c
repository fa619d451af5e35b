/* Which of several definitions of a name a program has. A compile database does not say what is
 * linked with what, so the candidates are narrowed down by evidence, the best first. A choice that
 * only a guess settles is listed as an assumption; without even a guess, none is made. */
#include <string.h>

#include "driver/project/planner.h"

enum { MAX_RIVALS_TO_READ = 8 };

typedef struct {
    LinkPlanner *planner;
    uint32_t user;
    const OutlineEntry *declared;
    Providers candidates;
} Contest;

static const ProjectUnit *unit_at(const LinkPlanner *planner, uint32_t unit)
{
    return &planner->project->units.items[unit];
}

void note_conflict(LinkPlanner *planner, Location place, const char *message)
{
    VEC_PUSH(planner->arena, planner->plan.conflicts, (Diagnostic){place, message});
}

const Export *clash_with_root(LinkPlanner *planner, uint32_t unit)
{
    const Interface *interface = &unit_at(planner, unit)->first->interface;
    uint32_t found = 0;
    if (unit != planner->root && !table_get(&planner->clashes, (TableKey){unit, 0, 0}, &found)) {
        found = 0;
        for (uint32_t i = 0; i < interface->exports.count && !found; i++) {
            const Export *export = &interface->exports.items[i];
            const Export *twin = project_export(planner->project, planner->root, export->symbol);
            if (export->is_function && export->is_defined && !export->may_yield && twin &&
                twin->is_defined && !twin->may_yield)
                found = i + 1;
        }
        table_put(planner->arena, &planner->clashes, (TableKey){unit, 0, 0}, found);
    }
    return found ? &interface->exports.items[found - 1] : NULL;
}

/* Keeps the candidates with the highest merit. */
static void narrow(Contest *contest, size_t (*merit_of)(Contest *, const Provider *))
{
    if (contest->candidates.count < 2)
        return;
    size_t best = 0;
    uint32_t kept = 0;
    VEC_EACH (candidate, contest->candidates) {
        size_t merit = merit_of(contest, candidate);
        if (merit > best) {
            best = merit;
            kept = 0;
        }
        if (merit == best)
            contest->candidates.items[kept++] = *candidate;
    }
    contest->candidates.count = kept;
}

static size_t is_strong(Contest *contest, const Provider *candidate)
{
    (void)contest;
    return !candidate->export->may_yield;
}

static size_t fits_root(Contest *contest, const Provider *candidate)
{
    return !clash_with_root(contest->planner, candidate->unit);
}

static bool is_in(const Table *units, uint32_t unit)
{
    return table_get(units, (TableKey){unit, 0, 0}, &(uint32_t){0});
}

static size_t is_linked(Contest *contest, const Provider *candidate)
{
    return is_in(&contest->planner->member_of, candidate->unit);
}

/* Whether it is in the link for certain, or alone defines something that the root lacks. */
static size_t is_needed(Contest *contest, const Provider *candidate)
{
    const LinkPlanner *planner = contest->planner;
    if (is_linked(contest, candidate) && !is_in(&planner->guessed, candidate->unit))
        return true;
    VEC_EACH (symbol, planner->plan.reading->outline.needs) {
        Providers definers = project_offers(planner->project, *symbol)->definers;
        if (definers.count == 1 && definers.items[0].unit == candidate->unit)
            return true;
    }
    return false;
}

static size_t is_built_beside(Contest *contest, const Provider *candidate)
{
    const char *mine = unit_at(contest->planner, contest->planner->root)->source->object_folder;
    const char *its = unit_at(contest->planner, candidate->unit)->source->object_folder;
    return mine && its && strcmp(mine, its) == 0;
}

static size_t has_same_flags(Contest *contest, const Provider *candidate)
{
    Strings mine = unit_at(contest->planner, contest->user)->source->flags;
    Strings its = unit_at(contest->planner, candidate->unit)->source->flags;
    bool is_same = mine.count == its.count;
    for (uint32_t i = 0; is_same && i < mine.count; i++)
        is_same = strcmp(mine.items[i], its.items[i]) == 0;
    return is_same;
}

/* Rather than a file that includes that one, as tests and unity builds do. */
static size_t is_its_own_file(Contest *contest, const Provider *candidate)
{
    const char *file = candidate->export->location.file;
    return file && strcmp(file, unit_at(contest->planner, candidate->unit)->source->file) == 0;
}

/* By the folders that its path shares with the root's, and then by whether it lies right there. */
static size_t nearness(Contest *contest, const Provider *candidate)
{
    const char *mine = unit_at(contest->planner, contest->planner->root)->source->file;
    const char *its = unit_at(contest->planner, candidate->unit)->source->file;
    size_t shared = 0;
    for (size_t i = 0; mine[i] && mine[i] == its[i]; i++)
        shared = mine[i] == '/' ? i + 1 : shared;
    return 2 * shared + (!strchr(its + shared, '/') && !strchr(mine + shared, '/'));
}

/* NULL if the unit has no whole reading with the definition. */
static const OutlineEntry *entry_of(const Contest *contest, const Provider *candidate)
{
    Project *project = contest->planner->project;
    uint32_t entry = project_entry(project, candidate->unit, contest->declared->symbol);
    return entry == MAP_ABSENT
               ? NULL
               : &project->units.items[candidate->unit].whole->outline.entries.items[entry];
}

/* A pragma or -fcommon shows only once the file is compiled. */
static size_t is_fit_once_read(Contest *contest, const Provider *candidate)
{
    const OutlineEntry *entry = entry_of(contest, candidate);
    return entry ? 2 * signatures_agree(contest->declared, entry) + !entry->is_weak : 3;
}

static bool are_read(Contest *contest)
{
    bool are_all = true;
    VEC_EACH (candidate, contest->candidates)
        are_all &= project_whole(contest->planner->project, candidate->unit) != NULL;
    contest->planner->plan.is_complete &= are_all;
    return are_all;
}

/* A candidate at another place than the first, or NULL. */
static const Provider *find_rival(const Contest *contest)
{
    VEC_EACH (candidate, contest->candidates)
        if (place_compare(candidate->export->location,
                          contest->candidates.items[0].export->location) != 0)
            return candidate;
    return NULL;
}

static Resolution refuse(const char *trouble)
{
    return (Resolution){.unit = MAP_ABSENT, .trouble = trouble};
}

static Resolution refuse_rivals(Contest *contest, const Provider *rival)
{
    Arena *arena = contest->planner->arena;
    Location first = contest->candidates.items[0].export->location;
    const char *second = file_and_line(arena, rival->export->location);
    note_conflict(contest->planner, first,
                  arena_format(arena,
                               "'%s' is also defined at %s, and nothing tells which one %s uses",
                               contest->declared->name, second,
                               unit_at(contest->planner, contest->user)->source->file));
    return refuse(arena_format(arena, "it is defined both at %s and at %s",
                               file_and_line(arena, first), second));
}

static Resolution accept(Contest *contest, const Provider *winner, bool is_guess)
{
    LinkPlanner *planner = contest->planner;
    Arena *arena = planner->arena;
    const OutlineEntry *declared = contest->declared, *entry = entry_of(contest, winner);
    const char *file = unit_at(planner, winner->unit)->source->file;
    const char *place = file_and_line(arena, winner->export->location);
    if (!entry)
        return refuse(arena_format(arena, "its definition is in %s, which does not compile", file));
    if (!signatures_agree(declared, entry)) {
        note_conflict(planner, declared->location,
                      arena_format(arena,
                                   "this declaration of '%s' disagrees with its definition at %s",
                                   declared->name, place));
        Resolution refusal =
            refuse(arena_format(arena, "its declaration at %s disagrees with its definition at %s",
                                file_and_line(arena, declared->location), place));
        refusal.disagrees = true;
        return refusal;
    }
    Resolution choice = {.unit = winner->unit,
                         .entry = project_entry(planner->project, winner->unit, declared->symbol)};
    if (is_guess)
        choice.doubt = arena_format(arena, "of the definitions of '%s', the one at %s is used",
                                    declared->name, place);
    if (is_guess && !is_linked(contest, winner))
        table_put(arena, &planner->guessed, (TableKey){winner->unit, 0, 0}, 0);
    return choice;
}

static bool has_duplicate(const Contest *contest, const Provider *winner)
{
    const Project *project = contest->planner->project;
    VEC_EACH (other, project_offers(project, contest->declared->symbol)->definers)
        if (project_is_strong(contest->planner->project, other) &&
            place_compare(other->export->location, winner->export->location) != 0 &&
            project_are_joined(project, winner->unit, other->unit))
            return true;
    return false;
}

/* The compiler may take an inline definition in place of the external one. And where there are
 * several programs, one may lack what overrides a weak definition, or what another's main file has.
 */
static bool may_be_passed_over(Contest *contest, const Provider *winner)
{
    const LinkPlanner *planner = contest->planner;
    const OutlineEntry *declared = contest->declared;
    if (declared->is_function && declared->is_defined && !declared->is_weak)
        return true;
    if (planner->project->programs < 2 || winner->unit == planner->root)
        return false;
    bool overrides = false;
    VEC_EACH (definer, project_offers(planner->project, declared->symbol)->definers)
        overrides |= definer->export->may_yield && !winner->export->may_yield;
    return overrides && !is_needed(contest, winner) && !is_built_beside(contest, winner);
}

Resolution choose_definition(LinkPlanner *planner, uint32_t user, const OutlineEntry *declared)
{
    Contest contest = {.planner = planner, .user = user, .declared = declared};
    VEC_EACH (definer, project_offers(planner->project, declared->symbol)->definers)
        if (definer->export->is_function == declared->is_function &&
            !(declared->is_defined && definer->export->may_yield) &&
            (definer->unit == planner->root ||
             project_may_join(planner->project, planner->root, definer->unit)))
            VEC_PUSH(planner->arena, contest.candidates, *definer);
    if (contest.candidates.count == 0)
        return refuse(NULL);
    narrow(&contest, is_strong);
    narrow(&contest, fits_root);
    narrow(&contest, is_needed);
    narrow(&contest, is_built_beside);
    if (!find_rival(&contest)) {
        narrow(&contest, has_same_flags);
        narrow(&contest, is_its_own_file);
    }
    if (find_rival(&contest) && contest.candidates.count <= MAX_RIVALS_TO_READ) {
        if (!are_read(&contest))
            return refuse(NULL);
        narrow(&contest, is_fit_once_read);
    }
    bool is_guess = contest.candidates.count > 1 ||
                    (declared->is_function && has_duplicate(&contest, contest.candidates.items));
    narrow(&contest, is_linked);
    narrow(&contest, nearness);
    const Provider *winner = contest.candidates.items, *rival = find_rival(&contest);
    if (rival && !winner->export->may_yield)
        return refuse_rivals(&contest, rival);
    contest.candidates.count = 1;
    if (!are_read(&contest))
        return refuse(NULL);
    return accept(&contest, winner,
                  (is_guess && !winner->export->may_yield) || may_be_passed_over(&contest, winner));
}
