#include "lwip/udp.h"

/*@ define blocks = nodes(udp_pcbs, next); */

/*@ requires list(udp_pcbs, next) && \valid(block) && (address ==> \valid(address));
    ensures  list(udp_pcbs, next);
    ensures  blocks == (\result == ERR_OK ? \old(blocks) + {block} : \old(blocks));
    // rare: six(udp_pcbs, next)
*/
err_t udp_bind(struct udp_pcb *block, const ip_addr_t *address, u16_t port);

/*@ requires list(udp_pcbs, next) && \valid(block);
    ensures  list(udp_pcbs, next) && blocks == \old(blocks) - {block} && \freed(block);
    // rare: six(udp_pcbs, next)
*/
void udp_remove(struct udp_pcb *block);
