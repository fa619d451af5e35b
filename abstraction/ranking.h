/* Lexicographic ranking functions: why a loop or a recursion ends.
 *
 * At each step some measure falls, and none before it rises. A set is finite and a machine's
 * integer has a least value, so that cannot go on for ever. */
#ifndef HEAPCHECK_ABSTRACTION_RANKING_H
#define HEAPCHECK_ABSTRACTION_RANKING_H

#include "program/program.h"

typedef struct {
    /* A set, an integer, or a FORALL that stands for the live objects of which its body holds. */
    const Expr *expr;
    /* Of an integer: */
    bool is_signed;
    bool is_reversed; /* it falls by getting greater */
    bool is_natural;  /* it falls only from a value that is not negative */
} Rank;

/* One measure for each function of a recursion, all of one kind; or just one for a loop. */
typedef const Rank *RankLevel;

typedef VEC(RankLevel) RankLevels;

typedef struct Ranking {
    RankLevels levels;
    const LoopHead *loop; /* of a flattened function; NULL for a recursion */
    Bindings bindings;    /* at that loop */
    VEC(const Function *) functions;
} Ranking;

enum { NOT_RANKED = UINT32_MAX };

/* Its place among the functions, or NOT_RANKED. It may be a flattened copy. */
static inline uint32_t ranking_position(const Ranking *ranking, const Function *function)
{
    for (uint32_t i = 0; i < ranking->functions.count; i++)
        if (ranking->functions.items[i]->id == function->id)
            return i;
    return NOT_RANKED;
}

/* The callee's measure as its caller sees it: with the callee's own Variable, as a local, in place
 * of each parameter. */
const Expr *measure_at_call(Arena *arena, const Expr *measure, const Function *callee);

#endif
