/* The images of all terms but sets. A size may be an element of the very set that it counts, so
 * sizes and the atoms about sets start as free variables, which sets.c then defines. */
#include "solver/counting/state.h"

Bit elements_equal(Reduction *reduction, SmtTerm a, SmtTerm b)
{
    const SmtTerms *terms = reduction->terms;
    const TermImage *one = image_in(reduction, a), *other = image_in(reduction, b);
    if (a == b)
        return BIT_TRUE;
    if (term_kind(terms, a) == TERM_LITERAL && term_kind(terms, b) == TERM_LITERAL)
        return BIT_FALSE;
    if (term_sort(terms, a) == SORT_INT)
        return sums_equal(reduction, one->sum, other->sum);
    if (term_kind(terms, a) != TERM_TUPLE)
        return bit_related(reduction->circuit, reduction->equality, one->node, other->node);
    Bit all = BIT_TRUE;
    for (uint32_t i = 0; i < term_arity(terms, a); i++)
        all = bit_and(
            reduction->circuit, all,
            elements_equal(reduction, term_operand(terms, a, i), term_operand(terms, b, i)));
    return all;
}

static Bit conjunction_of(Reduction *reduction, SmtTerm formula)
{
    uint32_t count = term_arity(reduction->terms, formula);
    Bit *bits = NEW_ARRAY(reduction->arena, Bit, count);
    for (uint32_t i = 0; i < count; i++)
        bits[i] = bit_in(reduction, term_operand(reduction->terms, formula, i));
    return bit_all(reduction->circuit, bits, count);
}

static Bit reduce_formula(Reduction *reduction, SmtTerm formula)
{
    SmtTerms *terms = reduction->terms;
    SmtTerm operands[3] = {0};
    for (uint32_t i = 0; i < COUNT_OF(operands) && i < term_arity(terms, formula); i++)
        operands[i] = term_operand(terms, formula, i);
    switch (term_kind(terms, formula)) {
    case TERM_FALSUM:
        return BIT_FALSE;
    case TERM_AND:
        return conjunction_of(reduction, formula);
    case TERM_ITE:
        return bit_choose(reduction->circuit, bit_in(reduction, operands[0]),
                          bit_in(reduction, operands[1]), bit_in(reduction, operands[2]));
    case TERM_AT_MOST:
        return sum_at_most(reduction, image_in(reduction, operands[0])->sum,
                           image_in(reduction, operands[1])->sum);
    case TERM_EQUAL:
        return measured_set(terms, formula) ? bit_new(reduction->circuit)
                                            : elements_equal(reduction, operands[0], operands[1]);
    default:
        return bit_new(reduction->circuit);
    }
}

static uint32_t reduce_node(Reduction *reduction, SmtTerm term)
{
    Circuit *circuit = reduction->circuit;
    bool is_literal = term_kind(reduction->terms, term) == TERM_LITERAL;
    uint32_t node = relation_add_node(circuit, reduction->equality);
    watchdog_count(node);
    for (uint32_t other = 0; is_literal && other < node; other++)
        if (term_kind(reduction->terms, reduction->nodes.items[other]) == TERM_LITERAL)
            circuit_assert(circuit,
                           bit_not(bit_related(circuit, reduction->equality, other, node)));
    VEC_PUSH(reduction->arena, reduction->nodes, term);
    return node;
}

void reduce_scalars(Reduction *reduction)
{
    VEC_EACH (term, reduction->used)
        if (term_sort(reduction->terms, *term) == SORT_INT)
            image_in(reduction, *term)->sum = sum_of_term(reduction, *term);
    change_basis(reduction);
    reduction->equality = relation_new(reduction->circuit, RELATION_EQUALITY);
    VEC_EACH (term, reduction->used) {
        TermImage *image = image_in(reduction, *term);
        SmtSort sort = term_sort(reduction->terms, *term);
        SmtTermKind kind = term_kind(reduction->terms, *term);
        if (sort == SORT_BOOL)
            image->bit = reduce_formula(reduction, *term);
        else if (kind == TERM_QUOTIENT || kind == TERM_REMAINDER)
            bound_remainder(reduction, *term);
        else if (sort != SORT_INT && term_sort_kind(reduction->terms, *term) == SORT_KIND_NODE)
            image->node = reduce_node(reduction, *term);
    }
    VEC_EACH (formula, reduction->formulas)
        circuit_assert(reduction->circuit, bit_in(reduction, *formula));
}
