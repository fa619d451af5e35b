/* A clause is stored as its length and its literals, and is watched by the first two. */
#include "solver/checker/clauses.h"

typedef struct {
    bool holds;
    bool listed; /* in the clause that is being added */
    Indices watching;
} Entry;

struct ClauseSet {
    Arena *arena;
    VEC(Entry) entries; /* by literal */
    Indices store;
    TermList trail;
    uint32_t propagated;
    bool refuted;
};

static Entry *entry(ClauseSet *set, Term literal)
{
    return &set->entries.items[literal];
}

static bool fails(ClauseSet *set, Term literal)
{
    return entry(set, term_not(literal))->holds;
}

static void make_entries(ClauseSet *set, Term literal)
{
    while (set->entries.count <= (literal | 1))
        VEC_PUSH(set->arena, set->entries, (Entry){0});
}

/* Returns false if the opposite holds. */
static bool suppose(ClauseSet *set, Term literal)
{
    if (fails(set, literal))
        return false;
    if (!entry(set, literal)->holds)
        VEC_PUSH(set->arena, set->trail, literal);
    entry(set, literal)->holds = true;
    return true;
}

/* Puts the failed literal second, then swaps it for one that has not failed, if there is one. */
static bool move_watch(ClauseSet *set, uint32_t clause, Term failed)
{
    Term *literals = &set->store.items[clause + 1];
    if (literals[0] == failed) {
        literals[0] = literals[1];
        literals[1] = failed;
    }
    for (uint32_t i = 2; i < set->store.items[clause] && !entry(set, literals[0])->holds; i++) {
        if (!fails(set, literals[i])) {
            literals[1] = literals[i];
            literals[i] = failed;
            Indices *watching = &entry(set, literals[1])->watching;
            VEC_PUSH(set->arena, *watching, clause);
            return true;
        }
    }
    return false;
}

/* Returns false on a conflict. */
static bool propagate(ClauseSet *set)
{
    while (set->propagated < set->trail.count) {
        Term failed = term_not(set->trail.items[set->propagated++]);
        Indices *watching = &entry(set, failed)->watching;
        for (uint32_t i = watching->count; i-- > 0;) {
            uint32_t clause = watching->items[i];
            if (move_watch(set, clause, failed))
                watching->items[i] = VEC_POP(*watching);
            else if (!suppose(set, set->store.items[clause + 1]))
                return false;
        }
    }
    return true;
}

ClauseSet *clause_set_new(Arena *arena)
{
    ClauseSet *set = NEW(arena, ClauseSet);
    set->arena = arena;
    clause_set_add(set, (Term[]){TERM_TRUE}, 1);
    return set;
}

void clause_set_add(ClauseSet *set, const Term *literals, uint32_t count)
{
    uint32_t clause = set->store.count;
    VEC_PUSH(set->arena, set->store, 0);
    for (uint32_t i = 0; i < count; i++) {
        make_entries(set, literals[i]);
        if (!fails(set, literals[i]) && !entry(set, literals[i])->listed)
            VEC_PUSH(set->arena, set->store, literals[i]);
        entry(set, literals[i])->listed = true;
    }
    for (uint32_t i = 0; i < count; i++)
        entry(set, literals[i])->listed = false;
    uint32_t kept = set->store.items[clause] = set->store.count - clause - 1;
    if (kept < 2) {
        set->refuted |= kept == 0 || !suppose(set, VEC_LAST(set->store)) || !propagate(set);
        return;
    }
    for (uint32_t i = 1; i <= 2; i++) {
        Indices *watching = &entry(set, set->store.items[clause + i])->watching;
        VEC_PUSH(set->arena, *watching, clause);
    }
}

bool clause_set_implies(ClauseSet *set, const Term *literals, uint32_t count)
{
    uint32_t settled = set->trail.count;
    bool conflict = set->refuted;
    for (uint32_t i = 0; i < count && !conflict; i++) {
        make_entries(set, literals[i]);
        conflict = !suppose(set, term_not(literals[i]));
    }
    conflict = conflict || !propagate(set);
    while (set->trail.count > settled)
        entry(set, VEC_POP(set->trail))->holds = false;
    set->propagated = settled;
    return conflict;
}
