/* A file is known by what it is, not by how the command line or an #include spells it. */
#include "cli/suggest_run.h"

#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/worker/limits.h"
#include "support/path.h"

static const char *inode_key(Arena *arena, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return path;
    return arena_format(arena, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
}

uint32_t run_find_file(const SuggestRun *run, Arena *scratch, const char *path)
{
    const char *key = path_resolve(scratch, path);
    uint32_t index = map_get(&run->indices, key, strlen(key));
    if (index != MAP_ABSENT || !run->options->write)
        return index;
    key = inode_key(scratch, path);
    return map_get(&run->indices, key, strlen(key));
}

void run_add_source(SuggestRun *run, const Source *source)
{
    Arena *arena = run->arena;
    const char *path = path_resolve(arena, source->file);
    uint32_t index = run_find_file(run, arena, path);
    if (index == MAP_ABSENT) {
        index = run->files.count;
        VEC_PUSH(arena, run->files, (StudiedFile){.path = path});
    }
    map_put(arena, &run->indices, path, strlen(path), index);
    if (run->options->write) {
        const char *key = inode_key(arena, path);
        map_put(arena, &run->indices, key, strlen(key), index);
    }
    VEC_PUSH(arena, run->files.items[index].ways, *source);
}

/* Copies of a source share these, and no two sources do. */
typedef struct {
    const void *file, *flags;
} SourceIdentity;

int run_open_project(SuggestRun *run, const Overlays *overlays)
{
    Arena *arena = run->arena;
    if (run->sources.count + run->others.count < 2)
        return 0;
    Settings *settings = arena_copy(arena, &run->options->settings, sizeof *settings);
    settings->functions = (Strings){0};
    RunRequest *request = NEW(arena, RunRequest);
    *request = (RunRequest){.settings = settings,
                            .cache = run->cache,
                            .ledger = ledger_new(arena),
                            .errors = NEW(arena, Diagnostics),
                            .takes_all = !overlays,
                            .overlays = overlays ? *overlays : (Overlays){0}};
    VEC_EACH (source, run->sources)
        VEC_PUSH(arena, request->sources, *source);
    VEC_EACH (source, run->others)
        VEC_PUSH(arena, *(overlays ? &request->sources : &request->others), *source);
    VEC_EACH (source, request->sources)
        map_put(arena, &run->unit_at, &(SourceIdentity){source->file, source->flags.items},
                sizeof(SourceIdentity), (uint32_t)(source - request->sources.items));
    run->project = project_open(arena, request);
    plan_all(run->project, NULL, NULL);
    cache_disconnect(run->cache);
    return run->project->stopped_by;
}

uint32_t run_find_unit(const SuggestRun *run, const Source *source)
{
    return map_get(&run->unit_at, &(SourceIdentity){source->file, source->flags.items},
                   sizeof(SourceIdentity));
}

const Program *run_link(const SuggestRun *run, Arena *arena, const Source *source)
{
    uint32_t unit = run_find_unit(run, source);
    if (unit == MAP_ABSENT)
        return NULL;
    LinkPlan plan = plan_link(arena, run->project, unit);
    return plan_crosses_files(&plan) ? plan_assemble(arena, run->project, &plan).program : NULL;
}

CheckOptions run_check_options(const SuggestRun *run)
{
    return (CheckOptions){.timeout = run->options->settings.timeout,
                          .alloc_succeeds = run->options->settings.alloc_succeeds,
                          .cache = run->cache};
}

void run_begin_task(const SuggestRun *run, const char *purpose, const Source *source,
                    const Function *function, uint32_t timeouts)
{
    cache_start_task(run->cache,
                     arena_format(run->arena, "%s %s %s", purpose, function->name, source->file));
    limit_overrun(timeouts * run->options->settings.timeout);
}

void move_places(FunctionResult *result, Location (*move)(const void *context, Location place),
                 const void *context)
{
    result->location = move(context, result->location);
    VEC_EACH (finding, result->findings) {
        finding->location = move(context, finding->location);
        VEC_EACH (step, finding->story)
            step->location = move(context, step->location);
        VEC_EACH (note, finding->notes)
            note->location = move(context, note->location);
    }
}
