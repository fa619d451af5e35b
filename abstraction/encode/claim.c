/* Predicates with quantifiers in them, for one side. */
#include "abstraction/encode/quantifier.h"

#include "program/unions.h"

static bool find_quantifier(Logic *logic, const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_NOT:
    case EXPR_OLD:
    case EXPR_LOOP_ENTRY:
    case EXPR_HERE:
        return is_quantified(logic, expr->a);
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_IMPLIES:
    case EXPR_IFF:
    case EXPR_CHOICE:
        return is_quantified(logic, expr->a) || is_quantified(logic, expr->b) ||
               (expr->c && is_quantified(logic, expr->c));
    case EXPR_VALID:
    case EXPR_FRESH:
    case EXPR_FREED:
    case EXPR_WHOLE:
        return expr->a->sort == SORT_SET;
    case EXPR_DAG:
        return expr->link->fields.count > 1;
    case EXPR_CONSTANT:
    case EXPR_STRING:
    case EXPR_OPERATOR:
    case EXPR_MEMBER:
    case EXPR_REACH:
    case EXPR_REACH1:
        return false;
    default:
        return true;
    }
}

bool is_quantified(Logic *logic, const Expr *expr)
{
    if (expr->kind < EXPR_NOT && expr->kind != EXPR_OLD && expr->kind != EXPR_LOOP_ENTRY &&
        expr->kind != EXPR_HERE)
        return false;
    if (expr->kind > EXPR_CHOICE)
        return find_quantifier(logic, expr);
    uint64_t address = (uintptr_t)expr;
    TableKey key = {(uint32_t)address, (uint32_t)(address >> 32), 0};
    uint32_t found;
    if (table_get(&logic->quantified, key, &found))
        return found;
    return table_put(logic->arena, &logic->quantified, key, find_quantifier(logic, expr));
}

typedef struct {
    const Expr *expr;
    bool wanted;
} SignedExpr;

/* It takes only one of the two to refute a conjunction, so they share their fresh names. */
static Bit claim_both(Logic *logic, SignedExpr a, SignedExpr b, Side side, Context context)
{
    uint32_t start = logic->skolems_in_use;
    Bit first = claim(logic, a.expr, a.wanted, side, context);
    uint32_t used = logic->skolems_in_use;
    logic->skolems_in_use = start;
    Bit second = claim(logic, b.expr, b.wanted, side, context);
    if (used > logic->skolems_in_use)
        logic->skolems_in_use = used;
    return bit_and(logic->circuit, first, second);
}

/* The second counts only if the first can be read. */
static Bit claim_either(Logic *logic, SignedExpr a, SignedExpr b, Side side, Context context)
{
    Bit first = claim(logic, a.expr, a.wanted, side, context);
    bool can_skip =
        is_quantified(logic, a.expr) &&
        (side == SIDE_ASSUME || !expr_has(a.expr, KIND(EXPR_LOAD) | KIND(EXPR_OPERATOR)));
    Bit second = can_skip ? claim(logic, b.expr, b.wanted, side, context)
                          : claim_both(logic, (SignedExpr){a.expr, !a.wanted}, b, side, context);
    return bit_or(logic->circuit, first, second);
}

static Bit claim_cases(Logic *logic, const Expr *condition, SignedExpr then, SignedExpr otherwise,
                       Side side, Context context)
{
    uint32_t start = logic->skolems_in_use;
    Bit first = claim_both(logic, (SignedExpr){condition, true}, then, side, context);
    uint32_t used = logic->skolems_in_use;
    if (!is_quantified(logic, condition))
        logic->skolems_in_use = start;
    Bit second = claim_both(logic, (SignedExpr){condition, false}, otherwise, side, context);
    if (used > logic->skolems_in_use)
        logic->skolems_in_use = used;
    return bit_or(logic->circuit, first, second);
}

static Bit as_wanted(const Property *property, Bit holds)
{
    return property->wanted ? holds : bit_not(holds);
}

static Bit body_at(Logic *logic, const Property *property, Ptr member, Side side)
{
    return claim(logic, property->expr, property->wanted, side,
                 context_binding(logic, property->context, property->variable, member));
}

