/* The functions are checked in a pool of their own, forked once the file is linked. So losing one
 * costs neither the others nor a second link, and one large file can use every core. */
#include "driver/check/check_file.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "abstraction/assumptions.h"
#include "driver/decide.h"
#include "driver/project/plan.h"
#include "driver/warm/result_cache.h"

#include "report/reproducer.h"
#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

typedef struct {
    const Function *function;
    uint32_t outcome; /* index in FileCheck.outcome.functions */
    ResultKey key;
} FunctionTask;

typedef struct {
    Arena *arena;
    const FileChecker *checker;
    const Settings *settings;
    Cache *cache;
    uint32_t unit;
    LinkPlan plan;
    const Program *program, *own;
    VEC(FunctionTask) jobs;
    FileOutcome outcome;
} FileCheck;

typedef struct {
    Arena *arena;
    const FileCheck *file;
    uint32_t count;
    Diagnostics errors;
} FormulaFiles;

static const Source *source_of(const FileCheck *file, uint32_t member)
{
    return file->checker->project->units.items[file->plan.units.items[member]].source;
}

/* The hash keeps apart the functions of one name in different sources. */
static void write_formula(void *context, const Function *function, const char *script)
{
    FormulaFiles *files = context;
    const Source *source = source_of(files->file, 0);
    uint64_t hash = hash_bytes(source->file, strlen(source->file));
    VEC_EACH (flag, source->flags)
        hash = hash * 31 + hash_bytes(*flag, strlen(*flag));
    const char *path =
        arena_format(files->arena, "%s/%.200s-%08x-%03u.smt2", files->file->settings->formulas,
                     function->name, (uint32_t)hash, ++files->count);
    if (!file_write(path, script, strlen(script)) && files->errors.count == 0)
        diagnose(files->arena, &files->errors, (Location){.file = path},
                 "cannot write the formula: %s", strerror(errno));
}

static void answer_for_now(Arena *arena, FunctionResult result)
{
    Codec codec = codec_writer(arena);
    codec_function(&codec, &result);
    pool_answer_for_now(codec.written);
}

static void code_answer(Codec *codec, FunctionOutcome *outcome, Diagnostics *errors)
{
    codec_number(codec, &outcome->status);
    codec_function(codec, &outcome->result);
    codec_string(codec, &outcome->reproducer);
    codec_diagnostics(codec, errors);
}

static void list_caveats(Arena *arena, const ResultKey *key, FunctionResult *result)
{
    if (result->verdict != VERDICT_PROVED)
        return;
    VEC_EACH (function, key->with_caveats)
        VEC_PUSH(arena, result->assumptions,
                 (Assumption){ASSUMPTION_EXTERN, (*function)->location, (*function)->caveat,
                              (*function)->name, result->location});
}

static const ReproducedCode *code_of(Arena *arena, const FileCheck *file)
{
    ReproducedCode code = {.own = file->own};
    for (uint32_t member = 0; member < file->plan.units.count; member++) {
        const Source *source = source_of(file, member);
        VEC_PUSH(arena, code.files,
                 (ReproducedFile){path_resolve(arena, source->file), source->flags});
    }
    return arena_copy(arena, &code, sizeof code);
}

static Text check_one(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    (void)idle_cores;
    const FileCheck *file = context;
    const Settings *settings = file->settings;
    const Function *function = file->jobs.items[task].function;
    Cache *cache = file->cache;
    /* A function in a header is one task, whichever source it comes with. */
    cache_start_task(cache, arena_format(arena, "%s %s", function->name,
                                         function->location.file ? function->location.file : ""));
    FormulaFiles formulas = {.arena = arena, .file = file};
    limit_overrun(settings->timeout);
    CheckOutcome checked =
        check_function(arena, file->program, function,
                       &(CheckOptions){
                           .timeout = settings->timeout,
                           .alloc_succeeds = settings->alloc_succeeds,
                           .all_terminate = settings->all_terminate,
                           .guards_thoroughly = getenv("HEAPCHECK_THOROUGH_GUARD") != NULL,
                           .cache = cache,
                           .dump_formula = settings->formulas ? write_formula : NULL,
                           .dump_context = &formulas,
                           .answer_for_now = answer_for_now,
                       });
    limit_time(0);
    const ResultKey *key = &file->jobs.items[task].key;
    list_caveats(arena, key, &checked.result);
    if (!checked.is_cut_short)
        result_cache_put(cache, arena, key, checked.result);
    cache_flush(cache);

    FunctionOutcome outcome = {.result = checked.result,
                               .status =
                                   checked.is_cut_short ? OUTCOME_CUT_SHORT : OUTCOME_LASTING};
    if (settings->reproducers && checked.failure)
        outcome.reproducer = reproducer_text(arena, checked.failure, code_of(arena, file));
    Codec codec = codec_writer(arena);
    code_answer(&codec, &outcome, &formulas.errors);
    return codec.written;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    FileCheck *file = context;
    FunctionOutcome *outcome = &file->outcome.functions.items[file->jobs.items[task].outcome];
    Diagnostics errors = {0};
    Codec codec = codec_reader(file->arena, bytes, size);
    code_answer(&codec, outcome, &errors);
    assert(codec_finished(&codec));
    VEC_EACH (error, errors)
        VEC_PUSH(file->arena, file->outcome.errors, *error);
}

