/* Finds the terms that a query's circuit must speak of, and those that it cannot. */
#include "solver/counting/state.h"

enum { MAX_NAMED_ELEMENTS = 2000 };

static SmtTerm difference(SmtTerms *terms, SmtTerm atom, uint32_t first)
{
    SmtTerm sides[] = {term_operand(terms, atom, first), term_operand(terms, atom, 1 - first)};
    return term_combine(terms, TERM_MINUS, sides, 2);
}

SmtTerm measured_set(SmtTerms *terms, SmtTerm term)
{
    SmtTermKind kind = term_kind(terms, term);
    if (kind == TERM_CARD)
        return term_operand(terms, term, 0);
    if (kind == TERM_SUBSET)
        return difference(terms, term, 0);
    if (kind != TERM_EQUAL || term_sort_kind(terms, term_operand(terms, term, 0)) != SORT_KIND_SET)
        return TERM_FALSE;
    SmtTerm halves[2];
    for (uint32_t i = 0; i < 2; i++)
        halves[i] = difference(terms, term, i);
    return term_combine(terms, TERM_UNION, halves, 2);
}

static bool has_set_in(const Sorts *sorts, SmtSort sort)
{
    const SortInfo *info = sort_info(sorts, sort);
    bool found = info->kind == SORT_KIND_SET;
    for (uint32_t i = 0; i < info->count && !found; i++)
        found = has_set_in(sorts, info->parts[i]);
    return found;
}

static void check_supported(Reduction *reduction, SmtTerm term)
{
    const SmtTerms *terms = reduction->terms;
    const SortInfo *sort = sort_info(&terms->sorts, term_sort(terms, term));
    if (term_kind(terms, term) == TERM_REACH || term_kind(terms, term) == TERM_ACYCLIC)
        reduction->why_not = "a query with arithmetic or sizes cannot also have paths or cycles";
    else if (sort->kind == SORT_KIND_SET && has_set_in(&terms->sorts, sort->parts[0]))
        reduction->why_not = "a query with arithmetic or sizes cannot also have sets of sets";
}

static SmtTerm definition_of(SmtTerms *terms, SmtTerm ite)
{
    SmtTerm then = term_equal(terms, ite, term_operand(terms, ite, 1));
    SmtTerm otherwise = term_equal(terms, ite, term_operand(terms, ite, 2));
    return term_ite(terms, term_operand(terms, ite, 0), then, otherwise);
}

static void push_parts(Reduction *reduction, SmtTerm term, TermList *pending)
{
    SmtTerms *terms = reduction->terms;
    for (uint32_t i = 0; i < term_arity(terms, term); i++)
        VEC_PUSH(reduction->arena, *pending, term_operand(terms, term, i));
    VEC_PUSH(reduction->arena, *pending, measured_set(terms, term));
    if (term_kind(terms, term) == TERM_ITE && term_sort(terms, term) != SORT_BOOL) {
        VEC_PUSH(reduction->arena, reduction->formulas, definition_of(terms, term));
        VEC_PUSH(reduction->arena, *pending, VEC_LAST(reduction->formulas));
    }
}

static void list_terms(Reduction *reduction, TermList formulas)
{
    Arena *arena = reduction->arena;
    VEC(TermImage *) images = {0};
    TermList pending = {0};
    VEC_EACH (formula, formulas) {
        VEC_PUSH(arena, reduction->formulas, *formula);
        VEC_PUSH(arena, pending, *formula);
    }
    while (pending.count > 0) {
        uint32_t index = term_index(VEC_POP(pending));
        watchdog_count(4);
        while (images.count <= index)
            VEC_PUSH(arena, images, NULL);
        if (images.items[index])
            continue;
        images.items[index] = NEW(arena, TermImage);
        check_supported(reduction, term_at(index));
        push_parts(reduction, term_at(index), &pending);
    }
    assert(images.items);
    reduction->images = images.items;
    for (uint32_t index = 0; index < images.count; index++)
        if (images.items[index])
            VEC_PUSH(arena, reduction->used, term_at(index));
}

static void name_element(Reduction *reduction, SmtTerm element)
{
    TermImage *image = image_in(reduction, element);
    TermList *named = &reduction->named[term_sort(reduction->terms, element)].terms;
    if (image->is_element)
        return;
    image->is_element = true;
    image->element = named->count;
    VEC_PUSH(reduction->arena, *named, element);
    if (named->count == MAX_NAMED_ELEMENTS + 1)
        reduction->why_not = "a query with arithmetic or sizes may name at most 2000 elements of "
                             "one sort";
}

/* Looks through the conjunctions that are asserted. */
static void mark_empty_sets(Reduction *reduction)
{
    SmtTerms *terms = reduction->terms;
    bool *is_asserted = NEW_ARRAY(reduction->arena, bool, 2 * (size_t)terms->nodes.count);
    VEC_EACH (formula, reduction->formulas)
        is_asserted[*formula] = true;
    for (uint32_t i = reduction->used.count; i-- > 0;) {
        SmtTerm term = reduction->used.items[i];
        if (!is_asserted[term])
            continue;
        for (uint32_t j = 0; term_kind(terms, term) == TERM_AND && j < term_arity(terms, term); j++)
            is_asserted[term_operand(terms, term, j)] = true;
        if (measured_set(terms, term))
            image_in(reduction, measured_set(terms, term))->is_empty = true;
    }
}

void survey_terms(Reduction *reduction, TermList formulas)
{
    SmtTerms *terms = reduction->terms;
    list_terms(reduction, formulas);
    reduction->named = NEW_ARRAY(reduction->arena, NamedElements, terms->sorts.all.count);
    VEC_EACH (term, reduction->used) {
        if (term_kind(terms, *term) == TERM_MEMBER || term_kind(terms, *term) == TERM_SINGLETON)
            name_element(reduction, term_operand(terms, *term, 0));
        if (measured_set(terms, *term))
            image_in(reduction, measured_set(terms, *term))->is_measured = true;
    }
    mark_empty_sets(reduction);
}