static Bit readable_at(Logic *logic, const Property *property, Ptr member, Side side)
{
    Context context = context_binding(logic, property->context, property->variable, member);
    Bit is_true = claim(logic, property->expr, true, side, context);
    return bit_or(logic->circuit, is_true, claim(logic, property->expr, false, side, context));
}

/* Only inferred invariants have sets of plain data, and there a member stands for its whole object.
 * Its position must not count: a fresh name has no known one, so a fact that was proved of such a
 * name would be assumed of `p - 1`, where it is false. */
static Bit is_outside(Logic *logic, Ptr p, Ptr member, const Type *type)
{
    Pointers *pointers = &logic->pointers;
    Bit is_inside = type->kind == TYPE_STRUCT ? ptr_is_within(pointers, p, member, type)
                                              : ptr_same_object(pointers, p, member);
    return bit_or(logic->circuit, ptr_stems_from_null(pointers, p), bit_not(is_inside));
}

static Bit set_property_at(Logic *logic, const Property *property, Ptr member, Side side)
{
    const Expr *expr = property->expr;
    (void)side;
    switch (expr->kind) {
    case EXPR_OUTSIDE:
        return as_wanted(property,
                         is_outside(logic, property->pointer, member, expr->b->type->target));
    case EXPR_SUBSET:
        return as_wanted(property, set_holds(logic, property->b, member));
    case EXPR_DISJOINT:
        return as_wanted(property, bit_not(set_holds(logic, property->b, member)));
    case EXPR_SET_EQUAL: {
        Bit in_a = set_holds(logic, property->a, member);
        return as_wanted(property,
                         bit_and(logic->circuit, in_a, set_holds(logic, property->b, member)));
    }
    default:
        return as_wanted(property, pointer_has_status(logic, expr->kind, member,
                                                      expr->a->type->target, property->context));
    }
}

/* Each of these predicates says that all members of some set have a property. */
static Bit claim_of_sets(Logic *logic, const Expr *expr, bool wanted, Side side, Context context)
{
    Property property = {.at = set_property_at, .wanted = wanted, .context = context, .expr = expr};
    const Type *type = expr->kind != EXPR_OUTSIDE && expr->a->type ? expr->a->type
                       : expr->b                                   ? expr->b->type
                                                                   : NULL;
    property.a = evaluate_set(logic, expr->a, context);
    property.b = expr->b ? evaluate_set(logic, expr->b, context) : property.a;
    property.pointer = property.a->start;
    const Set *domain = expr->kind == EXPR_OUTSIDE ? property.b : property.a;
    if (expr->kind == EXPR_SET_EQUAL)
        domain =
            arena_copy(logic->arena, &(Set){.kind = EXPR_UNION, .a = property.a, .b = property.b},
                       sizeof(Set));
    Bit is_readable = bit_and(logic->circuit, property.a->is_readable, property.b->is_readable);
    if (expr->kind == EXPR_OUTSIDE)
        ptr_mention(&logic->pointers, property.pointer);
    if (!type)
        return wanted ? is_readable : BIT_FALSE;
    return bit_and(logic->circuit, is_readable,
                   (wanted ? for_all : for_some)(logic, domain, type->target, property, side));
}

/* An assumed conjunction is instantiated part by part, since each has its own triggers. */
static Bit assume_of_all(Logic *logic, const Set *domain, Property property)
{
    Exprs parts = {0};
    Bit holds = BIT_TRUE;
    if (property.wanted)
        expr_list_conjuncts(logic->arena, property.expr, &parts);
    else
        VEC_PUSH(logic->arena, parts, property.expr);
    VEC_EACH (part, parts) {
        property.expr = *part;
        if (!domain || domain->kind != EXPR_RANGE)
            note_back_links(logic, domain, &property, SIDE_ASSUME);
        holds =
            bit_and(logic->circuit, holds,
                    for_all(logic, domain, property.variable->type->target, property, SIDE_ASSUME));
    }
    return holds;
}

