/* The last word on suggestions is had by an ordinary check of the text that would be written. Only
 * that sees the user's own defines and macros, and the callers that were proved from a body which a
 * contract now hides. */
#include <string.h>

#include "cli/check/check_file.h"
#include "cli/suggest_file.h"
#include "suggest/suggest.h"

typedef struct {
    FileWork *work;
    const Source *source;
    Translation before, after; /* `before` is read only if it is needed */
    const char **objections;   /* to each placement, or NULL */
    bool has_objections;
} Review;

typedef struct {
    const FileWork *work;
    const Program *program;
    Functions functions;
    bool *is_proved;
} Batch;

static Text check_one(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    (void)idle_cores;
    const Batch *batch = context;
    const FileWork *work = batch->work;
    const Function *function = batch->functions.items[task];
    CheckOptions options = check_options_of(work);
    begin_work_on(work, "review", function, 1);
    Verdict verdict = check_function(arena, batch->program, function, &options).result.verdict;
    limit_time(0);
    cache_flush(work->cache);
    Text answer = {.arena = arena};
    text_add(&answer, verdict == VERDICT_PROVED ? "proved" : "");
    return answer;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    (void)bytes;
    ((Batch *)context)->is_proved[task] = size > 0;
}

static void take_loss(void *context, uint32_t task, Loss loss)
{
    (void)loss;
    ((Batch *)context)->is_proved[task] = false;
}

static bool *are_proved(const FileWork *work, const Program *program, Functions functions)
{
    Batch batch = {work, program, functions, NEW_ARRAY(work->arena, bool, functions.count)};
    cache_disconnect(work->cache);
    pool_run(work->arena, &(Pool){.task_count = functions.count,
                                  .idle_cores = work->idle_cores,
                                  .context = &batch,
                                  .work = check_one,
                                  .answered = take_answer,
                                  .lost = take_loss});
    return batch.is_proved;
}

static const Function *function_named(const Program *program, const char *name)
{
    for (uint32_t i = 0; program && i < program->functions.count; i++)
        if (strcmp(program->functions.items[i]->name, name) == 0)
            return program->functions.items[i];
    return NULL;
}

static const Placement *placement_for(const Review *review, const Function *function)
{
    VEC_EACH (placement, review->work->proposal.placements)
        if (strcmp(placement->name, function->name) == 0)
            return placement;
    return NULL;
}

static void object_to(Review *review, const Placement *placement, const char *objection)
{
    review->objections[placement - review->work->proposal.placements.items] = objection;
    review->has_objections = true;
}

static const Translation *as_it_was(Review *review)
{
    const FileWork *work = review->work;
    if (review->before.files_read.count == 0)
        review->before =
            read_source(work->arena, work->options, review->source, (FrontendOptions){0}, NULL);
    return &review->before;
}

/* Some way of compiling the file may lack a function, or may not have compiled before either. */
static void review_reading(Review *review)
{
    const Translation *after = &review->after;
    if (after->errors.count == 0 || after->errors.count <= as_it_was(review)->errors.count)
        return;
    const char *objection = arena_format(review->work->arena, "its contract does not fit there: %s",
                                         VEC_LAST(after->errors).message);
    const Placements *placements = &review->work->proposal.placements;
    VEC_EACH (placement, *placements) {
        const Function *function = function_named(after->program, placement->name);
        if (function && !function->contract)
            object_to(review, placement, objection);
    }
    bool is_explained = review->has_objections;
    for (uint32_t i = 0; i < placements->count && !is_explained; i++)
        object_to(review, &placements->items[i], objection);
}

/* The functions with a suggestion whose contracts the proof of `caller` uses. */
static Functions suggested_callees(const Review *review, const Function *caller)
{
    Arena *arena = review->work->arena;
    Functions reached = {0}, suggested = {0};
    VEC_PUSH(arena, reached, caller);
    for (uint32_t i = 0; i < reached.count; i++) {
        const Function *function = reached.items[i];
        if (i > 0 && placement_for(review, function))
            VEC_PUSH(arena, suggested, function);
        if (i > 0 && function->contract)
            continue;
        VEC_EACH (value, function->values)
            if (value->function && !functions_include(&reached, value->function))
                VEC_PUSH(arena, reached, value->function);
    }
    return suggested;
}

static bool was_proved(Review *review, const char *name)
{
    const Program *program = as_it_was(review)->program;
    const Function *function = function_named(program, name);
    return function && function->is_checked &&
           *are_proved(review->work, program, (Functions){&function, 1, 1});
}

static void review_failure(Review *review, const Function *function)
{
    const Placement *own = placement_for(review, function);
    if (own) {
        object_to(review, own, "its contract was not proved again in the finished file");
    } else if (was_proved(review, function->name)) {
        Functions callees = suggested_callees(review, function);
        VEC_EACH (callee, callees)
            object_to(
                review, placement_for(review, *callee),
                arena_format(review->work->arena,
                             "the proof of '%s' needs to know more than its contract would say",
                             function->name));
    }
}

static void review_proofs(Review *review)
{
    Functions affected = {0};
    VEC_EACH (function, review->after.program->functions)
        if ((*function)->is_checked &&
            (placement_for(review, *function) || suggested_callees(review, *function).count > 0))
            VEC_PUSH(review->work->arena, affected, *function);
    const bool *is_proved = are_proved(review->work, review->after.program, affected);
    for (uint32_t i = 0; i < affected.count; i++)
        if (!is_proved[i])
            review_failure(review, affected.items[i]);
}

static void take_back(const Review *review)
{
    Arena *arena = review->work->arena;
    Proposal *proposal = &review->work->proposal;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < proposal->placements.count; i++) {
        Placement placement = proposal->placements.items[i];
        const Function stand_in = {.name = placement.name, .location = placement.start};
        if (review->objections[i])
            VEC_PUSH(arena, proposal->obstacles,
                     suggestion_obstacle(arena, &stand_in, RULE_ENSURES, review->objections[i]));
        else
            proposal->placements.items[kept++] = placement;
    }
    proposal->placements.count = kept;
}

static bool passes(FileWork *work, const Source *source)
{
    Placements placements = work->proposal.placements;
    Patch patch = patch_new(work->arena, &work->original, placements);
    Text text = patch_apply(work->arena, &patch);
    Review review = {work, source,
                     .objections = NEW_ARRAY(work->arena, const char *, placements.count)};
    review.after =
        read_source(work->arena, work->options, source,
                    (FrontendOptions){.contents = {text_string(&text), text.length}}, NULL);
    review_reading(&review);
    if (!review.has_objections && review.after.program)
        review_proofs(&review);
    take_back(&review);
    return !review.has_objections;
}

void review_proposal(FileWork *work)
{
    for (uint32_t way = 0; way < work->ways.count && work->proposal.placements.count > 0;)
        way = passes(work, &work->ways.items[way]) ? way + 1 : 0;
}
