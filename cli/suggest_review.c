/* The review of one source. Each function that the placements can affect gets a worker. */
#include "cli/suggest_review.h"

#include <assert.h>
#include <string.h>

#include "driver/check/check_file.h"
#include "suggest/hidden.h"
#include "suggest/suggest.h"

typedef struct {
    Arena *arena;
    const SuggestRun *run;
    const Source *source;
    VEC(Patch) patches;        /* in step with review.files */
    Translation before, after; /* `before` is read only if it is needed */
    Functions affected;
    Review *parts; /* in step with `affected` */
    Review review;
} Reviewer;

static const StudiedFile *file_at(const Reviewer *reviewer, uint32_t i)
{
    return &reviewer->run->files.items[reviewer->review.files.items[i]];
}

static const Placement *placement_for(const Reviewer *reviewer, const Function *function)
{
    for (uint32_t i = 0; i < reviewer->review.files.count; i++)
        VEC_EACH (placement, file_at(reviewer, i)->placements)
            if (strcmp(placement->name, function->name) == 0 && function->start.file &&
                run_find_file(reviewer->run, reviewer->arena, function->start.file) ==
                    reviewer->review.files.items[i])
                return placement;
    return NULL;
}

static const Function *function_named(const Program *program, const char *name)
{
    for (uint32_t i = 0; program && i < program->functions.count; i++)
        if (strcmp(program->functions.items[i]->name, name) == 0)
            return program->functions.items[i];
    return NULL;
}

static Location move_back(const void *context, Location place)
{
    const Reviewer *reviewer = context;
    if (!place.file || place.line == 0)
        return place;
    uint32_t file = run_find_file(reviewer->run, reviewer->arena, place.file);
    for (uint32_t i = 0; i < reviewer->review.files.count; i++)
        if (reviewer->review.files.items[i] == file)
            return patch_move_back(reviewer->arena, &reviewer->patches.items[i], place);
    return place;
}

static void object_to(const Reviewer *reviewer, Review *review, const Placement *placement,
                      Rule rule, const char *cause)
{
    const Function stand_in = {.name = placement->name, .location = placement->start};
    VEC_PUSH(reviewer->arena, review->objections,
             suggestion_obstacle(reviewer->arena, &stand_in, rule, cause));
}

static void object_to_all(const Reviewer *reviewer, Review *review, Functions functions, Rule rule,
                          const char *cause)
{
    VEC_EACH (function, functions)
        object_to(reviewer, review, placement_for(reviewer, *function), rule, cause);
}

static Functions suggested_callees(const Reviewer *reviewer, const Function *caller,
                                   bool passes_contracts)
{
    Functions suggested = {0};
    Functions called =
        functions_called(reviewer->arena, reviewer->after.program, caller, passes_contracts);
    VEC_EACH (function, called)
        if (placement_for(reviewer, *function))
            VEC_PUSH(reviewer->arena, suggested, *function);
    return suggested;
}

/* Those whose contracts the caller's proof uses, or if there are none, those further down. */
static Functions nearest_suggested_callees(const Reviewer *reviewer, const Function *caller)
{
    Functions used = suggested_callees(reviewer, caller, false);
    return used.count > 0 ? used : suggested_callees(reviewer, caller, true);
}

static void report_hidden_fault(const Reviewer *reviewer, Review *review, const Function *caller,
                                const BodiesOutcome *bodies)
{
    Arena *arena = reviewer->arena;
    Rule rule = bodies->fault.rule;
    object_to_all(
        reviewer, review, bodies->hiding, rule,
        arena_format(arena, "it would hide a fault that a run of '%s' shows", caller->name));
    FunctionResult fault = suggestion_bug(arena, caller, bodies->fault);
    move_places(&fault, move_back, reviewer);
    if (!placement_for(reviewer, caller))
        VEC_PUSH(arena, review->faults, fault);
    else if (rule == RULE_ENSURES || rule == RULE_ASSIGNS) /* clauses that the user never saw */
        object_to(reviewer, review, placement_for(reviewer, caller), rule,
                  "a run through the bodies of its callees refutes the one that was found");
    else
        VEC_PUSH(arena, review->objections, fault);
}

