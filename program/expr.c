/* Constructors of Exprs, and their structural equality. */
#include "program/expr.h"

#include <assert.h>
#include <string.h>

static Sort sort_of(const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_EMPTY:
    case EXPR_SINGLETON:
    case EXPR_UNION:
    case EXPR_DIFFERENCE:
    case EXPR_INTERSECTION:
    case EXPR_UNION_OF:
    case EXPR_RANGE:
    case EXPR_NODES:
    case EXPR_SEGMENT:
        return SORT_SET;
    case EXPR_OLD:
    case EXPR_LOOP_ENTRY:
    case EXPR_HERE:
        return expr->a->sort;
    case EXPR_CHOICE:
        return expr->b->sort;
    default:
        if (!expr->type)
            return SORT_PREDICATE;
        return expr->type->kind == TYPE_POINTER ? SORT_POINTER : SORT_INT;
    }
}

const Expr *expr_new(Arena *arena, Expr fields)
{
    fields.sort = sort_of(&fields);
    return arena_copy(arena, &fields, sizeof fields);
}

const Expr *expr_truth(Arena *arena, bool value)
{
    return expr_new(arena, (Expr){.kind = EXPR_CONSTANT, .number = value});
}

const Expr *expr_constant(Arena *arena, const Type *type, int64_t number)
{
    if (type->size < 8)
        number &= (INT64_C(1) << (8 * type->size)) - 1;
    return expr_new(arena, (Expr){.kind = EXPR_CONSTANT, .type = type, .number = number});
}

int64_t expr_constant_value(const Expr *constant)
{
    assert(constant->kind == EXPR_CONSTANT);
    const Type *type = constant->type;
    if (!type || !type->is_signed || type->size >= 8)
        return constant->number;
    int64_t sign = INT64_C(1) << (8 * type->size - 1);
    return (constant->number ^ sign) - sign;
}

const Expr *expr_param(Arena *arena, const Type *type, int64_t position)
{
    return expr_new(arena, (Expr){.kind = EXPR_PARAM, .type = type, .number = position});
}

const Expr *expr_local(Arena *arena, const Variable *variable)
{
    return expr_new(arena,
                    (Expr){.kind = EXPR_LOCAL, .type = variable->type, .variable = variable});
}

const Expr *expr_bound(Arena *arena, const Variable *variable)
{
    return expr_new(arena,
                    (Expr){.kind = EXPR_BOUND, .type = variable->type, .variable = variable});
}

static bool is_member_address(const Expr *expr)
{
    return expr->kind == EXPR_OFFSET && expr->number >= 0 &&
           expr->type->target->kind != TYPE_VOID &&
           type_holds_at(expr->a->type->target, expr->number, expr->type->target);
}

const Expr *expr_offset(Arena *arena, const Expr *pointer, int64_t bytes, const Type *type)
{
    if (bytes >= 0 && is_member_address(pointer)) {
        bytes += pointer->number;
        pointer = pointer->a;
    }
    if (bytes == 0 && pointer->type == type)
        return pointer;
    return expr_new(arena,
                    (Expr){.kind = EXPR_OFFSET, .type = type, .a = pointer, .number = bytes});
}

const Expr *expr_load(Arena *arena, const Expr *address, const Type *type)
{
    return expr_new(arena, (Expr){.kind = EXPR_LOAD, .type = type, .a = address});
}

static const Expr *in_other_state(Arena *arena, ExprKind kind, const Expr *a)
{
    if (a->kind == EXPR_CONSTANT || a->kind == EXPR_PARAM)
        return a;
    return expr_new(arena, (Expr){.kind = kind, .type = a->type, .a = a});
}

const Expr *expr_old(Arena *arena, const Expr *a)
{
    return in_other_state(arena, EXPR_OLD, a);
}

const Expr *expr_loop_entry(Arena *arena, const Expr *a)
{
    return in_other_state(arena, EXPR_LOOP_ENTRY, a);
}

const Expr *expr_here(Arena *arena, const Expr *a)
{
    return in_other_state(arena, EXPR_HERE, a);
}

