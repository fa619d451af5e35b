/* Unit propagation with two watched literals, written to be read: it is what both checkers rest on.
 * A clause is stored as its number, its length and its literals, and is watched by the first two.
 */
#include "solver/checker/clauses.h"

#include <assert.h>

enum { NUMBER, LENGTH, LITERALS };
enum { NO_CLAUSE = UINT32_MAX };

typedef struct {
    SmtTerm other; /* a literal of the clause; while it holds, the clause need not be looked at */
    uint32_t clause;
} ClauseWatcher;

typedef struct {
    bool holds;
    bool listed; /* in the clause that is being added, or among those that are being explained */
    uint32_t reason; /* the clause by which it holds, or NO_CLAUSE if it is only supposed */
    VEC(ClauseWatcher) watchers;
} LiteralState;

struct ClauseSet {
    Arena *arena;
    VEC(LiteralState) literals;
    Indices store;
    TermList trail, explained;
    uint32_t clause_count, propagated;
    uint32_t refuted_by; /* a clause whose literals all fail, or NO_CLAUSE */
};

static LiteralState *state_of(ClauseSet *set, SmtTerm literal)
{
    return &set->literals.items[literal];
}

static bool fails(ClauseSet *set, SmtTerm literal)
{
    return state_of(set, term_not(literal))->holds;
}

static void make_states(ClauseSet *set, SmtTerm literal)
{
    while (set->literals.count <= (literal | 1))
        VEC_PUSH(set->arena, set->literals, (LiteralState){0});
}

/* Returns false if the opposite holds. */
static bool suppose(ClauseSet *set, SmtTerm literal, uint32_t reason)
{
    if (fails(set, literal))
        return false;
    if (!state_of(set, literal)->holds) {
        VEC_PUSH(set->arena, set->trail, literal);
        state_of(set, literal)->holds = true;
        state_of(set, literal)->reason = reason;
    }
    return true;
}

static void add_watcher(ClauseSet *set, SmtTerm literal, ClauseWatcher watcher)
{
    LiteralState *state = state_of(set, literal);
    VEC_PUSH(set->arena, state->watchers, watcher);
}

/* Puts the failed literal second, then swaps it for one that has not failed, if there is one. */
static bool move_watch(ClauseSet *set, uint32_t clause, SmtTerm failed)
{
    SmtTerm *literals = &set->store.items[clause + LITERALS];
    if (literals[0] == failed) {
        literals[0] = literals[1];
        literals[1] = failed;
    }
    for (uint32_t i = 2; i < set->store.items[clause + LENGTH]; i++) {
        if (!fails(set, literals[i])) {
            literals[1] = literals[i];
            literals[i] = failed;
            add_watcher(set, literals[1], (ClauseWatcher){literals[0], clause});
            return true;
        }
    }
    return false;
}

/* Returns a clause whose literals all fail, or NO_CLAUSE. */
static uint32_t propagate(ClauseSet *set)
{
    while (set->propagated < set->trail.count) {
        SmtTerm failed = term_not(set->trail.items[set->propagated++]);
        LiteralState *state = state_of(set, failed);
        for (uint32_t i = state->watchers.count; i-- > 0;) {
            ClauseWatcher watcher = state->watchers.items[i];
            if (state_of(set, watcher.other)->holds)
                continue;
            if (move_watch(set, watcher.clause, failed))
                state->watchers.items[i] = VEC_POP(state->watchers);
            else if (!suppose(set, set->store.items[watcher.clause + LITERALS], watcher.clause))
                return watcher.clause;
        }
    }
    return NO_CLAUSE;
}

ClauseSet *clause_set_new(Arena *arena)
{
    ClauseSet *set = NEW(arena, ClauseSet);
    *set = (ClauseSet){.arena = arena, .refuted_by = NO_CLAUSE};
    clause_set_add(set, (SmtTerm[]){TERM_TRUE}, 1);
    return set;
}

/* Stores it without repeats, and with the literals that fail last. Counts the others. */
static uint32_t store_clause(ClauseSet *set, const SmtTerm *literals, uint32_t count)
{
    VEC_RESERVE(set->arena, set->store, (size_t)set->store.count + LITERALS + count);
    uint32_t *clause = set->store.items + set->store.count, length = 0, open = 0;
    for (uint32_t i = 0; i < count; i++) {
        make_states(set, literals[i]);
        if (state_of(set, literals[i])->listed)
            continue;
        state_of(set, literals[i])->listed = true;
        uint32_t place = fails(set, literals[i]) ? length : open++;
        if (place < length)
            clause[LITERALS + length] = clause[LITERALS + place];
        clause[LITERALS + place] = literals[i];
        length++;
    }
    for (uint32_t i = 0; i < count; i++)
        state_of(set, literals[i])->listed = false;
    clause[NUMBER] = set->clause_count++;
    clause[LENGTH] = length;
    set->store.count += LITERALS + length;
    return open;
}

void clause_set_add(ClauseSet *set, const SmtTerm *literals, uint32_t count)
{
    uint32_t clause = set->store.count, open = store_clause(set, literals, count);
    const SmtTerm *stored = &set->store.items[clause + LITERALS];
    if (set->refuted_by != NO_CLAUSE)
        return;
    if (open >= 2) {
        add_watcher(set, stored[0], (ClauseWatcher){stored[1], clause});
        add_watcher(set, stored[1], (ClauseWatcher){stored[0], clause});
    } else {
        set->refuted_by = open == 1 && suppose(set, stored[0], clause) ? propagate(set) : clause;
    }
}

static void note_premise(ClauseSet *set, uint32_t clause, Indices *premises)
{
    const uint32_t *stored = &set->store.items[clause];
    VEC_PUSH(set->arena, *premises, stored[NUMBER]);
    for (uint32_t i = 0; i < stored[LENGTH]; i++) {
        SmtTerm opposite = term_not(stored[LITERALS + i]);
        if (state_of(set, opposite)->holds && !state_of(set, opposite)->listed) {
            state_of(set, opposite)->listed = true;
            VEC_PUSH(set->arena, set->explained, opposite);
        }
    }
}

/* Lists the clause, and those by which its literals fail. */
static void explain(ClauseSet *set, uint32_t clause, Indices *premises)
{
    note_premise(set, clause, premises);
    for (uint32_t i = 0; i < set->explained.count; i++) {
        uint32_t reason = state_of(set, set->explained.items[i])->reason;
        if (reason != NO_CLAUSE)
            note_premise(set, reason, premises);
    }
    while (set->explained.count > 0)
        state_of(set, VEC_POP(set->explained))->listed = false;
}

bool clause_set_implies(ClauseSet *set, const SmtTerm *literals, uint32_t count, Indices *premises)
{
    uint32_t settled = set->trail.count, last = set->refuted_by;
    bool conflict = last != NO_CLAUSE;
    for (uint32_t i = 0; i < count && !conflict; i++) {
        make_states(set, literals[i]);
        conflict = !suppose(set, term_not(literals[i]), NO_CLAUSE);
        if (conflict)
            last = state_of(set, literals[i])->reason;
    }
    if (!conflict) {
        last = propagate(set);
        conflict = last != NO_CLAUSE;
    }
    if (premises && last != NO_CLAUSE)
        explain(set, last, premises);
    while (set->trail.count > settled)
        state_of(set, VEC_POP(set->trail))->holds = false;
    set->propagated = settled;
    return conflict;
}
