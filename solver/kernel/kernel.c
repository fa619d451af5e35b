/* Making a kernel, its variables and its input, and reading its answers. */
#include "solver/kernel/state.h"
#include "support/watchdog.h"

enum { FIRST_VARIABLES = 64 };

static void *enlarged(const Kernel *kernel, void *items, size_t old_count, size_t size)
{
    return arena_grow(kernel->arena, items, old_count * size, kernel->variables.capacity * size);
}

static void make_room_for_variables(Kernel *kernel)
{
    size_t old = kernel->variables.capacity;
    assert(4 * old < REASON_LIMIT);
    VEC_RESERVE(kernel->arena, kernel->variables, old + FIRST_VARIABLES);
    kernel->values = enlarged(kernel, kernel->values, old, 2 * sizeof *kernel->values);
    kernel->watches = enlarged(kernel, kernel->watches, old, 2 * sizeof *kernel->watches);
    kernel->branch = enlarged(kernel, kernel->branch, old, sizeof *kernel->branch);
}

Literal kernel_new_optional_variable(Kernel *kernel)
{
    watchdog_count(1);
    if (kernel->variables.count == kernel->variables.capacity)
        make_room_for_variables(kernel);
    Literal literal = 2 * kernel->variables.count++;
    *variable_of(kernel, literal) = (VariableState){.negated_first = true};
    kernel->values[literal] = kernel->values[literal + 1] = TRUTH_OPEN;
    kernel->watches[literal] = kernel->watches[literal + 1] = (Watches){0};
    return literal;
}

void kernel_require(Kernel *kernel, Literal literal)
{
    VariableState *variable = variable_of(kernel, literal);
    if (!variable->required)
        VEC_PUSH(kernel->arena, kernel->required, literal_variable(literal));
    variable->required = true;
}

Literal kernel_new_variable(Kernel *kernel)
{
    Literal literal = kernel_new_optional_variable(kernel);
    kernel_require(kernel, literal);
    return literal;
}

Kernel *kernel_new(Arena *arena)
{
    Kernel *kernel = NEW(arena, Kernel);
    kernel->arena = arena;
    kernel->bump = 1;
    kernel->retell_from = UINT32_MAX;
    VEC_PUSH(arena, kernel->store, 0); /* so that no clause is at NO_CLAUSE */
    VEC_PUSH(arena, kernel->heap, 0);  /* its places count from 1 */
    branch_extend(kernel, literal_not(kernel_new_optional_variable(kernel)), REASON_NONE);
    return kernel;
}

void kernel_prefer(Kernel *kernel, Literal literal)
{
    variable_of(kernel, literal)->negated_first = literal_is_negated(literal);
}

void kernel_add_clause(Kernel *kernel, const Literal *literals, size_t count)
{
    log_step(kernel, PROOF_INPUT, literals, count, 0);
    kernel->statistics.clauses++;
    if (kernel->levels.count)
        branch_backtrack(kernel, 0);
    if (!kernel->closed)
        clauses_add(kernel, literals, count, 0);
}

BranchValue kernel_value(const Kernel *kernel, Literal literal)
{
    return (BranchValue)kernel->values[literal];
}

const int8_t *kernel_values(const Kernel *kernel)
{
    return kernel->values;
}

bool kernel_model_value(const Kernel *kernel, Literal literal)
{
    Literal positive = 2 * literal_variable(literal);
    bool value = positive < kernel->model.count && kernel->model.items[positive] == TRUTH_TRUE;
    return value != literal_is_negated(literal);
}

const Literal *kernel_core(const Kernel *kernel, size_t *count)
{
    *count = kernel->core.count;
    return kernel->core.items;
}

KernelStatistics kernel_statistics(const Kernel *kernel)
{
    return kernel->statistics;
}

void kernel_log_proof(Kernel *kernel, ProofLog log)
{
    kernel->proof = log;
}
