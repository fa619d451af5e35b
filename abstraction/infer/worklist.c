/* Keeping track of the lemmas that the user's goals rest on, and choosing what to prove next. */
#include "abstraction/infer/worklist.h"

#include <stdlib.h>

void worklist_add_piece(Worklist *worklist, const Vc *vc)
{
    uint32_t piece = worklist->ways.count;
    Indices way = {0};
    assert(worklist->lemmas.count == 0);
    for (uint32_t i = 0; i < vc->goals.count; i++)
        VEC_PUSH(worklist->arena, worklist->items,
                 (WorkItem){.piece = piece, .index = i, .lemma = NO_LEMMA});
    for (uint32_t i = 0; i < vc->arrivals.count; i++) {
        const HeadVisit *visit = vc->arrivals.items[i];
        VEC_PUSH(worklist->arena, worklist->arrivals,
                 (Arrival){piece, i, visit->loop, visit->is_entering});
    }
    VEC_EACH (head, vc->heads)
        VEC_PUSH(worklist->arena, way, (*head)->loop);
    VEC_PUSH(worklist->arena, worklist->ways, way);
}

uint32_t worklist_add_lemma(Worklist *worklist, Lemma lemma)
{
    lemma.first_item = lemma.end_item = NO_ITEM;
    VEC_PUSH(worklist->arena, worklist->lemmas, lemma);
    worklist->is_current &= !worklist->needs_all;
    return worklist->lemmas.count - 1;
}

static void add_items(Worklist *worklist, uint32_t id)
{
    Lemma *lemma = &worklist->lemmas.items[id];
    lemma->first_item = worklist->items.count;
    VEC_EACH (arrival, worklist->arrivals)
        if (arrival->loop == lemma->loop)
            VEC_PUSH(worklist->arena, worklist->items,
                     (WorkItem){arrival->piece, arrival->index, id,
                                .is_entering = arrival->is_entering});
    lemma->end_item = worklist->items.count;
}

/* Appends to `found` the lemmas that were not needed before. */
static void need_lemmas(Worklist *worklist, const Indices *lemmas, Indices *found)
{
    VEC_EACH (id, *lemmas) {
        assert(!worklist->lemmas.items[*id].is_refuted);
        if (!worklist->lemmas.items[*id].is_needed)
            VEC_PUSH(worklist->arena, *found, *id);
        worklist->lemmas.items[*id].is_needed = true;
    }
}

static int by_number(const void *a, const void *b)
{
    uint32_t one = *(const uint32_t *)a, other = *(const uint32_t *)b;
    return (one > other) - (one < other);
}

/* Goes on from lemmas that have just become needed to those that their proofs rest on. The open
 * items on the way become pending, and those of new lemmas are made in the lemmas' order. */
static void spread_need(Worklist *worklist, Indices *found)
{
    for (uint32_t i = 0; i < found->count; i++) {
        const Lemma *lemma = &worklist->lemmas.items[found->items[i]];
        for (uint32_t id = lemma->first_item; id < lemma->end_item; id++)
            if (worklist->items.items[id].is_done)
                need_lemmas(worklist, &worklist->items.items[id].support, found);
    }
    if (found->count > 1)
        qsort(found->items, found->count, sizeof *found->items, by_number);
    VEC_EACH (id, *found) {
        const Lemma *lemma = &worklist->lemmas.items[*id];
        if (lemma->first_item == NO_ITEM)
            add_items(worklist, *id);
        for (uint32_t item = lemma->first_item; item < lemma->end_item; item++)
            if (!worklist->items.items[item].is_done)
                VEC_PUSH(worklist->arena, worklist->pending, item);
    }
}

static void find_needed(Worklist *worklist)
{
    Indices found = {0};
    worklist->next_goal = worklist->pending.count = 0;
    for (uint32_t id = 0; id < worklist->lemmas.count; id++) {
        Lemma *lemma = &worklist->lemmas.items[id];
        lemma->is_needed = worklist->needs_all && !lemma->is_refuted;
        if (lemma->is_needed)
            VEC_PUSH(worklist->arena, found, id);
    }
    VEC_EACH (item, worklist->items)
        if (item->is_done && item->lemma == NO_LEMMA)
            need_lemmas(worklist, &item->support, &found);
    spread_need(worklist, &found);
    worklist->is_current = true;
}

/* A false lemma should fall before much is built on it, and most fall where the loop is entered. */
static bool comes_before(const Worklist *worklist, uint32_t one, uint32_t other)
{
    bool enters = worklist->items.items[one].is_entering;
    return enters != worklist->items.items[other].is_entering ? enters : one < other;
}

uint32_t worklist_next_item(Worklist *worklist)
{
    uint32_t next = NO_ITEM, kept = 0;
    if (!worklist->is_current)
        find_needed(worklist);
    VEC_EACH (id, worklist->pending) {
        if (worklist->items.items[*id].is_done)
            continue;
        next = next == NO_ITEM || comes_before(worklist, *id, next) ? *id : next;
        worklist->pending.items[kept++] = *id;
    }
    worklist->pending.count = kept;
    for (; next == NO_ITEM && worklist->next_goal < worklist->items.count; worklist->next_goal++) {
        const WorkItem *goal = &worklist->items.items[worklist->next_goal];
        if (goal->lemma == NO_LEMMA && !goal->is_done)
            return worklist->next_goal;
    }
    return next;
}

void worklist_finish(Worklist *worklist, uint32_t item)
{
    Indices found = {0};
    worklist->items.items[item].is_done = true;
    need_lemmas(worklist, &worklist->items.items[item].support, &found);
    spread_need(worklist, &found);
}

void worklist_reopen(Worklist *worklist, uint32_t item)
{
    worklist->items.items[item].is_done = worklist->items.items[item].is_borrowed = false;
    worklist->is_current = false;
}

void worklist_refute(Worklist *worklist, uint32_t lemma)
{
    worklist->lemmas.items[lemma].is_refuted = true;
    worklist->is_current = false;
    for (uint32_t id = 0; id < worklist->items.count; id++)
        if (indices_have(&worklist->items.items[id].support, lemma))
            worklist_reopen(worklist, id);
}

void worklist_need_all(Worklist *worklist)
{
    worklist->needs_all = true;
    worklist->is_current = false;
}
