/* The parent looks every reading up before it forks, so a warm run starts no process at all. */
#include "driver/project/project.h"

#include <string.h>

#include "program/dump.h"
#include "support/path.h"

typedef struct {
    Project *project;
    ReadingExtent extent;
    Indices units; /* of each task */
} Batch;

typedef struct {
    const Project *project;
    uint32_t unit;
} Asker;

void project_take_error(Project *project, Diagnostic error)
{
    Arena *scratch = arena_child(project->arena);
    const char *file = error.location.file;
    const char *key = arena_format(scratch, "%u %u %s\n%s", error.location.line,
                                   error.location.column, file ? file : "", error.message);
    if (map_get(&project->errors_seen, key, strlen(key)) == MAP_ABSENT) {
        map_put(project->arena, &project->errors_seen, key, strlen(key), 0);
        error.location.file = file ? arena_strdup(project->arena, file) : NULL;
        diagnose(project->arena, project->request->errors, error.location, "%s", error.message);
    }
    arena_free(scratch);
}

void project_task_done(Project *project)
{
    const RunRequest *request = project->request;
    if (request->progressed)
        request->progressed(request->context, ++project->tasks_done, project->tasks);
}

void project_run(Project *project, Pool pool)
{
    const RunRequest *request = project->request;
    if (pool.task_count == 0 || project->stopped_by)
        return;
    project->tasks_done = 0;
    project->tasks = pool.task_count;
    if (request->progressed)
        request->progressed(request->context, 0, pool.task_count);
    cache_disconnect(request->cache);
    pool.jobs = request->settings->jobs;
    pool.memory_megabytes = request->settings->memory_megabytes;
    project->stopped_by = pool_run(project->arena, &pool);
}

/* Trouble in a file that is not to be checked shows only in the proofs that need it. */
static void take_reading(Project *project, uint32_t index, ReadingExtent extent,
                         const UnitReading *reading, const Coverage *coverage)
{
    ProjectUnit *unit = &project->units.items[index];
    *(extent == EXTENT_WHOLE ? &unit->whole : &unit->first) = reading;
    if (index >= project->request->sources.count ||
        (extent == EXTENT_WHOLE && (reading->compiles || !unit->first->compiles)))
        return;
    VEC_EACH (error, reading->errors)
        project_take_error(project, *error);
    if (extent == EXTENT_ANNOTATED)
        ledger_cover(project->request->ledger, coverage);
}

static bool are_all(const Project *project, uint32_t unit, Strings symbols, bool is_elsewhere)
{
    VEC_EACH (symbol, symbols)
        if (project_is_elsewhere(project, unit, *symbol) != is_elsewhere)
            return false;
    return true;
}

static bool reads_overlay(Project *project, Strings files_read)
{
    const Overlays *overlays = &project->request->overlays;
    for (uint32_t i = 0; overlays->count > 0 && i < files_read.count; i++) {
        const char *name = files_read.items[i];
        uint32_t is_overlaid = map_get(&project->is_overlaid, name, strlen(name));
        if (is_overlaid == MAP_ABSENT) {
            const char *path = path_resolve(project->arena, name);
            is_overlaid = false;
            VEC_EACH (overlay, *overlays)
                is_overlaid |= strcmp(overlay->path, path) == 0;
            map_put(project->arena, &project->is_overlaid, name, strlen(name), is_overlaid);
        }
        if (is_overlaid)
            return true;
    }
    return false;
}

/* A whole reading also depends on which of its callees the other units have. */
static bool still_holds(Project *project, uint32_t unit, ReadingExtent extent,
                        const UnitReading *reading, const Coverage *coverage)
{
    const Interface *interface = &reading->interface;
    return !reads_overlay(project, coverage->files_read) &&
           (extent == EXTENT_ANNOTATED ||
            (are_all(project, unit, interface->linked_calls, true) &&
             are_all(project, unit, interface->unlinked_calls, false)));
}

static bool take_bytes(Project *project, uint32_t unit, ReadingExtent extent, Bytes bytes,
                       bool is_stored)
{
    Arena *scratch = arena_child(project->arena);
    Coverage coverage = {0};
    const UnitReading *reading = reading_from_bytes(project->arena, bytes, scratch, &coverage);
    bool holds = reading && (!is_stored || still_holds(project, unit, extent, reading, &coverage));
    if (holds)
        take_reading(project, unit, extent, reading, &coverage);
    arena_free(scratch);
    return holds;
}

