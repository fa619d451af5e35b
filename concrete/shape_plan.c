/* Reads from a contract which nodes its shapes must, or must not, share.
 *
 * Only conjuncts count, since only they are sure to hold. */
#include "concrete/shape_plan.h"

#include "concrete/shape.h"
#include "program/expr.h"

typedef struct {
    Arena *arena;
    Survey *survey;
    const Function *function;
    bool is_ensured;
    VEC(const Expr *) conjuncts;
} Planner;

static void add_conjuncts(Planner *planner, const Expr *expr)
{
    if (expr->kind == EXPR_AND) {
        add_conjuncts(planner, expr->a);
        add_conjuncts(planner, expr->b);
    } else {
        VEC_PUSH(planner->arena, planner->conjuncts, expr);
    }
}

/* The position of the conjunct that gives the set a shape, or else their count. */
static uint32_t shape_of(const Planner *planner, const Expr *set)
{
    uint32_t position = 0;
    for (; position < planner->conjuncts.count; position++) {
        const Expr *shape = planner->conjuncts.items[position];
        if (set->kind == EXPR_NODES && is_rooted_shape(shape) && expr_equal(shape->a, set->a) &&
            link_equal(shape->link, set->link))
            break;
    }
    return position;
}

static void note_separation(Planner *planner, const Expr *disjoint)
{
    uint32_t a = shape_of(planner, disjoint->a), b = shape_of(planner, disjoint->b);
    if (a != b && a < planner->conjuncts.count && b < planner->conjuncts.count)
        VEC_PUSH(planner->arena, planner->survey->separations,
                 (ShapeSeparation){planner->conjuncts.items[a < b ? b : a],
                                   a < b ? disjoint->a : disjoint->b});
}

/* Whether it follows no links but those of old or of shapes before that position. */
static bool is_known_before(const Planner *planner, const Expr *expr, uint32_t position)
{
    if (!expr || expr->kind == EXPR_OLD)
        return true;
    if (expr->link)
        return shape_of(planner, expr) < position;
    return is_known_before(planner, expr->a, position) &&
           is_known_before(planner, expr->b, position) &&
           is_known_before(planner, expr->c, position);
}

static bool are_disjoint(const Planner *planner, const Expr *a, const Expr *b)
{
    VEC_EACH (conjunct, planner->conjuncts) {
        const Expr *expr = *conjunct;
        if (expr->kind == EXPR_DISJOINT && ((expr_equal(expr->a, a) && expr_equal(expr->b, b)) ||
                                            (expr_equal(expr->a, b) && expr_equal(expr->b, a))))
            return true;
    }
    return false;
}

static void note_inclusion(Planner *planner, const Expr *part, const Expr *whole, bool has_all)
{
    uint32_t position = shape_of(planner, part);
    if (part->kind == EXPR_UNION) {
        bool a_is_first = shape_of(planner, part->a) <= shape_of(planner, part->b);
        const Expr *first = a_is_first ? part->a : part->b, *rest = a_is_first ? part->b : part->a;
        bool splits = are_disjoint(planner, first, rest);
        note_inclusion(planner, first, whole, false);
        note_inclusion(planner, rest,
                       splits ? expr_binary(planner->arena, EXPR_DIFFERENCE, whole, first) : whole,
                       splits && has_all);
    } else if (position < planner->conjuncts.count && is_known_before(planner, whole, position)) {
        VEC_PUSH(planner->arena, planner->survey->confinements,
                 (Confinement){planner->function, planner->conjuncts.items[position], whole,
                               planner->is_ensured, has_all});
    }
}

static void plan(Planner *planner, const Clauses *clauses)
{
    VEC_EACH (clause, *clauses)
        add_conjuncts(planner, clause->predicate);
    VEC_EACH (conjunct, planner->conjuncts) {
        const Expr *expr = *conjunct;
        if (expr->kind == EXPR_SET_EQUAL || expr->kind == EXPR_SUBSET)
            note_inclusion(planner, expr->a, expr->b, expr->kind == EXPR_SET_EQUAL);
        if (expr->kind == EXPR_SET_EQUAL)
            note_inclusion(planner, expr->b, expr->a, true);
    }
}

void plan_required_shapes(Arena *arena, Survey *survey, const Function *function)
{
    Planner planner = {.arena = arena, .survey = survey, .function = function};
    plan(&planner, &function->contract->requires);
    VEC_EACH (conjunct, planner.conjuncts) {
        if ((*conjunct)->kind == EXPR_DISJOINT)
            note_separation(&planner, *conjunct);
        survey->has_branching_shape |=
            is_rooted_shape(*conjunct) && (*conjunct)->link->fields.count > 1;
    }
}

void plan_ensured_shapes(Arena *arena, Survey *survey, const Function *callee)
{
    plan(&(Planner){.arena = arena, .survey = survey, .function = callee, .is_ensured = true},
         &callee->contract->ensures);
}
