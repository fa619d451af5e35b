/* Expressions that need no quantifier, exactly. */
#include <assert.h>

#include "abstraction/encode/logic.h"

#include "abstraction/analysis/cast.h"
#include "abstraction/encode/array.h"
#include "abstraction/encode/axioms.h"
#include "abstraction/encode/count.h"
#include "abstraction/encode/elements.h"
#include "abstraction/encode/offset.h"
#include "abstraction/encode/unions.h"
#include "program/expr_walk.h"

Context context_binding(Logic *logic, Context context, const Variable *variable, Ptr value)
{
    Bound *bound = NEW(logic->arena, Bound);
    *bound = (Bound){variable, value, context.bound};
    context.bound = bound;
    return context;
}

Context context_within(Context context, ExprKind kind)
{
    const Scope *scope = context.scope;
    context.state = kind == EXPR_OLD    ? scope->old
                    : kind == EXPR_HERE ? scope->now
                                        : scope->loop_entry;
    if (kind != EXPR_OLD)
        context.at_loop_entry = kind == EXPR_LOOP_ENTRY;
    return context;
}

static uint32_t width_of(const Expr *expr)
{
    return expr->sort == SORT_POINTER     ? 0
           : expr->sort == SORT_PREDICATE ? 1
                                          : 8 * (uint32_t)expr->type->size;
}

/* The code keeps a _Bool in one bit and a contract in eight. */
static Scalar as_declared(Logic *logic, const Expr *expr, Term term)
{
    uint32_t width = width_of(expr);
    if (width == term.width)
        return (Scalar){term, BIT_TRUE};
    if (width == 0 || term.width == 0)
        return (Scalar){{width ? int_unknown(&logic->integers, width) : NULL_PTR, width},
                        bit_new(logic->circuit)};
    Operator conversion = width < term.width                        ? OPERATOR_TRUNC
                          : expr->type->is_signed && term.width > 1 ? OPERATOR_SEXT
                                                                    : OPERATOR_ZEXT;
    return (Scalar){{int_convert(&logic->integers, conversion, term.id, width), width}, BIT_TRUE};
}

static Scalar evaluate_local(Logic *logic, const Expr *expr, Context context)
{
    VEC_EACH (local, context.scope->locals) {
        if (local->variable != expr->variable || (expr->kind == EXPR_ADDRESS && !local->in_memory))
            continue;
        Term term = context.at_loop_entry ? local->at_loop_entry : local->value;
        if (expr->kind == EXPR_LOCAL && local->in_memory)
            term = heap_read(&logic->heap,
                             context.at_loop_entry ? context.scope->loop_entry : context.scope->now,
                             term.id, width_of(expr));
        return as_declared(logic, expr, term);
    }
    logic->unbound = expr->variable;
    return as_declared(logic, expr, (Term){NULL_PTR, 0});
}

/* Data that is there, but that an access of this width is not followed into. */
static bool is_opaque(const void *width, Place place)
{
    return place_is_in_bytes(place) && !place_takes(place, *(const uint32_t *)width);
}

void lose_track_if(Logic *logic, Bit condition)
{
    logic->is_lost = bit_or(logic->circuit, logic->is_lost, condition);
}

/* Sets `worst` to the least sure of the moves on the way. */
static Scalar evaluate_address(Logic *logic, const Expr *expr, Context context, Move *worst)
{
    if (expr->kind != EXPR_OFFSET)
        return encode_scalar(logic, expr, context);
    Scalar base = evaluate_address(logic, expr->a, context, worst);
    const Type *from = expr->a->type->target;
    if (expr->number >= from->size && types_have(&logic->body->universe.indexed, from)) {
        base.term.id = index_pointer(logic, base.term.id, from,
                                     exact_constant(&logic->pointers, expr->number / from->size));
        base.term.id = ptr_move(&logic->pointers, base.term.id, expr->number % from->size);
        return base;
    }
    *worst = move_of(expr) > *worst ? move_of(expr) : *worst;
    base.term.id = ptr_move(&logic->pointers, base.term.id, expr->number);
    VEC_EACH (disguise, logic->body->disguises)
        if (disguise->whole == expr->type->target && expr->a->type->target->kind == TYPE_VOID)
            lose_track_if(logic, ptr_fits(&logic->pointers, base.term.id, disguise->header));
    return base;
}

