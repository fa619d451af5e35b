/* Slots, which are many pointer cells at once, and what is said of them: `lists`, `trees`, `owns`.
 * Slots are a union of singletons, one for each cell; see program/unions.h. */
#include "frontend/contract/checker.h"
#include "program/ranges.h"
#include "program/unions.h"

const Expr *check_pointers(Checker *checker, Node node)
{
    uint32_t size = checker->size;
    Operand operand = check_operand(checker, node);
    bool is_struct = operand.type && operand.type->kind == TYPE_STRUCT;
    const Expr *value = is_struct ? NULL : value_of(checker, node, operand);
    if (value && (value->sort == SORT_POINTER || (value->sort == SORT_SET && value->type)))
        return value;
    checker->size = size;
    return check_pointer(checker, node);
}

static const Variable *member_of(Checker *checker, const Expr *set)
{
    return arena_copy(checker->arena, &(Variable){.name = "n", .type = set->type},
                      sizeof(Variable));
}

const Expr *slots_of_field(Checker *checker, Operand field)
{
    Arena *arena = checker->arena;
    const Expr *set = field.expr;
    if (array_of_elements(set)) {
        const Expr *cell =
            expr_offset(arena, set->b->a, field.offset, pointer_to(checker, field.type));
        return expr_union_of(arena, set->variable, set->a,
                             expr_unary(arena, EXPR_SINGLETON, expr_load(arena, cell, field.type)));
    }
    const Variable *owner = member_of(checker, set);
    const Expr *address =
        expr_offset(arena, expr_bound(arena, owner), field.offset, pointer_to(checker, field.type));
    return expr_union_of(arena, owner, field.expr,
                         expr_unary(arena, EXPR_SINGLETON, expr_load(arena, address, field.type)));
}

/* The set as slots, or NULL if it is a plain one, in which no pointer can stand twice. */
static const Expr *proper_slots(Checker *checker, const Expr *set)
{
    const Expr *slots = as_union_of(checker->arena, set);
    const Expr *part = slots ? slots->b : NULL;
    if (!part || (part->kind != EXPR_SINGLETON &&
                  (part->kind != EXPR_OLD || part->a->kind != EXPR_SINGLETON)))
        return NULL;
    if (part->kind == EXPR_OLD)
        part = expr_unary(checker->arena, EXPR_SINGLETON, expr_old(checker->arena, part->a->a));
    return expr_union_of(checker->arena, slots->variable, slots->a, part);
}

const Expr *as_slots(Checker *checker, const Expr *set)
{
    const Expr *slots = proper_slots(checker, set);
    if (slots)
        return slots;
    const Variable *member = member_of(checker, set);
    return expr_union_of(
        checker->arena, member, set,
        expr_unary(checker->arena, EXPR_SINGLETON, expr_bound(checker->arena, member)));
}

const Expr *check_shapes_of_slots(Checker *checker, Node call, ExprKind kind, bool one_field)
{
    Arena *arena = checker->arena;
    Node first = part(call, call.at.syntax->items.items[0]);
    const Expr *roots = check_pointers(checker, first);
    if (roots->sort != SORT_SET)
        fail(checker, first,
             "'%s' takes slots, such as 'S->first' or 'a[0 .. n - 1]'; for one pointer use '%s'",
             call.at.syntax->token->text, one_field ? "list" : "tree");
    const Expr *slots = as_slots(checker, roots);
    const Expr *shape = check_shape_at(checker, call, kind, slots->b->a, one_field);
    const Expr *nodes = expr_shape(arena, EXPR_NODES, shape->a, NULL, shape->link);
    return expr_binary(
        arena, EXPR_AND, expr_quantifier(arena, EXPR_FORALL, slots->variable, slots->a, shape),
        expr_parts_are_apart(arena, expr_union_of(arena, slots->variable, slots->a, nodes)));
}

/* Structs of unrelated types do not overlap anyway. */
static bool may_coincide(const Expr *a, const Expr *b)
{
    const Type *x = a->type->target, *y = b->type->target;
    return x->kind != TYPE_STRUCT || y->kind != TYPE_STRUCT || type_holds_at(x, 0, y) ||
           type_holds_at(y, 0, x);
}

static const Expr *conjoin(Checker *checker, const Expr *so_far, const Expr *next)
{
    return so_far ? expr_binary(checker->arena, EXPR_AND, so_far, next) : next;
}

static const Expr *check_owned(Checker *checker, Node call, uint32_t position)
{
    const Expr *owned = check_pointers(checker, part(call, call.at.syntax->items.items[position]));
    return owned->sort == SORT_SET ? owned : expr_unary(checker->arena, EXPR_SINGLETON, owned);
}

/* Each pair checks its arguments afresh, so that the limit on size counts what the prover sees. */
const Expr *check_owns(Checker *checker, Node call)
{
    Arena *arena = checker->arena;
    const Expr *all = NULL;
    for (uint32_t second = 0; second < call.at.syntax->items.count; second++) {
        const Expr *owned = check_owned(checker, call, second),
                   *slots = proper_slots(checker, owned);
        const Expr *row = expr_unary(arena, EXPR_WHOLE, owned);
        if (slots)
            row = conjoin(checker, row, expr_parts_are_apart(arena, slots));
        for (uint32_t first = 0; first < second; first++) {
            const Expr *earlier = check_owned(checker, call, first);
            if (may_coincide(earlier, owned))
                row = conjoin(checker, row, expr_owned_apart(arena, earlier, owned));
        }
        all = conjoin(checker, all, row);
    }
    return all;
}
