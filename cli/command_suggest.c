/* `heapcheck suggest`: the diff goes to standard output and all else to standard error. Only this
 * process writes, and only once every file is done, so an interrupted run changes nothing. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/outputs.h"
#include "cli/suggest_file.h"
#include "cli/suggest_review.h"
#include "cli/terminal.h"
#include "driver/check/check_file.h"
#include "driver/check/check_sources.h"
#include "support/edit.h"
#include "support/file.h"
#include "support/log_command.h"
#include "support/map.h"
#include "support/path.h"

typedef struct {
    SuggestRun *run;
    Proposal *proposals; /* in step with the files */
    ProgressLine progress;
} Studies;

static Text work_on_file(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    const SuggestRun *run = ((const Studies *)context)->run;
    Proposal proposal = suggest_file(arena, run, &run->files.items[task], idle_cores);
    Codec codec = codec_writer(arena);
    codec_proposal(&codec, &proposal);
    return codec.written;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    Studies *studies = context;
    Codec codec = codec_reader(studies->run->arena, bytes, size);
    codec_proposal(&codec, &studies->proposals[task]);
    assert(codec_finished(&codec));
    progress_show(&studies->progress, studies->progress.done + 1, studies->progress.total);
}

static void take_loss(void *context, uint32_t task, Loss loss)
{
    Studies *studies = context;
    SuggestRun *run = studies->run;
    diagnose_lost_file(run->arena, &run->errors, &run->options->settings,
                       run->files.items[task].ways.items, loss);
    progress_show(&studies->progress, studies->progress.done + 1, studies->progress.total);
}

static void refuse_file(SuggestRun *run, StudiedFile *file, const char *problem)
{
    diagnose(run->arena, &run->errors, (Location){.file = file->ways.items[0].file}, "%s", problem);
    file->placements = (Placements){0};
}

static void adopt_proposal(SuggestRun *run, StudiedFile *file, const Proposal *proposal)
{
    VEC_EACH (error, proposal->errors)
        VEC_PUSH(run->arena, run->errors, *error);
    VEC_EACH (obstacle, proposal->obstacles)
        VEC_PUSH(run->arena, run->obstacles, *obstacle);
    file->includes_another = proposal->includes_another;
    file->placements = proposal->placements;
    file->original = (Text){.arena = run->arena};
    if (file->placements.count > 0 &&
        (!file_read(file->path, &file->original) ||
         hash_bytes(text_string(&file->original), file->original.length) != proposal->hash))
        refuse_file(run, file,
                    "the file changed while it was studied, and is left alone; run again");
}

static void require_named_functions(SuggestRun *run, const Proposal *proposals)
{
    Strings names = {0};
    for (uint32_t i = 0; i < run->files.count; i++)
        VEC_EACH (name, proposals[i].names)
            VEC_PUSH(run->arena, names, *name);
    VEC_EACH (wanted, run->options->settings.functions) {
        bool is_found = run->options->shard_count > 1;
        VEC_EACH (name, names)
            is_found |= strcmp(*name, *wanted) == 0;
        if (is_found)
            continue;
        const char *nearest = nearest_word(*wanted, names.items, names.count);
        diagnose(run->arena, &run->errors, (Location){0}, "--function: found no function '%s'%s",
                 *wanted, nearest ? arena_format(run->arena, "; did you mean '%s'?", nearest) : "");
    }
}

/* Returns 0, or the signal that stopped it. */
static int study_files(SuggestRun *run)
{
    Studies studies = {run, NEW_ARRAY(run->arena, Proposal, run->files.count),
                       progress_start(run->options, run->files.count)};
    int stopped_by =
        pool_run(run->arena, &(Pool){.task_count = run->files.count,
                                     .jobs = run->options->settings.jobs,
                                     .memory_megabytes = run->options->settings.memory_megabytes,
                                     .context = &studies,
                                     .work = work_on_file,
                                     .answered = take_answer,
                                     .lost = take_loss});
    if (!stopped_by) {
        for (uint32_t i = 0; i < run->files.count; i++)
            adopt_proposal(run, &run->files.items[i], &studies.proposals[i]);
        require_named_functions(run, studies.proposals);
        stopped_by = review_until_settled(run);
    }
    progress_end(&studies.progress);
    return stopped_by;
}

static bool holds_all(const SuggestRun *run, const char *folder)
{
    VEC_EACH (file, run->files)
        if (file->placements.count > 0 && !path_below(folder, file->path))
            return false;
    return true;
}

/* git applies no patch to a file above its current folder. So the diff's paths start at ours if
 * they can; else at the top of the files' repository; else at the folder that they share. */
static const char *folder_for_diff(const SuggestRun *run)
{
    const char *folder = path_resolve(run->arena, "."), *shared = NULL;
    if (holds_all(run, folder))
        return folder;
    VEC_EACH (file, run->files)
        if (file->placements.count > 0)
            folder = file->path;
    while (strcmp(folder, "/") != 0 && folder[0] == '/') {
        folder = path_folder(run->arena, folder);
        if (!holds_all(run, folder))
            continue;
        if (access(path_join(run->arena, folder, ".git"), F_OK) == 0)
            return folder;
        shared = shared ? shared : folder;
    }
    return shared ? shared : "/";
}

