/* The realization of a saturated branch: a value for each class, all different, and a path of
 * unnamed nodes for each long path. */
#include "solver/tableau/state.h"

typedef struct {
    Tableau *tableau;
    Values *values;
    uint64_t visit;  /* a term with this visit has its value as its note */
    uint32_t height; /* no untyped class without a witness in it has a greater rank */
    SmtValue marker; /* an untyped set of a rank above that, once there is one */
    uint32_t marked;
} Realization;

/* The generic edges that a long path in the graph copies: one outside each graph that has paths to
 * avoid, wherever there is one. */
static TermList edge_types(Tableau *tableau, SmtTerm graph)
{
    TermList types = {0};
    SmtTerm previous = TERM_FALSE;
    VEC_EACH (forbidden, tableau->forbidden) {
        if (forbidden->graph == previous)
            continue;
        previous = forbidden->graph;
        Members avoided = members_of(tableau, previous);
        bool escapes = false;
        VEC_EACH (type, types)
            escapes |= !members_contain(avoided, *type);
        SmtTerm type = escapes ? TERM_FALSE : generic_edge(tableau, graph, avoided);
        if (type)
            VEC_PUSH(tableau->round, types, type);
    }
    while (types.count < 2)
        VEC_PUSH(tableau->round, types, generic_edge(tableau, graph, (Members){0}));
    return types;
}

static void lay_long_paths(Tableau *tableau)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm previous = TERM_FALSE;
    TermList types = {0};
    VEC_EACH (path, tableau->long_paths) {
        if (path->graph != previous)
            types = edge_types(tableau, previous = path->graph);
        SmtTerm from = operand_of(tableau, path->atom, 0);
        for (uint32_t i = 0; i < types.count; i++) {
            SmtTerm to = i + 1 < types.count ? term_fresh(terms, term_sort(terms, from), NULL)
                                             : operand_of(tableau, path->atom, 1);
            TermFacts *type = facts_of(tableau, types.items[i]);
            VEC_PUSH(tableau->round, type->copies, term_pair(terms, from, to));
            from = to;
        }
    }
}

static SmtValue set_of(Values *values, SmtSort sort, SmtValue *members, uint32_t count)
{
    return value_compound(values, sort, members_from(members, count));
}

/* Ackermann's coding: the members are those with the numbers of the bits that are set. */
static SmtValue numbered_set(Values *values, uint32_t number)
{
    SmtValue members[32];
    uint32_t count = 0;
    for (uint32_t bit = 0; number; bit++, number >>= 1)
        if (number & 1)
            members[count++] = numbered_set(values, bit);
    return set_of(values, SORT_PURE, members, count);
}

/* The marker is the value of no class: those without a witness in them have a lower rank, and the
 * others a higher one. So a set that holds it differs from every set of classes. */
static SmtValue marked_set(Realization *realization)
{
    Values *values = realization->values;
    if (!realization->marker) {
        realization->marker = numbered_set(values, 0);
        for (uint32_t rank = 0; rank <= realization->height; rank++)
            realization->marker = set_of(values, SORT_PURE, &realization->marker, 1);
    }
    SmtValue members[] = {realization->marker, numbered_set(values, realization->marked++)};
    return set_of(values, SORT_PURE, members, 2);
}

static SmtValue new_value(Realization *realization, SmtSort sort)
{
    const SortInfo *info = sort_info(realization->values->sorts, sort);
    if (sort == SORT_PURE)
        return marked_set(realization);
    if (info->kind == SORT_KIND_NODE)
        return value_new_node(realization->values, sort);
    SmtValue *parts = NEW_ARRAY(realization->tableau->round, SmtValue, info->count);
    for (uint32_t i = 0; i < info->count; i++)
        parts[i] = new_value(realization, info->parts[i]);
    return value_compound(realization->values, sort, (Members){parts, info->count});
}

static SmtValue value_of(Realization *realization, SmtTerm term);

static SmtValue value_of_set(Realization *realization, SmtTerm set)
{
    Tableau *tableau = realization->tableau;
    Members members = members_of(tableau, set);
    Indices values = {0};
    for (uint32_t i = 0; i < members.count; i++) {
        VEC_PUSH(tableau->round, values, value_of(realization, members.items[i]));
        TermList copies = facts_of(tableau, members.items[i])->copies;
        VEC_EACH (copy, copies)
            VEC_PUSH(tableau->round, values, value_of(realization, *copy));
    }
    return set_of(realization->values, term_sort(tableau->terms, set), values.items, values.count);
}

static SmtValue value_of_class(Realization *realization, SmtTerm term)
{
    Tableau *tableau = realization->tableau;
    const TermNode *node = term_node(tableau->terms, term);
    if (node->kind == TERM_LITERAL)
        return value_node(realization->values, node->sort, node->name);
    if (facts_of(tableau, term)->is_set)
        return value_of_set(realization, term);
    if (node->kind != TERM_TUPLE)
        return new_value(realization, node->sort);
    SmtValue *parts = NEW_ARRAY(tableau->round, SmtValue, node->count);
    for (uint32_t i = 0; i < node->count; i++)
        parts[i] = value_of(realization, operand_of(tableau, term, i));
    return value_compound(realization->values, node->sort, (Members){parts, node->count});
}

/* It recurses no deeper than the term's sort, once the untyped sets have their values. */
static SmtValue value_of(Realization *realization, SmtTerm term)
{
    Tableau *tableau = realization->tableau;
    if (class_of(tableau, term))
        term = class_of(tableau, term);
    TermFacts *facts = facts_of(tableau, term);
    if (facts->visit != realization->visit) {
        facts->note = value_of_class(realization, term);
        facts->visit = realization->visit;
    }
    return facts->note;
}

/* `order` has members before their sets. */
static uint32_t greatest_rank(Tableau *tableau, Indices order)
{
    uint32_t greatest = 0;
    VEC_EACH (index, order) {
        TermFacts *facts = facts_of(tableau, term_at(*index));
        facts->note = 0;
        for (uint32_t i = 0; i < facts->members.count; i++) {
            uint32_t rank = facts_of(tableau, facts->members.items[i])->note + 1;
            facts->note = rank > facts->note ? rank : facts->note;
        }
        greatest = facts->note > greatest ? facts->note : greatest;
    }
    return greatest;
}

static void assign_constants(Realization *realization, SmtModel *model, TermList terms)
{
    VEC_EACH (term, terms)
        if (term_kind(model->terms, *term) == TERM_CONSTANT)
            model_assign(model, *term, value_of(realization, *term));
}

SmtModel *realize_branch(Tableau *tableau, Arena *arena)
{
    lay_long_paths(tableau);
    SmtModel *model = model_blank(arena, tableau->terms);
    Indices untyped = tableau->members.reached;
    Realization realization = {.tableau = tableau,
                               .values = &model->values,
                               .visit = new_visit(tableau),
                               .height = greatest_rank(tableau, untyped)};
    VEC_EACH (index, untyped)
        value_of(&realization, term_at(*index));
    assign_constants(&realization, model, tableau->points);
    assign_constants(&realization, model, tableau->sets);
    VEC_EACH (proposition, tableau->propositions)
        model_assign(model, *proposition, truth_of(tableau, *proposition) == TRUTH_TRUE);
    return model;
}
