/* The functions are checked in a pool of their own, forked once the file is parsed. So losing one
 * costs neither the others nor a second parse, and one large file can use every core. */
#include "driver/check/check_file.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "driver/decide.h"
#include "driver/worker/frontend_module.h"
#include "program/dump.h"
#include "report/reproducer.h"
#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

enum { SECONDS_TO_READ = 60 }; /* or --timeout, if that is more */

typedef struct {
    Arena *arena;
    const Checker *checker;
    const Source *source;
    const Program *program;
    VEC(const Function *) chosen; /* in step with outcome.functions */
    FileOutcome outcome;
    bool is_lasting; /* each result is a fact about the code, and not about this run */
} Unit;

typedef struct {
    Arena *arena;
    const Unit *unit;
    uint32_t count;
    Diagnostics errors;
} FormulaFiles;

static double seconds_to_read(const Settings *settings)
{
    return settings->timeout > SECONDS_TO_READ ? settings->timeout : SECONDS_TO_READ;
}

Translation read_source(Arena *arena, const Settings *settings, const Source *source,
                        FrontendOptions wishes, Observation *observation)
{
    Translation translation = {0};
    Compiler compiler = {.seconds = seconds_to_read(settings)};
    if (!frontend_module_is_loaded())
        compiler_start(&compiler); /* so that the two load side by side */
    const FrontendModule *frontend = frontend_module_load(arena, &translation.errors);
    if (!frontend) {
        compiler_stop(&compiler);
        return translation;
    }
    if (observation) {
        observation->started = file_time_now();
        trace_start();
    }
    limit_time(seconds_to_read(settings));
    limit_waiting(seconds_to_read(settings));
    wishes.model_files = settings->model_files;
    wishes.compiler = &compiler;
    translation = frontend->read(arena, source, &wishes);
    if (observation)
        observation->trace = trace_stop(arena);
    compiler_stop(&compiler);
    limit_time(0);
    limit_waiting(0);
    return translation;
}

void diagnose_lost_file(Arena *arena, Diagnostics *errors, const Settings *settings,
                        const Source *source, Loss loss)
{
    Location place = {.file = source->file};
    if (loss.cause == LOSS_TIME)
        diagnose(arena, errors, place,
                 "reading this file took over %g seconds of CPU time; a --timeout above that "
                 "allows more",
                 seconds_to_read(settings));
    else if (loss.cause == LOSS_WAITING)
        diagnose(
            arena, errors, place,
            "reading this file was blocked for %g seconds; does it include a pipe or a device?",
            seconds_to_read(settings));
    else if (loss.cause == LOSS_MEMORY)
        diagnose(arena, errors, place, "this file needs over %u MB; --memory-limit allows more",
                 settings->memory_megabytes);
    else
        diagnose(arena, errors, place,
                 "the worker for this file died (%s): either it needs over %u MB, which "
                 "--memory-limit raises, or this is a bug in heapcheck or clang",
                 loss.detail, settings->memory_megabytes);
}