static Scalar evaluate_offset(Logic *logic, const Expr *expr, Context context)
{
    Move worst = MOVE_INWARD;
    Scalar moved = evaluate_address(logic, expr, context, &worst);
    Pointers *pointers = &logic->pointers;
    if (worst == MOVE_ASTRAY)
        lose_track_if(logic,
                      bit_not(bit_or(logic->circuit, ptr_is_null(pointers, moved.term.id),
                                     ptr_fits(pointers, moved.term.id, expr->type->target))));
    return moved;
}

static Scalar evaluate_index(Logic *logic, const Expr *expr, Context context)
{
    Scalar array = encode_scalar(logic, expr->a, context),
           index = encode_scalar(logic, expr->b, context);
    return (Scalar){{index_pointer(logic, array.term.id, expr->type->target, index.term.id), 0},
                    bit_and(logic->circuit, array.is_readable, index.is_readable)};
}

static Scalar evaluate_load(Logic *logic, const Expr *expr, Context context)
{
    Move worst = MOVE_INWARD;
    Scalar address = evaluate_address(logic, expr->a, context, &worst);
    uint32_t width = width_of(expr);
    Bit can_read = heap_can_access(&logic->heap, context.state, address.term.id, width);
    can_read = bit_and(logic->circuit, can_read,
                       is_in_bounds(logic, expr->a, address.term.id, expr->type->size));
    Term value = heap_read(&logic->heap, context.state, address.term.id, width);
    Bit is_unseen = worst >= MOVE_VIEW
                        ? bit_not(heap_has_cell(&logic->heap, address.term.id, width))
                        : ptr_is_at(&logic->pointers, address.term.id, is_opaque, &width);
    if (is_unseen != BIT_FALSE)
        lose_track_if(logic, bit_and(logic->circuit, is_unseen,
                                     heap_is_live(&logic->heap, context.state, address.term.id)));
    return (Scalar){value, bit_and(logic->circuit, address.is_readable, can_read)};
}

static Scalar evaluate_operator(Logic *logic, const Expr *expr, Context context)
{
    uint32_t width = width_of(expr);
    Scalar a = encode_scalar(logic, expr->a, context);
    if (expr->operator>= OPERATOR_ZEXT)
        return (Scalar){{int_convert(&logic->integers, expr->operator, a.term.id, width), width},
                        a.is_readable};
    Scalar b = encode_scalar(logic, expr->b, context);
    Bit is_readable = bit_and(logic->circuit, a.is_readable, b.is_readable);
    if (expr->operator>= OPERATOR_UDIV && expr->operator<= OPERATOR_SREM)
        is_readable =
            bit_and(logic->circuit, is_readable, int_nonzero(&logic->integers, b.term.id));
    return (Scalar){{int_arithmetic(&logic->integers, expr->operator, a.term.id, b.term.id), width},
                    is_readable};
}

static Bit readable_choice(Logic *logic, Truth condition, Bit then, Bit otherwise)
{
    return bit_and(logic->circuit, condition.is_readable,
                   bit_choose(logic->circuit, condition.is_true, then, otherwise));
}

static Scalar pointer_scalar(Ptr p)
{
    return (Scalar){{p, 0}, BIT_TRUE};
}