/* `verdict` is the caller's with the placements. */
static Review compare_with_bodies(const Reviewer *reviewer, const Function *caller, Verdict verdict,
                                  const BodiesOutcome *bodies)
{
    Review review = {0};
    if (bodies->hiding.count > 0)
        report_hidden_fault(reviewer, &review, caller, bodies);
    else if (verdict == VERDICT_PROVED)
        object_to_all(reviewer, &review, bodies->doubted, RULE_UNSUPPORTED,
                      arena_format(reviewer->arena,
                                   "it would make '%s' proved, though a run through its body "
                                   "cannot be followed; does it leave an array or an allocation?",
                                   caller->name));
    else if (bodies->verdict == VERDICT_PROVED)
        object_to_all(
            reviewer, &review, nearest_suggested_callees(reviewer, caller), RULE_ENSURES,
            arena_format(reviewer->arena,
                         "the proof of '%s' needs to know more than its contract would say",
                         caller->name));
    return review;
}

static Review review_function(const Reviewer *reviewer, Arena *arena, const Function *function)
{
    const Program *program = reviewer->after.program;
    CheckOptions options = run_check_options(reviewer->run);
    Verdict verdict = check_function(arena, program, function, &options).result.verdict;
    bool is_suggested = placement_for(reviewer, function) != NULL;
    Functions callees = suggested_callees(reviewer, function, true);
    Review review = {0};
    if (is_suggested && verdict != VERDICT_PROVED) {
        object_to(reviewer, &review, placement_for(reviewer, function), RULE_ENSURES,
                  "its contract was not proved again in the finished file");
        return review;
    }
    if (callees.count == 0 || verdict == VERDICT_ASSUMED)
        return review;
    BodiesOutcome bodies =
        check_through_bodies(arena, program, function, callees, !is_suggested, &options);
    if (bodies.verdict == VERDICT_VIOLATED && verdict != VERDICT_VIOLATED && !bodies.hiding.count)
        bodies.hiding = callees; /* it takes several, or the fault is beyond a short search */
    return compare_with_bodies(reviewer, function, verdict, &bodies);
}

static Text review_one(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    (void)idle_cores;
    const Reviewer *reviewer = context;
    const Function *function = reviewer->affected.items[task];
    run_begin_task(reviewer->run, "review", reviewer->source, function, 1 + TIMEOUTS_FOR_BODIES);
    Review review = review_function(reviewer, arena, function);
    limit_time(0);
    cache_flush(reviewer->run->cache);
    Codec codec = codec_writer(arena);
    codec_review(&codec, &review);
    return codec.written;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    Reviewer *reviewer = context;
    Codec codec = codec_reader(reviewer->arena, bytes, size);
    codec_review(&codec, &reviewer->parts[task]);
    assert(codec_finished(&codec));
}

static void take_loss(void *context, uint32_t task, Loss loss)
{
    Reviewer *reviewer = context;
    const Function *function = reviewer->affected.items[task];
    Rule rule = loss.cause == LOSS_CRASH ? RULE_UNSUPPORTED : RULE_TIMEOUT;
    const char *cause =
        arena_format(reviewer->arena, "'%s' could not be checked with it: %s", function->name,
                     account_of_loss(reviewer->arena, &reviewer->run->options->settings, loss));
    Review *part = &reviewer->parts[task];
    if (placement_for(reviewer, function))
        object_to(reviewer, part, placement_for(reviewer, function), rule, cause);
    else
        object_to_all(reviewer, part, nearest_suggested_callees(reviewer, function), rule, cause);
}

static void review_functions(Reviewer *reviewer, atomic_int *idle_cores)
{
    Arena *arena = reviewer->arena;
    VEC_EACH (function, reviewer->after.program->functions)
        if ((*function)->is_checked && (placement_for(reviewer, *function) ||
                                        suggested_callees(reviewer, *function, true).count > 0))
            VEC_PUSH(arena, reviewer->affected, *function);
    reviewer->parts = NEW_ARRAY(arena, Review, reviewer->affected.count);
    cache_disconnect(reviewer->run->cache);
    pool_run(arena, &(Pool){.task_count = reviewer->affected.count,
                            .idle_cores = idle_cores,
                            .context = reviewer,
                            .work = review_one,
                            .answered = take_answer,
                            .lost = take_loss});
    for (uint32_t i = 0; i < reviewer->affected.count; i++) {
        VEC_EACH (objection, reviewer->parts[i].objections)
            VEC_PUSH(arena, reviewer->review.objections, *objection);
        VEC_EACH (fault, reviewer->parts[i].faults)
            VEC_PUSH(arena, reviewer->review.faults, *fault);
    }
}