static bool look_up(Project *project, uint32_t unit, ReadingExtent extent)
{
    assert(project->units.items);
    Arena *scratch = arena_child(project->arena);
    Bytes bytes;
    bool is_found = file_cache_get(project->files, scratch, project->units.items[unit].source,
                                   extent, &bytes) &&
                    take_bytes(project, unit, extent, bytes, true);
    arena_free(scratch);
    return is_found;
}

static bool is_elsewhere(const void *context, const char *symbol)
{
    const Asker *asker = context;
    return project_is_elsewhere(asker->project, asker->unit, symbol);
}

static Text read_one(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    (void)idle_cores;
    const Batch *batch = context;
    Project *project = batch->project;
    const Settings *settings = project->request->settings;
    Asker asker = {project, batch->units.items[task]};
    const Source *source = project->units.items[asker.unit].source;
    Linking linking = {is_elsewhere, &asker};
    Observation observation = {0};
    bool is_whole = batch->extent == EXTENT_WHOLE;
    FrontendOptions wishes = {.all_functions = is_whole,
                              .overlays = project->request->overlays,
                              .linking = is_whole ? &linking : NULL};
    Translation translation = read_source(arena, settings, source, wishes, &observation);
    UnitReading reading = reading_of(arena, &translation);
    if (settings->dump_program && translation.program) {
        Text dump = {.arena = arena};
        program_dump(translation.program, &dump);
        reading.dump = text_string(&dump);
    }
    Text bytes =
        reading_to_bytes(arena, &reading,
                         (Coverage){.files_read = translation.files_read,
                                    .inactive_annotations = translation.inactive_annotations});
    if (translation.errors.count == 0 && !reads_overlay(project, translation.files_read))
        file_cache_put(project->files, arena, source, batch->extent, &observation,
                       translation.files_read, (Bytes){bytes.bytes, bytes.length});
    cache_flush(project->request->cache);
    return bytes;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    Batch *batch = context;
    bool holds = take_bytes(batch->project, batch->units.items[task], batch->extent,
                            (Bytes){bytes, size}, false);
    assert(holds);
    project_task_done(batch->project);
}

static void take_loss(void *context, uint32_t task, Loss loss)
{
    Batch *batch = context;
    Project *project = batch->project;
    uint32_t unit = batch->units.items[task];
    UnitReading *reading = NEW(project->arena, UnitReading);
    diagnose_lost_file(project->arena, &reading->errors, project->request->settings,
                       project->units.items[unit].source, loss);
    take_reading(project, unit, batch->extent, reading, &(Coverage){0});
    project_task_done(project);
}

static void read_batch(Batch *batch)
{
    project_run(batch->project, (Pool){.task_count = batch->units.count,
                                       .context = batch,
                                       .work = read_one,
                                       .answered = take_answer,
                                       .lost = take_loss});
}

static void survey_up_to(Project *project, uint32_t count)
{
    if (project->surveyed == count)
        return;
    Batch batch = {.project = project, .extent = EXTENT_ANNOTATED};
    for (uint32_t unit = project->surveyed; unit < count; unit++)
        if (!look_up(project, unit, EXTENT_ANNOTATED))
            VEC_PUSH(project->arena, batch.units, unit);
    read_batch(&batch);
    if (project->stopped_by)
        return;
    project->surveyed = count;
    project_index(project);
}

Project *project_open(Arena *arena, const RunRequest *request)
{
    Project *project = NEW(arena, Project);
    *project = (Project){.arena = arena,
                         .request = request,
                         .files = file_cache_new(arena, request->settings, request->cache)};
    VEC_EACH (source, request->sources)
        VEC_PUSH(arena, project->units, (ProjectUnit){.source = source});
    VEC_EACH (source, request->others)
        VEC_PUSH(arena, project->units, (ProjectUnit){.source = source});
    survey_up_to(project, request->sources.count);
    return project;
}

void project_survey_others(Project *project)
{
    survey_up_to(project, project->units.count);
}

const UnitReading *project_whole(Project *project, uint32_t index)
{
    ProjectUnit *unit = &project->units.items[index];
    if (!unit->first->compiles)
        return unit->whole = unit->first;
    if (!unit->whole && !unit->is_wanted)
        unit->is_wanted = !look_up(project, index, EXTENT_WHOLE);
    return unit->whole;
}

void project_read_wanted(Project *project)
{
    Batch batch = {.project = project, .extent = EXTENT_WHOLE};
    for (uint32_t unit = 0; unit < project->units.count; unit++)
        if (project->units.items[unit].is_wanted && !project->units.items[unit].whole)
            VEC_PUSH(project->arena, batch.units, unit);
    read_batch(&batch);
}
