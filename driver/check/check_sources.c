/* The parent looks every source up before it forks, so a warm run starts no process at all. */
#include "driver/check/check_sources.h"

#include <assert.h>
#include <string.h>

#include "driver/check/check_file.h"

#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

typedef struct {
    Arena *arena;
    Checker checker;
    Sources sources;
    Indices to_check; /* the source of each task */
    const RunRequest *request;
    uint32_t done;
    Tally *tally;
    Ledger *ledger;
    Diagnostics *errors;
    Map errors_seen; /* a bad header gives the same ones with each source */
    RunOutcome outcome;
} Run;

static void take_error(Run *run, Arena *scratch, Diagnostic error)
{
    const char *file = error.location.file;
    const char *key = arena_format(scratch, "%u %u %s\n%s", error.location.line,
                                   error.location.column, file ? file : "", error.message);
    if (map_get(&run->errors_seen, key, strlen(key)) != MAP_ABSENT)
        return;
    map_put(run->arena, &run->errors_seen, key, strlen(key), 0);
    error.location.file = file ? arena_strdup(run->arena, file) : NULL;
    diagnose(run->arena, run->errors, error.location, "%s", error.message);
}

static void take_outcome(Run *run, Arena *scratch, uint32_t source, const FileOutcome *outcome)
{
    tally_add(run->tally, source, outcome->functions);
    ledger_cover(run->ledger, &outcome->coverage);
    VEC_EACH (error, outcome->errors)
        take_error(run, scratch, *error);
    VEC_EACH (name, outcome->passed_over)
        VEC_PUSH(run->arena, run->outcome.passed_over, arena_strdup(run->arena, *name));
    if (outcome->dump)
        run->outcome.dumps[source] = arena_strdup(run->arena, outcome->dump);
}

static void look_up(Run *run, uint32_t source)
{
    Arena *scratch = arena_child(run->arena);
    FileOutcome outcome;
    if (file_cache_get(run->checker.files, scratch, &run->sources.items[source], &outcome))
        take_outcome(run, scratch, source, &outcome);
    else
        VEC_PUSH(run->arena, run->to_check, source);
    arena_free(scratch);
}

static Text check_one(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    const Run *run = context;
    FileOutcome outcome = check_file(arena, &run->checker,
                                     &run->sources.items[run->to_check.items[task]], idle_cores);
    Codec codec = codec_writer(arena);
    codec_file_outcome(&codec, &outcome);
    return codec.written;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    Run *run = context;
    Arena *scratch = arena_child(run->arena);
    FileOutcome outcome = {0};
    Codec codec = codec_reader(scratch, bytes, size);
    codec_file_outcome(&codec, &outcome);
    assert(codec_finished(&codec));
    take_outcome(run, scratch, run->to_check.items[task], &outcome);
    arena_free(scratch);
    run->request->progressed(run->request->context, ++run->done, run->to_check.count);
}

static void take_loss(void *context, uint32_t task, Loss loss)
{
    Run *run = context;
    diagnose_lost_file(run->arena, run->errors, run->checker.settings,
                       &run->sources.items[run->to_check.items[task]], loss);
    run->request->progressed(run->request->context, ++run->done, run->to_check.count);
}

RunOutcome check_sources(Arena *arena, const RunRequest *request)
{
    const Settings *settings = request->settings;
    Sources sources = request->sources;
    Cache *cache = request->cache;
    Run run = {.arena = arena,
               .checker = {settings, cache, file_cache_new(arena, settings, cache)},
               .sources = sources,
               .tally = tally_new(arena),
               .request = request,
               .ledger = request->ledger,
               .errors = request->errors,
               .outcome.dumps = NEW_ARRAY(arena, const char *, sources.count)};
    for (uint32_t i = 0; i < sources.count; i++)
        look_up(&run, i);
    cache_disconnect(cache);

    request->progressed(request->context, 0, run.to_check.count);
    run.outcome.stopped_by = pool_run(arena, &(Pool){.task_count = run.to_check.count,
                                                     .jobs = settings->jobs,
                                                     .memory_megabytes = settings->memory_megabytes,
                                                     .context = &run,
                                                     .work = check_one,
                                                     .answered = take_answer,
                                                     .lost = take_loss});

    run.outcome.functions = tally_functions(run.tally);
    return run.outcome;
}