static Bit claim_quantifier(Logic *logic, const Expr *expr, bool wanted, Side side, Context context)
{
    Property property = {.at = body_at,
                         .wanted = wanted,
                         .context = context,
                         .expr = expr->b,
                         .variable = expr->variable};
    const Set *domain = expr->a ? evaluate_set(logic, expr->a, context) : NULL;
    const Type *pointee = expr->variable->type->target;
    Bit holds;
    if ((expr->kind == EXPR_FORALL) != wanted) {
        holds = side == SIDE_ASSUME && expr->number == NAMES_PART
                    ? for_some_owner(logic, domain, expr, property)
                    : for_some(logic, domain, pointee, property, side);
        property.at = readable_at;
        if (side == SIDE_PROVE && expr_has(expr->b, KIND(EXPR_LOAD)))
            holds = bit_and(logic->circuit, holds, for_all(logic, domain, pointee, property, side));
    } else if (side == SIDE_ASSUME) {
        const Expr *more = wanted && pointee ? follows_by_induction(logic->arena, expr) : NULL;
        holds = assume_of_all(logic, domain, property);
        if (more)
            holds = bit_and(logic->circuit, holds, claim(logic, more, true, side, context));
    } else {
        if (pointee)
            note_back_links(logic, domain, &property, side);
        holds = for_all(logic, domain, pointee, property, side);
    }
    return bit_and(logic->circuit, holds, domain ? domain->is_readable : BIT_TRUE);
}

/* Of a set that the formula has lost track of, nothing is assumed and nothing proved. */
static Bit claim_of_members(Logic *logic, const Expr *expr, bool wanted, Side side, Context context)
{
    Bit outer = logic->is_lost;
    logic->is_lost = BIT_FALSE;
    Bit holds = (expr->variable ? claim_quantifier
                 : expr->link   ? claim_shape
                                : claim_of_sets)(logic, expr, wanted, side, context);
    holds = bit_choose(logic->circuit, logic->is_lost, side == SIDE_ASSUME ? BIT_TRUE : BIT_FALSE,
                       holds);
    logic->is_lost = outer;
    return holds;
}

Bit claim(Logic *logic, const Expr *expr, bool wanted, Side side, Context context)
{
    if (!is_quantified(logic, expr)) {
        Truth truth = evaluate_truth(logic, expr, context);
        return bit_and(logic->circuit, truth.is_readable,
                       wanted ? truth.is_true : bit_not(truth.is_true));
    }
    SignedExpr a = {expr->a, wanted}, b = {expr->b, wanted};
    switch (expr->kind) {
    case EXPR_NOT:
        return claim(logic, expr->a, !wanted, side, context);
    case EXPR_OLD:
    case EXPR_LOOP_ENTRY:
    case EXPR_HERE:
        return claim(logic, expr->a, wanted, side, context_within(context, expr->kind));
    case EXPR_AND:
        return (wanted ? claim_both : claim_either)(logic, a, b, side, context);
    case EXPR_OR:
        return (wanted ? claim_either : claim_both)(logic, a, b, side, context);
    case EXPR_IMPLIES:
        return (wanted ? claim_either : claim_both)(logic, (SignedExpr){expr->a, !wanted}, b, side,
                                                    context);
    case EXPR_IFF:
        return claim_cases(logic, expr->a, b, (SignedExpr){expr->b, !wanted}, side, context);
    case EXPR_CHOICE:
        return claim_cases(logic, expr->a, b, (SignedExpr){expr->c, wanted}, side, context);
    default:
        return claim_of_members(logic, expr, wanted, side, context);
    }
}

Bit clause_assumed(Logic *logic, const Expr *clause, const Scope *scope)
{
    return claim(logic, clause, true, SIDE_ASSUME, context_of(scope));
}

Bit clause_proved(Logic *logic, const Expr *clause, const Scope *scope)
{
    logic->shares_skolems = true;
    logic->skolems_in_use = 0;
    Bit holds = claim(logic, clause, true, SIDE_PROVE, context_of(scope));
    logic->shares_skolems = false;
    return holds;
}
