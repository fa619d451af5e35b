/* A function in a header comes with many units, and is mostly the same in all. So in a first wave
 * only the first unit that has it checks it, and the others say what key it has there. A second
 * wave checks it once for each key that is still without a result. */
#include "driver/check/check_sources.h"

#include <stdlib.h>
#include <string.h>

#include "driver/check/check_file.h"
#include "driver/check/tally.h"
#include "driver/project/plan.h"
#include "driver/warm/result_cache.h"

/* A unit whose results are not in the cache. */
typedef struct {
    uint32_t unit;
    CacheKey key; /* of its plan */
    FileOutcome outcome;
    bool is_lost;
} Due;

typedef struct {
    Arena *arena;
    const RunRequest *request;
    FileChecker checker;
    VEC(Due) due;
    Indices wave;  /* in `due`, for each task */
    Map holder_of; /* from a function's name and place to the first unit that has it */
    Map keeper_of; /* from a function's key to the unit that checks it in the second wave */
    Map result_at; /* by key */
    FunctionOutcomes results;
    Tally *tally;
    RunOutcome outcome;
} Run;

static void take_outcome(Run *run, uint32_t unit, const FileOutcome *outcome)
{
    tally_add(run->tally, unit, outcome->functions);
    VEC_EACH (error, outcome->errors)
        project_take_error(run->checker.project, *error);
    VEC_EACH (each, outcome->left_out)
        ledger_add(run->request->ledger, (Skip){"function", each->location, each->message});
    VEC_EACH (name, outcome->passed_over)
        VEC_PUSH(run->arena, run->outcome.passed_over, arena_strdup(run->arena, *name));
}

static const char *place_key(Arena *arena, const char *name, Location place)
{
    return arena_format(arena, "%s %u %s", name, place.line, place.file ? place.file : "");
}

static void claim_functions(Run *run, Arena *scratch, uint32_t unit, const Outline *outline)
{
    VEC_EACH (entry, outline->entries) {
        const char *key =
            entry->is_checked ? place_key(scratch, entry->name, entry->location) : NULL;
        if (key && map_get(&run->holder_of, key, strlen(key)) > unit)
            map_put(run->arena, &run->holder_of, key, strlen(key), unit);
    }
}

static void take_plan(void *context, Arena *scratch, const LinkPlan *plan)
{
    Run *run = context;
    uint32_t unit = plan->units.items[0];
    FileOutcome outcome;
    VEC_EACH (conflict, plan->conflicts)
        diagnose(run->arena, &run->outcome.conflicts, conflict->location, "%s", conflict->message);
    if (plan->reading->outline.entries.count == 0)
        return;
    if (outcome_cache_get(run->request->cache, scratch, run->request->settings, plan->key,
                          &outcome)) {
        take_outcome(run, unit, &outcome);
    } else {
        VEC_PUSH(run->arena, run->due, (Due){.unit = unit, .key = plan->key});
        claim_functions(run, scratch, unit, &plan->reading->outline);
    }
}

static bool is_held_by_another(const void *context, uint32_t unit, const FunctionOutcome *function)
{
    const Run *run = context;
    const char *key = place_key(run->arena, function->result.name, function->result.location);
    return map_get(&run->holder_of, key, strlen(key)) < unit;
}

static bool is_kept_by_another(const void *context, uint32_t unit, const FunctionOutcome *function)
{
    const Run *run = context;
    return map_get(&run->keeper_of, &function->key, sizeof function->key) != unit;
}

static Due *due_for(const Run *run, uint32_t task)
{
    return &run->due.items[run->wave.items[task]];
}

static Text check_one(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    const Run *run = context;
    FileOutcome outcome = check_file(arena, &run->checker, due_for(run, task)->unit, idle_cores);
    Codec codec = codec_writer(arena);
    codec_file_outcome(&codec, &outcome);
    return codec.written;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    Run *run = context;
    FileOutcome outcome = {0};
    Codec codec = codec_reader(run->arena, bytes, size);
    codec_file_outcome(&codec, &outcome);
    assert(codec_finished(&codec));
    VEC_EACH (function, outcome.functions) {
        if (function->status > OUTCOME_CUT_SHORT)
            continue;
        map_put(run->arena, &run->result_at, &function->key, sizeof function->key,
                run->results.count);
        VEC_PUSH(run->arena, run->results, *function);
    }
    Due *due = due_for(run, task);
    VEC_EACH (error, due->outcome.errors)
        diagnose(run->arena, &outcome.errors, error->location, "%s", error->message);
    due->outcome = outcome;
    project_task_done(run->checker.project);
}

static void take_loss(void *context, uint32_t task, Loss loss)
{
    Run *run = context;
    Due *due = due_for(run, task);
    due->is_lost = true;
    diagnose_lost_file(run->arena, run->request->errors, run->request->settings,
                       &run->request->sources.items[due->unit], loss);
    project_task_done(run->checker.project);
}

static void run_wave(Run *run)
{
    project_run(run->checker.project, (Pool){.task_count = run->wave.count,
                                             .context = run,
                                             .work = check_one,
                                             .answered = take_answer,
                                             .lost = take_loss});
    run->wave.count = 0;
}

