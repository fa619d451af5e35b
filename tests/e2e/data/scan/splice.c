/* Queues that are joined and split, of nodes that the caller gets from a constructor. */
#include <stdlib.h>

struct item {
    struct item *next;
    long weight;
};

struct batch {
    struct item *first, *last;
    unsigned length;
};

struct item *item_new(long weight)
{
    struct item *item = calloc(1, sizeof *item);
    if (item)
        item->weight = weight;
    return item;
}

/* For an item of the caller's own, which is in no batch. */
void item_init(struct item *item)
{
    *item = (struct item){0};
}

void item_free(struct item *item)
{
    free(item);
}

void batch_add(struct batch *batch, struct item *item)
{
    item->next = NULL;
    *(batch->last ? &batch->last->next : &batch->first) = item;
    batch->last = item;
    batch->length++;
}

/* The item keeps its link. */
struct item *batch_shift(struct batch *batch)
{
    struct item *item = batch->first;
    if (item && !(batch->first = item->next))
        batch->last = NULL;
    batch->length -= item != NULL;
    return item;
}

/* The caller gets the whole chain. */
struct item *batch_steal(struct batch *batch)
{
    struct item *chain = batch->first;
    *batch = (struct batch){0};
    return chain;
}

// expect: violated type-invariant
void batch_join(struct batch *into, struct batch *from)
{
#ifdef MENDED
    if (!from->first)
        return;
#endif
    *(into->last ? &into->last->next : &into->first) = from->first;
    into->last = from->last;
    into->length += from->length;
    *from = (struct batch){0};
}

void batch_clear(struct batch *batch)
{
    while (batch->first)
        item_free(batch_shift(batch));
}
