/* What a caller still knows after a call. */
#include "packets.h"

struct netif {
  struct pkt *rx;
  struct pkt *tx;
  unsigned drops;
};

/*@ define netif_ok(n) = \valid(n) && list(n->rx, next) && list(n->tx, next) &&
                         disjoint(pkts(n->rx), pkts(n->tx));
*/

// expect: proved
/*@ requires netif_ok(nif);
    ensures  netif_ok(nif) && nif->rx == NULL && \unchanged(pkts(nif->tx));
*/
void
netif_flush_rx(struct netif *nif)
{
  pkt_free_chain(nif->rx);
  nif->rx = NULL;
}

// expect: proved
/*@ requires netif_ok(nif);
    assigns  pkts(nif->rx)->ttl, pkts(nif->tx)->ttl;
    ensures  netif_ok(nif) && \unchanged(pkts(nif->rx));
    ensures  \forall p \in pkts(nif->tx); \unchanged(p->len);
*/
void
netif_tick(struct netif *nif)
{
  pkt_age(nif->rx);
  pkt_age(nif->tx);
}

// expect: not-proved
/*@ requires netif_ok(nif) && nif->tx != NULL;
    ensures  \unchanged(nif->tx->ttl);
*/
void
netif_tick_tx(struct netif *nif)
{
  pkt_age(nif->tx);
}

// expect: not-proved
/*@ requires netif_ok(nif);
    ensures  netif_ok(nif);
*/
void
netif_debug(struct netif *nif)
{
  pkt_trace(nif->rx);
}

/* The chain runs into the part that the callee frees. */
// expect: proved
/*@ requires list(chain, next) && last \in pkts(chain);
    ensures  list(chain, next) && pkts(chain) == \old(pkts(chain) - pkts(last->next));
*/
void
pkt_truncate(struct pkt *chain, struct pkt *last)
{
  pkt_free_chain(last->next);
  last->next = NULL;
}

// expect: proved
/*@ requires netif_ok(nif);
    ensures  netif_ok(nif) && pkts(nif->rx) == \old(pkts(nif->rx) - {nif->rx});
*/
void
netif_drop(struct netif *nif)
{
  struct pkt *p = nif->rx;

  if (p != NULL) {
    nif->rx = pkt_behead(p);
    pkt_free_chain(p);
    nif->drops++;
  }
}

/* The whole chain is freed, not just its first packet. */
// expect: not-proved
/*@ requires netif_ok(nif);
    ensures  netif_ok(nif);
*/
void
netif_sent(struct netif *nif)
{
  struct pkt *p = nif->tx;

  if (p != NULL) {
    nif->tx = p->next;
    pkt_free_chain(p);
  }
}

// expect: proved
/*@ requires netif_ok(nif);
    assigns  nif->tx;
    ensures  netif_ok(nif) && (\result == 0 ==> nif->tx->len == 64);
*/
int
netif_probe(struct netif *nif)
{
  struct pkt *p = pkt_alloc(64);

  if (p == NULL) {
    return -1;
  }
  p->next = nif->tx;
  nif->tx = p;
  return 0;
}

// expect: not-proved
/*@ requires netif_ok(nif); */
int
netif_probe_twice(struct netif *nif)
{
  struct pkt *a = pkt_alloc(64), *b = pkt_alloc(64);

  if (a == NULL || b == NULL) {
    return -1;
  }
  a->next = b;
  b->next = nif->tx;
  nif->tx = a;
  return 0;
}

// expect: proved
/*@ requires \valid(p);
    ensures  p->ttl == 255;
*/
static void
pkt_refresh(struct pkt *p)
{
  p->ttl = 255;
}

/* The callee has no `assigns`; its body shows that it leaves links alone. */
// expect: proved
/*@ requires netif_ok(nif) && nif->tx != NULL;
    ensures  netif_ok(nif) && nif->tx->ttl == 255;
*/
void
netif_refresh(struct netif *nif)
{
  pkt_refresh(nif->tx);
}

// expect: violated assigns
/*@ requires netif_ok(nif) && nif->tx != NULL;
    assigns  nif->tx->len;
*/
void
netif_clip(struct netif *nif)
{
  nif->tx->len = 0;
  pkt_refresh(nif->tx);
}

// expect: violated requires
/*@ requires netif_ok(nif); */
void
netif_refresh_rx(struct netif *nif)
{
  pkt_refresh(nif->rx);
}

/*@ requires \valid(p);
    assigns  p->len;
    ensures  p->len <= 1500;
    trusted;
*/
static void
hw_clamp(struct pkt *p)
{
  __asm__ volatile("" : : "r"(p) : "memory");
  if (p->len > 1500) {
    p->len = 1500;
  }
}

// expect: proved
/*@ requires netif_ok(nif) && nif->tx != NULL;
    ensures  netif_ok(nif) && nif->tx->len < 2000;
*/
void
netif_start(struct netif *nif)
{
  hw_clamp(nif->tx);
}