Scalar encode_scalar(Logic *logic, const Expr *expr, Context context)
{
    if (expr->sort == SORT_PREDICATE) {
        Truth truth = evaluate_truth(logic, expr, context);
        return (Scalar){{int_from_bit(&logic->integers, truth.is_true, 1), 1}, truth.is_readable};
    }
    switch (expr->kind) {
    case EXPR_CONSTANT:
        if (expr->sort == SORT_POINTER)
            return pointer_scalar(ptr_constant(&logic->pointers, expr->number));
        return (Scalar){{int_constant(&logic->integers, width_of(expr), (uint64_t)expr->number),
                         width_of(expr)},
                        BIT_TRUE};
    case EXPR_PARAM:
        return as_declared(logic, expr, context.scope->parameters[expr->number]);
    case EXPR_RESULT:
        return as_declared(logic, expr, context.scope->result);
    case EXPR_LOCAL:
    case EXPR_ADDRESS:
        return evaluate_local(logic, expr, context);
    case EXPR_GLOBAL:
        return pointer_scalar(logic_global(logic, expr->global));
    case EXPR_FUNCTION:
        return pointer_scalar(logic_function(logic, expr->function));
    case EXPR_BOUND:
        while (context.bound->variable != expr->variable)
            context.bound = context.bound->outer;
        return (Scalar){{context.bound->value, width_of(expr)}, BIT_TRUE};
    case EXPR_INDEX:
        return evaluate_index(logic, expr, context);
    case EXPR_STRLEN:
        return encode_length(logic, expr, context);
    case EXPR_OFFSET:
        return evaluate_offset(logic, expr, context);
    case EXPR_LOAD:
        return evaluate_load(logic, expr, context);
    case EXPR_OPERATOR:
        return evaluate_operator(logic, expr, context);
    case EXPR_CARD:
        return encode_card(logic, expr, context);
    case EXPR_CHOICE: {
        Truth condition = evaluate_truth(logic, expr->a, context);
        Scalar then = encode_scalar(logic, expr->b, context);
        Scalar otherwise = encode_scalar(logic, expr->c, context);
        Term term = term_choose(&logic->heap, condition.is_true, then.term, otherwise.term);
        return (Scalar){term,
                        readable_choice(logic, condition, then.is_readable, otherwise.is_readable)};
    }
    default:
        assert(expr->kind == EXPR_OLD || expr->kind == EXPR_LOOP_ENTRY || expr->kind == EXPR_HERE);
        return encode_scalar(logic, expr->a, context_within(context, expr->kind));
    }
}

static Ptr read_pointer(Logic *logic, const Expr *expr, Context context, Bit *is_readable)
{
    Scalar scalar = encode_scalar(logic, expr, context);
    *is_readable = bit_and(logic->circuit, *is_readable, scalar.is_readable);
    return scalar.term.id;
}

const Set *evaluate_set(Logic *logic, const Expr *expr, Context context)
{
    Set set = {.kind = expr->sort == SORT_POINTER ? EXPR_SINGLETON : expr->kind,
               .is_readable = BIT_TRUE,
               .end = NO_PTR};
    switch (set.kind) {
    case EXPR_EMPTY:
        break;
    case EXPR_UNION_OF:
        set.union_of = expr;
        set.context = context;
        break;
    case EXPR_SINGLETON:
        set.start = read_pointer(logic, expr->sort == SORT_POINTER ? expr : expr->a, context,
                                 &set.is_readable);
        break;
    case EXPR_RANGE:
        set.start = read_pointer(logic, expr->a, context, &set.is_readable);
        set.end = read_pointer(logic, expr->b, context, &set.is_readable);
        break;
    case EXPR_NODES:
    case EXPR_SEGMENT:
        set.view = graphs_view(&logic->graphs, expr->link, context.state);
        set.start = read_pointer(logic, expr->a, context, &set.is_readable);
        ptr_mention(&logic->pointers, set.start);
        if (expr->kind == EXPR_SEGMENT)
            set.end = read_pointer(logic, expr->b, context, &set.is_readable);
        break;
    case EXPR_UNION:
    case EXPR_DIFFERENCE:
    case EXPR_INTERSECTION:
        set.a = evaluate_set(logic, expr->a, context);
        set.b = evaluate_set(logic, expr->b, context);
        set.is_readable = bit_and(logic->circuit, set.a->is_readable, set.b->is_readable);
        break;
    case EXPR_CHOICE: {
        Truth condition = evaluate_truth(logic, expr->a, context);
        set.condition = condition.is_true;
        set.a = evaluate_set(logic, expr->b, context);
        set.b = evaluate_set(logic, expr->c, context);
        set.is_readable = readable_choice(logic, condition, set.a->is_readable, set.b->is_readable);
        break;
    }
    default:
        assert(expr->kind == EXPR_OLD || expr->kind == EXPR_LOOP_ENTRY || expr->kind == EXPR_HERE);
        return evaluate_set(logic, expr->a, context_within(context, expr->kind));
    }
    return arena_copy(logic->arena, &set, sizeof set);
}

