/* A skip list, whose nodes end in an array of links. */
#include <stdlib.h>

enum { LEVELS = 3 };

struct rung {
    int key;
    struct rung *forward[];
};

struct skiplist {
    struct rung *head;
    unsigned inserted;
};

static struct rung *new_rung(int key, int levels)
{
    struct rung *rung = calloc(1, sizeof *rung + levels * sizeof(struct rung *));
    if (rung)
        rung->key = key;
    return rung;
}

// expect: violated leak
struct skiplist *skiplist_new(void)
{
    struct skiplist *list = calloc(1, sizeof *list);
    if (list && !(list->head = new_rung(0, LEVELS))) {
#ifdef MENDED
        free(list);
#endif
        return NULL;
    }
    return list;
}

static struct rung *search(struct skiplist *list, int key, struct rung *before[LEVELS])
{
    struct rung *rung = list->head;
    for (int level = LEVELS - 1; level >= 0; level--) {
        while (rung->forward[level] && rung->forward[level]->key < key)
            rung = rung->forward[level];
        before[level] = rung;
    }
    return rung->forward[0];
}

int skiplist_insert(struct skiplist *list, int key)
{
    struct rung *before[LEVELS], *rung;
    int levels = 1 + list->inserted++ % LEVELS;
    search(list, key, before);
    if (!(rung = new_rung(key, levels)))
        return -1;
    for (int level = 0; level < levels; level++) {
        rung->forward[level] = before[level]->forward[level];
        before[level]->forward[level] = rung;
    }
    return 0;
}

// expect: violated type-invariant
void skiplist_delete(struct skiplist *list, int key)
{
    struct rung *before[LEVELS], *rung = search(list, key, before);
    if (!rung || rung->key != key)
        return;
#ifdef MENDED
    for (int level = 0; level < LEVELS && before[level]->forward[level] == rung; level++)
#else
    for (int level = 0; level < LEVELS - 1 && before[level]->forward[level] == rung; level++)
#endif
        before[level]->forward[level] = rung->forward[level];
    free(rung);
}
