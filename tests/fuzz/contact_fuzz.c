/* Any bytes are read as a formula of contact logic or get a diagnostic. What is read is solved in
 * both modes, so that the solver's check of its own models runs too. */
#include <assert.h>

#include "solver/script/script.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static ScriptStep solve(Arena *arena, const SmtSource *source, bool connected)
{
    ScriptOptions options = {
        .model = connected ? MODEL_DOT : MODEL_TEXT, .connected = connected, .timeout = 0.5};
    return script_contact(script_new(arena), source, &options);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena *arena = arena_new(NULL);
    SmtSource source = {.bytes = (const char *)data, .length = size};
    ScriptStep any = solve(arena, &source, false);
    assert(any.kind == STEP_ANSWERED || any.problem.message);
    if (any.kind == STEP_ANSWERED) {
        ScriptStep connected = solve(arena, &source, true);
        assert(any.answer != KERNEL_UNSAT || connected.answer != KERNEL_SAT);
    }
    arena_free(arena);
    return 0;
}
