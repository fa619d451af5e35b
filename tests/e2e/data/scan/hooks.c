/* A list library whose steps are external too, under a registry that needs setting up. */
#include <stddef.h>
#include <stdlib.h>

struct ring {
    struct ring *next, *prev;
};

struct hook {
    struct ring link;
    int event;
};

static struct ring hooks;
static int hook_count;

void ring_insert(struct ring *after, struct ring *node)
{
    node->next = after->next;
    node->prev = after;
    after->next = node->next->prev = node;
}

void ring_remove(struct ring *node)
{
    node->prev->next = node->next;
    node->next->prev = node->prev;
}

void hooks_init(void)
{
    hooks.next = hooks.prev = &hooks;
    hook_count = 0;
}

struct hook *hook_register(int event)
{
    struct hook *hook = malloc(sizeof *hook);
    if (hook) {
        hook->event = event;
        ring_insert(hooks.prev, &hook->link);
        hook_count++;
    }
    return hook;
}

/* Leaves the count to its callers. */
void hook_unlink(struct hook *hook)
{
    ring_remove(&hook->link);
}

void hook_unregister(struct hook *hook)
{
    hook_unlink(hook);
    hook_count--;
    free(hook);
}

// expect: violated double-free
void hooks_drop(int event)
{
    for (struct ring *each = hooks.next, *next; each != &hooks; each = next) {
        next = each->next;
        if (((struct hook *)each)->event != event)
            continue;
        hook_unregister((struct hook *)each);
#ifndef MENDED
        free(each);
#endif
    }
}
