/* Which lemmas are needed, and which duty comes next. */
#include "abstraction/infer/ledger.h"

void ledger_add_piece(Ledger *ledger, uint32_t piece, const Obligation *obligation)
{
    for (uint32_t i = 0; i < obligation->goals.count; i++)
        VEC_PUSH(ledger->arena, ledger->duties,
                 (Duty){.piece = piece, .index = i, .lemma = NO_LEMMA});
    for (uint32_t i = 0; i < obligation->arrivals.count; i++) {
        const Visit *visit = obligation->arrivals.items[i];
        VEC_PUSH(ledger->arena, ledger->arrivals,
                 (Arrival){piece, i, visit->loop, visit->is_entering});
    }
}

static bool is_wanted(const Ledger *ledger, const Duty *duty)
{
    return duty->lemma == NO_LEMMA || ledger->lemmas.items[duty->lemma].is_needed;
}

static void find_needed(Ledger *ledger)
{
    VEC_EACH (lemma, ledger->lemmas)
        lemma->is_needed = ledger->needs_all && !lemma->is_refuted;
    for (bool grew = true; grew;) {
        grew = false;
        VEC_EACH (duty, ledger->duties) {
            if (!duty->is_done || !is_wanted(ledger, duty))
                continue;
            VEC_EACH (id, duty->support) {
                grew |= !ledger->lemmas.items[*id].is_needed;
                ledger->lemmas.items[*id].is_needed = true;
            }
        }
    }
}

static void add_duties(Ledger *ledger, uint32_t id)
{
    Lemma *lemma = &ledger->lemmas.items[id];
    lemma->has_duties = true;
    VEC_EACH (arrival, ledger->arrivals)
        if (arrival->loop == lemma->loop)
            VEC_PUSH(
                ledger->arena, ledger->duties,
                (Duty){arrival->piece, arrival->index, id, .is_entering = arrival->is_entering});
}

/* A false lemma should fall before much is built on it, and most fall where the loop is entered. */
static int urgency(const Duty *duty)
{
    return duty->lemma == NO_LEMMA ? 1 : duty->is_entering ? 3 : 2;
}

uint32_t ledger_next_duty(Ledger *ledger)
{
    uint32_t next = NO_DUTY;
    find_needed(ledger);
    for (uint32_t id = 0; id < ledger->lemmas.count; id++)
        if (ledger->lemmas.items[id].is_needed && !ledger->lemmas.items[id].has_duties)
            add_duties(ledger, id);
    for (uint32_t id = 0; id < ledger->duties.count; id++) {
        const Duty *duty = &ledger->duties.items[id];
        if (!duty->is_done && is_wanted(ledger, duty) &&
            (next == NO_DUTY || urgency(duty) > urgency(&ledger->duties.items[next])))
            next = id;
    }
    return next;
}

void ledger_refute(Ledger *ledger, uint32_t lemma)
{
    ledger->lemmas.items[lemma].is_refuted = true;
    VEC_EACH (duty, ledger->duties)
        VEC_EACH (id, duty->support)
            duty->is_done &= *id != lemma;
}
