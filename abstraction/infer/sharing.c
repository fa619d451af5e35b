/* The pool of lemmas that are offered, and the table of proofs that may be borrowed. */
#include "abstraction/infer/sharing.h"

#include "abstraction/infer/twins.h"

typedef enum { POOLED, REFUTED_SOMEWHERE } Standing;

struct Sharing {
    Arena *arena;
    const Body *body;
    const Worklist *worklist;
    const Fingerprints **heads; /* for each loop */
    const uint32_t *twins;      /* for each piece */
    Indices pool;               /* of lemmas, which all differ */
    uint32_t *pool_seen;        /* for each loop: so many have been offered to it */
    Table standings;            /* by the fingerprint of a lemma */
    Map proofs;                 /* by ItemKey: the latest such item that the solver has shown */
};

/* Without padding, to serve as a key. */
typedef struct {
    uint32_t twin, index;
    Fingerprint lemma; /* 0 for a goal of the user's */
} ItemKey;

Sharing *sharing_new(Arena *arena, const Body *body, const Vocabulary *const *vocabularies,
                     const Worklist *worklist)
{
    uint32_t count = body->loops.loops.count;
    Sharing *sharing = NEW(arena, Sharing);
    *sharing = (Sharing){.arena = arena,
                         .body = body,
                         .worklist = worklist,
                         .heads = NEW_ARRAY(arena, const Fingerprints *, count),
                         .pool_seen = NEW_ARRAY(arena, uint32_t, count)};
    for (uint32_t loop = 0; loop < count; loop++)
        sharing->heads[loop] = fingerprints_new(arena, body->function, vocabularies[loop]);
    sharing->twins = find_twins(arena, body, sharing->heads);
    return sharing;
}

const uint32_t *sharing_list_alike(const Sharing *sharing)
{
    const Loops *loops = &sharing->body->loops;
    uint32_t *alike = NEW_ARRAY(sharing->arena, uint32_t, loops->loops.count);
    Table firsts = {0};
    for (uint32_t loop = 0; loop < loops->loops.count; loop++) {
        Fingerprint all = fingerprint_of_all(sharing->heads[loop]);
        TableKey key = {(uint32_t)all, (uint32_t)(all >> 32),
                        loops->loops.items[loop].is_cut_point};
        if (!table_get(&firsts, key, &alike[loop]) ||
            !fingerprints_equal(sharing->heads[loop], sharing->heads[alike[loop]]))
            alike[loop] = table_put(sharing->arena, &firsts, key, loop);
    }
    return alike;
}

static Fingerprint fingerprint_of_lemma(const Sharing *sharing, uint32_t id)
{
    const Lemma *lemma = &sharing->worklist->lemmas.items[id];
    return fingerprint_of_guess(sharing->heads[lemma->loop], &lemma->guess);
}

static TableKey key_of_lemma(const Sharing *sharing, uint32_t id)
{
    Fingerprint fingerprint = fingerprint_of_lemma(sharing, id);
    return (TableKey){(uint32_t)fingerprint, (uint32_t)(fingerprint >> 32), 0};
}

static ItemKey key_of_item(const Sharing *sharing, const WorkItem *item)
{
    return (ItemKey){sharing->twins[item->piece], item->index,
                     item->lemma == NO_LEMMA ? 0 : fingerprint_of_lemma(sharing, item->lemma) | 1};
}

static bool is_at_cut_point(const Sharing *sharing, uint32_t lemma)
{
    return sharing->body->loops.loops.items[sharing->worklist->lemmas.items[lemma].loop]
        .is_cut_point;
}

void sharing_note_proof(Sharing *sharing, uint32_t id)
{
    const WorkItem *item = &sharing->worklist->items.items[id];
    ItemKey key = key_of_item(sharing, item);
    uint32_t standing;
    map_put(sharing->arena, &sharing->proofs, &key, sizeof key, id);
    VEC_EACH (lemma, item->support) {
        if (!is_at_cut_point(sharing, *lemma) ||
            table_get(&sharing->standings, key_of_lemma(sharing, *lemma), &standing))
            continue;
        table_put(sharing->arena, &sharing->standings, key_of_lemma(sharing, *lemma), POOLED);
        VEC_PUSH(sharing->arena, sharing->pool, *lemma);
    }
}

void sharing_note_refuted(Sharing *sharing, uint32_t lemma)
{
    if (is_at_cut_point(sharing, lemma))
        table_put(sharing->arena, &sharing->standings, key_of_lemma(sharing, lemma),
                  REFUTED_SOMEWHERE);
}

/* Says whether the loop's vocabulary has the words for it. */
static bool offer(const Sharing *sharing, Arena *arena, uint32_t id, uint32_t loop,
                  LemmaOffers *offers)
{
    const Lemma *lemma = &sharing->worklist->lemmas.items[id];
    LemmaOffer added = {loop, lemma->guess};
    if (!guess_translate(sharing->heads[lemma->loop], sharing->heads[loop], &added.guess))
        return false;
    VEC_PUSH(arena, *offers, added);
    return true;
}

LemmaOffers sharing_list_news(Sharing *sharing, Arena *arena, uint32_t piece)
{
    LemmaOffers offers = {0};
    VEC_EACH (loop, sharing->worklist->ways.items[piece]) {
        uint32_t *seen = &sharing->pool_seen[*loop], standing = POOLED;
        for (; *seen < sharing->pool.count && sharing->body->loops.loops.items[*loop].is_cut_point;
             ++*seen) {
            table_get(&sharing->standings, key_of_lemma(sharing, sharing->pool.items[*seen]),
                      &standing);
            if (standing == POOLED)
                offer(sharing, arena, sharing->pool.items[*seen], *loop, &offers);
        }
    }
    return offers;
}

bool sharing_borrow(Sharing *sharing, Arena *arena, uint32_t id, LemmaOffers *support)
{
    const Worklist *worklist = sharing->worklist;
    const WorkItem *item = &worklist->items.items[id];
    ItemKey key = key_of_item(sharing, item);
    uint32_t found = map_get(&sharing->proofs, &key, sizeof key);
    if (found == MAP_ABSENT || !worklist->items.items[found].is_done)
        return false;
    const WorkItem *proved = &worklist->items.items[found];
    const Indices *theirs = &worklist->ways.items[proved->piece],
                  *ours = &worklist->ways.items[item->piece];
    if (theirs->count != ours->count)
        return false;
    VEC_EACH (lemma, proved->support)
        for (uint32_t i = 0; i < ours->count; i++)
            if (theirs->items[i] == worklist->lemmas.items[*lemma].loop &&
                !offer(sharing, arena, *lemma, ours->items[i], support))
                return false;
    return true;
}