/* Some way of compiling a file may lack a function. If no contract is seen to be refused, those of
 * the source's own file go first, since a header's may be good for all else. */
static void object_to_misfits(Reviewer *reviewer)
{
    Review *review = &reviewer->review;
    const char *cause = arena_format(reviewer->arena, "its contract does not fit there: %s",
                                     VEC_LAST(reviewer->after.errors).message);
    for (uint32_t i = 0; i < review->files.count; i++)
        VEC_EACH (placement, file_at(reviewer, i)->placements) {
            const Function *function = function_named(reviewer->after.program, placement->name);
            if (function && !function->contract)
                object_to(reviewer, review, placement, RULE_ENSURES, cause);
        }
    if (review->objections.count == 0)
        VEC_EACH (placement, file_at(reviewer, 0)->placements)
            object_to(reviewer, review, placement, RULE_ENSURES, cause);
}

static const Translation *as_it_is(Reviewer *reviewer)
{
    if (reviewer->before.files_read.count == 0)
        reviewer->before = read_source(reviewer->arena, &reviewer->run->options->settings,
                                       reviewer->source, (FrontendOptions){0}, NULL);
    return &reviewer->before;
}

static bool is_patched(const Reviewer *reviewer, uint32_t file)
{
    VEC_EACH (patched, reviewer->review.files)
        if (*patched == file)
            return true;
    return false;
}

static Strings files_with_contracts(Arena *arena, const Program *program)
{
    Strings files = {0};
    VEC_EACH (function, program->functions)
        if ((*function)->contract && (*function)->start.file)
            VEC_PUSH(arena, files, (*function)->start.file);
    return files;
}

/* Fills in `review.files` and `patches`, the source's own file first. */
static Overlays patch_files_read(Reviewer *reviewer, Strings files_read)
{
    Arena *arena = reviewer->arena;
    Overlays overlays = {0};
    VEC_EACH (name, files_read) {
        uint32_t index = run_find_file(reviewer->run, arena, *name);
        const StudiedFile *file = index == MAP_ABSENT ? NULL : &reviewer->run->files.items[index];
        if (!file || file->placements.count == 0 || is_patched(reviewer, index))
            continue;
        Patch patch = patch_new(arena, &file->original, file->placements);
        Text text = patch_apply(arena, &patch);
        VEC_PUSH(arena, reviewer->review.files, index);
        VEC_PUSH(arena, reviewer->patches, patch);
        VEC_PUSH(arena, overlays, (Overlay){*name, {text_string(&text), text.length}});
    }
    return overlays;
}

Review review_source(Arena *arena, const SuggestRun *run, const Source *source, bool stands_alone,
                     atomic_int *idle_cores)
{
    Reviewer reviewer = {.arena = arena, .run = run, .source = source};
    const char *itself = source->file;
    Overlays overlays = patch_files_read(&reviewer, stands_alone ? (Strings){&itself, 1, 1}
                                                                 : as_it_is(&reviewer)->files_read);
    if (overlays.count > 0)
        reviewer.after = read_source(arena, &run->options->settings, source,
                                     (FrontendOptions){.overlays = overlays}, NULL);
    uint32_t errors = reviewer.after.errors.count;
    if (errors > 0 && errors > as_it_is(&reviewer)->errors.count) {
        object_to_misfits(&reviewer);
        return reviewer.review;
    }
    const Program *linked = run_link(run, arena, source);
    if (linked) {
        reviewer.after.program = linked;
        patch_files_read(&reviewer, files_with_contracts(arena, linked));
    }
    if (reviewer.after.program)
        review_functions(&reviewer, idle_cores);
    return reviewer.review;
}

void codec_review(Codec *codec, Review *review)
{
    uint32_t count = review->files.count;
    codec_number(codec, &count);
    for (uint32_t i = 0; i < count && !codec->damaged; i++) {
        if (codec->reading)
            VEC_PUSH(codec->arena, review->files, 0);
        codec_number(codec, &review->files.items[i]);
    }
    codec_functions(codec, &review->objections);
    codec_functions(codec, &review->faults);
}