static Bit has_if_not_null(Logic *logic, const Set *set, Ptr p)
{
    Circuit *circuit = logic->circuit;
    if (set->kind == EXPR_EMPTY)
        return BIT_FALSE;
    if (set->kind == EXPR_SINGLETON)
        return ptr_equal(&logic->pointers, p, set->start);
    if (set->kind == EXPR_UNION_OF)
        return union_holds(logic, set, p);
    if (set->view) {
        Bit is_end = set->end == NO_PTR ? BIT_FALSE : ptr_equal(&logic->pointers, p, set->end);
        return bit_and(circuit, bit_not(is_end),
                       view_reach(&logic->graphs, set->view, set->start, p, set->end));
    }
    Bit in_a = has_if_not_null(logic, set->a, p), in_b = has_if_not_null(logic, set->b, p);
    if (set->kind == EXPR_CHOICE)
        return bit_choose(circuit, set->condition, in_a, in_b);
    if (set->kind == EXPR_UNION)
        return bit_or(circuit, in_a, in_b);
    return bit_and(circuit, in_a, set->kind == EXPR_DIFFERENCE ? bit_not(in_b) : in_b);
}

Bit set_holds(Logic *logic, const Set *set, Ptr p)
{
    ptr_mention(&logic->pointers, p);
    Bit has = has_if_not_null(logic, set, p);
    return bit_and(logic->circuit, has, bit_not(ptr_is_null(&logic->pointers, p)));
}

Bit terms_compare(Logic *logic, Operator comparison, Term a, Term b)
{
    if (a.width > 0)
        return int_compare(&logic->integers, comparison, a.id, b.id);
    Bit equal = ptr_equal(&logic->pointers, a.id, b.id);
    if (comparison == OPERATOR_EQ || comparison == OPERATOR_NE)
        return comparison == OPERATOR_EQ ? equal : bit_not(equal);
    /* Of the order of two different addresses nothing is known. */
    bool is_strict = comparison == OPERATOR_ULT || comparison == OPERATOR_SLT;
    return bit_choose(logic->circuit, equal, is_strict ? BIT_FALSE : BIT_TRUE,
                      bit_new(logic->circuit));
}

static Bit lacks_room(Logic *logic, Ptr p)
{
    Circuit *circuit = logic->circuit;
    Bit lacks = BIT_FALSE, is_empty = BIT_FALSE;
    EACH_CASE (c, &logic->pointers, p) {
        const Atom *atom = case_atom(&logic->pointers, c);
        lacks = bit_or(circuit, lacks, bit_and(circuit, c->guard, atom->lacks_room));
        is_empty = bit_or(circuit, is_empty, bit_and(circuit, c->guard, atom->is_empty));
    }
    if (lacks != BIT_FALSE && logic->asks_for_room == BIT_FALSE)
        logic->asks_for_room = bit_new(logic->circuit);
    return bit_or(circuit, is_empty, bit_and(circuit, lacks, logic->asks_for_room));
}

