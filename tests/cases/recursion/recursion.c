/* Recursion, plain and mutual, over lists and over trees of first children and siblings. */
#include <stdbool.h>
#include <stdlib.h>

typedef struct Pair { int head; struct Pair* tail; } Pair;

/*@ define cells(p) = nodes(p, tail); */

// expect: proved
/*@ requires list(todo, tail) && list(done, tail) && disjoint(cells(todo), cells(done));
    assigns  cells(todo)->tail;
    ensures  list(\result, tail) && cells(\result) == \old(cells(todo) + cells(done));
*/
Pair* revAppend(Pair* todo, Pair* done) {
  if (todo == NULL) return done;
  Pair* rest = todo->tail;
  todo->tail = done;
  return revAppend(rest, todo);
}

// expect: proved
/*@ requires list(p, tail);
    assigns  \nothing;
    ensures  \result <==> (\exists c \in cells(p); c->head == x);
*/
bool member(const Pair* p, int x) {
  return p != NULL && (p->head == x || member(p->tail, x));
}

// expect: violated null-deref
/*@ requires list(p, tail);
    assigns  \nothing;
*/
int countPairs(const Pair* p) {
  return p == NULL ? 0 : 1 + countPairs(p->tail->tail);
}

Pair* dropOne(Pair* p);

// expect: proved
/*@ requires list(p, tail);
    assigns  cells(p);
    ensures  \result == p && list(p, tail) && cells(p) <= \old(cells(p));
*/
Pair* keepOne(Pair* p) {
  if (p != NULL) p->tail = dropOne(p->tail);
  return p;
}

// expect: proved
/*@ requires list(p, tail);
    assigns  cells(p);
    ensures  list(\result, tail) && cells(\result) <= \old(cells(p)) - {p};
*/
Pair* dropOne(Pair* p) {
  if (p == NULL) return NULL;
  Pair* rest = p->tail;
  free(p);
  return keepOne(rest);
}

// expect: proved
/*@ requires list(a, tail) && list(b, tail) && disjoint(cells(a), cells(b));
    assigns  cells(a), cells(b);
    ensures  list(\result, tail) && cells(\result) == \old(cells(a) + cells(b));
*/
Pair* interleave(Pair* a, Pair* b) {
  if (a == NULL) return b;
  a->tail = interleave(b, a->tail);
  return a;
}

// The old first cell still points at the second.
// expect: violated ensures
/*@ requires list(p, tail);
    assigns  cells(p);
    ensures  list(\result, tail) && cells(\result) == \old(cells(p));
*/
Pair* flip(Pair* p) {
  if (p == NULL || p->tail == NULL) return p;
  Pair* second = p->tail;
  Pair* first = flip(second);
  second->tail = p;
  return first;
}

// A cell on the stack is handed to a callee that frees it.
// expect: violated invalid-free
/*@ requires list(p, tail); */
Pair* keepOdd(Pair* p) {
  Pair before = {0, p};
  return dropOne(&before);
}

typedef struct Json { struct Json* child; struct Json* sibling; int type; } Json;

// expect: proved
/*@ requires tree(j, child|sibling);
    assigns  nodes(j, child|sibling)->type;
    ensures  \forall n \in nodes(j, child|sibling); n->type == 0;
*/
void clearTypes(Json* j) {
  if (!j) return;
  j->type = 0;
  clearTypes(j->child);
  clearTypes(j->sibling);
}

// expect: violated ensures
/*@ requires tree(j, child|sibling);
    assigns  nodes(j, child|sibling);
    ensures  \freed(\old(nodes(j, child|sibling)));
*/
void deleteJson(Json* j) {
  if (!j) return;
  if (j->child) deleteJson(j->child);
  else deleteJson(j->sibling);
  free(j);
}
