/* The sizes of sets in formulas.
 *
 * A size is an unknown below 2^31, and what it has to do with the set is learnt from the models
 * that get it wrong. A sum of sizes with signs, such as |A| + |B| - |C|, is the sum over all nodes
 * of a weight: the node's memberships with those signs. If no node weighs less than 0, but for a
 * few named ones, the sum is at least what the named ones weigh. Whether any does is a question
 * about one arbitrary node, the probe, which the same formula answers. */
#ifndef HEAPCHECK_ABSTRACTION_ENCODE_COUNT_H
#define HEAPCHECK_ABSTRACTION_ENCODE_COUNT_H

#include "abstraction/encode/logic.h"

/* Of the sets of one type, so many take part in sums. */
enum { MAX_COUNTED_SETS = 32 };

/* A bit for each set of a census. */
typedef uint32_t SetMask;

typedef struct {
    const Set *set;
    const Type *pointee;
    Int size; /* of COUNT_WIDTH */
} CountedSet;

typedef struct {
    Ptr pointer;
    Bit is_member[MAX_COUNTED_SETS];
} CountedNode;

typedef VEC(CountedNode) CountedNodes;

/* The counted sets of one type. Neither they nor the names depend on the probe. */
typedef struct {
    const Type *pointee;
    VEC(CountedSet) sets;
    CountedNodes names;  /* those nearest to the program first */
    CountedNodes probes; /* the arbitrary node, and the members that it cannot stand for */
} Census;

typedef struct Counts {
    VEC(CountedSet) sets;
    VEC(Census) censuses;
    /* What a lemma may depend on, the most general first: bits that say something of the run and
     * nothing of a probe. Those from `first_comparison` on compare integers. */
    Indices circumstances;
    uint32_t first_comparison;
    /* Ways in which a probe can lie in the sets, under the circumstances of the last model. */
    VEC(struct VennRegion) regions;
    VEC(bool) last_circumstances;
} Counts;

/* count.c */

/* The mathematical integer of an EXPR_CARD. */
Scalar encode_card(Logic *logic, const Expr *expr, Context context);

/* Once nothing else names a node: adds the probes. Says whether there are any. */
bool counts_take_census(Logic *logic);

/* After the integers have been closed. */
void counts_close(Logic *logic);

/* count_lemma.c */

/* As circuit_solve, but a model whose sizes do not fit its sets is refuted, and the search goes on.
 * A model may still be returned if that takes too long. */
CircuitAnswer logic_solve(Logic *logic, const Bit *assumptions, size_t count,
                          uint64_t max_conflicts, Deadline deadline);

/* After a model: one like it, in which a probe lies in the sets in the `index`th way that was seen.
 * Says whether the circuit now has it. */
bool counts_show_region(Logic *logic, const Bit *assumptions, size_t count, uint32_t index,
                        Deadline deadline);

#endif
