#include "uv.h"

typedef struct uv__queue Queue;

/*@ define queue(h) = dring(h, next, prev);
    define all(h) = nodes(h, next);
    define items(h) = all(h) - {h};
*/

/*@ requires \valid(h);
    ensures  queue(h) && items(h) == \empty;
    assigns  h->next, h->prev;
    // rare: any_number == RARE
*/
static inline void uv__queue_init(Queue *h);

/*@ requires queue(h);
    ensures  \result <==> items(h) == \empty;
    assigns  \nothing;
    // rare: six_around(h, next)
*/
static inline int uv__queue_empty(const Queue *h);

/*@ requires queue(h);
    ensures  \result \in all(h) && \result->prev == h;
    assigns  \nothing;
    // rare: six_around(h, next)
*/
static inline Queue *uv__queue_head(const Queue *h);

/*@ requires queue(n);
    ensures  \result \in all(n) && \result->prev == n;
    assigns  \nothing;
    // rare: six_around(n, next)
*/
static inline Queue *uv__queue_next(const Queue *n);

/*@ requires queue(h) && queue(from) && disjoint(all(h), all(from));
    ensures  queue(h) && items(h) == \old(items(h) + items(from));
    // rare: six_around(from, next)
*/
static inline void uv__queue_add(Queue *h, Queue *from);

/*@ requires queue(h) && at \in items(h) && \valid(to) && to \notin all(h);
    ensures  queue(h) && all(h) == \old(segment(h, at, next));
    ensures  queue(to) && items(to) == \old(segment(at, h, next));
    // rare: six_around(h, next)
*/
static inline void uv__queue_split(Queue *h, Queue *at, Queue *to);

/*@ requires queue(h) && \valid(to) && to \notin all(h);
    ensures  queue(h) && items(h) == \empty && queue(to) && items(to) == \old(items(h));
    // rare: six_around(h, next)
*/
static inline void uv__queue_move(Queue *h, Queue *to);

/*@ requires queue(h) && \valid(n) && n \notin all(h);
    ensures  queue(h) && items(h) == \old(items(h)) + {n} && h->next == n;
    // rare: six_around(h, next)
*/
static inline void uv__queue_insert_head(Queue *h, Queue *n);

/*@ requires queue(h) && \valid(n) && n \notin all(h);
    ensures  queue(h) && items(h) == \old(items(h)) + {n} && h->prev == n;
    // rare: six_around(h, next)
*/
static inline void uv__queue_insert_tail(Queue *h, Queue *n);

/*@ requires queue(n) && n->next != n;
    ensures  queue(\old(n->next)) && all(\old(n->next)) == \old(all(n)) - {n};
    // rare: six_around(n, next)
*/
static inline void uv__queue_remove(Queue *n);
