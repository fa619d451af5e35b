/* What runs and formulas both need to take a measure. */
#include "abstraction/ranking.h"

#include "program/expr.h"

typedef struct {
    Arena *arena;
    const Function *callee;
} RankedCaller;

static const Expr *as_local(void *context, const Expr *part)
{
    const RankedCaller *caller = context;
    if (part->kind != EXPR_PARAM)
        return NULL;
    return expr_new(caller->arena,
                    (Expr){.kind = EXPR_LOCAL,
                           .type = part->type,
                           .variable = caller->callee->parameters.items[part->number]});
}

const Expr *measure_at_call(Arena *arena, const Expr *measure, const Function *callee)
{
    return expr_rewrite(arena, measure, as_local, &(RankedCaller){arena, callee});
}