static Bit is_whole_allocation(Logic *logic, Ptr p)
{
    Bit is_whole = bit_and(logic->circuit, ptr_is_surely_start(&logic->pointers, p),
                           heap_is_on_heap(&logic->heap, p));
    VEC_EACH (global, logic->globals)
        is_whole = bit_and(logic->circuit, is_whole,
                           bit_not(ptr_same_object(&logic->pointers, p, *global)));
    for (uint32_t id = 0; id < logic->pointers.atoms.count; id++)
        if (logic->pointers.atoms.items[id].is_pooled &&
            logic->pointers.atoms.items[id].object == id)
            is_whole = bit_and(
                logic->circuit, is_whole,
                bit_not(ptr_same_object(&logic->pointers, p, ptr_name(&logic->pointers, id, 0))));
    return is_whole;
}

Bit pointer_has_status(Logic *logic, ExprKind status, Ptr p, const Type *pointee, Context context)
{
    Heap *heap = &logic->heap;
    Bit is_valid =
        heap_is_valid(heap, status == EXPR_FREED ? context.scope->old : context.state, p, pointee);
    if (status != EXPR_FREED && pointee->kind != TYPE_VOID)
        is_valid = bit_and(logic->circuit, is_valid, bit_not(lacks_room(logic, p)));
    if (status == EXPR_VALID)
        return is_valid;
    if (status == EXPR_WHOLE)
        return bit_and(logic->circuit, is_valid, is_whole_allocation(logic, p));
    Bit is_live_then =
        heap_is_live(heap, status == EXPR_FREED ? context.state : context.scope->old, p);
    if (status == EXPR_FRESH)
        is_valid = bit_and(logic->circuit, is_valid, bit_not(heap_is_on_stack(heap, p)));
    return bit_and(logic->circuit, is_valid, bit_not(is_live_then));
}

/* One bit that lies between the two sides' accounts of a claim. */
static Bit claim_exactly(Logic *logic, const Expr *expr, bool wanted, Context context)
{
    bool shared = logic->shares_skolems;
    Bit exact = bit_new(logic->circuit);
    logic->shares_skolems = false;
    ASSERT_INSTANCE(logic->circuit, AXIOM_PREDICATE, bit_not(exact),
                    claim(logic, expr, wanted, SIDE_ASSUME, context));
    ASSERT_INSTANCE(logic->circuit, AXIOM_PREDICATE, exact,
                    bit_not(claim(logic, expr, wanted, SIDE_PROVE, context)));
    logic->shares_skolems = shared;
    return exact;
}

static Truth evaluate_connective(Logic *logic, const Expr *expr, Context context)
{
    Circuit *circuit = logic->circuit;
    Truth a = evaluate_truth(logic, expr->a, context);
    if (expr->kind == EXPR_NOT)
        return (Truth){bit_not(a.is_true), a.is_readable};
    Truth b = evaluate_truth(logic, expr->b, context);
    if (expr->kind == EXPR_IFF)
        return (Truth){bit_iff(circuit, a.is_true, b.is_true),
                       bit_and(circuit, a.is_readable, b.is_readable)};
    Truth c = {expr->kind == EXPR_AND ? BIT_FALSE : BIT_TRUE, BIT_TRUE};
    if (expr->kind == EXPR_CHOICE)
        c = evaluate_truth(logic, expr->c, context);
    if (expr->kind == EXPR_OR)
        a.is_true = bit_not(a.is_true);
    Bit is_true = bit_choose(circuit, a.is_true, b.is_true, c.is_true);
    return (Truth){is_true, readable_choice(logic, a, b.is_readable, c.is_readable)};
}

