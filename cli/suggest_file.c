/* Each wave of functions gets a pool of its own, forked once its callees have their contracts. */
#include "cli/suggest_file.h"

#include <assert.h>
#include <string.h>

#include "driver/check/check_file.h"
#include "suggest/suggest.h"
#include "support/file.h"
#include "support/map.h"

typedef struct {
    Arena *arena;
    const SuggestRun *run;
    const Source *source;
    atomic_int *idle_cores;
    Proposal proposal;
} FileWork;

typedef struct {
    FileWork *work;
    Suggester *suggester;
    Functions functions;
    Suggestion *suggestions;
} Wave;

static void code_suggestion(Codec *codec, Suggestion *suggestion)
{
    codec_string(codec, &suggestion->clauses);
    codec_bytes(codec, &suggestion->needs_bodies, sizeof suggestion->needs_bodies);
    if (!suggestion->clauses)
        codec_function(codec, &suggestion->obstacle);
}

static Text study_one(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    (void)idle_cores;
    const Wave *wave = context;
    const Function *function = wave->functions.items[task];
    run_begin_task(wave->work->run, "suggest", wave->work->source, function, ATTEMPTS_PER_FUNCTION);
    Suggestion suggestion = suggest_contract(arena, wave->suggester, function);
    limit_time(0);
    cache_flush(wave->work->run->cache);
    Codec codec = codec_writer(arena);
    code_suggestion(&codec, &suggestion);
    return codec.written;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    Wave *wave = context;
    Codec codec = codec_reader(wave->work->arena, bytes, size);
    code_suggestion(&codec, &wave->suggestions[task]);
    assert(codec_finished(&codec));
}

static void take_loss(void *context, uint32_t task, Loss loss)
{
    Wave *wave = context;
    Arena *arena = wave->work->arena;
    wave->suggestions[task].obstacle =
        suggestion_obstacle(arena, wave->functions.items[task],
                            loss.cause == LOSS_CRASH ? RULE_UNSUPPORTED : RULE_TIMEOUT,
                            account_of_loss(arena, &wave->work->run->options->settings, loss));
}

static void run_wave(FileWork *work, Suggester *suggester, Functions functions)
{
    Wave wave = {work, suggester, functions, NEW_ARRAY(work->arena, Suggestion, functions.count)};
    cache_disconnect(work->run->cache);
    pool_run(work->arena, &(Pool){.task_count = functions.count,
                                  .idle_cores = work->idle_cores,
                                  .context = &wave,
                                  .work = study_one,
                                  .answered = take_answer,
                                  .lost = take_loss});
    for (uint32_t i = 0; i < functions.count; i++) {
        suggester_adopt(suggester, functions.items[i], &wave.suggestions[i]);
        if (!wave.suggestions[i].clauses)
            VEC_PUSH(work->arena, work->proposal.obstacles, wave.suggestions[i].obstacle);
    }
}

static bool is_in_main_file(const Program *program, Location location)
{
    return location.file && strcmp(location.file, program->file) == 0;
}

/* Whether an error lies between the start of the definition before this one and its own name. */
static bool follows_an_error(const Translation *translation, const Function *function)
{
    uint32_t previous = 0;
    VEC_EACH (other, translation->program->functions) {
        Location start = (*other)->start;
        if (is_in_main_file(translation->program, start) && start.line < function->start.line &&
            start.line > previous)
            previous = start.line;
    }
    VEC_EACH (error, translation->errors)
        if (is_in_main_file(translation->program, error->location) &&
            error->location.line > previous && error->location.line <= function->location.line)
            return true;
    return false;
}

/* The functions that one use of a macro defines have no places of their own. */
static bool has_a_place(const Program *program, const Function *function)
{
    VEC_EACH (other, program->functions)
        if (*other != function && is_in_main_file(program, (*other)->start) &&
            (*other)->start.line == function->start.line &&
            (*other)->start.column == function->start.column)
            return false;
    return is_in_main_file(program, function->start);
}

static Functions wanted_functions(FileWork *work, const Translation *translation)
{
    Functions wanted = {0};
    VEC_EACH (each, translation->program->functions) {
        const Function *function = *each;
        if (work->run->options->settings.functions.count > 0 && function->blocks.count > 0 &&
            function->unit == 0)
            VEC_PUSH(work->arena, work->proposal.names, function->name);
        if (settings_select(&work->run->options->settings, function->name) &&
            has_a_place(translation->program, function) &&
            !follows_an_error(translation, function) && wants_suggestion(work->arena, function))
            VEC_PUSH(work->arena, wanted, function);
    }
    return wanted;
}

static bool includes_another(const FileWork *work, Strings files_read)
{
    for (uint32_t i = 1; i < files_read.count; i++)
        if (run_find_file(work->run, work->arena, files_read.items[i]) != MAP_ABSENT)
            return true;
    return false;
}

static void study_functions(FileWork *work, const Translation *translation)
{
    Functions wanted = wanted_functions(work, translation);
    CheckOptions checking = run_check_options(work->run);
    Suggester *suggester = suggester_new(work->arena, translation->program, wanted, &checking);
    for (Functions wave; (wave = suggester_next_wave(suggester)).count > 0;)
        run_wave(work, suggester, wave);
    VEC_EACH (function, wanted) {
        const char *clauses = suggester_clauses(suggester, *function);
        if (clauses)
            VEC_PUSH(work->arena, work->proposal.placements,
                     (Placement){(*function)->name, (*function)->start, clauses});
    }
}

Proposal suggest_file(Arena *arena, const SuggestRun *run, const StudiedFile *file,
                      atomic_int *idle_cores)
{
    FileWork work = {arena, run, &file->ways.items[0], .idle_cores = idle_cores};
    Text original = {.arena = arena};
    bool is_read = file_read(work.source->file, &original);
    work.proposal.hash = hash_bytes(text_string(&original), original.length);
    Translation translation = read_source(arena, &run->options->settings, work.source,
                                          (FrontendOptions){.all_functions = true}, NULL);
    work.proposal.errors = translation.errors;
    work.proposal.includes_another = includes_another(&work, translation.files_read);
    const Program *linked = run_link(run, arena, work.source);
    if (linked)
        translation.program = linked;
    if (is_read && translation.program)
        study_functions(&work, &translation);
    return work.proposal;
}

void codec_proposal(Codec *codec, Proposal *proposal)
{
    codec_bytes(codec, &proposal->hash, sizeof proposal->hash);
    uint32_t count = proposal->placements.count;
    codec_number(codec, &count);
    for (uint32_t i = 0; i < count && !codec->damaged; i++) {
        if (codec->reading)
            VEC_PUSH(codec->arena, proposal->placements, (Placement){0});
        Placement *placement = &proposal->placements.items[i];
        codec_string(codec, &placement->start.file);
        codec_string(codec, &placement->name);
        codec_number(codec, &placement->start.line);
        codec_number(codec, &placement->start.column);
        codec_string(codec, &placement->clauses);
    }
    codec_functions(codec, &proposal->obstacles);
    codec_diagnostics(codec, &proposal->errors);
    codec_strings(codec, &proposal->names);
    codec_bytes(codec, &proposal->includes_another, sizeof proposal->includes_another);
}