const char *account_of_loss(Arena *arena, const Settings *settings, Loss loss)
{
    if (loss.cause == LOSS_TIME)
        return arena_format(arena, "no verdict within %g seconds; --timeout allows more",
                            settings->timeout);
    if (loss.cause == LOSS_MEMORY)
        return arena_format(arena, "no verdict within %u MB; --memory-limit allows more",
                            settings->memory_megabytes);
    return arena_format(arena,
                        "the worker for this function died (%s); unless the system ended it, this "
                        "is a bug in heapcheck",
                        loss.detail);
}

static void take_loss(void *context, uint32_t task, Loss loss)
{
    FileCheck *file = context;
    const Function *function = file->jobs.items[task].function;
    FunctionOutcome *outcome = &file->outcome.functions.items[file->jobs.items[task].outcome];
    FunctionResult *result = &outcome->result;
    outcome->status = OUTCOME_CUT_SHORT;
    if (loss.cause != LOSS_CRASH && loss.interim.length > 0) {
        Codec codec = codec_reader(file->arena, loss.interim.bytes, loss.interim.length);
        codec_function(&codec, result);
        assert(codec_finished(&codec));
        return;
    }
    *result = (FunctionResult){
        .name = function->name, .location = function->location, .verdict = VERDICT_UNKNOWN};
    VEC_PUSH(file->arena, result->findings,
             (Finding){.rule = loss.cause == LOSS_CRASH ? RULE_UNSUPPORTED : RULE_TIMEOUT,
                       .verdict = VERDICT_UNKNOWN,
                       .location = function->location,
                       .message = account_of_loss(file->arena, file->settings, loss)});
}

static FunctionOutcome *add_outcome(FileCheck *file, const Function *function)
{
    VEC_PUSH(file->arena, file->outcome.functions, outcome_describe(file->arena, function));
    return &VEC_LAST(file->outcome.functions);
}

static void add_checked(FileCheck *file, const Function *function)
{
    const FileChecker *checker = file->checker;
    FunctionTask job = {.function = function, .outcome = file->outcome.functions.count};
    FunctionOutcome *outcome = add_outcome(file, function);
    if (file->cache || checker->is_deferred || !file->plan.stands_alone)
        job.key = result_key(file->arena, file->settings, file->program, function);
    outcome->key = job.key.exact;
    if (result_cache_get(file->cache, file->arena, file->settings, &job.key, &outcome->result))
        return;
    if (checker->is_deferred && checker->is_deferred(checker->context, file->unit, outcome))
        outcome->status = OUTCOME_DEFERRED;
    else
        VEC_PUSH(file->arena, file->jobs, job);
}

static void pass_over(FileCheck *file, const Function *function)
{
    VEC_PUSH(file->arena, file->outcome.passed_over, function->name);
    if (function->is_checked)
        diagnose(file->arena, &file->outcome.left_out, function->location,
                 "--function does not name '%s'", function->name);
}

static void choose_functions(FileCheck *file, const Assembly *assembly)
{
    VEC_EACH (each, assembly->own->functions) {
        const Function *own = *each, *started = assembly->started[own->id];
        bool is_started = started && started->is_checked;
        if (!is_started && !own->is_checked && (!own->contract || own->role == ROLE_CALLBACK))
            continue;
        if (!settings_select(file->settings, own->name))
            pass_over(file, own);
        else if (is_started)
            add_checked(file, started);
        else
            add_outcome(file, own)->result.assumptions =
                list_assumptions(file->arena, assembly->own, own);
    }
}

/* The contracts that its proofs may use, each with the body that the linker has put behind it. */
static void add_references(FileCheck *file)
{
    VEC_EACH (function, file->program->functions)
        if ((*function)->contract && !(*function)->is_checked &&
            settings_select(file->settings, (*function)->name))
            add_outcome(file, *function)->status = OUTCOME_REFERENCE;
}

FileOutcome check_file(Arena *arena, const FileChecker *checker, uint32_t unit,
                       atomic_int *idle_cores)
{
    const RunRequest *request = checker->project->request;
    FileCheck file = {arena,          checker, request->settings,
                      request->cache, unit,    .plan = plan_link(arena, checker->project, unit)};
    Assembly assembly = plan_assemble(arena, checker->project, &file.plan);
    file.program = assembly.program;
    file.own = assembly.own;
    if (request->examine)
        return request->examine(arena, file.settings, file.program, code_of(arena, &file));
    choose_functions(&file, &assembly);
    if (!file.plan.stands_alone)
        add_references(&file);
    cache_disconnect(file.cache);
    pool_run(arena, &(Pool){.task_count = file.jobs.count,
                            .idle_cores = idle_cores,
                            .context = &file,
                            .work = check_one,
                            .answered = take_answer,
                            .lost = take_loss});
    return file.outcome;
}
