/* A deque of the caller's pointers, with a callback that disposes of them. */
#include <stdlib.h>

struct link {
    void *item;
    struct link *next, *prev;
};

struct deque {
    struct link *front, *back;
    size_t length;
    void (*dispose)(void *);
};

int deque_open(struct deque **out, void (*dispose)(void *))
{
    if (!(*out = calloc(1, sizeof **out)))
        return -1;
    (*out)->dispose = dispose;
    return 0;
}

int deque_push_back(struct deque *deque, void *item)
{
    struct link *link = malloc(sizeof *link);
    if (!link)
        return -1;
    link->item = item;
    link->next = NULL;
    link->prev = deque->back;
    *(deque->back ? &deque->back->next : &deque->front) = link;
    deque->back = link;
    deque->length++;
    return 0;
}

// expect: violated null-deref
void *deque_pop_front(struct deque *deque)
{
    struct link *link = deque->front;
    if (!link)
        return NULL;
    void *item = link->item;
    deque->front = link->next;
#ifdef MENDED
    if (!deque->front)
        deque->back = NULL;
    else
#endif
        deque->front->prev = NULL;
    deque->length--;
    free(link);
    return item;
}

/* The index must be below the length. */
void *deque_at(const struct deque *deque, size_t index)
{
    const struct link *link = deque->front;
    while (index--)
        link = link->next;
    return link->item;
}

void deque_close(struct deque *deque)
{
    for (struct link *link = deque->front, *next; link; link = next) {
        next = link->next;
        deque->dispose(link->item);
        free(link);
    }
    free(deque);
}
