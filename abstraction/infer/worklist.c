/* Which lemmas are needed, and which item comes next. */
#include "abstraction/infer/worklist.h"

void worklist_add_piece(Worklist *worklist, uint32_t piece, const Vc *vc)
{
    for (uint32_t i = 0; i < vc->goals.count; i++)
        VEC_PUSH(worklist->arena, worklist->items,
                 (WorkItem){.piece = piece, .index = i, .lemma = NO_LEMMA});
    for (uint32_t i = 0; i < vc->arrivals.count; i++) {
        const Visit *visit = vc->arrivals.items[i];
        VEC_PUSH(worklist->arena, worklist->arrivals,
                 (Arrival){piece, i, visit->loop, visit->is_entering});
    }
}

static bool is_wanted(const Worklist *worklist, const WorkItem *item)
{
    return item->lemma == NO_LEMMA || worklist->lemmas.items[item->lemma].is_needed;
}

static void find_needed(Worklist *worklist)
{
    VEC_EACH (lemma, worklist->lemmas)
        lemma->is_needed = worklist->needs_all && !lemma->is_refuted;
    for (bool grew = true; grew;) {
        grew = false;
        VEC_EACH (item, worklist->items) {
            if (!item->is_done || !is_wanted(worklist, item))
                continue;
            VEC_EACH (id, item->support) {
                grew |= !worklist->lemmas.items[*id].is_needed;
                worklist->lemmas.items[*id].is_needed = true;
            }
        }
    }
}

static void add_items(Worklist *worklist, uint32_t id)
{
    Lemma *lemma = &worklist->lemmas.items[id];
    lemma->has_items = true;
    VEC_EACH (arrival, worklist->arrivals)
        if (arrival->loop == lemma->loop)
            VEC_PUSH(worklist->arena, worklist->items,
                     (WorkItem){arrival->piece, arrival->index, id,
                                .is_entering = arrival->is_entering});
}

/* A false lemma should fall before much is built on it, and most fall where the loop is entered. */
static int urgency(const WorkItem *item)
{
    return item->lemma == NO_LEMMA ? 1 : item->is_entering ? 3 : 2;
}

uint32_t worklist_next_item(Worklist *worklist)
{
    uint32_t next = NO_ITEM;
    find_needed(worklist);
    for (uint32_t id = 0; id < worklist->lemmas.count; id++)
        if (worklist->lemmas.items[id].is_needed && !worklist->lemmas.items[id].has_items)
            add_items(worklist, id);
    for (uint32_t id = 0; id < worklist->items.count; id++) {
        const WorkItem *item = &worklist->items.items[id];
        if (!item->is_done && is_wanted(worklist, item) &&
            (next == NO_ITEM || urgency(item) > urgency(&worklist->items.items[next])))
            next = id;
    }
    return next;
}

void worklist_refute(Worklist *worklist, uint32_t lemma)
{
    worklist->lemmas.items[lemma].is_refuted = true;
    VEC_EACH (item, worklist->items)
        VEC_EACH (id, item->support)
            item->is_done &= *id != lemma;
}
