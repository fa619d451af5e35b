/* Any bytes are run as an SMT-LIB script. No model that is found may fail its evaluation, and the
 * checker must accept the proof of each unsat, unless a note says that it has none. What follows a
 * NUL byte goes to the checker as a proof of the rest, and must not refute a query that is sat. */
#include <assert.h>
#include <string.h>

#include "solver/checker/checker.h"
#include "solver/script/script.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    VEC(KernelAnswer) answers;
    uint32_t refuted;
    Text proofs;
} Outcome;

static Outcome run(Arena *arena, SmtSource source)
{
    ScriptOptions options = {.model = source.length % 2 ? MODEL_TEXT : MODEL_DOT,
                             .proofs = true,
                             .deadline = deadline_in(0.2)};
    Script *script = script_new(arena);
    Outcome outcome = {.proofs.arena = arena};
    ScriptStep step;
    do {
        step = script_step(script, &source, &options);
        assert(step.kind != STEP_ERROR || step.problem.location.line > 0);
        if (step.kind != STEP_ANSWERED)
            continue;
        assert(step.answer != KERNEL_UNDECIDED ||
               strncmp(step.problem.message, "internal error", 14) != 0);
        VEC_PUSH(arena, outcome.answers, step.answer);
        outcome.refuted += step.answer == KERNEL_UNSAT && !step.problem.message;
        text_append(&outcome.proofs, text_string(&step.proof), step.proof.length);
    } while (step.kind == STEP_DONE || step.kind == STEP_ANSWERED);
    return outcome;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *text = (const char *)data;
    SmtSource script = {.bytes = text, .length = strnlen(text, size)};
    Arena *arena = arena_new(NULL);
    Outcome outcome = run(arena, script);
    SmtSource proofs = {.bytes = text_string(&outcome.proofs), .length = outcome.proofs.length};
    ProofReport report = check_proofs(arena, script, proofs);
    assert(!report.problem.message && report.refuted.count == outcome.refuted);
    if (script.length < size) {
        proofs = (SmtSource){.bytes = text + script.length + 1, .length = size - script.length - 1};
        report = check_proofs(arena, script, proofs);
        VEC_EACH (query, report.refuted)
            assert(outcome.answers.items && *query <= outcome.answers.count &&
                   outcome.answers.items[*query - 1] != KERNEL_SAT);
    }
    arena_free(arena);
    return 0;
}
