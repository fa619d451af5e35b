/* Giving sets their sizes, and preparing the formula for questions about an arbitrary member. */
#include "abstraction/encode/count.h"

#include "abstraction/encode/axioms.h"
#include "abstraction/encode/linear.h"
#include "abstraction/encode/quantifier.h"
#include "program/expr.h"

static bool same_context(Context a, Context b)
{
    return a.scope == b.scope && a.state == b.state && a.at_loop_entry == b.at_loop_entry &&
           a.bound == b.bound;
}

static bool same_set(const Set *a, const Set *b)
{
    if (!a || !b)
        return a == b;
    if (a->union_of || b->union_of)
        return expr_equal(a->union_of, b->union_of) && same_context(a->context, b->context);
    return a->kind == b->kind && a->condition == b->condition && a->start == b->start &&
           a->end == b->end && a->view == b->view && same_set(a->a, b->a) && same_set(a->b, b->b);
}

static Int size_of(Logic *logic, const Set *set, const Type *pointee)
{
    if (!logic->counts)
        logic->counts = NEW(logic->arena, Counts);
    VEC_EACH (known, logic->counts->sets)
        if (known->pointee == pointee && same_set(known->set, set))
            return known->size;
    Int size = int_unknown(&logic->integers, COUNT_WIDTH);
    logic->integers.has_counts = true;
    VEC_PUSH(logic->arena, logic->counts->sets, (CountedSet){set, pointee, size});
    return size;
}

Scalar encode_card(Logic *logic, const Expr *expr, Context context)
{
    Integers *integers = &logic->integers;
    const Set *set = evaluate_set(logic, expr->a, context);
    Int size = expr->a->type ? size_of(logic, set, expr->a->type->target)
                             : int_constant(integers, COUNT_WIDTH, 0);
    return (Scalar){{int_convert(integers, OPERATOR_ZEXT, size, EXACT_WIDTH), EXACT_WIDTH},
                    set->is_readable};
}

static bool has_narrow_sum(const Integers *integers)
{
    VEC_EACH (node, integers->nodes)
        if (node->kind == INT_OPERATION && node->operation == OPERATOR_ADD && node->width == 32)
            return true;
    return false;
}

/* The sets of one state are small together too, which keeps an `int` that adds them from wrapping.
 * To say so it is enough to give their union a size. */
static void count_unions(Logic *logic)
{
    Counts *counts = logic->counts;
    Indices views = {0};
    for (uint32_t first = 0, count = counts->sets.count; first < count; first++) {
        CountedSet all = counts->sets.items[first];
        const View *view = all.set->view;
        if (all.set->kind != EXPR_NODES || indices_have(&views, view->state))
            continue;
        VEC_PUSH(logic->arena, views, view->state);
        for (uint32_t i = first + 1; i < count; i++) {
            CountedSet other = counts->sets.items[i];
            if (other.set->kind == EXPR_NODES && other.set->view == view)
                all.set = arena_copy(logic->arena,
                                     &(Set){.kind = EXPR_UNION, .a = all.set, .b = other.set},
                                     sizeof(Set));
        }
        size_of(logic, all.set, all.pointee);
    }
}

/* Whether all members come out of memory, whose pointers are well typed. */
static bool has_only_loaded_members(const Expr *set)
{
    switch (set->kind) {
    case EXPR_EMPTY:
        return true;
    case EXPR_SINGLETON:
    case EXPR_NODES:
    case EXPR_SEGMENT:
        return set->a->kind == EXPR_LOAD;
    case EXPR_UNION_OF:
        return has_only_loaded_members(set->b);
    case EXPR_UNION:
        return has_only_loaded_members(set->a) && has_only_loaded_members(set->b);
    case EXPR_CHOICE:
        return has_only_loaded_members(set->b) && has_only_loaded_members(set->c);
    case EXPR_DIFFERENCE:
    case EXPR_INTERSECTION:
    case EXPR_OLD:
    case EXPR_LOOP_ENTRY:
    case EXPR_HERE:
        return has_only_loaded_members(set->a);
    default:
        return false;
    }
}

/* Whether each member is one that a probe can stand for, or is one of the set's ends. */
static bool can_be_probed(const Set *set)
{
    if (set->union_of)
        return has_only_loaded_members(set->union_of);
    return !set->a || (can_be_probed(set->a) && can_be_probed(set->b));
}

static Census *census_for(Logic *logic, const Type *pointee)
{
    VEC_EACH (census, logic->counts->censuses)
        if (census->pointee == pointee)
            return census;
    VEC_PUSH(logic->arena, logic->counts->censuses, (Census){.pointee = pointee});
    return &VEC_LAST(logic->counts->censuses);
}