const Expr *expr_not(Arena *arena, const Expr *a)
{
    if (a->kind == EXPR_NOT)
        return a->a;
    if (a->kind == EXPR_OPERATOR && a->operator== OPERATOR_EQ)
        return expr_compare(arena, OPERATOR_NE, a->a, a->b);
    if (a->kind == EXPR_OPERATOR && a->operator== OPERATOR_NE)
        return expr_compare(arena, OPERATOR_EQ, a->a, a->b);
    return expr_new(arena, (Expr){.kind = EXPR_NOT, .a = a});
}

const Expr *expr_unary(Arena *arena, ExprKind kind, const Expr *a)
{
    const Type *type = kind == EXPR_SINGLETON ? a->type : NULL;
    return expr_new(arena, (Expr){.kind = kind, .type = type, .a = a});
}

const Expr *expr_binary(Arena *arena, ExprKind kind, const Expr *a, const Expr *b)
{
    Expr fields = {.kind = kind, .a = a, .b = b};
    if (sort_of(&fields) == SORT_SET)
        fields.type = a->type ? a->type : b->type;
    return expr_new(arena, fields);
}

static const Expr *operation_on(Arena *arena, Operator operation, const Type *type, const Expr *a,
                                const Expr *b)
{
    return expr_new(
        arena, (Expr){.kind = EXPR_OPERATOR, .operator= operation, .type = type, .a = a, .b = b});
}

const Expr *expr_compare(Arena *arena, Operator comparison, const Expr *a, const Expr *b)
{
    assert(comparison >= OPERATOR_EQ && comparison <= OPERATOR_SLE);
    return operation_on(arena, comparison, NULL, a, b);
}

const Expr *expr_arithmetic(Arena *arena, Operator operation, const Expr *a, const Expr *b)
{
    assert(operation <= OPERATOR_ASHR && a->type->size == b->type->size);
    return operation_on(arena, operation, a->type, a, b);
}

const Expr *expr_convert(Arena *arena, const Expr *a, const Type *type)
{
    if (a->type == type)
        return a;
    if (type->is_bool)
        a = expr_nonzero(arena, a);
    bool is_too_large = type->size == EXACT_SIZE && a->number < 0 && a->type && !a->type->is_signed;
    if (a->kind == EXPR_CONSTANT && !is_too_large)
        return expr_constant(arena, type, expr_constant_value(a));
    if (a->sort == SORT_PREDICATE)
        return operation_on(arena, OPERATOR_ZEXT, type, a, NULL);
    assert(a->type);
    if (a->type->size < type->size)
        return operation_on(arena, a->type->is_signed ? OPERATOR_SEXT : OPERATOR_ZEXT, type, a,
                            NULL);
    if (a->type->size > type->size)
        return operation_on(arena, OPERATOR_TRUNC, type, a, NULL);
    /* The same bits: operators, not types, say how they are read. */
    Expr retyped = *a;
    retyped.type = type;
    return expr_new(arena, retyped);
}

const Expr *expr_nonzero(Arena *arena, const Expr *a)
{
    if (a->sort == SORT_PREDICATE)
        return a;
    if (a->kind == EXPR_CONSTANT)
        return expr_truth(arena, a->number != 0);
    return expr_compare(arena, OPERATOR_NE, a, expr_constant(arena, a->type, 0));
}

const Expr *expr_choice(Arena *arena, const Expr *condition, const Expr *then,
                        const Expr *otherwise)
{
    bool untyped = !then->type || (then->sort == SORT_POINTER && then->kind == EXPR_CONSTANT);
    return expr_new(arena, (Expr){.kind = EXPR_CHOICE,
                                  .type = untyped ? otherwise->type : then->type,
                                  .a = condition,
                                  .b = then,
                                  .c = otherwise});
}

const Expr *expr_quantifier(Arena *arena, ExprKind kind, const Variable *variable, const Expr *set,
                            const Expr *body)
{
    return expr_new(arena, (Expr){.kind = kind, .variable = variable, .a = set, .b = body});
}

