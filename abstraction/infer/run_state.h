/* The state at a loop's head in a concrete run, for a vocabulary to be evaluated in.
 *
 * A head state has room for few pointers. Of a larger heap it shows some objects, the landmarks:
 * those near the variables, the ends of their lists, and a few others. What reaches what among them
 * is still exact. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_RUN_STATE_H
#define HEAPCHECK_ABSTRACTION_INFER_RUN_STATE_H

#include "abstraction/infer/head_state.h"
#include "abstraction/infer/snapshot.h"

/* It lasts as long as the run's snapshots, and the machine must not go on while it is in use. Both
 * snapshots have the locals of `facts`. A heap with more objects than `shown_whole` is large. */
HeadState *run_state(Recorder *recorder, Machine *machine, const LoopFacts *facts,
                     const HeapSnapshot *now, const HeapSnapshot *at_loop_entry,
                     uint32_t shown_whole);

#endif
