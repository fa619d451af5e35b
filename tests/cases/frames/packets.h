/* The interface of a packet pool. Its contracts stand here, away from the bodies. */
#ifndef PACKETS_H
#define PACKETS_H

#include <stddef.h>

struct pkt {
  struct pkt *next;
  unsigned short len;
  unsigned char ttl;
};

/*@ define pkts(p) = nodes(p, next); */

/*@ assigns \nothing;
    ensures \result == NULL || (\fresh(\result) && \result->next == NULL && \result->len == len);
*/
struct pkt *pkt_alloc(unsigned short len);

/*@ requires list(chain, next);
    assigns  pkts(chain);
    ensures  \freed(\old(pkts(chain)));
*/
void pkt_free_chain(struct pkt *chain);

/*@ requires list(chain, next);
    assigns  pkts(chain)->ttl;
*/
void pkt_age(struct pkt *chain);

/* With no `assigns` and no body, it may change all that it reaches. */
/*@ requires list(chain, next); */
void pkt_trace(struct pkt *chain);

static inline struct pkt *pkt_behead(struct pkt *p)
{
  struct pkt *rest = p->next;
  p->next = NULL;
  return rest;
}

#endif
