/* The store of clauses: adding one in the middle of a search, and forgetting learnt ones. */
#include <stdlib.h>
#include <string.h>

#include "solver/kernel/state.h"
#include "support/watchdog.h"

enum {
    SLAB_SIZE = 500, /* watches; a slab is small enough to be cut from the arena's chunks */
    SHORT_LIST = 32, /* longer lists of watches are blocks of their own */
};

static Watch *cut_from_slab(Kernel *kernel, uint32_t count)
{
    if (kernel->slab_room < count) {
        kernel->slab = arena_grow(kernel->arena, NULL, 0, SLAB_SIZE * sizeof(Watch));
        kernel->slab_room = SLAB_SIZE;
    }
    kernel->slab_room -= count;
    return kernel->slab + kernel->slab_room;
}

void watches_enlarge(Kernel *kernel, Watches *watches)
{
    uint32_t old = watches->capacity;
    watches->capacity = old < SHORT_LIST ? (old ? 4 * old : 2) : 2 * old;
    if (watches->capacity > SHORT_LIST) {
        watches->items = arena_grow(kernel->arena, watches->items, old * sizeof(Watch),
                                    watches->capacity * sizeof(Watch));
        return;
    }
    Watch *items = cut_from_slab(kernel, watches->capacity);
    for (uint32_t i = 0; i < old; i++)
        items[i] = watches->items[i];
    watches->items = items;
}

Reason clauses_attach(Kernel *kernel, const Literal *literals, uint32_t count, uint32_t glue)
{
    assert(count >= 2);
    uint32_t place = NO_CLAUSE;
    if (count > 2) {
        place = kernel->store.count;
        assert(place < REASON_LIMIT);
        VEC_RESERVE(kernel->arena, kernel->store, (size_t)place + CLAUSE_HEADER + count);
        kernel->store.count += CLAUSE_HEADER + count;
        StoredClause *clause = clause_at(kernel, place);
        *clause = (StoredClause){.size = count, .glue = glue};
        for (uint32_t i = 0; i < count; i++)
            clause->literals[i] = literals[i];
    }
    watch(kernel, literals[0], literals[1], place);
    watch(kernel, literals[1], literals[0], place);
    return count == 2 ? reason_make(REASON_BINARY, literals[1]) : reason_make(REASON_CLAUSE, place);
}

/* Copies the clause to `scratch` without repeats and without what is false at the root. Returns
 * false if it always holds. */
static bool simplify(Kernel *kernel, const Literal *literals, size_t count)
{
    VEC_RESERVE(kernel->arena, kernel->scratch, count);
    Literal *kept = kernel->scratch.items;
    uint32_t kept_count = 0;
    bool holds = false;
    for (size_t i = 0; i < count && !holds; i++) {
        Literal literal = literals[i];
        assert(literal_variable(literal) < kernel->variables.count);
        VariableState *variable = variable_of(kernel, literal);
        uint8_t mark = literal_is_negated(literal) ? 2 : 1;
        if (kernel->values[literal] != TRUTH_OPEN && !variable->level) {
            holds = kernel->values[literal] == TRUTH_TRUE;
        } else if (variable->mark) {
            holds = variable->mark != mark;
        } else {
            variable->mark = mark;
            kept[kept_count++] = literal;
        }
    }
    for (uint32_t i = 0; i < kept_count; i++)
        variable_of(kernel, kept[i])->mark = 0;
    kernel->scratch.count = kept_count;
    return !holds;
}

/* The best literals to watch are not false, or else became so last. */
static uint32_t watch_merit(const Kernel *kernel, Literal literal)
{
    return kernel->values[literal] == TRUTH_FALSE ? variable_of(kernel, literal)->level
                                                  : UINT32_MAX;
}

