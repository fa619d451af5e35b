/* Reviews go in rounds, because a contract that is taken back changes the proofs around it, and
 * those of the files that include it or are linked with it. After the first round only the sources
 * that read such a file are reviewed. Each round but the last takes something back, so they end. */
#include <assert.h>
#include <string.h>

#include "cli/suggest_review.h"
#include "driver/check/check_file.h"
#include "support/path.h"

typedef struct {
    Source source;
    uint32_t file; /* MAP_ABSENT if it is none of the run's */
    bool stands_alone;
    Review review; /* the latest */
} RoundReader;

typedef VEC(RoundReader) Readers;

typedef struct {
    SuggestRun *run;
    Readers readers;
    Indices due;
    bool *has_changed; /* for each file, in this round */
    Map faults_told;
} Rounds;

/* A run that names only a header still changes the files that include it. */
static void add_rest_of_project(Rounds *rounds)
{
    SuggestRun *run = rounds->run;
    Options whole = *run->options;
    whole.paths = (Strings){0};
    whole.shard = whole.shard_count = 1;
    Sources sources =
        sources_find(run->arena, &whole, ledger_new(run->arena), &(Diagnostics){0}, &(Sources){0});
    VEC_EACH (source, sources)
        if (run_find_file(run, run->arena, source->file) == MAP_ABSENT)
            VEC_PUSH(run->arena, rounds->readers,
                     (RoundReader){.source = *source, .file = MAP_ABSENT});
}

/* Whatever is linked with another file may use a contract that is placed there. */
static void add_linked_readers(Rounds *rounds)
{
    SuggestRun *run = rounds->run;
    bool *is_reader = NEW_ARRAY(run->arena, bool, run->project->units.count);
    VEC_EACH (reader, rounds->readers)
        if (run_find_unit(run, &reader->source) != MAP_ABSENT)
            is_reader[run_find_unit(run, &reader->source)] = true;
    for (uint32_t unit = 0; unit < run->project->units.count; unit++) {
        Arena *scratch = arena_child(run->arena);
        LinkPlan plan = plan_link(scratch, run->project, unit);
        if (!is_reader[unit] && plan_crosses_files(&plan))
            VEC_PUSH(run->arena, rounds->readers,
                     (RoundReader){.source = *run->project->units.items[unit].source,
                                   .file = MAP_ABSENT,
                                   .stands_alone = true});
        arena_free(scratch);
    }
}

static int link_as_placed(SuggestRun *run)
{
    Overlays overlays = {0};
    VEC_EACH (file, run->files) {
        if (file->placements.count == 0)
            continue;
        Patch patch = patch_new(run->arena, &file->original, file->placements);
        Text text = patch_apply(run->arena, &patch);
        VEC_PUSH(run->arena, overlays, (Overlay){file->path, {text_string(&text), text.length}});
    }
    return run_open_project(run, &overlays);
}

static void find_readers(Rounds *rounds)
{
    SuggestRun *run = rounds->run;
    bool changes_a_file = false, changes_a_header = false;
    VEC_EACH (file, run->files) {
        changes_a_file |= file->placements.count > 0;
        changes_a_header |= file->placements.count > 0 &&
                            strcmp(path_extension(file->ways.items[0].file), ".c") != 0;
    }
    for (uint32_t i = 0; changes_a_file && i < run->files.count; i++) {
        const StudiedFile *file = &run->files.items[i];
        bool is_first_affected = file->placements.count > 0 || file->includes_another;
        for (uint32_t way = is_first_affected ? 0 : 1; way < file->ways.count; way++)
            VEC_PUSH(run->arena, rounds->readers,
                     (RoundReader){.source = file->ways.items[way],
                                   .file = i,
                                   .stands_alone = way == 0 && !file->includes_another});
    }
    if (changes_a_header)
        add_rest_of_project(rounds);
}

static RoundReader *reader_of(const Rounds *rounds, uint32_t task)
{
    return &rounds->readers.items[rounds->due.items[task]];
}

