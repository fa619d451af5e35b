/* Lists without a head, in the manner of GLib: each operation returns the new first node. */
#include <stdlib.h>

typedef struct List List;
struct List {
    void *data;
    List *next, *prev;
};

List *list_last(List *list)
{
    while (list && list->next)
        list = list->next;
    return list;
}

List *list_nth(List *list, unsigned n)
{
    while (list && n--)
        list = list->next;
    return list;
}

List *list_append(List *list, void *data)
{
    List *node = calloc(1, sizeof *node), *last = list_last(list);
    if (!node)
        abort();
    node->data = data;
    node->prev = last;
    if (!last)
        return node;
    last->next = node;
    return list;
}

List *list_concat(List *front, List *back)
{
    List *last = list_last(front);
    if (!last || !back)
        return last ? front : back;
    last->next = back;
    back->prev = last;
    return front;
}

// expect: violated type-invariant
List *list_delete_link(List *list, List *link)
{
    if (link->prev)
        link->prev->next = link->next;
#ifdef MENDED
    if (link->next)
        link->next->prev = link->prev;
#endif
    if (link == list)
        list = list->next;
    free(link);
    return list;
}

List *list_reverse(List *list)
{
    List *last = NULL;
    while (list) {
        last = list;
        list = last->next;
        last->next = last->prev;
        last->prev = list;
    }
    return last;
}

void list_free_1(List *node)
{
    free(node);
}

void list_free(List *list)
{
    for (List *next; list; list = next) {
        next = list->next;
        free(list);
    }
}
