/* Inline assembly and jumps between frames. Each function is wrong. */
#include <setjmp.h>
#include <stdlib.h>

struct node {
    struct node *next;
};

/* The assembly hands back its input, so the node is freed twice. */
// expect: unknown unsupported
/*@ requires \valid(n); */
void free_hidden(struct node *n)
{
    struct node *same;

    __asm__("" : "=r"(same) : "0"(n));
    free(same);
    free(n);
}

// expect: unknown unsupported
/*@ requires \valid(n) && n->next == NULL;
    ensures  list(n, next);
*/
void link_in_assembly(struct node *n)
{
    __asm__ volatile("" : "=r"(n->next) : "0"(n) : "memory");
}

static jmp_buf retry;

// expect: unknown unsupported
/*@ requires \valid(n); */
void free_and_retry(struct node *n)
{
    int attempt = setjmp(retry);

    free(n);
    if (attempt == 0)
        longjmp(retry, 1);
}

static void give_up(void)
{
    longjmp(retry, 1);
}

// expect: unknown unsupported
/*@ requires list(head, next) && head != NULL;
    ensures  list(head, next);
*/
void unwind_half_done(struct node *head)
{
    struct node *rest = head->next;

    if (setjmp(retry) != 0)
        return;
    head->next = head;
    give_up();
    head->next = rest;
}