/* The hash keeps apart the functions of one name in different sources. */
static void write_formula(void *context, const Function *function, const char *script)
{
    FormulaFiles *files = context;
    const Source *source = files->unit->source;
    uint64_t hash = hash_bytes(source->file, strlen(source->file));
    VEC_EACH (flag, source->flags)
        hash = hash * 31 + hash_bytes(*flag, strlen(*flag));
    const char *path = arena_format(files->arena, "%s/%.200s-%08x-%03u.smt2",
                                    files->unit->checker->settings->formulas, function->name,
                                    (uint32_t)hash, ++files->count);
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

static void code_answer(Codec *codec, FunctionOutcome *outcome, Diagnostics *errors,
                        uint32_t *is_cut_short)
{
    codec_number(codec, is_cut_short);
    codec_function(codec, &outcome->result);
    codec_string(codec, &outcome->reproducer);
    codec_diagnostics(codec, errors);
}

static Text check_one(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    (void)idle_cores;
    const Unit *unit = context;
    const Settings *settings = unit->checker->settings;
    const Function *function = unit->chosen.items[task];
    Cache *cache = unit->checker->cache;
    /* A function in a header is one task, whichever source it comes with. */
    cache_start_task(cache, arena_format(arena, "%s %s", function->name,
                                         function->location.file ? function->location.file : ""));
    FormulaFiles formulas = {.arena = arena, .unit = unit};
    limit_overrun(settings->timeout);
    CheckOutcome checked =
        check_function(arena, unit->program, function,
                       &(CheckOptions){
                           .timeout = settings->timeout,
                           .alloc_succeeds = settings->alloc_succeeds,
                           .guards_thoroughly = getenv("HEAPCHECK_THOROUGH_GUARD") != NULL,
                           .cache = cache,
                           .dump_formula = settings->formulas ? write_formula : NULL,
                           .dump_context = &formulas,
                           .answer_for_now = answer_for_now,
                       });
    limit_time(0);
    cache_flush(cache);

    FunctionOutcome outcome = {.result = checked.result};
    if (settings->reproducers && checked.failure)
        outcome.reproducer = reproducer_text(
            arena, checked.failure, path_resolve(arena, unit->source->file), unit->source->flags);
    Codec codec = codec_writer(arena);
    code_answer(&codec, &outcome, &formulas.errors, &(uint32_t){checked.is_cut_short});
    return codec.written;
}

static void take_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    Unit *unit = context;
    FunctionOutcome *outcome = &unit->outcome.functions.items[task];
    Diagnostics errors = {0};
    Codec codec = codec_reader(unit->arena, bytes, size);
    uint32_t is_cut_short = 0;
    code_answer(&codec, outcome, &errors, &is_cut_short);
    assert(codec_finished(&codec));
    VEC_EACH (error, errors)
        VEC_PUSH(unit->arena, unit->outcome.errors, *error);
    unit->is_lasting = unit->is_lasting && !is_cut_short;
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
    Unit *unit = context;
    const Function *function = unit->chosen.items[task];
    FunctionResult *result = &unit->outcome.functions.items[task].result;
    unit->is_lasting = false;
    if (loss.cause != LOSS_CRASH && loss.interim.length > 0) {
        Codec codec = codec_reader(unit->arena, loss.interim.bytes, loss.interim.length);
        codec_function(&codec, result);
        assert(codec_finished(&codec));
        return;
    }
    *result = (FunctionResult){
        .name = function->name, .location = function->location, .verdict = VERDICT_UNKNOWN};
    VEC_PUSH(unit->arena, result->findings,
             (Finding){.rule = loss.cause == LOSS_CRASH ? RULE_UNSUPPORTED : RULE_TIMEOUT,
                       .verdict = VERDICT_UNKNOWN,
                       .location = function->location,
                       .message = account_of_loss(unit->arena, unit->checker->settings, loss)});
}

static void choose_functions(Unit *unit)
{
    VEC_EACH (each, unit->program->functions) {
        const Function *function = *each;
        if (!function->is_checked && !function->contract)
            continue;
        if (settings_select(unit->checker->settings, function->name)) {
            VEC_PUSH(unit->arena, unit->chosen, function);
            VEC_PUSH(unit->arena, unit->outcome.functions, outcome_describe(unit->arena, function));
        } else {
            VEC_PUSH(unit->arena, unit->outcome.passed_over, function->name);
            if (function->is_checked)
                diagnose(unit->arena, &unit->outcome.coverage.functions_left_out,
                         function->location, "--function does not name '%s'", function->name);
        }
    }
}

FileOutcome check_file(Arena *arena, const Checker *checker, const Source *source,
                       atomic_int *idle_cores)
{
    Observation reading = {0};
    Translation translation =
        read_source(arena, checker->settings, source, (FrontendOptions){0}, &reading);
    Unit unit = {.arena = arena,
                 .checker = checker,
                 .source = source,
                 .program = translation.program,
                 .outcome.errors = translation.errors,
                 .outcome.coverage = {.files_read = translation.files_read,
                                      .inactive_annotations = translation.inactive_annotations},
                 .is_lasting = true};
    if (!unit.program)
        return unit.outcome;
    if (checker->settings->dump_program) {
        Text dump = {.arena = arena};
        program_dump(unit.program, &dump);
        unit.outcome.dump = text_string(&dump);
        return unit.outcome;
    }
    choose_functions(&unit);
    if (unit.chosen.count > 0) {
        cache_disconnect(checker->cache);
        pool_run(arena, &(Pool){.task_count = unit.chosen.count,
                                .idle_cores = idle_cores,
                                .context = &unit,
                                .work = check_one,
                                .answered = take_answer,
                                .lost = take_loss});
    }
    if (unit.is_lasting)
        file_cache_put(checker->files, arena, source, &reading, &unit.outcome);
    cache_flush(checker->cache);
    return unit.outcome;
}