static Text review_one(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    const Rounds *rounds = context;
    const RoundReader *reader = reader_of(rounds, task);
    Review review =
        review_source(arena, rounds->run, &reader->source, reader->stands_alone, idle_cores);
    Codec codec = codec_writer(arena);
    codec_review(&codec, &review);
    return codec.written;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    Rounds *rounds = context;
    Review review = {0};
    Codec codec = codec_reader(rounds->run->arena, bytes, size);
    codec_review(&codec, &review);
    assert(codec_finished(&codec));
    reader_of(rounds, task)->review = review;
}

/* Only reading can end so, and then a check has no verdicts for that source either. */
static void take_loss(void *context, uint32_t task, Loss loss)
{
    Rounds *rounds = context;
    SuggestRun *run = rounds->run;
    RoundReader *reader = reader_of(rounds, task);
    reader->review = (Review){0};
    if (reader->file == MAP_ABSENT)
        return;
    diagnose_lost_file(run->arena, &run->errors, &run->options->settings, &reader->source, loss);
    rounds->has_changed[reader->file] |= run->files.items[reader->file].placements.count > 0;
    run->files.items[reader->file].placements = (Placements){0};
}

/* Several sources may object to one placement, and the first is heard. */
static void take_back(Rounds *rounds, const FunctionResult *objection)
{
    SuggestRun *run = rounds->run;
    uint32_t file = run_find_file(run, run->arena, objection->location.file);
    if (file == MAP_ABSENT)
        return;
    Placements *placements = &run->files.items[file].placements;
    uint32_t kept = 0;
    VEC_EACH (placement, *placements)
        if (strcmp(placement->name, objection->name) != 0)
            placements->items[kept++] = *placement;
    if (kept == placements->count)
        return;
    placements->count = kept;
    rounds->has_changed[file] = true;
    VEC_PUSH(run->arena, run->obstacles, *objection);
}

static void tell_fault(Rounds *rounds, const FunctionResult *fault)
{
    Arena *arena = rounds->run->arena;
    const char *file = fault->location.file;
    const char *key =
        arena_format(arena, "%s %s", fault->name, file ? path_resolve(arena, file) : "");
    if (map_get(&rounds->faults_told, key, strlen(key)) != MAP_ABSENT)
        return;
    map_put(arena, &rounds->faults_told, key, strlen(key), 0);
    VEC_PUSH(arena, rounds->run->obstacles, *fault);
}

static void heed_reviews(Rounds *rounds)
{
    VEC_EACH (index, rounds->due) {
        const Review *review = &rounds->readers.items[*index].review;
        VEC_EACH (objection, review->objections)
            take_back(rounds, objection);
        VEC_EACH (fault, review->faults)
            tell_fault(rounds, fault);
    }
}

static Indices readers_of_changes(const Rounds *rounds)
{
    Indices due = {0};
    for (uint32_t i = 0; i < rounds->readers.count; i++) {
        bool reads_a_change = false, reads_a_placement = false;
        VEC_EACH (file, rounds->readers.items[i].review.files) {
            reads_a_change |= rounds->has_changed[*file];
            reads_a_placement |= rounds->run->files.items[*file].placements.count > 0;
        }
        if (reads_a_change && reads_a_placement)
            VEC_PUSH(rounds->run->arena, due, i);
    }
    return due;
}

int review_until_settled(SuggestRun *run)
{
    Rounds rounds = {.run = run};
    find_readers(&rounds);
    int stopped_by = rounds.readers.count > 0 ? link_as_placed(run) : 0;
    if (!stopped_by && rounds.readers.count > 0 && run->project)
        add_linked_readers(&rounds);
    for (uint32_t i = 0; i < rounds.readers.count; i++)
        VEC_PUSH(run->arena, rounds.due, i);
    while (rounds.due.count > 0 && !stopped_by) {
        rounds.has_changed = NEW_ARRAY(run->arena, bool, run->files.count);
        stopped_by = pool_run(run->arena,
                              &(Pool){.task_count = rounds.due.count,
                                      .jobs = run->options->settings.jobs,
                                      .memory_megabytes = run->options->settings.memory_megabytes,
                                      .context = &rounds,
                                      .work = review_one,
                                      .answered = take_answer,
                                      .lost = take_loss});
        if (stopped_by)
            return stopped_by;
        heed_reviews(&rounds);
        rounds.due = readers_of_changes(&rounds);
        if (rounds.due.count > 0)
            stopped_by = link_as_placed(run);
    }
    return stopped_by;
}