static Truth evaluate_reach(Logic *logic, const Expr *expr, Context context)
{
    Truth truth = {.is_readable = BIT_TRUE};
    View *view = graphs_view(&logic->graphs, expr->link, context.state);
    Ptr from = read_pointer(logic, expr->a, context, &truth.is_readable);
    Ptr to = expr->kind == EXPR_REACH || expr->kind == EXPR_REACH1
                 ? read_pointer(logic, expr->b, context, &truth.is_readable)
                 : NULL_PTR;
    truth.is_true = expr->kind == EXPR_REACH1 ? view_reach1(&logic->graphs, view, from, to)
                                              : view_reach(&logic->graphs, view, from, to, NO_PTR);
    return truth;
}

static Truth evaluate_predicate(Logic *logic, const Expr *expr, Context context)
{
    Truth truth = {.is_readable = BIT_TRUE};
    if (is_quantified(logic, expr)) {
        truth.is_true = claim_exactly(logic, expr, true, context);
        truth.is_readable =
            bit_or(logic->circuit, truth.is_true, claim_exactly(logic, expr, false, context));
        return truth;
    }
    switch (expr->kind) {
    case EXPR_CONSTANT:
        return (Truth){expr->number ? BIT_TRUE : BIT_FALSE, BIT_TRUE};
    case EXPR_OLD:
    case EXPR_LOOP_ENTRY:
    case EXPR_HERE:
        return evaluate_truth(logic, expr->a, context_within(context, expr->kind));
    case EXPR_OPERATOR: {
        Scalar a = encode_scalar(logic, expr->a, context);
        Scalar b = encode_scalar(logic, expr->b, context);
        truth.is_true = terms_compare(logic, expr->operator, a.term, b.term);
        truth.is_readable = bit_and(logic->circuit, a.is_readable, b.is_readable);
        return truth;
    }
    case EXPR_VALID:
    case EXPR_FRESH:
    case EXPR_FREED:
    case EXPR_WHOLE: {
        /* That an element exists is no reason to ask what it holds. */
        uint32_t index_count = logic->pointers.indices.count;
        Ptr p = read_pointer(logic, expr->a, context, &truth.is_readable);
        if (expr->a->kind == EXPR_INDEX &&
            !expr_has(expr->a->b, KIND(EXPR_INDEX) | KIND(EXPR_FORALL) | KIND(EXPR_EXISTS)) &&
            !expr_has(expr->a->a, KIND(EXPR_INDEX)))
            logic->pointers.indices.count = index_count;
        truth.is_true = pointer_has_status(logic, expr->kind, p, expr->a->type->target, context);
        truth.is_true = bit_and(logic->circuit, truth.is_true,
                                is_in_bounds(logic, expr->a, p, expr->a->type->target->size));
        return truth;
    }
    case EXPR_STRING:
        truth.is_true = is_string(logic, context.state,
                                  read_pointer(logic, expr->a, context, &truth.is_readable));
        return truth;
    case EXPR_MEMBER: {
        Ptr p = read_pointer(logic, expr->a, context, &truth.is_readable);
        const Set *set = evaluate_set(logic, expr->b, context);
        truth.is_readable = bit_and(logic->circuit, truth.is_readable, set->is_readable);
        truth.is_true = set_holds(logic, set, p);
        return truth;
    }
    case EXPR_REACH:
    case EXPR_REACH1:
    case EXPR_DAG: /* a list, since only live nodes have links */
        return evaluate_reach(logic, expr, context);
    default:
        assert(expr->kind >= EXPR_NOT && expr->kind <= EXPR_CHOICE);
        return evaluate_connective(logic, expr, context);
    }
}

Truth evaluate_truth(Logic *logic, const Expr *expr, Context context)
{
    Circuit *circuit = logic->circuit;
    Bit outer = logic->is_lost;
    logic->is_lost = BIT_FALSE;
    Truth truth = evaluate_predicate(logic, expr, context);
    if (logic->is_lost != BIT_FALSE) {
        truth.is_true = bit_choose(circuit, logic->is_lost, bit_new(circuit), truth.is_true);
        truth.is_readable =
            bit_choose(circuit, logic->is_lost, bit_new(circuit), truth.is_readable);
    }
    logic->is_lost = outer;
    return truth;
}
