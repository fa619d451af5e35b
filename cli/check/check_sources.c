/* The parent looks every source up before it forks, so a warm run starts no process at all. */
#include "cli/check/check_sources.h"

#include <assert.h>
#include <string.h>

#include "cli/check/check_file.h"
#include "cli/terminal.h"
#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

typedef struct {
    Arena *arena;
    Checker checker;
    Sources sources;
    Indices to_check; /* the source of each task */
    Progress progress;
    Tally *tally;
    Ledger *ledger;
    Diagnostics *errors;
    Map errors_seen; /* a bad header gives the same ones with each source */
    RunOutcome outcome;
} Run;

Cache *open_cache(Arena *arena, const Options *options)
{
    if (!options->cache)
        return NULL;
    const char *folder = path_folder(arena, DEFAULT_CACHE);
    if (strcmp(options->cache, DEFAULT_CACHE) == 0 && !is_folder(folder) && folder_make(folder))
        file_write(path_join(arena, folder, ".gitignore"), "*\n", 2);
    return cache_open(options->cache);
}

void close_cache(Arena *arena, Cache *cache)
{
    const char *trouble = cache_close(cache, arena);
    if (trouble)
        tell("warning", "%s", trouble);
}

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
    progress_advance(&run->progress);
}

static void take_loss(void *context, uint32_t task, Loss loss)
{
    Run *run = context;
    diagnose_lost_file(run->arena, run->errors, run->checker.options,
                       &run->sources.items[run->to_check.items[task]], loss);
    progress_advance(&run->progress);
}

RunOutcome check_sources(Arena *arena, const Options *options, Sources sources, Ledger *ledger,
                         Diagnostics *errors)
{
    /* An empty shard leaves a cache too, since the step that merges them expects one of each. */
    bool has_work = sources.count > 0 || options->shard_count > 1;
    Cache *cache = has_work && !options->dump_program ? open_cache(arena, options) : NULL;
    Run run = {.arena = arena,
               .checker = {options, cache, file_cache_new(arena, options, cache)},
               .sources = sources,
               .tally = tally_new(arena),
               .ledger = ledger,
               .errors = errors,
               .outcome.dumps = NEW_ARRAY(arena, const char *, sources.count)};
    for (uint32_t i = 0; i < sources.count; i++)
        look_up(&run, i);
    cache_disconnect(cache);

    run.progress = progress_start(options, run.to_check.count);
    run.outcome.stopped_by = pool_run(arena, &(Pool){.task_count = run.to_check.count,
                                                     .jobs = options->jobs,
                                                     .memory_megabytes = options->memory_megabytes,
                                                     .context = &run,
                                                     .work = check_one,
                                                     .answered = take_answer,
                                                     .lost = take_loss});
    progress_end(&run.progress);
    close_cache(arena, cache);
    run.outcome.functions = tally_functions(run.tally);
    return run.outcome;
}
