/* The installed interface. Every allocation below it is in one arena, whose handler is set on each
 * entry. */
#include "solver/library/heapcheck-solver.h"

#include <stdlib.h>

#include "solver/script/script.h"
#include "solver/smtlib/printable.h"

struct HeapcheckSolver {
    Arena *arena; /* NULL once memory has run out */
    Script *script;
    ScriptOptions options;
    Text output, proof, message;
    Location location;
};

HeapcheckSolver *heapcheck_solver_new(unsigned options)
{
    HeapcheckSolver *solver = calloc(1, sizeof *solver);
    if (!solver || !(solver->arena = arena_new(NULL))) {
        free(solver);
        return NULL;
    }
    solver->output.arena = solver->proof.arena = solver->message.arena = solver->arena;
    solver->options.proofs = options & HEAPCHECK_PROOFS;
    solver->options.connected = options & HEAPCHECK_CONNECTED;
    if (options & (HEAPCHECK_MODELS | HEAPCHECK_DOT_MODELS))
        solver->options.model = options & HEAPCHECK_DOT_MODELS ? MODEL_DOT : MODEL_TEXT;
    return solver;
}

void heapcheck_solver_free(HeapcheckSolver *solver)
{
    if (solver)
        arena_free(solver->arena);
    free(solver);
}

static void clear(Text *text)
{
    if (text->length > 0)
        text->bytes[text->length = 0] = '\0';
}

static HeapcheckResult keep_step(HeapcheckSolver *solver, const ScriptStep *step,
                                 HeapcheckResult before)
{
    static const HeapcheckResult results[] = {[KERNEL_SAT] = HEAPCHECK_SAT,
                                              [KERNEL_UNSAT] = HEAPCHECK_UNSAT,
                                              [KERNEL_UNDECIDED] = HEAPCHECK_UNKNOWN};
    text_append(&solver->output, text_string(&step->output), step->output.length);
    text_append(&solver->proof, text_string(&step->proof), step->proof.length);
    if (step->kind == STEP_ANSWERED || step->problem.message) {
        clear(&solver->message);
        printable_add(&solver->message, step->problem.message ? step->problem.message : "");
        solver->location = step->problem.message ? step->problem.location : (Location){0};
    }
    if (step->kind == STEP_ERROR)
        return HEAPCHECK_BAD_INPUT;
    return step->kind == STEP_ANSWERED ? results[step->answer] : before;
}

static HeapcheckResult run_commands(HeapcheckSolver *solver, SmtSource *source)
{
    HeapcheckResult result = HEAPCHECK_OK;
    ScriptStep step;
    do {
        step = script_step(solver->script, source, &solver->options);
        result = keep_step(solver, &step, result);
    } while (step.kind == STEP_DONE || step.kind == STEP_ANSWERED);
    return result;
}

static HeapcheckResult run_contact(HeapcheckSolver *solver, SmtSource *source)
{
    ScriptStep step = script_contact(solver->script, source, &solver->options);
    return keep_step(solver, &step, HEAPCHECK_OK);
}

static HeapcheckResult enter(HeapcheckSolver *solver, SmtSource *source, double seconds,
                             HeapcheckResult (*run)(HeapcheckSolver *, SmtSource *))
{
    if (!solver->arena)
        return HEAPCHECK_NO_MEMORY;
    jmp_buf on_exhaustion;
    arena_catch(solver->arena, &on_exhaustion);
    if (setjmp(on_exhaustion)) {
        arena_free(solver->arena);
        *solver = (HeapcheckSolver){0};
        return HEAPCHECK_NO_MEMORY;
    }
    if (!solver->script)
        solver->script = script_new(solver->arena);
    clear(&solver->output);
    clear(&solver->proof);
    clear(&solver->message);
    solver->location = (Location){0};
    solver->options.deadline =
        seconds == 0 ? (Deadline){0} : deadline_in(seconds > 0 ? seconds : 0);
    HeapcheckResult result = run(solver, source);
    arena_catch(solver->arena, NULL);
    return result;
}

HeapcheckResult heapcheck_solver_run(HeapcheckSolver *solver, const char *commands, size_t length,
                                     double seconds)
{
    return enter(solver, &(SmtSource){.bytes = commands, .length = length}, seconds, run_commands);
}

HeapcheckResult heapcheck_solver_contact(HeapcheckSolver *solver, const char *formula,
                                         size_t length, double seconds)
{
    return enter(solver, &(SmtSource){.bytes = formula, .length = length}, seconds, run_contact);
}

const char *heapcheck_solver_output(const HeapcheckSolver *solver)
{
    return text_string(&solver->output);
}

const char *heapcheck_solver_proof(const HeapcheckSolver *solver)
{
    return text_string(&solver->proof);
}

const char *heapcheck_solver_message(const HeapcheckSolver *solver, unsigned *line,
                                     unsigned *column)
{
    if (line)
        *line = solver->location.line;
    if (column)
        *column = solver->location.column;
    return solver->arena ? text_string(&solver->message) : "memory ran out";
}
