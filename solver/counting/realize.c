/* Reads a model of the query off a model of its circuit. Each region is filled with new values. */
#include "solver/counting/state.h"
#include "solver/model/integer.h"

enum { MAX_UNNAMED_MEMBERS = 1000000 };

typedef struct {
    Reduction *reduction;
    Values *values;
    SmtValue *of_scalars; /* by term index */
} Filling;

static SmtValue value_of_sum(const Filling *filling, LinearSum sum)
{
    Reduction *reduction = filling->reduction;
    Wide total = sum.constant, product;
    VEC_EACH (monomial, sum.monomials)
        if (__builtin_mul_overflow(circuit_unknown_value(reduction->circuit, monomial->variable),
                                   monomial->coefficient, &product) ||
            __builtin_add_overflow(total, product, &total))
            reduction->why_not = INTEGER_OVERFLOW;
    return value_integer(filling->values, total);
}

static bool are_one_node(const Filling *filling, SmtTerm a, SmtTerm b)
{
    Reduction *reduction = filling->reduction;
    return term_sort(reduction->terms, a) == term_sort(reduction->terms, b) &&
           circuit_value(reduction->circuit, elements_equal(reduction, a, b));
}

/* That of a literal or an earlier node that it equals, or else a new one. */
static SmtValue value_of_node(const Filling *filling, SmtTerm term)
{
    const SmtTerms *terms = filling->reduction->terms;
    watchdog_count(filling->reduction->nodes.count);
    VEC_EACH (other, filling->reduction->nodes) {
        const TermNode *node = term_node(terms, *other);
        if ((node->kind == TERM_LITERAL || *other < term) && are_one_node(filling, term, *other))
            return node->kind == TERM_LITERAL ? value_node(filling->values, node->sort, node->name)
                                              : filling->of_scalars[term_index(*other)];
    }
    return value_new_node(filling->values, term_sort(terms, term));
}

static SmtValue value_of_scalar(const Filling *filling, SmtTerm term)
{
    Reduction *reduction = filling->reduction;
    const SmtTerms *terms = reduction->terms;
    SmtSort sort = term_sort(terms, term);
    if (sort == SORT_BOOL)
        return circuit_value(reduction->circuit, bit_in(reduction, term));
    if (sort == SORT_INT)
        return value_of_sum(filling, image_in(reduction, term)->sum);
    if (term_kind(terms, term) != TERM_TUPLE)
        return value_of_node(filling, term);
    uint32_t count = term_arity(terms, term);
    SmtValue *parts = NEW_ARRAY(reduction->arena, SmtValue, count);
    for (uint32_t i = 0; i < count; i++)
        parts[i] = filling->of_scalars[term_index(term_operand(terms, term, i))];
    return value_compound(filling->values, sort, (Members){parts, count});
}

static void fill_region(const Filling *filling, const VennRegion *region, Wide size)
{
    Reduction *reduction = filling->reduction;
    SmtSort set = term_sort(reduction->terms, region->variables.items[0]);
    SmtSort sort = sort_info(&reduction->terms->sorts, set)->parts[0];
    for (Wide i = 0; i < size; i++) {
        SmtValue member = value_new(filling->values, sort);
        VEC_EACH (variable, region->variables) {
            Indices *unnamed = &image_in(reduction, *variable)->unnamed;
            VEC_PUSH(reduction->arena, *unnamed, member);
        }
    }
}

static void fill_regions(const Filling *filling)
{
    Reduction *reduction = filling->reduction;
    Wide room = MAX_UNNAMED_MEMBERS;
    VEC_EACH (region, reduction->regions) {
        Wide size = circuit_unknown_value(reduction->circuit, region->size);
        if (size > room) {
            reduction->why_not = "the model is too large to check: its sets may have a million "
                                 "elements";
            return;
        }
        room -= size;
        fill_region(filling, region, size);
    }
}

static SmtValue value_of_variable(const Filling *filling, SmtTerm set)
{
    Reduction *reduction = filling->reduction;
    TermImage *image = image_in(reduction, set);
    TermList named = named_members(reduction, set)->terms;
    Indices members = image->unnamed;
    image->unnamed = (Indices){0};
    for (uint32_t i = 0; i < named.count; i++)
        if (circuit_value(reduction->circuit, image->members[i]))
            VEC_PUSH(reduction->arena, members, filling->of_scalars[term_index(named.items[i])]);
    return value_compound(filling->values, term_sort(reduction->terms, set),
                          members_from(members.items, members.count));
}

SmtModel *realize_reduction(Reduction *reduction, Arena *arena)
{
    const SmtTerms *terms = reduction->terms;
    SmtModel *model = model_blank(arena, terms);
    Filling filling = {reduction, &model->values,
                       NEW_ARRAY(reduction->arena, SmtValue, terms->nodes.count)};
    VEC_EACH (term, reduction->used)
        if (term_sort_kind(terms, *term) != SORT_KIND_SET)
            filling.of_scalars[term_index(*term)] = value_of_scalar(&filling, *term);
    fill_regions(&filling);
    VEC_EACH (term, reduction->used) {
        if (term_kind(terms, *term) != TERM_CONSTANT)
            continue;
        model_assign(model, *term,
                     is_set_variable(terms, *term) ? value_of_variable(&filling, *term)
                                                   : filling.of_scalars[term_index(*term)]);
    }
    return reduction->why_not ? NULL : model;
}
