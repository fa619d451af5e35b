/* A union over a domain is a quantifier over that domain, whose own parts come first. */
#include "abstraction/encode/unions.h"

#include "abstraction/encode/axioms.h"
#include "abstraction/encode/quantifier.h"

typedef struct {
    const Expr *union_of;
    Context context;
    bool is_universal;
    PartTest test;
} Nesting;

static Bit over_parts(Logic *logic, const Expr *set, Context context, Side side, bool is_universal,
                      PartTest test);

static Bit at_member(Logic *logic, const Property *property, Ptr member, Side side)
{
    const Nesting *nesting = property->data;
    Context context = context_binding(logic, nesting->context, nesting->union_of->variable, member);
    return over_parts(logic, nesting->union_of->b, context, side, nesting->is_universal,
                      nesting->test);
}

static Bit over_domain(Logic *logic, const Set *domain, Side side, const void *data)
{
    const Nesting *nesting = data;
    Property property = {.at = at_member, .context = nesting->context, .data = nesting};
    return (nesting->is_universal ? for_all : for_some)(
        logic, domain, nesting->union_of->variable->type->target, property, side);
}

static Bit over_parts(Logic *logic, const Expr *set, Context context, Side side, bool is_universal,
                      PartTest test)
{
    Circuit *circuit = logic->circuit;
    if (set->kind == EXPR_OLD || set->kind == EXPR_LOOP_ENTRY || set->kind == EXPR_HERE)
        return over_parts(logic, set->a, context_within(context, set->kind), side, is_universal,
                          test);
    if (set->kind == EXPR_CHOICE) {
        Bit condition = evaluate_truth(logic, set->a, context).is_true;
        Bit then = over_parts(logic, set->b, context, side, is_universal, test);
        return bit_choose(circuit, condition, then,
                          over_parts(logic, set->c, context, side, is_universal, test));
    }
    if (set->kind == EXPR_UNION_OF) {
        Nesting nesting = {set, context, is_universal, test};
        PartTest outer = {over_domain, arena_copy(logic->arena, &nesting, sizeof nesting)};
        return over_parts(logic, set->a, context, side, is_universal, outer);
    }
    if (set->kind == EXPR_EMPTY)
        return is_universal ? BIT_TRUE : BIT_FALSE;
    Bit was_lost = logic->is_lost;
    logic->is_lost = BIT_FALSE;
    const Set *part = evaluate_set(logic, set, context);
    Bit is_lost = logic->is_lost;
    logic->is_lost = was_lost;
    Bit passes = (is_universal ? bit_implies : bit_and)(circuit, part->is_readable,
                                                        test.of(logic, part, side, test.data));
    return bit_choose(circuit, is_lost, side == SIDE_ASSUME ? BIT_TRUE : BIT_FALSE, passes);
}

Bit all_parts_pass(Logic *logic, const Expr *set, Context context, Side side, PartTest test)
{
    return over_parts(logic, set, context, side, true, test);
}

Bit some_part_passes(Logic *logic, const Expr *set, Context context, Side side, PartTest test)
{
    return over_parts(logic, set, context, side, false, test);
}

Bit union_has_part(Logic *logic, const Set *set, PartTest test)
{
    Bit exact = bit_new(logic->circuit);
    /* What is named only for the axioms gets no Skolem constants of its own, or there is no end. */
    if (logic->pointers.depth >= DEPTH_OF_AXIOMS)
        return exact;
    bool shared = logic->shares_skolems;
    logic->shares_skolems = false;
    ASSERT_INSTANCE(logic->circuit, AXIOM_PREDICATE, bit_not(exact),
                    some_part_passes(logic, set->union_of, set->context, SIDE_ASSUME, test));
    ASSERT_INSTANCE(logic->circuit, AXIOM_PREDICATE,
                    bit_not(some_part_passes(logic, set->union_of, set->context, SIDE_PROVE, test)),
                    exact);
    logic->shares_skolems = shared;
    return exact;
}

static Bit part_holds(Logic *logic, const Set *part, Side side, const void *p)
{
    (void)side;
    return set_holds(logic, part, *(const Ptr *)p);
}

Bit union_holds(Logic *logic, const Set *set, Ptr p)
{
    return union_has_part(logic, set,
                          (PartTest){part_holds, arena_copy(logic->arena, &p, sizeof p)});
}
