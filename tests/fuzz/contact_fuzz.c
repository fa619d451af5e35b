/* Any bytes are read as a formula of contact logic or get a diagnostic. What is read is solved in
 * both modes, so that the solver's check of its own models runs too. */
#include <assert.h>

#include "solver/contact/contact.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static KernelAnswer solve(Arena *arena, const ContactFormula *formula, bool connected)
{
    const ContactModel *model;
    KernelAnswer answer = contact_solve(arena, formula, connected, deadline_in(0.5), &model);
    Text text = {.arena = arena};
    if (model) {
        contact_write_model(model, &text);
        contact_write_dot(model, &text);
    }
    return answer;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena *arena = arena_new(NULL);
    Diagnostics diagnostics = {0};
    const ContactFormula *formula = contact_read(arena, "", (const char *)data, size, &diagnostics);
    assert(diagnostics.count == !formula);
    if (formula) {
        KernelAnswer any = solve(arena, formula, false), connected = solve(arena, formula, true);
        assert(any != KERNEL_UNSAT || connected != KERNEL_SAT);
    }
    arena_free(arena);
    return 0;
}