static void add_node(Logic *logic, const Census *census, CountedNodes *nodes, Ptr pointer)
{
    CountedNode node = {.pointer = pointer};
    VEC_EACH (known, *nodes)
        if (known->pointer == pointer)
            return;
    for (uint32_t i = 0; i < census->sets.count; i++)
        node.is_member[i] = set_holds(logic, census->sets.items[i].set, pointer);
    VEC_PUSH(logic->arena, *nodes, node);
}

/* The pointers that a set is built from are names. They may also be members of which a fresh name
 * knows nothing, such as the container_of of a list's head. */
static void add_ends(Logic *logic, Census *census, const Set *set)
{
    if (set->a) {
        add_ends(logic, census, set->a);
        add_ends(logic, census, set->b);
    } else if (set->kind != EXPR_EMPTY && !set->union_of) {
        const Places *proper = universe_places(&logic->body->universe, census->pointee);
        add_node(logic, census, &census->names, set->start);
        if (set->end != NO_PTR)
            add_node(logic, census, &census->names, set->end);
        if (ptr_is_representable(&logic->pointers, set->start, proper) != BIT_TRUE)
            add_node(logic, census, &census->probes, set->start);
    }
}

static void add_names(Logic *logic, Census *census)
{
    Mentions candidates = *candidates_for(logic, census->pointee);
    VEC_EACH (candidate, candidates)
        if (candidate->depth == 0)
            add_node(logic, census, &census->names, candidate->name);
    VEC_EACH (counted, census->sets)
        add_ends(logic, census, counted->set);
    VEC_EACH (candidate, candidates)
        if (!logic_is_skolem(logic, ptr_cases(&logic->pointers, candidate->name).items[0].atom))
            add_node(logic, census, &census->names, candidate->name);
}

static void add_circumstance(Logic *logic, Bit bit)
{
    Indices *circumstances = &logic->counts->circumstances;
    if (bit > BIT_TRUE && !indices_have(circumstances, bit) &&
        !indices_have(circumstances, bit_not(bit)))
        VEC_PUSH(logic->arena, *circumstances, bit);
}

static void add_circumstances_of(Logic *logic, const Census *census)
{
    VEC_EACH (name, census->names)
        add_circumstance(logic, ptr_is_null(&logic->pointers, name->pointer));
    VEC_EACH (name, census->names)
        for (const CountedNode *other = census->names.items; other < name; other++)
            add_circumstance(logic, ptr_equal(&logic->pointers, name->pointer, other->pointer));
    VEC_EACH (name, census->names)
        for (uint32_t i = 0; i < census->sets.count; i++)
            add_circumstance(logic, name->is_member[i]);
}

static void list_circumstances(Logic *logic)
{
    VEC_EACH (event, logic->heap.events)
        if (event->kind == EVENT_JOIN)
            add_circumstance(logic, event->condition);
    VEC_EACH (census, logic->counts->censuses)
        add_circumstances_of(logic, census);
    logic->counts->first_comparison = logic->counts->circumstances.count;
    VEC_EACH (atom, logic->integers.atoms)
        add_circumstance(logic, atom->bit);
}

bool counts_take_census(Logic *logic)
{
    if (!logic->counts)
        return false;
    if (has_narrow_sum(&logic->integers))
        count_unions(logic);
    VEC_EACH (counted, logic->counts->sets) {
        if (counted->pointee->kind != TYPE_STRUCT || !can_be_probed(counted->set))
            continue;
        Census *census = census_for(logic, counted->pointee);
        if (census->sets.count < MAX_COUNTED_SETS)
            VEC_PUSH(logic->arena, census->sets, *counted);
    }
    /* Membership in a union has a witness, on which facts must be instantiated too. */
    logic->pointers.depth = 1;
    VEC_EACH (census, logic->counts->censuses)
        add_names(logic, census);
    list_circumstances(logic);
    /* All of the above is older than the probes, and so means the same wherever they are. */

    VEC_EACH (census, logic->counts->censuses)
        add_node(logic, census, &census->probes,
                 ptr_unknown_to(&logic->pointers, census->pointee, ANY_EPOCH));
    return true;
}

void counts_close(Logic *logic)
{
    if (!logic->counts)
        return;
    VEC_EACH (census, logic->counts->censuses) {
        for (uint32_t i = 0; i < census->sets.count; i++) {
            Monomial size = {linear_unknown_of_count(&logic->integers, census->sets.items[i].size),
                             1};
            Bit has_members = bit_not(bit_at_most(logic->circuit, &size, 1, 0));
            VEC_EACH (name, census->names)
                ASSERT_INSTANCE(logic->circuit, AXIOM_MEMBER_COUNTS, bit_not(name->is_member[i]),
                                has_members);
            ASSERT_INSTANCE(logic->circuit, AXIOM_MEMBER_COUNTS,
                            bit_not(VEC_LAST(census->probes).is_member[i]), has_members);
        }
    }
}
