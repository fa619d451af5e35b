/* A general-purpose doubly linked list with void * payloads. */
#include <stdlib.h>

typedef struct DNode {
    struct DNode *prev;
    struct DNode *next;
    void *payload;
} DNode;

typedef struct DList {
    DNode *head;
    DNode *tail;
    unsigned long length;
} DList;

typedef struct Client {
    int fd;
    DNode *place;
} Client;

/*@ define members(l) = nodes(l->head, next);
  @ define wellFormed(l) = \valid(l) && dlist(l->head, next, prev) &&
  @     (l->head == NULL ? l->tail == NULL
  @                      : l->head->prev == NULL && l->tail \in members(l) && l->tail->next == NULL);
  @*/

// expect: proved
/*@ requires wellFormed(l);
  @ ensures wellFormed(l);
  @ ensures \result != NULL ==> \fresh(l->tail) && l->tail->payload == payload;
  @ ensures \result != NULL ==> members(l) == \old(members(l)) + {l->tail};
  @ ensures \result != NULL ==> l->length == \old(l->length) + 1;
  @*/
DList *dlistAppend(DList *l, void *payload) {
    DNode *n;

    if ((n = malloc(sizeof(*n))) == NULL) return NULL;
    n->payload = payload;
    n->next = NULL;
    n->prev = l->tail;
    if (l->tail) l->tail->next = n; else l->head = n;
    l->tail = n;
    l->length++;
    return l;
}

/* Nothing ties the length to the links. */
// expect: violated null-deref
/*@ requires wellFormed(l) && \valid(n) && n \notin members(l); */
void dlistLinkFirst(DList *l, DNode *n) {
    n->prev = NULL;
    n->next = l->head;
    if (l->length == 0) l->tail = n; else l->head->prev = n;
    l->head = n;
    l->length++;
}

// expect: proved
/*@ requires wellFormed(l) && n \in members(l);
  @ ensures wellFormed(l) && members(l) == \old(members(l)) - {n};
  @ ensures \result == \old(n->payload) && \freed(n);
  @*/
void *dlistTake(DList *l, DNode *n) {
    void *payload = n->payload;

    *(n->prev ? &n->prev->next : &l->head) = n->next;
    *(n->next ? &n->next->prev : &l->tail) = n->prev;
    free(n);
    l->length--;
    return payload;
}

// expect: violated ensures
/*@ requires wellFormed(l) && at \in members(l) && \valid(n) && n \notin members(l);
  @ ensures wellFormed(l) && members(l) == \old(members(l)) + {n};
  @*/
void dlistLinkAfter(DList *l, DNode *at, DNode *n) {
    n->prev = at;
    n->next = at->next;
    at->next = n;
    if (at->next != NULL) at->next->prev = n;
    if (l->tail == at) l->tail = n;
}

// expect: proved
/*@ requires wellFormed(l);
  @ ensures wellFormed(l) && \unchanged(members(l)) && l->head == \old(l->tail);
  @*/
void dlistRotate(DList *l) {
    DNode *last = l->tail;

    if (l->head == last) return;
    l->tail = last->prev;
    l->tail->next = NULL;
    l->head->prev = last;
    last->prev = NULL;
    last->next = l->head;
    l->head = last;
}

/* Joining an empty list loses the tail. */
// expect: violated ensures
/*@ requires wellFormed(l) && wellFormed(o) && l != o && disjoint(members(l), members(o));
  @ ensures wellFormed(l) && wellFormed(o) && members(l) == \old(members(l) + members(o));
  @*/
void dlistJoin(DList *l, DList *o) {
    if (o->head) o->head->prev = l->tail;
    if (l->tail) l->tail->next = o->head; else l->head = o->head;
    l->tail = o->tail;
    o->head = o->tail = NULL;
}

// expect: proved
/*@ requires wellFormed(l) && \valid(c);
  @ ensures wellFormed(l) && (\result == -1 || \result == fd);
  @*/
int registerClient(DList *l, Client *c, int fd) {
    if (dlistAppend(l, c) == NULL) return -1;
    c->fd = fd;
    c->place = l->tail;
    return fd;
}

// expect: proved
/*@ requires \valid(n) && \valid(c);
  @ ensures \result == fd && c->place == n;
  @*/
int throughPayload(DNode *n, Client *c, int fd) {
    n->payload = c;
    ((Client *)n->payload)->fd = fd;
    ((Client *)n->payload)->place = n;
    return c->fd;
}

// expect: violated leak
/*@ requires wellFormed(l);
  @ ensures wellFormed(l);
  @*/
int acceptClient(DList *l, int fd) {
    Client *c = malloc(sizeof(*c));

    if (c == NULL) return -1;
    c->fd = fd;
    c->place = NULL;
    return dlistAppend(l, c) ? 0 : -1;
}
