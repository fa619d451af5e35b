/* `heapcheck suggest`: the diff goes to standard output and all else to standard error. Only this
 * process writes, and only once every file is done, so an interrupted run changes nothing. */
#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/check/check_file.h"
#include "cli/check/check_sources.h"
#include "cli/commands.h"
#include "cli/outputs.h"
#include "cli/suggest_file.h"
#include "cli/terminal.h"
#include "support/file.h"
#include "support/log_command.h"
#include "support/map.h"
#include "support/path.h"

typedef struct {
    const char *path; /* resolved */
    Sources ways;
    Proposal proposal;
} File;

typedef struct {
    Arena *arena;
    const Options *options;
    Cache *cache;
    VEC(File) files;
    Progress progress;
    Diagnostics errors;
    FunctionResults obstacles;
    uint32_t contracts;
} Run;

static void find_files(Run *run)
{
    Sources sources = sources_find(run->arena, run->options, &run->errors);
    Map indices = {0};
    VEC_EACH (source, sources) {
        const char *path = path_resolve(run->arena, source->file);
        uint32_t index = map_get(&indices, path, strlen(path));
        if (index == MAP_ABSENT) {
            index = run->files.count;
            map_put(run->arena, &indices, path, strlen(path), index);
            VEC_PUSH(run->arena, run->files, (File){.path = path});
        }
        VEC_PUSH(run->arena, run->files.items[index].ways, *source);
    }
}

static Text work_on_file(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    const Run *run = context;
    FileWork work = {arena, run->options, run->cache, idle_cores,
                     .ways = run->files.items[task].ways};
    suggest_file(&work);
    Codec codec = codec_writer(arena);
    codec_proposal(&codec, &work.proposal);
    return codec.written;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    Run *run = context;
    Codec codec = codec_reader(run->arena, bytes, size);
    codec_proposal(&codec, &run->files.items[task].proposal);
    assert(codec_finished(&codec));
    progress_advance(&run->progress);
}

static void take_loss(void *context, uint32_t task, Loss loss)
{
    Run *run = context;
    diagnose_lost_file(run->arena, &run->errors, run->options, run->files.items[task].ways.items,
                       loss);
    progress_advance(&run->progress);
}

/* Returns 0, or the signal that stopped it. */
static int study_files(Run *run)
{
    run->cache = run->files.count > 0 ? open_cache(run->arena, run->options) : NULL;
    cache_disconnect(run->cache);
    run->progress = progress_start(run->options, run->files.count);
    int stopped_by =
        pool_run(run->arena, &(Pool){.task_count = run->files.count,
                                     .jobs = run->options->jobs,
                                     .memory_megabytes = run->options->memory_megabytes,
                                     .context = run,
                                     .work = work_on_file,
                                     .answered = take_answer,
                                     .lost = take_loss});
    progress_end(&run->progress);
    close_cache(run->arena, run->cache);
    return stopped_by;
}

