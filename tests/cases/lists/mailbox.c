/* A queue built from small functions, each with its contract. */
#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct Msg {
    struct Msg *next;
    int prio;
    char *body;
} Msg;
typedef struct {
    Msg *head, *tail;
    size_t len;
} Mailbox;

/*@ define msgs(m) = nodes(m->head, next);
    define ok(m) = \valid(m) && list(m->head, next) &&
        (m->head == NULL ? m->tail == NULL : m->tail \in msgs(m) && m->tail->next == NULL);
*/

// expect: proved
/*@ assigns \nothing;
    ensures \result == NULL || (\fresh(\result) && \result->next == NULL && \result->prio == prio);
*/
Msg *msg_new(int prio)
{
    Msg *m = malloc(sizeof *m);
    if (m)
        *m = (Msg) { .prio = prio };
    return m;
}

// expect: proved
/*@ requires \valid(m);
    assigns {m};
    ensures \freed(m);
*/
void msg_free(Msg *m)
{
    free(m);
}

// expect: proved
/*@ ensures \result == NULL || (\fresh(\result) && ok(\result) && \result->head == NULL); */
Mailbox *box_new(void)
{
    return calloc(1, sizeof(Mailbox));
}

// expect: proved
/*@ requires ok(b) && \valid(m) && m \notin msgs(b);
    assigns *b, m->next, b->tail->next;
    ensures ok(b) && b->tail == m && msgs(b) == \old(msgs(b)) + {m};
*/
void box_put(Mailbox *b, Msg *m)
{
    m->next = NULL;
    *(b->tail ? &b->tail->next : &b->head) = m;
    b->tail = m;
    b->len++;
}

// expect: proved
/*@ requires ok(b);
    ensures ok(b) && \result == \old(b->head) && msgs(b) == \old(msgs(b)) - {\result};
    ensures \result == NULL || \valid(\result);
*/
Msg *box_get(Mailbox *b)
{
    Msg *m = b->head;
    if (m && !(b->head = m->next))
        b->tail = NULL;
    return m;
}

// expect: proved
/*@ requires ok(b);
    ensures ok(b) && \old(msgs(b)) <= msgs(b);
    ensures \result ==> \fresh(b->tail) && b->tail->prio == prio;
*/
bool box_send(Mailbox *b, int prio)
{
    Msg *m = msg_new(prio);
    if (!m)
        return false;
    box_put(b, m);
    return true;
}

// expect: proved
/*@ requires ok(a) && ok(b) && a != b && disjoint(msgs(a), msgs(b));
    ensures ok(a) && ok(b) && disjoint(msgs(a), msgs(b));
    ensures msgs(a) + msgs(b) == \old(msgs(a) + msgs(b));
*/
void box_forward(Mailbox *a, Mailbox *b)
{
    Msg *m = box_get(a);
    if (m)
        box_put(b, m);
}

// expect: proved
/*@ requires ok(b);
    ensures ok(b) && msgs(b) == \old(msgs(b));
*/
void box_rotate_twice(Mailbox *b)
{
    Msg *m = box_get(b);
    if (!m)
        return;
    box_put(b, m);
    m = box_get(b);
    box_put(b, m);
}

// expect: proved
/*@ ensures \result == 0 || \result == -1; */
int self_test(void)
{
    Mailbox b = { 0 };
    Msg *x = msg_new(1), *y = msg_new(2);
    int rc = -1;
    if (!x || !y)
        goto out;
    box_put(&b, x);
    box_put(&b, y);
    assert(b.tail == y);
    rc = 0;
out:
    if (x)
        msg_free(x);
    if (y)
        msg_free(y);
    return rc;
}

// expect: violated leak
/*@ ensures \result == NULL || ok(\result); */
Mailbox *box_with_greeting(void)
{
    Mailbox *b = box_new();
    if (!b || !box_send(b, 0))
        return NULL;
    return b;
}

// expect: proved
/*@ ensures \result == NULL || (ok(\result) && \result->head != NULL); */
Mailbox *box_with_hello(void)
{
    Mailbox *b = box_new();
    Msg *m = msg_new(0);
    if (!b || !m) {
        free(b);
        free(m);
        return NULL;
    }
    box_put(b, m);
    return b;
}

// expect: violated use-after-free
/*@ requires ok(b); */
int box_peek_drop(Mailbox *b)
{
    Msg *m = box_get(b);
    if (!m)
        return -1;
    msg_free(m);
    return m->prio;
}

// expect: violated requires
/*@ requires ok(b) && b->head != NULL; ensures ok(b); */
void box_repeat(Mailbox *b)
{
    box_put(b, b->head);
}

// expect: violated invalid-free
/*@ requires ok(b) && b->head == NULL; */
void box_probe(Mailbox *b)
{
    Msg probe = { 0 };
    box_put(b, &probe);
    msg_free(box_get(b));
}

// expect: proved
/*@ requires ok(b);
    ensures ok(b) && msgs(b) == \old(msgs(b) - {b->head}) && (\old(b->head) != NULL ==> \freed(\old(b->head)));
*/
void box_drop(Mailbox *b)
{
    Msg *m = box_get(b);
    if (m)
        msg_free(m);
}

// expect: proved
/*@ requires ok(b);
    ensures ok(b) && b->head == NULL && \freed(\old(msgs(b)));
*/
void box_clear(Mailbox *b)
{
    Msg *m = box_get(b);
    if (m == NULL)
        return;
    box_clear(b);
    msg_free(m);
}

// expect: proved
/*@ requires ok(b) && \valid(text);
    ensures ok(b);
*/
int box_post(Mailbox *b, const char *text)
{
    Msg *m = msg_new(0);
    if (!m)
        return -1;
    if (!(m->body = strdup(text))) {
        msg_free(m);
        return -1;
    }
    box_put(b, m);
    return 0;
}

// expect: violated leak
/*@ requires \valid(text); */
int box_try(const char *text)
{
    Msg *m = msg_new(0);
    if (!m)
        return -1;
    m->body = strdup(text);
    msg_free(m);
    return 0;
}
