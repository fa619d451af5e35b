/* The named members of each set, and from them and the regions the meaning of memberships,
 * inclusions and sizes. */
#include "solver/counting/state.h"

static void compare_elements(Reduction *reduction, NamedElements *named)
{
    named->equal = NEW_ARRAY(reduction->arena, Bit *, named->terms.count);
    named->is_new = NEW_ARRAY(reduction->arena, Bit, named->terms.count);
    for (uint32_t i = 0; i < named->terms.count; i++) {
        named->equal[i] = NEW_ARRAY(reduction->arena, Bit, i + 1);
        for (uint32_t j = 0; j <= i; j++)
            named->equal[i][j] =
                elements_equal(reduction, named->terms.items[i], named->terms.items[j]);
        named->is_new[i] = bit_not(bit_any(reduction->circuit, named->equal[i], i));
    }
}

/* A free bit, but the same as that of each earlier element which equals this one. */
static Bit member_of_variable(Reduction *reduction, SmtTerm set, uint32_t element)
{
    const Bit *equal = named_members(reduction, set)->equal[element];
    const Bit *earlier = image_in(reduction, set)->members;
    Bit member = bit_new(reduction->circuit);
    watchdog_count(element);
    for (uint32_t i = 0; i < element; i++)
        for (Bit sign = 0; sign < 2 && equal[i] != BIT_FALSE; sign++)
            circuit_assert_any(
                reduction->circuit,
                (Bit[]){bit_not(equal[i]), earlier[i] ^ sign, bit_not(member ^ sign)}, 3);
    return member;
}

static Bit member_of(Reduction *reduction, SmtTerm set, uint32_t element)
{
    const SmtTerms *terms = reduction->terms;
    SmtTermKind kind = term_kind(terms, set);
    if (is_set_variable(terms, set))
        return member_of_variable(reduction, set, element);
    if (kind == TERM_EMPTY)
        return BIT_FALSE;
    if (kind == TERM_SINGLETON) {
        uint32_t only = image_in(reduction, term_operand(terms, set, 0))->element;
        Bit **equal = named_members(reduction, set)->equal;
        return only < element ? equal[element][only] : equal[only][element];
    }
    Bit all = BIT_TRUE;
    for (uint32_t i = 0; i < term_arity(terms, set); i++) {
        bool is_negated = kind == TERM_UNION || (kind == TERM_MINUS && i == 1);
        Bit inside = image_in(reduction, term_operand(terms, set, i))->members[element];
        all = bit_and(reduction->circuit, all, inside ^ is_negated);
    }
    return kind == TERM_UNION ? bit_not(all) : all;
}

static void find_members(Reduction *reduction, SmtTerm set)
{
    TermImage *image = image_in(reduction, set);
    uint32_t count = named_members(reduction, set)->terms.count;
    image->members = NEW_ARRAY(reduction->arena, Bit, count);
    for (uint32_t i = 0; i < count; i++)
        image->members[i] = member_of(reduction, set, i);
}

static Unknown indicator_of(Reduction *reduction, Bit bit)
{
    Circuit *circuit = reduction->circuit;
    Unknown unknown = map_get(&reduction->indicators, &bit, sizeof bit);
    if (unknown != MAP_ABSENT)
        return unknown;
    Monomial indicator = {unknown_new(circuit), 1};
    circuit_assert(circuit, bit_not(bit_at_most(circuit, &indicator, 1, -1)));
    circuit_assert(circuit, bit_at_most(circuit, &indicator, 1, 1));
    circuit_assert(circuit, bit_iff(circuit, bit_not(bit), bit_at_most(circuit, &indicator, 1, 0)));
    map_put(reduction->arena, &reduction->indicators, &bit, sizeof bit, indicator.variable);
    return indicator.variable;
}

static LinearSum size_of_set(Reduction *reduction, SmtTerm set)
{
    const NamedElements *named = named_members(reduction, set);
    const TermImage *image = image_in(reduction, set);
    LinearSum size = {0};
    VEC_EACH (region, image->sum.monomials)
        VEC_PUSH(reduction->arena, size.monomials, *region);
    for (uint32_t i = 0; i < named->terms.count; i++) {
        Bit counts = bit_and(reduction->circuit, named->is_new[i], image->members[i]);
        if (counts == BIT_TRUE)
            size.constant++;
        else if (counts != BIT_FALSE)
            VEC_PUSH(reduction->arena, size.monomials,
                     (Monomial){indicator_of(reduction, counts), 1});
    }
    return size;
}

static Bit has_no_member(Reduction *reduction, SmtTerm set)
{
    const TermImage *image = image_in(reduction, set);
    Bit has_named =
        bit_any(reduction->circuit, image->members, named_members(reduction, set)->terms.count);
    return bit_and(reduction->circuit, bit_not(has_named),
                   sum_at_most(reduction, image->sum, (LinearSum){0}));
}

/* BIT_TRUE for a term that says nothing of sets. */
static Bit definition_in_sets(Reduction *reduction, SmtTerm term)
{
    SmtTerms *terms = reduction->terms;
    const TermImage *image = image_in(reduction, term);
    SmtTerm measured = measured_set(terms, term);
    if (term_kind(terms, term) == TERM_CARD)
        return sums_equal(reduction, image->sum, size_of_set(reduction, measured));
    if (measured)
        return bit_iff(reduction->circuit, image->bit, has_no_member(reduction, measured));
    if (term_kind(terms, term) != TERM_MEMBER)
        return BIT_TRUE;
    uint32_t element = image_in(reduction, term_operand(terms, term, 0))->element;
    return bit_iff(reduction->circuit, image->bit,
                   image_in(reduction, term_operand(terms, term, 1))->members[element]);
}

void reduce_sets(Reduction *reduction)
{
    for (SmtSort sort = 0; sort < reduction->terms->sorts.all.count; sort++)
        compare_elements(reduction, &reduction->named[sort]);
    VEC_EACH (term, reduction->used)
        if (term_sort_kind(reduction->terms, *term) == SORT_KIND_SET)
            find_members(reduction, *term);
    VEC_EACH (term, reduction->used)
        circuit_assert(reduction->circuit, definition_in_sets(reduction, *term));
}