/* Says whether the unit has any to check. */
static bool keep_unsettled(Run *run, const Due *due)
{
    bool keeps_any = false;
    VEC_EACH (function, due->outcome.functions) {
        const CacheKey *key = &function->key;
        if (function->status != OUTCOME_DEFERRED ||
            map_get(&run->result_at, key, sizeof *key) != MAP_ABSENT ||
            map_get(&run->keeper_of, key, sizeof *key) != MAP_ABSENT)
            continue;
        map_put(run->arena, &run->keeper_of, key, sizeof *key, due->unit);
        keeps_any = true;
    }
    return keeps_any;
}

static int by_unit(const void *first, const void *second)
{
    uint32_t a = ((const Due *)first)->unit, b = ((const Due *)second)->unit;
    return (a > b) - (a < b);
}

static void check_due(Run *run)
{
    if (run->due.count > 1) {
        qsort(run->due.items, run->due.count, sizeof *run->due.items, by_unit);
        run->checker.is_deferred = is_held_by_another;
    }
    for (uint32_t i = 0; i < run->due.count; i++)
        VEC_PUSH(run->arena, run->wave, i);
    run_wave(run);
    run->checker.is_deferred = is_kept_by_another;
    for (uint32_t i = 0; i < run->due.count; i++)
        if (keep_unsettled(run, &run->due.items[i]))
            VEC_PUSH(run->arena, run->wave, i);
    run_wave(run);
}

/* A function stays without a result only if the worker that was to check it is lost, which is an
 * error of the run. */
static void finish(Run *run, Due *due)
{
    bool is_lasting = due->outcome.errors.count == 0;
    VEC_EACH (function, due->outcome.functions) {
        if (function->status == OUTCOME_DEFERRED) {
            uint32_t index = map_get(&run->result_at, &function->key, sizeof function->key);
            if (index == MAP_ABSENT)
                function->status = OUTCOME_REFERENCE;
            else
                *function = run->results.items[index];
            is_lasting &= index != MAP_ABSENT;
        }
        is_lasting &= function->status != OUTCOME_CUT_SHORT;
    }
    Arena *scratch = arena_child(run->arena);
    if (is_lasting && !due->is_lost)
        outcome_cache_put(run->request->cache, scratch, run->request->settings, due->key,
                          due->outcome);
    arena_free(scratch);
    take_outcome(run, due->unit, &due->outcome);
}

static int by_place(const void *first, const void *second)
{
    const Diagnostic *a = first, *b = second;
    int order = place_compare(a->location, b->location);
    return order != 0 ? order : strcmp(a->message, b->message);
}

static void drop_repeats(Diagnostics *conflicts)
{
    if (conflicts->count < 2)
        return;
    qsort(conflicts->items, conflicts->count, sizeof *conflicts->items, by_place);
    uint32_t kept = 1;
    VEC_EACH (conflict, *conflicts)
        if (by_place(conflict, &conflicts->items[kept - 1]) != 0)
            conflicts->items[kept++] = *conflict;
    conflicts->count = kept;
}

static void settle_conflicts(Run *run)
{
    Diagnostics duplicates = project_find_duplicates(run->checker.project);
    VEC_EACH (duplicate, duplicates)
        VEC_PUSH(run->arena, run->outcome.conflicts, *duplicate);
    drop_repeats(&run->outcome.conflicts);
    VEC_EACH (conflict, run->outcome.conflicts)
        ledger_add(run->request->ledger, (Skip){"conflict", conflict->location, conflict->message});
}

static Strings list_structures(Arena *arena, const Project *project)
{
    Strings names = {0};
    Map seen = {0};
    for (uint32_t unit = 0; unit < project->request->sources.count; unit++) {
        VEC_EACH (name, project->units.items[unit].first->interface.structures) {
            if (map_get(&seen, *name, strlen(*name)) != MAP_ABSENT)
                continue;
            map_put(arena, &seen, *name, strlen(*name), 0);
            VEC_PUSH(arena, names, *name);
        }
    }
    return names;
}

RunOutcome check_sources(Arena *arena, const RunRequest *request)
{
    Project *project = project_open(arena, request);
    Run run = {arena, request, .tally = tally_new(arena),
               .outcome.dumps = NEW_ARRAY(arena, const char *, request->sources.count)};
    run.checker = (FileChecker){.project = project, .context = &run};
    for (uint32_t unit = 0; unit < project->surveyed; unit++)
        run.outcome.dumps[unit] = project->units.items[unit].first->dump;
    if (!request->settings->dump_program)
        plan_all(project, take_plan, &run);
    check_due(&run);
    run.outcome.stopped_by = project->stopped_by;
    if (project->stopped_by)
        return run.outcome;
    VEC_EACH (due, run.due)
        finish(&run, due);
    settle_conflicts(&run);
    run.outcome.structures = list_structures(arena, project);
    run.outcome.functions = tally_functions(run.tally);
    return run.outcome;
}
