/* The traffic between the search and the theories.
 *
 * A lemma can shorten the branch, which a theory could not bear in the middle of its own work. So
 * lemmas wait in a queue until the callback has returned. */
#include "solver/kernel/state.h"

uint32_t kernel_add_theory(Kernel *kernel, Theory theory)
{
    assert(kernel->theory_count < KERNEL_MAX_THEORIES);
    kernel->theories[kernel->theory_count] = theory;
    return kernel->theory_count++;
}

void kernel_observe(Kernel *kernel, uint32_t theory, Literal literal)
{
    assert(theory < kernel->theory_count);
    VariableState *variable = variable_of(kernel, literal);
    if (variable->observers >> theory & 1)
        return;
    variable->observers |= 1U << theory;
    if (kernel->values[literal] != TRUTH_OPEN && variable->position < kernel->told &&
        variable->position < kernel->retell_from)
        kernel->retell_from = variable->position;
}

static void push_counted(Arena *arena, Indices *stack, const Literal *literals, size_t count)
{
    VEC_RESERVE(arena, *stack, stack->count + count + 1);
    uint32_t *top = stack->items + stack->count;
    *top++ = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        top[i] = literals[i];
    stack->count += (uint32_t)count + 1;
}

static void push_explanation(Kernel *kernel, const Literal *clause, size_t count, uint32_t tag)
{
    Indices *stack = &kernel->explanations;
    VEC_RESERVE(kernel->arena, *stack, stack->count + EXPLANATION_HEADER + count);
    TheoryReason *explanation = explanation_at(kernel, stack->count);
    *explanation = (TheoryReason){.size = (uint32_t)count, .tag = tag};
    for (size_t i = 0; i < count; i++)
        explanation->literals[i] = clause[i];
    stack->count += EXPLANATION_HEADER + (uint32_t)count;
}

bool kernel_imply(Kernel *kernel, const Literal *clause, size_t count, uint32_t tag)
{
    if (kernel->closed)
        return false;
    if (count && kernel->values[clause[0]] == TRUTH_TRUE)
        return true;
    for (size_t i = 1; i < count; i++)
        assert(kernel->values[clause[i]] == TRUTH_FALSE);
    bool closes = !count || kernel->values[clause[0]] == TRUTH_FALSE;
    if (closes || !kernel->levels.count)
        log_step(kernel, PROOF_LEMMA, clause, count, tag);
    if (closes) {
        branch_close(kernel, clause, count);
        return false;
    }
    assert(kernel->explanations.count < REASON_LIMIT);
    branch_extend(kernel, clause[0], reason_make(REASON_THEORY, kernel->explanations.count));
    if (kernel->levels.count) /* nothing asks why a literal holds at the root */
        push_explanation(kernel, clause, count, tag);
    return true;
}

void kernel_add_lemma(Kernel *kernel, const Literal *literals, size_t count, uint32_t tag)
{
    log_step(kernel, PROOF_LEMMA, literals, count, tag);
    push_counted(kernel->arena, &kernel->lemmas, literals, count);
}

void kernel_give_up(Kernel *kernel)
{
    kernel->given_up = true;
}

void theories_retract(Kernel *kernel, uint32_t branch_length)
{
    while (kernel->told > branch_length) {
        Literal literal = kernel->branch[--kernel->told];
        for (unsigned told = variable_of(kernel, literal)->told; told; told &= told - 1) {
            const Theory *theory = &kernel->theories[__builtin_ctz(told)];
            if (theory->retract)
                theory->retract(theory->self, literal);
        }
    }
}

static void tell_next(Kernel *kernel)
{
    Literal literal = kernel->branch[kernel->told++];
    VariableState *variable = variable_of(kernel, literal);
    variable->told = variable->observers;
    for (unsigned rest = variable->told; rest; rest &= rest - 1) {
        const Theory *theory = &kernel->theories[__builtin_ctz(rest)];
        if (theory->assign)
            theory->assign(theory->self, literal);
    }
}

static void attach_lemmas(Kernel *kernel)
{
    while (!kernel->closed && kernel->lemmas_taken < kernel->lemmas.count) {
        const uint32_t *lemma = kernel->lemmas.items + kernel->lemmas_taken;
        kernel->lemmas_taken += 1 + lemma[0];
        clauses_add(kernel, lemma + 1, lemma[0], 0);
    }
    if (kernel->lemmas_taken == kernel->lemmas.count)
        kernel->lemmas_taken = kernel->lemmas.count = 0;
}

static bool has_news(const Kernel *kernel)
{
    return kernel->closed || kernel->given_up || kernel->lemmas.count ||
           kernel->propagated < kernel->branch_length || kernel->retell_from != UINT32_MAX;
}

bool theories_catch_up(Kernel *kernel)
{
    if (kernel->retell_from != UINT32_MAX) {
        theories_retract(kernel, kernel->retell_from);
        kernel->retell_from = UINT32_MAX;
    }
    if (kernel->lemmas.count)
        attach_lemmas(kernel);
    while (!has_news(kernel)) {
        if (kernel->told == kernel->branch_length)
            return false;
        tell_next(kernel);
    }
    return true;
}

bool theories_saturate(Kernel *kernel)
{
    for (uint32_t i = 0; i < kernel->theory_count; i++) {
        const Theory *theory = &kernel->theories[i];
        if (theory->saturate)
            theory->saturate(theory->self);
        if (has_news(kernel))
            return true;
    }
    return false;
}

bool theories_final_check(Kernel *kernel)
{
    uint32_t variable_count = kernel->variables.count;
    for (uint32_t i = 0; i < kernel->theory_count; i++) {
        const Theory *theory = &kernel->theories[i];
        if (theory->final_check)
            theory->final_check(theory->self);
        if (has_news(kernel) || kernel->variables.count != variable_count ||
            kernel->next_required < kernel->required.count)
            return true;
    }
    return false;
}