static Location move_forward(const void *context, Location place)
{
    const SuggestRun *run = context;
    uint32_t index =
        place.file && place.line > 0 ? run_find_file(run, run->arena, place.file) : MAP_ABSENT;
    const Patch *patch = index == MAP_ABSENT ? NULL : &run->files.items[index].written;
    return patch && patch->original ? patch_move(patch, place) : place;
}

/* What is said of a rewritten file gives the lines that it has now. */
static void move_remarks(SuggestRun *run)
{
    VEC_EACH (error, run->errors)
        error->location = move_forward(run, error->location);
    VEC_EACH (obstacle, run->obstacles)
        move_places(obstacle, move_forward, run);
}

static void rewrite(SuggestRun *run, StudiedFile *file, Patch patch)
{
    Arena *scratch = arena_child(run->arena);
    Text changed = patch_apply(scratch, &patch);
    const char *problem = file_edit(scratch, file->path, &file->original, &changed);
    if (problem)
        refuse_file(run, file, problem);
    else
        file->written = patch;
    arena_free(scratch);
}

/* Gives the diff, or with --write changes the files. */
static Text deliver(SuggestRun *run, const char *folder)
{
    Text diff = {.arena = run->arena};
    VEC_EACH (file, run->files) {
        if (file->placements.count == 0)
            continue;
        Patch patch = patch_new(run->arena, &file->original, file->placements);
        if (run->options->write)
            rewrite(run, file, patch);
        else
            patch_diff(&patch, path_below(folder, file->path), &diff);
    }
    move_remarks(run);
    return diff;
}

/* A line that the diff changes cannot be left out of it. */
static bool would_command_a_log(const Text *diff)
{
    return (getenv("GITHUB_ACTIONS") || getenv("TF_BUILD")) && !is_file("/dev/stdout") &&
           holds_log_command(diff->bytes, diff->length);
}

static bool write_diff(const Options *options, const Text *diff)
{
    if (!options->output && would_command_a_log(diff)) {
        tell("error", "the diff has a line that this CI log would take for a command; send it to "
                      "a file with -o");
        return false;
    }
    Output output;
    return output_open(&output, options->output) &&
           output_close(&output,
                        fwrite(text_string(diff), 1, diff->length, output.stream) == diff->length);
}

static const char *counted(Arena *arena, uint32_t count, const char *noun)
{
    return arena_format(arena, "%u %s%s", count, noun, count == 1 ? "" : "s");
}

static void sum_up(const SuggestRun *run, const Report *report, const char *folder)
{
    Arena *arena = run->arena;
    uint32_t bugs = report->summary.functions[VERDICT_VIOLATED], contracts = 0;
    VEC_EACH (file, run->files)
        contracts += file->placements.count;
    fprintf(stderr, "%s %s, %s, %s left without\n", counted(arena, contracts, "proved contract"),
            run->options->write ? "written" : "suggested", counted(arena, bugs, "likely bug"),
            counted(arena, report->functions.count - bugs, "other function"));
    if (run->files.count == 0 && run->errors.count == 0)
        tell("note", "found no C files");
    if (contracts == 0)
        return;
    tell("note", "a suggestion says what the code does, bugs included, so it needs a reader: "
                 "review each against what the function should do");
    if (strcmp(folder, path_resolve(arena, ".")) != 0 && !run->options->write)
        tell("note", "apply the diff in %s", folder);
}

int command_suggest(Arena *arena, const Options *options)
{
    if (options->write && options->output) {
        tell("error", "--write makes no diff for -o to hold; give only one of them");
        return STATUS_INCOMPLETE;
    }
    if (!outputs_prepare(arena, options))
        return STATUS_INCOMPLETE;
    SuggestRun run = {.arena = arena, .options = options};
    Ledger *ledger = ledger_new(arena);
    run.sources = sources_find(arena, options, ledger, &run.errors, &run.others);
    sources_warn_of_flags(ledger);
    VEC_EACH (source, run.sources)
        run_add_source(&run, source);
    run.cache = run.files.count > 0 ? open_cache(arena, options) : NULL;
    cache_disconnect(run.cache);
    int stopped_by = run_open_project(&run, NULL);
    if (!stopped_by)
        stopped_by = study_files(&run);
    close_cache(arena, run.cache);
    if (stopped_by) {
        tell("note", "interrupted; no file was changed");
        return STATUS_AFTER_SIGNAL(stopped_by);
    }
    const char *folder = folder_for_diff(&run);
    Text diff = deliver(&run, folder);
    bool is_written = options->write || write_diff(options, &diff);
    const Report *report = report_new(arena, run.obstacles, run.errors);
    report_write_findings(report, options_want_colour(options, stderr), stderr);
    report_write_errors(report, options_want_colour(options, stderr), stderr);
    sum_up(&run, report, folder);
    return is_written && run.errors.count == 0 ? STATUS_PASSED : STATUS_INCOMPLETE;
}