static void gather_remarks(Run *run)
{
    Strings names = {0};
    VEC_EACH (file, run->files) {
        VEC_EACH (error, file->proposal.errors)
            VEC_PUSH(run->arena, run->errors, *error);
        VEC_EACH (obstacle, file->proposal.obstacles)
            VEC_PUSH(run->arena, run->obstacles, *obstacle);
        VEC_EACH (name, file->proposal.names)
            VEC_PUSH(run->arena, names, *name);
    }
    VEC_EACH (wanted, run->options->functions) {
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

static bool holds_all(const Run *run, const char *folder)
{
    VEC_EACH (file, run->files)
        if (file->proposal.placements.count > 0 && !path_below(folder, file->path))
            return false;
    return true;
}

/* git applies no patch to a file above its current folder. So the diff's paths start at ours if
 * they can; else at the top of the files' repository; else at the folder that they share. */
static const char *folder_for_diff(const Run *run)
{
    const char *folder = path_resolve(run->arena, "."), *shared = NULL;
    if (holds_all(run, folder))
        return folder;
    VEC_EACH (file, run->files)
        if (file->proposal.placements.count > 0)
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

static void move_place(Arena *arena, const File *file, const Patch *patch, Location *place)
{
    if (place->file && place->line > 0 && strcmp(path_resolve(arena, place->file), file->path) == 0)
        *place = patch_move(patch, *place);
}

/* What is said of a rewritten file gives the lines that it has now. */
static void move_remarks(Arena *arena, File *file, const Patch *patch)
{
    VEC_EACH (error, file->proposal.errors)
        move_place(arena, file, patch, &error->location);
    VEC_EACH (obstacle, file->proposal.obstacles) {
        move_place(arena, file, patch, &obstacle->location);
        VEC_EACH (finding, obstacle->findings) {
            move_place(arena, file, patch, &finding->location);
            VEC_EACH (step, finding->story)
                move_place(arena, file, patch, &step->location);
            VEC_EACH (note, finding->notes)
                move_place(arena, file, patch, &note->location);
        }
    }
}

/* In a folder that takes no new file, file_write would overwrite the source in place. */
static bool rewrite(Arena *arena, File *file, const Patch *patch)
{
    Text changed = patch_apply(arena, patch);
    if (access(path_folder(arena, file->path), W_OK) != 0 ||
        !file_write(file->path, changed.bytes, changed.length))
        return false;
    move_remarks(arena, file, patch);
    return true;
}

/* Adds to the diff, or with --write changes the file. */
static void deliver(Run *run, File *file, const char *folder, Text *diff)
{
    Arena *scratch = arena_child(run->arena);
    Location place = {.file = file->ways.items[0].file};
    Text original = {.arena = scratch};
    if (!file_read(file->path, &original) ||
        hash_bytes(text_string(&original), original.length) != file->proposal.hash) {
        diagnose(run->arena, &run->errors, place,
                 "the file changed while it was studied, and is left alone; run again");
    } else {
        Patch patch = patch_new(scratch, &original, file->proposal.placements);
        if (!run->options->write)
            patch_diff(&patch, path_below(folder, file->path), diff);
        if (!run->options->write || rewrite(scratch, file, &patch))
            run->contracts += file->proposal.placements.count;
        else
            diagnose(run->arena, &run->errors, place, "cannot write the file: %s", strerror(errno));
    }
    arena_free(scratch);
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

static void sum_up(const Run *run, const Report *report, const char *folder)
{
    Arena *arena = run->arena;
    uint32_t bugs = report->summary.functions[VERDICT_VIOLATED];
    fprintf(stderr, "%s %s, %s, %s left without\n",
            counted(arena, run->contracts, "proved contract"),
            run->options->write ? "written" : "suggested", counted(arena, bugs, "likely bug"),
            counted(arena, report->functions.count - bugs, "other function"));
    if (run->files.count == 0 && run->errors.count == 0)
        tell("note", "found no C files");
    if (run->contracts == 0)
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
    Run run = {.arena = arena, .options = options};
    find_files(&run);
    int stopped_by = study_files(&run);
    if (stopped_by) {
        tell("note", "interrupted; no file was changed");
        return STATUS_AFTER_SIGNAL(stopped_by);
    }
    const char *folder = folder_for_diff(&run);
    Text diff = {.arena = arena};
    VEC_EACH (file, run.files)
        if (file->proposal.placements.count > 0)
            deliver(&run, file, folder, &diff);
    gather_remarks(&run);
    bool is_written = options->write || write_diff(options, &diff);
    const Report *report = report_new(arena, run.obstacles, run.errors);
    report_write_findings(report, options_want_colour(options, stderr), stderr);
    report_write_errors(report, options_want_colour(options, stderr), stderr);
    sum_up(&run, report, folder);
    return is_written && run.errors.count == 0 ? STATUS_PASSED : STATUS_INCOMPLETE;
}
