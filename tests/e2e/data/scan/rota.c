/* A ring without a sentinel, and a pointer to the task whose turn it is. */
#include <stdlib.h>

struct task {
    struct task *next, *prev;
    int id;
};

struct rota {
    struct task *current;
    unsigned long switches;
};

int rota_add(struct rota *rota, int id)
{
    struct task *task = malloc(sizeof *task);
    if (!task)
        return -1;
    task->id = id;
    if (!rota->current) {
        rota->current = task->next = task->prev = task;
        return 0;
    }
    task->next = rota->current;
    task->prev = rota->current->prev;
    task->prev->next = task->next->prev = task;
    return 0;
}

int rota_switch(struct rota *rota)
{
    if (!rota->current)
        return -1;
    rota->current = rota->current->next;
    rota->switches++;
    return rota->current->id;
}

// expect: violated type-invariant
void rota_retire(struct rota *rota)
{
    struct task *task = rota->current;
    if (!task)
        return;
    task->prev->next = task->next;
    task->next->prev = task->prev;
    rota->current = task->next;
#ifdef MENDED
    if (rota->current == task)
        rota->current = NULL;
#endif
    free(task);
}
