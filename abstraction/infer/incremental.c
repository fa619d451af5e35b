/* Adding inference's lemmas to the open formula of a piece, asking one item at a time, and
 * reading from the solver's unsatisfiable core which lemmas a proof has used. */
#include "abstraction/infer/incremental.h"

#include "solver/tuning.h"

IncrementalQuery incremental_new(Session *session, const Task *task, uint32_t piece)
{
    IncrementalQuery query = {.session = session, .task = task, .piece = piece};
    Arena *arena = arena_child(session->arena);
    Task *plain = arena_copy(arena, task, sizeof *task);
    plain->gives_verdict = false;
    query.vc = vc_begin(arena, plain, piece, session->deadline);
    return query;
}

void incremental_free(IncrementalQuery *query)
{
    if (query->vc)
        arena_free(query->vc->logic.arena);
    query->vc = NULL;
}

static Bit new_switch(IncrementalQuery *query, const Lemma *lemma)
{
    Circuit *circuit = query->vc->logic.circuit;
    Bit holds = lemma->is_refuted ? BIT_TRUE : vc_assumes(query->vc, lemma->loop, lemma->predicate);
    if (holds == BIT_TRUE)
        return BIT_FALSE;
    Bit is_on = bit_new(circuit);
    circuit_assert_any(circuit, (Bit[]){bit_not(is_on), holds}, 2);
    return is_on;
}

static Bit failure_of(IncrementalQuery *query, const Worklist *worklist, uint32_t id)
{
    Vc *vc = query->vc;
    const WorkItem *item = &worklist->items.items[id];
    Bit fails;
    if (item->lemma == NO_LEMMA)
        return vc->goals.items[item->index].fails;
    if (table_get(&query->failures, (TableKey){id, 0, 0}, &fails))
        return fails;
    fails = vc_breaks(vc, vc->arrivals.items[item->index],
                      worklist->lemmas.items[item->lemma].predicate);
    return table_put(vc->logic.arena, &query->failures, (TableKey){id, 0, 0}, fails);
}

static void add_news(IncrementalQuery *query, const Worklist *worklist)
{
    Logic *logic = &query->vc->logic;
    while (query->switches.count < worklist->lemmas.count)
        VEC_PUSH(logic->arena, query->switches,
                 new_switch(query, &worklist->lemmas.items[query->switches.count]));
    for (uint32_t id = 0; id < worklist->lemmas.count; id++) {
        if (worklist->lemmas.items[id].is_refuted && query->switches.items[id] != BIT_FALSE) {
            circuit_assert(logic->circuit, bit_not(query->switches.items[id]));
            query->switches.items[id] = BIT_FALSE;
        }
    }
}

/* Says whether the formula could be completed. */
static bool catch_up(IncrementalQuery *query, const Worklist *worklist, uint32_t item)
{
    Deadline deadline = query->session->deadline;
    if (query->is_closed) {
        add_news(query, worklist);
        failure_of(query, worklist, item);
        if (logic_extend(&query->vc->logic, deadline))
            return true;
        incremental_free(query);
        *query = incremental_new(query->session, query->task, query->piece);
    }
    if (!query->vc->is_complete)
        return false;
    add_news(query, worklist);
    failure_of(query, worklist, item);
    query->is_closed = logic_close(&query->vc->logic, deadline);
    return query->is_closed;
}

/* Lemmas that are needed anyway come for free. */
static uint32_t price(const Lemma *lemma)
{
    return lemma->is_needed ? 0 : lemma->cost;
}

/* The lemmas that the piece assumes, cheapest first. */
static Indices list_assumed(const IncrementalQuery *query, const Worklist *worklist, Arena *arena)
{
    const Lemma *lemmas = worklist->lemmas.items;
    Indices ids = {0};
    for (uint32_t id = 0; id < query->switches.count; id++) {
        if (query->switches.items[id] == BIT_FALSE)
            continue;
        uint32_t at = ids.count;
        VEC_PUSH(arena, ids, id);
        for (; at > 0 && price(&lemmas[ids.items[at - 1]]) > price(&lemmas[id]); at--)
            ids.items[at] = ids.items[at - 1];
        ids.items[at] = id;
    }
    return ids;
}

static void assume(IncrementalQuery *query, Bit fails, const Indices *lemmas, uint32_t left_out)
{
    Arena *arena = query->vc->logic.arena;
    query->assumptions.count = 0;
    VEC_PUSH(arena, query->assumptions, fails);
    VEC_EACH (id, *lemmas)
        if (*id != left_out)
            VEC_PUSH(arena, query->assumptions, query->switches.items[*id]);
}

static CircuitAnswer solve_briefly(const IncrementalQuery *query)
{
    return circuit_solve(query->vc->logic.circuit, query->assumptions.items,
                         query->assumptions.count, TUNE_BRIEF_CONFLICTS, query->session->deadline);
}

static void note_support(const IncrementalQuery *query, Worklist *worklist, WorkItem *item,
                         const Indices *lemmas)
{
    item->support.count = 0;
    VEC_EACH (id, *lemmas)
        if (circuit_core_has(query->vc->logic.circuit, query->switches.items[*id]))
            VEC_PUSH(worklist->arena, item->support, *id);
}

/* Does without each lemma that would be newly needed, dearest first, where that is easy. */
static void shrink_support(IncrementalQuery *query, Worklist *worklist, WorkItem *item,
                           Indices *lemmas)
{
    Bit fails = query->assumptions.items[0];
    for (uint32_t at = lemmas->count; at-- > 0;) {
        uint32_t id = lemmas->items[at];
        if (worklist->lemmas.items[id].is_needed)
            return;
        if (indices_have(&item->support, id)) {
            assume(query, fails, lemmas, id);
            if (solve_briefly(query) != CIRCUIT_UNSAT)
                continue;
            note_support(query, worklist, item, lemmas);
        }
        lemmas->items[at] = VEC_LAST(*lemmas);
        lemmas->count--;
    }
}

Outcome incremental_ask(IncrementalQuery *query, Worklist *worklist, uint32_t id)
{
    if (!catch_up(query, worklist, id))
        return OUTCOME_GIVEN_UP;
    Logic *logic = &query->vc->logic;
    Indices lemmas = list_assumed(query, worklist, logic->arena);
    assume(query, failure_of(query, worklist, id), &lemmas, NO_LEMMA);
    Outcome outcome = session_solve(query->session, logic, &query->assumptions);
    if (outcome == OUTCOME_HOLDS) {
        WorkItem *item = &worklist->items.items[id];

        note_support(query, worklist, item, &lemmas);
        shrink_support(query, worklist, item, &lemmas);
        worklist_finish(worklist, id);
    }
    return outcome;
}

void incremental_pin_failure(IncrementalQuery *query)
{
    Logic *logic = &query->vc->logic;
    circuit_justify(logic->circuit, query->assumptions.items[0], logic->arena, &query->assumptions);
}

bool incremental_vary(IncrementalQuery *query, uint64_t seed)
{
    circuit_stir(query->vc->logic.circuit, seed);
    return solve_briefly(query) == CIRCUIT_SAT;
}
