/* A sorted list with an allocated dummy at each end, and positions that must be in range. */
#include <assert.h>
#include <stdlib.h>

struct node {
    int key;
    struct node *prev, *next;
};

struct sorted {
    struct node *low, *high;
    int size;
};

struct sorted *sorted_new(void)
{
    struct sorted *s = malloc(sizeof *s);
    assert(s);
    s->low = calloc(1, sizeof *s->low);
    s->high = calloc(1, sizeof *s->high);
    s->low->next = s->high;
    s->high->prev = s->low;
    s->size = 0;
    return s;
}

void sorted_add(struct sorted *s, int key)
{
    struct node *after = s->low->next, *node = malloc(sizeof *node);
    while (after != s->high && after->key < key)
        after = after->next;
    node->key = key;
    node->next = after;
    node->prev = after->prev;
    after->prev = node;
    node->prev->next = node;
    s->size++;
}

/* The index must be below the size. */
void sorted_remove_at(struct sorted *s, int index)
{
    struct node *node = s->low->next;
    while (index-- > 0)
        node = node->next;
    node->prev->next = node->next;
    node->next->prev = node->prev;
    s->size--;
    free(node);
}

// expect: violated leak
void sorted_unique(struct sorted *s)
{
    for (struct node *node = s->low->next; node != s->high; node = node->next) {
        while (node->next != s->high && node->next->key == node->key) {
            struct node *twin = node->next;
            node->next = twin->next;
            twin->next->prev = node;
            s->size--;
#ifdef MENDED
            free(twin);
#endif
        }
    }
}

void sorted_free(struct sorted *s)
{
    for (struct node *node = s->low, *next; node; node = next) {
        next = node->next;
        free(node);
    }
    free(s);
}