static void move_best_first(const Kernel *kernel, Literal *literals, uint32_t count)
{
    uint32_t best = watch_merit(kernel, literals[0]);
    for (uint32_t i = 1; i < count && best != UINT32_MAX; i++) {
        Literal literal = literals[i];
        if (watch_merit(kernel, literal) > best) {
            best = watch_merit(kernel, literal);
            literals[i] = literals[0];
            literals[0] = literal;
        }
    }
}

/* A clause that could have implied its literal at an earlier level implies it at this one, to keep
 * the branch. After a backjump the implication may then be missed, but never a conflict. */
static void attach_on_branch(Kernel *kernel, Literal *literals, uint32_t count, uint32_t glue)
{
    move_best_first(kernel, literals, count);
    move_best_first(kernel, literals + 1, count - 1);
    Reason reason = clauses_attach(kernel, literals, count, glue);
    if (kernel->values[literals[1]] != TRUTH_FALSE)
        return;
    if (kernel->values[literals[0]] == TRUTH_FALSE) {
        uint32_t level = variable_of(kernel, literals[1])->level;
        if (variable_of(kernel, literals[0])->level == level) {
            branch_close(kernel, literals, count);
            return;
        }
        branch_backtrack(kernel, level);
    }
    if (kernel->values[literals[0]] == TRUTH_OPEN)
        branch_extend(kernel, literals[0], reason);
}

void clauses_add(Kernel *kernel, const Literal *literals, size_t count, uint32_t glue)
{
    watchdog_count(count);
    if (!simplify(kernel, literals, count))
        return;
    Literals *clause = &kernel->scratch;
    if (clause->count >= 2) {
        if (kernel->levels.count)
            attach_on_branch(kernel, clause->items, clause->count, glue);
        else
            clauses_attach(kernel, clause->items, clause->count, glue);
        return;
    }
    branch_backtrack(kernel, 0);
    if (clause->count)
        branch_extend(kernel, clause->items[0], REASON_NONE);
    else
        branch_close(kernel, NULL, 0);
}

static int worst_first(const void *left, const void *right)
{
    const StoredClause *a = *(StoredClause *const *)left, *b = *(StoredClause *const *)right;
    if (a->glue != b->glue)
        return a->glue > b->glue ? -1 : 1;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    return a < b ? -1 : 1;
}

static void choose_clauses_to_drop(Kernel *kernel)
{
    Arena *arena = arena_child(kernel->arena);
    VEC(StoredClause *) idle = {0};
    for (uint32_t place = 1; place < kernel->store.count;) {
        StoredClause *clause = clause_at(kernel, place);
        if (clause->glue > TUNE_PRECIOUS_GLUE && !clause->used)
            VEC_PUSH(arena, idle, clause);
        place += CLAUSE_HEADER + clause->size;
    }
    if (idle.count)
        qsort(idle.items, idle.count, sizeof *idle.items, worst_first);
    for (uint32_t i = 0; i < idle.count - (uint64_t)idle.count * TUNE_KEPT_IDLE_PERCENT / 100; i++)
        idle.items[i]->dropped = true;
    arena_free(arena);
}

static void keep_only_binary_watches(Watches *watches)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < watches->count; i++)
        if (watches->items[i].clause == NO_CLAUSE)
            watches->items[kept++] = watches->items[i];
    watches->count = kept;
}

/* At the root no clause is needed as a reason, so the store is compacted by adding the survivors
 * again. That writes only over what has been read. */
void clauses_reduce(Kernel *kernel)
{
    branch_backtrack(kernel, 0);
    choose_clauses_to_drop(kernel);
    for (Literal literal = 0; literal < 2 * kernel->variables.count; literal++)
        keep_only_binary_watches(&kernel->watches[literal]);
    uint32_t end = kernel->store.count;
    kernel->store.count = 1;
    for (uint32_t place = 1; place < end && !kernel->closed;) {
        const StoredClause *clause = clause_at(kernel, place);
        place += CLAUSE_HEADER + clause->size;
        if (!clause->dropped)
            clauses_add(kernel, clause->literals, clause->size, clause->glue);
    }
}
