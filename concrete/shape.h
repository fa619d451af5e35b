/* The predicates and sets that follow links. */
#ifndef HEAPCHECK_CONCRETE_SHAPE_H
#define HEAPCHECK_CONCRETE_SHAPE_H

#include "concrete/evaluate.h"

/* Why a shape predicate is false: the link `field` out of `node` leads to `target`. */
typedef enum {
    FLAW_NONE,
    FLAW_DEAD,   /* `node` is NULL if it is the root that is dead */
    FLAW_CYCLE,  /* back to a node on the way to it */
    FLAW_SHARED, /* to a node that another link leads to */
    FLAW_OPEN,   /* to NULL, in a ring */
    FLAW_BACK,   /* to a node whose back pointer is wrong */
} FlawKind;

typedef struct {
    FlawKind kind;
    Value node, target;
    int64_t field;
} Flaw;

bool shape_holds(Evaluator *evaluator, const Expr *expr, Want want);

/* Whether the predicate is a shape of one root, as all but `reach` between two nodes are. */
bool is_rooted_shape(const Expr *expr);

/* The first flaw of such a shape. */
Flaw shape_flaw(Evaluator *evaluator, const Expr *expr, Want want);

/* `nodes` or `segment`. `wants_live` if a set with a dead member is of no interest. */
MemberSet shape_members(Evaluator *evaluator, const Expr *expr, bool wants_live);

#endif
