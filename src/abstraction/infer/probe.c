/* Keeping a piece's formula in step with the ledger, and finding what a proof rests on. */
#include "abstraction/infer/probe.h"

enum { BRIEF_CONFLICTS = 300 };

Probe probe_new(Session *session, const Task *task, uint32_t piece)
{
    Probe probe = {.session = session, .task = task, .piece = piece};
    Arena *arena = arena_child(session->arena);
    Task *plain = arena_copy(arena, task, sizeof *task);
    plain->gives_verdict = false;
    probe.obligation = obligation_begin(arena, plain, piece, session->deadline);
    return probe;
}

void probe_free(Probe *probe)
{
    arena_free(probe->obligation->logic.arena);
}

static Bit new_switch(Probe *probe, const Lemma *lemma)
{
    Circuit *circuit = probe->obligation->logic.circuit;
    Bit holds = lemma->is_refuted
                    ? BIT_TRUE
                    : obligation_assumes(probe->obligation, lemma->loop, lemma->predicate);
    if (holds == BIT_TRUE)
        return BIT_FALSE;
    Bit is_on = bit_new(circuit);
    circuit_assert_any(circuit, (Bit[]){bit_not(is_on), holds}, 2);
    return is_on;
}

static Bit failure_of(Probe *probe, const Ledger *ledger, uint32_t id)
{
    Obligation *obligation = probe->obligation;
    const Duty *duty = &ledger->duties.items[id];
    Bit fails;
    if (duty->lemma == NO_LEMMA)
        return obligation->goals.items[duty->index].fails;
    if (table_get(&probe->failures, (TableKey){id, 0, 0}, &fails))
        return fails;
    fails = obligation_breaks(obligation, obligation->arrivals.items[duty->index],
                              ledger->lemmas.items[duty->lemma].predicate);
    return table_put(obligation->logic.arena, &probe->failures, (TableKey){id, 0, 0}, fails);
}

static void add_news(Probe *probe, const Ledger *ledger)
{
    Logic *logic = &probe->obligation->logic;
    while (probe->switches.count < ledger->lemmas.count)
        VEC_PUSH(logic->arena, probe->switches,
                 new_switch(probe, &ledger->lemmas.items[probe->switches.count]));
    for (uint32_t id = 0; id < ledger->lemmas.count; id++) {
        if (ledger->lemmas.items[id].is_refuted && probe->switches.items[id] != BIT_FALSE) {
            circuit_assert(logic->circuit, bit_not(probe->switches.items[id]));
            probe->switches.items[id] = BIT_FALSE;
        }
    }
}

/* Says whether the formula could be completed. */
static bool catch_up(Probe *probe, const Ledger *ledger, uint32_t duty)
{
    Deadline deadline = probe->session->deadline;
    if (probe->is_closed) {
        add_news(probe, ledger);
        failure_of(probe, ledger, duty);
        if (logic_extend(&probe->obligation->logic, deadline))
            return true;
        probe_free(probe);
        *probe = probe_new(probe->session, probe->task, probe->piece);
    }
    if (!probe->obligation->is_complete)
        return false;
    add_news(probe, ledger);
    failure_of(probe, ledger, duty);
    probe->is_closed = logic_close(&probe->obligation->logic, deadline);
    return probe->is_closed;
}

/* Lemmas that are needed anyway come for free. */
static uint32_t price(const Lemma *lemma)
{
    return lemma->is_needed ? 0 : lemma->cost;
}

/* The lemmas that the piece assumes, cheapest first. */
static Indices list_assumed(const Probe *probe, const Ledger *ledger, Arena *arena)
{
    const Lemma *lemmas = ledger->lemmas.items;
    Indices ids = {0};
    for (uint32_t id = 0; id < probe->switches.count; id++) {
        if (probe->switches.items[id] == BIT_FALSE)
            continue;
        uint32_t at = ids.count;
        VEC_PUSH(arena, ids, id);
        for (; at > 0 && price(&lemmas[ids.items[at - 1]]) > price(&lemmas[id]); at--)
            ids.items[at] = ids.items[at - 1];
        ids.items[at] = id;
    }
    return ids;
}

static void assume(Probe *probe, Bit fails, const Indices *lemmas, uint32_t left_out)
{
    Arena *arena = probe->obligation->logic.arena;
    probe->assumptions.count = 0;
    VEC_PUSH(arena, probe->assumptions, fails);
    VEC_EACH (id, *lemmas)
        if (*id != left_out)
            VEC_PUSH(arena, probe->assumptions, probe->switches.items[*id]);
}

static CircuitAnswer solve_briefly(const Probe *probe)
{
    return circuit_solve(probe->obligation->logic.circuit, probe->assumptions.items,
                         probe->assumptions.count, BRIEF_CONFLICTS, probe->session->deadline);
}

static void note_support(const Probe *probe, Ledger *ledger, Duty *duty, const Indices *lemmas)
{
    duty->support.count = 0;
    VEC_EACH (id, *lemmas)
        if (circuit_core_has(probe->obligation->logic.circuit, probe->switches.items[*id]))
            VEC_PUSH(ledger->arena, duty->support, *id);
}

static bool rests_on(const Duty *duty, uint32_t lemma)
{
    VEC_EACH (id, duty->support)
        if (*id == lemma)
            return true;
    return false;
}

/* Does without each lemma that would be newly needed, dearest first, where that is easy. */
static void shrink_support(Probe *probe, Ledger *ledger, Duty *duty, Indices *lemmas)
{
    Bit fails = probe->assumptions.items[0];
    for (uint32_t at = lemmas->count; at-- > 0;) {
        uint32_t id = lemmas->items[at];
        if (ledger->lemmas.items[id].is_needed)
            return;
        if (rests_on(duty, id)) {
            assume(probe, fails, lemmas, id);
            if (solve_briefly(probe) != CIRCUIT_UNSAT)
                continue;
            note_support(probe, ledger, duty, lemmas);
        }
        lemmas->items[at] = VEC_LAST(*lemmas);
        lemmas->count--;
    }
}

Outcome probe_ask(Probe *probe, Ledger *ledger, uint32_t id)
{
    if (!catch_up(probe, ledger, id))
        return outcome_of_incomplete(probe->obligation);
    Logic *logic = &probe->obligation->logic;
    Indices lemmas = list_assumed(probe, ledger, logic->arena);
    assume(probe, failure_of(probe, ledger, id), &lemmas, NO_LEMMA);
    Outcome outcome = session_solve(probe->session, logic->circuit, &probe->assumptions);
    if (outcome == OUTCOME_HOLDS) {
        Duty *duty = &ledger->duties.items[id];
        duty->is_done = true;
        note_support(probe, ledger, duty, &lemmas);
        shrink_support(probe, ledger, duty, &lemmas);
    }
    return outcome;
}

void probe_pin_failure(Probe *probe)
{
    Logic *logic = &probe->obligation->logic;
    circuit_justify(logic->circuit, probe->assumptions.items[0], logic->arena, &probe->assumptions);
}

bool probe_vary(Probe *probe, uint64_t seed)
{
    circuit_stir(probe->obligation->logic.circuit, seed);
    return solve_briefly(probe) == CIRCUIT_SAT;
}
