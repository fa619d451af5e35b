#include "lwip/raw.h"

/*@ define blocks = nodes(raw_pcbs, next); */

/*@ requires list(raw_pcbs, next);
    ensures  list(raw_pcbs, next) && blocks == \old(blocks) + {\result};
    ensures  \result ==> \fresh(\result) && \result->protocol == protocol;
    // rare: six(raw_pcbs, next)
*/
struct raw_pcb *raw_new(u8_t protocol);

/*@ requires list(raw_pcbs, next) && block \in blocks;
    ensures  list(raw_pcbs, next) && blocks == \old(blocks) - {block} && \freed(block);
    // rare: six(raw_pcbs, next)
*/
void raw_remove(struct raw_pcb *block);
