#include "lwip/pbuf.h"

/*@ define chain(p) = nodes(p, next);
    define plain(p) = list(p, next) && \forall n \in chain(p); !(n->flags & PBUF_FLAG_IS_CUSTOM);
    define apart(a, b) = a && b && list(a, next) && list(b, next) && disjoint(chain(a), chain(b));
*/

/*@ requires list(p, next);
    ensures  p == NULL ==> \result == 0;
    assigns  \nothing;
    // rare: six(p, next)
*/
u16_t pbuf_clen(const struct pbuf *p);

/*@ requires apart(front, back);
    ensures  list(front, next) && chain(front) == \old(chain(front) + chain(back));
    assigns  chain(front)->next, chain(front)->tot_len;
    // rare: six(front, next)
*/
void pbuf_cat(struct pbuf *front, struct pbuf *back);

/*@ requires apart(front, back);
    ensures  list(front, next) && chain(front) == \old(chain(front) + chain(back));
    ensures  back->ref == \old(back->ref) + 1;
    // rare: six(front, next)
*/
void pbuf_chain(struct pbuf *front, struct pbuf *back);

/*@ requires p && plain(p);
    ensures  \valid(p) && p->next == NULL;
    ensures  \result ==> \result == \old(p->next);
    ensures  \old(p->next && p->next->ref > 1) ==> list(\old(p->next), next);
    // rare: six(p, next)
*/
struct pbuf *pbuf_dechain(struct pbuf *p);

/*@ requires list(p, next) && (rest ==> \valid(rest) && outside(rest, chain(p)));
    ensures  \result ==> \result \in chain(p) && (rest ==> *rest < \result->len);
    assigns  *rest;
    // rare: six(p, next)
*/
struct pbuf *pbuf_skip(struct pbuf *p, u16_t offset, u16_t *rest);

/*@ requires p && plain(p);
    ensures  \old(p->ref) == 1 <==> \freed(p);
    ensures  \forall n \in \old(chain(p));
                 \freed(n) || (list(n, next) && chain(n) == \old(chain(n)));
    assigns  chain(p);
    // rare: six(p, next)
*/
u8_t pbuf_free(struct pbuf *p);
