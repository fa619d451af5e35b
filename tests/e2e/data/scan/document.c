/* A tree of elements with children, siblings and a parent, which callers put together. */
#include <stdlib.h>
#include <string.h>

struct element {
    struct element *parent, *child, *sibling;
    char *tag;
};

struct element *element_new(const char *tag)
{
    struct element *element = calloc(1, sizeof *element);
    if (element && !(element->tag = strdup(tag))) {
        free(element);
        return NULL;
    }
    return element;
}

/* The child must have no parent. */
void element_adopt(struct element *parent, struct element *child)
{
    child->parent = parent;
    child->sibling = parent->child;
    parent->child = child;
}

void element_detach(struct element *element)
{
    if (!element->parent)
        return;
    struct element **link = &element->parent->child;
    while (*link != element)
        link = &(*link)->sibling;
    *link = element->sibling;
    element->parent = element->sibling = NULL;
}

/* The element must have no parent. */
void element_free(struct element *element)
{
    while (element->child) {
        struct element *child = element->child;
        element_detach(child);
        element_free(child);
    }
    free(element->tag);
    free(element);
}

// expect: violated leak
struct element *element_copy(const struct element *element)
{
    struct element *copy = element_new(element->tag);
    for (const struct element *child = element->child; copy && child; child = child->sibling) {
        struct element *child_copy = element_copy(child);
        if (!child_copy) {
#ifdef MENDED
            element_free(copy);
#endif
            return NULL;
        }
        element_adopt(copy, child_copy);
    }
    return copy;
}
