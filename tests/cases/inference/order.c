/* What follows from the order of neighbours, and what does not. */
#include <stdbool.h>
#include <stddef.h>

struct mark {
    struct mark *next, *other;
    int at;
};

/*@ define marks(h) = nodes(h, next);
    define rising(h) = list(h, next) && \forall m \in marks(h); m->next ==> m->at <= m->next->at;
    define falling(h) = list(h, next) && \forall m \in marks(h); !m->next || m->at > m->next->at;
*/

// expect: proved
/*@ requires rising(h) && h;
    ensures  \forall m \in marks(h); \result <= m->at;
*/
int least(struct mark *h) { return h->at; }

// expect: proved
/*@ requires falling(h);
    ensures  \forall a, b \in marks(h); a != b ==> a->at != b->at;
*/
void all_differ(struct mark *h) {}

// expect: violated ensures
/*@ requires rising(h);
    ensures  \forall a, b \in marks(h); a != b ==> a->at != b->at;
*/
void may_repeat(struct mark *h) {}

// expect: violated ensures
/*@ requires list(h, next) && \forall m \in marks(h); m->next ==> m->at != m->next->at;
    ensures  \forall a, b \in marks(h); a != b ==> a->at != b->at;
*/
void neighbours_differ(struct mark *h) {}

// expect: violated ensures
/*@ requires list(h, next) && h && \forall m \in marks(h); m->other ==> m->at <= m->other->at;
    ensures  \forall m \in marks(h); \result <= m->at;
*/
int ordered_by_another_link(struct mark *h) { return h->at; }

// expect: proved
/*@ requires rising(h);
    assigns  \nothing;
    ensures  \result <==> \exists m \in marks(h); m->at == at;
*/
bool is_marked(const struct mark *h, int at)
{
    while (h && h->at < at)
        h = h->next;
    return h && h->at == at;
}
