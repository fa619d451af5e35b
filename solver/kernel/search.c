/* The search for an open, complete branch: saturate, then cut, and learn whenever it closes.
 *
 * The assumptions are the first cuts, one a level, so that nothing learnt depends on them. */
#include <string.h>

#include "solver/kernel/state.h"
#include "support/watchdog.h"

typedef struct {
    const Literal *assumptions;
    size_t assumption_count;
    uint64_t conflict_limit;
    Deadline deadline;
} KernelQuery;

/* Starts over when recent lemmas are worse than usual, and now and then forgets some. */
static void maintain(Kernel *kernel, const KernelQuery *query)
{
    uint64_t conflicts = kernel->statistics.conflicts;
    if (conflicts >= TUNE_FIRST_REDUCTION + kernel->next_reduction) {
        kernel->next_reduction = conflicts + TUNE_REDUCTION_GROWTH * ++kernel->reductions;
        clauses_reduce(kernel);
    } else if (conflicts >= kernel->last_restart + TUNE_RESTART_INTERVAL &&
               kernel->recent_glue > TUNE_RESTART_PERCENT / 100.F * kernel->usual_glue) {
        kernel->last_restart = conflicts;
        kernel->statistics.restarts++;
        branch_backtrack(kernel, (uint32_t)query->assumption_count);
    }
}

/* Returns false if the branch already contradicts the assumption. */
static bool assume(Kernel *kernel, Literal assumption)
{
    assert(literal_variable(assumption) < kernel->variables.count);
    if (kernel->values[assumption] == TRUTH_FALSE) {
        learn_core(kernel, assumption);
        return false;
    }
    branch_open_level(kernel);
    if (kernel->values[assumption] == TRUTH_OPEN)
        branch_extend(kernel, assumption, REASON_NONE);
    return true;
}

/* Returns false if there is nothing left to cut on. */
static bool cut(Kernel *kernel)
{
    Literal literal = order_next_cut(kernel);
    if (literal == LITERAL_FALSE)
        return false;
    kernel->statistics.cuts++;
    branch_open_level(kernel);
    branch_extend(kernel, literal, REASON_NONE);
    return true;
}

static KernelAnswer search(Kernel *kernel, const KernelQuery *query)
{
    for (uint32_t steps = 0;; steps++) {
        watchdog_count(1);
        branch_propagate(kernel);
        if (kernel->closed) {
            learn_from_conflict(kernel);
            if (kernel->refuted)
                return KERNEL_UNSAT;
            if (kernel->statistics.conflicts >= query->conflict_limit)
                return KERNEL_UNDECIDED;
            maintain(kernel, query);
        }
        if (kernel->given_up ||
            (steps % TUNE_STEPS_PER_CLOCK_READING == 0 && deadline_passed(query->deadline)))
            return KERNEL_UNDECIDED;
        if (theories_catch_up(kernel) || theories_saturate(kernel))
            continue;
        if (kernel->levels.count < query->assumption_count) {
            if (!assume(kernel, query->assumptions[kernel->levels.count]))
                return KERNEL_UNSAT;
        } else if (!cut(kernel)) {
            if (!theories_final_check(kernel))
                return KERNEL_SAT;
            if (deadline_passed(query->deadline)) /* a final check can be slow */
                kernel->given_up = true;
        }
    }
}

static void keep_model(Kernel *kernel)
{
    uint32_t count = 2 * kernel->variables.count;
    watchdog_count(count / 64);
    VEC_RESERVE(kernel->arena, kernel->model, count);
    memcpy(kernel->model.items, kernel->values, count);
    kernel->model.count = count;
}

static void log_refutation(Kernel *kernel)
{
    kernel->scratch.count = 0;
    VEC_EACH (assumption, kernel->core)
        VEC_PUSH(kernel->arena, kernel->scratch, literal_not(*assumption));
    log_step(kernel, PROOF_LEARNT, kernel->scratch.items, kernel->scratch.count, 0);
}

static void report_work(Kernel *kernel)
{
    const KernelStatistics *now = &kernel->statistics, *before = &kernel->reported;
    uint64_t *counts = statistics.counts;
    counts[COUNT_VARIABLES] += kernel->variables.count - kernel->variables_reported;
    counts[COUNT_CLAUSES] += now->clauses - before->clauses;
    counts[COUNT_CUTS] += now->cuts - before->cuts;
    counts[COUNT_PROPAGATIONS] += now->propagations - before->propagations;
    counts[COUNT_CONFLICTS] += now->conflicts - before->conflicts;
    counts[COUNT_RESTARTS] += now->restarts - before->restarts;
    kernel->reported = *now;
    kernel->variables_reported = kernel->variables.count;
}

KernelAnswer kernel_solve(Kernel *kernel, const Literal *assumptions, size_t count,
                          uint64_t max_conflicts, Deadline deadline)
{
    KernelQuery query = {assumptions, count, UINT64_MAX, deadline};
    if (max_conflicts && max_conflicts < UINT64_MAX - kernel->statistics.conflicts)
        query.conflict_limit = kernel->statistics.conflicts + max_conflicts;
    branch_backtrack(kernel, 0);
    kernel->core.count = 0;
    kernel->given_up = false;
    PhaseId outer = statistics_enter(PHASE_KERNEL);
    KernelAnswer answer = kernel->refuted ? KERNEL_UNSAT : search(kernel, &query);
    statistics_enter(outer);
    report_work(kernel);
    if (answer == KERNEL_SAT)
        keep_model(kernel);
    else if (answer == KERNEL_UNSAT)
        log_refutation(kernel);
    assert(!kernel->closed || !kernel->levels.count);
    return answer;
}
