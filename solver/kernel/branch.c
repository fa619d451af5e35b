/* The branch under study: opening and undoing its cuts, and saturating it by the linear rules.
 *
 * A clause is visited only when one of its two watched literals becomes false. */
#include <string.h>

#include "solver/kernel/state.h"
#include "support/watchdog.h"

enum { LONG_CLAUSE = 32 };

void branch_open_level(Kernel *kernel)
{
    CutLevel level = {kernel->branch_length, kernel->explanations.count, kernel->next_required};
    VEC_PUSH(kernel->arena, kernel->levels, level);
}

void branch_backtrack(Kernel *kernel, uint32_t level)
{
    if (level >= kernel->levels.count)
        return;
    CutLevel kept = kernel->levels.items[level];
    theories_retract(kernel, kept.branch_length);
    while (kernel->branch_length > kept.branch_length) {
        Literal literal = kernel->branch[--kernel->branch_length];
        VariableState *variable = variable_of(kernel, literal);
        kernel->values[literal] = kernel->values[literal_not(literal)] = TRUTH_OPEN;
        if (variable->activity > 0 && !variable->heap_place)
            order_insert(kernel, literal_variable(literal));
    }
    if (kernel->propagated > kept.branch_length)
        kernel->propagated = kept.branch_length;
    kernel->explanations.count = kept.explanations_length;
    kernel->next_required = kept.next_required;
    kernel->levels.count = level;
}

void branch_close(Kernel *kernel, const Literal *conflict, size_t count)
{
    kernel->closed = true;
    VEC_RESERVE(kernel->arena, kernel->conflict, count);
    if (count)
        memcpy(kernel->conflict.items, conflict, count * sizeof *conflict);
    kernel->conflict.count = (uint32_t)count;
}

/* Moves the watch from `falsified` to a literal that is not false, if the clause has one. */
static inline bool move_watch(Kernel *kernel, uint32_t place, Literal falsified, Literal other)
{
    StoredClause *clause = clause_at(kernel, place);
    Literal *literals = clause->literals;
    literals[0] = other;
    for (uint32_t i = 2; i < clause->size; i++) {
        Literal candidate = literals[i];
        if (kernel->values[candidate] != TRUTH_FALSE) {
            literals[1] = candidate;
            literals[i] = falsified;
            watch(kernel, candidate, other, place);
            if (i > LONG_CLAUSE)
                watchdog_count(i);
            return true;
        }
    }
    literals[1] = falsified;
    return false;
}

static inline void visit_watches(Kernel *kernel, Literal falsified)
{
    Watches *watches = &kernel->watches[falsified];
    if (!watches->count)
        return;
    const int8_t *values = kernel->values;
    Watch *next = watches->items, *kept = next, *end = next + watches->count;
    while (next != end) {
        Watch seen = *kept++ = *next++;
        if (values[seen.blocker] == TRUTH_TRUE)
            continue;
        if (seen.clause == NO_CLAUSE) {
            if (values[seen.blocker] == TRUTH_FALSE) {
                branch_close(kernel, (Literal[]){seen.blocker, falsified}, 2);
                break;
            }
            branch_extend(kernel, seen.blocker, reason_make(REASON_BINARY, falsified));
            continue;
        }
        StoredClause *clause = clause_at(kernel, seen.clause);
        Literal other = clause->literals[0] ^ clause->literals[1] ^ falsified;
        if (values[other] == TRUTH_TRUE) {
            kept[-1].blocker = other;
        } else if (move_watch(kernel, seen.clause, falsified, other)) {
            kept--;
        } else if (values[other] == TRUTH_OPEN) {
            branch_extend(kernel, other, reason_make(REASON_CLAUSE, seen.clause));
        } else {
            clause->used = true;
            branch_close(kernel, clause->literals, clause->size);
            break;
        }
    }
    while (next != end)
        *kept++ = *next++;
    watches->count = (uint32_t)(kept - watches->items);
}

void branch_propagate(Kernel *kernel)
{
    while (!kernel->closed && kernel->propagated < kernel->branch_length) {
        Literal falsified = literal_not(kernel->branch[kernel->propagated++]);
        kernel->statistics.propagations++;
        watchdog_count(1 + kernel->watches[falsified].count);
        visit_watches(kernel, falsified);
    }
}
