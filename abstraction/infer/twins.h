/* Twins: pieces that have the same code and the same kinds of heads, but for the numbers in them.
 * What proves one of them most likely proves the others. That is only a hint, since the verdict
 * comes from asking each piece. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_TWINS_H
#define HEAPCHECK_ABSTRACTION_INFER_TWINS_H

#include "abstraction/infer/fingerprint.h"

/* For each piece, the first of its twins, which may be itself. `heads` has an entry for each
 * loop. */
const uint32_t *find_twins(Arena *arena, const Body *body, const Fingerprints *const *heads);

#endif