const Expr *expr_shape(Arena *arena, ExprKind kind, const Expr *a, const Expr *b, const Link *link)
{
    const Type *type = kind == EXPR_NODES || kind == EXPR_SEGMENT ? a->type : NULL;
    return expr_new(arena, (Expr){.kind = kind, .type = type, .a = a, .b = b, .link = link});
}

const Expr *expr_reach(Arena *arena, const Expr *from, const Expr *to, const Link *link)
{
    return expr_shape(arena, EXPR_REACH, from, to, link);
}

const Link *link_new(Arena *arena, const Type *node, int64_t offset)
{
    Link *link = NEW(arena, Link);
    link->node = node;
    VEC_PUSH(arena, link->fields, offset);
    return link;
}

bool link_equal(const Link *a, const Link *b)
{
    if (!a || !b)
        return a == b;
    return a->node == b->node && a->fields.count == b->fields.count &&
           memcmp(a->fields.items, b->fields.items, a->fields.count * sizeof(int64_t)) == 0;
}

/* The quantifiers that a comparison has passed, innermost first. */
typedef struct Pairing {
    const Variable *a, *b;
    const struct Pairing *outer;
} Pairing;

static bool same_variable(const Variable *a, const Variable *b, const Pairing *pairing)
{
    for (; pairing; pairing = pairing->outer)
        if (pairing->a == a || pairing->b == b)
            return pairing->a == a && pairing->b == b;
    return a == b;
}

/* A type counts where it changes the meaning: an integer's width, and what VALID asks for. */
static bool same_node(const Expr *a, const Expr *b)
{
    return a->kind == b->kind && a->sort == b->sort && a->number == b->number &&
           a->operator== b->operator&& a->global == b->global && a->function == b->function &&
           link_equal(a->link, b->link) &&
           (a->sort != SORT_INT || a->type->size == b->type->size) &&
           (a->kind != EXPR_VALID || a->a->type == b->a->type);
}

static bool equal_under(const Expr *a, const Expr *b, const Pairing *pairing)
{
    if (!a || !b)
        return a == b;
    if (!same_node(a, b) || !equal_under(a->a, b->a, pairing))
        return false;
    if (a->kind == EXPR_FORALL || a->kind == EXPR_EXISTS || a->kind == EXPR_UNION_OF)
        return a->variable->type == b->variable->type &&
               equal_under(a->b, b->b, &(Pairing){a->variable, b->variable, pairing});
    return same_variable(a->variable, b->variable, pairing) && equal_under(a->b, b->b, pairing) &&
           equal_under(a->c, b->c, pairing);
}

bool expr_equal(const Expr *a, const Expr *b)
{
    return equal_under(a, b, NULL);
}

const Expr *expr_rewrite(Arena *arena, const Expr *expr,
                         const Expr *(*replace)(void *context, const Expr *part), void *context)
{
    const Expr *replaced = expr ? replace(context, expr) : NULL;
    if (replaced || !expr)
        return replaced;
    Expr copy = *expr;
    copy.a = expr_rewrite(arena, expr->a, replace, context);
    copy.b = expr_rewrite(arena, expr->b, replace, context);
    copy.c = expr_rewrite(arena, expr->c, replace, context);
    bool same = copy.a == expr->a && copy.b == expr->b && copy.c == expr->c;
    return same ? expr : arena_copy(arena, &copy, sizeof copy);
}

typedef struct {
    const Variable *variable; /* NULL for \result */
    const Expr *value;
} Substitution;

static const Expr *substituted(void *context, const Expr *part)
{
    const Substitution *substitution = context;
    bool is_it = substitution->variable
                     ? part->kind == EXPR_BOUND && part->variable == substitution->variable
                     : part->kind == EXPR_RESULT;
    return is_it ? substitution->value : NULL;
}

const Expr *expr_substitute(Arena *arena, const Expr *expr, const Variable *variable,
                            const Expr *value)
{
    return expr_rewrite(arena, expr, substituted, &(Substitution){variable, value});
}
