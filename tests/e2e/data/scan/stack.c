/* A list that is handled through the address of its first pointer. */
#include <stdlib.h>

typedef struct cell {
    int value;
    struct cell *rest;
} cell_t;

int push(cell_t **top, int value)
{
    cell_t *cell = malloc(sizeof *cell);
    if (cell == NULL)
        return 0;
    cell->value = value;
    cell->rest = *top;
    *top = cell;
    return 1;
}

/* The stack must not be empty. */
int pop(cell_t **top)
{
    cell_t *cell = *top;
    int value = cell->value;
    *top = cell->rest;
    free(cell);
    return value;
}

void reverse(cell_t **top)
{
    cell_t *done = NULL;
    while (*top) {
        cell_t *cell = *top;
        *top = cell->rest;
        cell->rest = done;
        done = cell;
    }
    *top = done;
}

// expect: violated use-after-free
void remove_all(cell_t **top, int value)
{
    cell_t *before = NULL, *rest;
    for (cell_t *cell = *top; cell; cell = rest) {
        rest = cell->rest;
        if (cell->value != value) {
            before = cell;
            continue;
        }
        *(before ? &before->rest : top) = rest;
        free(cell);
#ifndef MENDED
        before = cell;
#endif
    }
}

/* It leaves the caller's variable as it is. */
void dispose(cell_t *cell)
{
    for (cell_t *rest; cell; cell = rest) {
        rest = cell->rest;
        free(cell);
    }
}
