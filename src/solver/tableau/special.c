/* Paths that depend on special edges: where to split one, and what to do when its graph has no
 * other edges. */
#include "solver/tableau/rules.h"

/* Cuts refute a path through a fixed graph at once, but can be exponentially many where its edges
 * or nodes are not fixed. After this many for each special edge, the path is split instead. */
enum { CUTS_PER_EDGE = 2 };

/* The singleton's edge, if it is among `wanted` and not among `avoided`. */
static Term wanted_edge(Tableau *tableau, Term set, Members wanted, Members avoided)
{
    if (term_kind(tableau->terms, set) != TERM_SINGLETON)
        return TERM_FALSE;
    Term edge = operand_of(tableau, set, 0), class = class_of(tableau, edge);
    return members_contain(wanted, class) && !members_contain(avoided, class) ? edge : TERM_FALSE;
}

static void enqueue(Tableau *tableau, TermList *queue, uint64_t visit, Term set)
{
    Facts *facts = facts_of(tableau, set);
    if (facts->visit != visit)
        VEC_PUSH(tableau->round, *queue, set);
    facts->visit = visit;
}

/* The search spreads from the graph through operands and true inclusions. So a series of updates is
 * undone one by one, and the graphs that splitting makes are those that the input speaks of. */
Term nearest_special_edge(Tableau *tableau, Term graph, Members avoided)
{
    Members wanted = members_of(tableau, graph);
    uint64_t visit = new_visit(tableau);
    TermList queue = {0};
    enqueue(tableau, &queue, visit, graph);
    for (uint32_t next = 0; next < queue.count; next++) {
        Term set = queue.items[next], edge = wanted_edge(tableau, set, wanted, avoided);
        if (edge)
            return edge;
        TermKind kind = term_kind(tableau->terms, set);
        uint32_t operands = kind == TERM_SINGLETON ? 0 : term_arity(tableau->terms, set);
        for (uint32_t i = kind == TERM_ITE; i < operands; i++)
            enqueue(tableau, &queue, visit, operand_of(tableau, set, i));
        TermList inclusions = facts_of(tableau, set)->inclusions;
        VEC_EACH (atom, inclusions)
            if (truth_of(tableau, *atom) == TRUTH_TRUE)
                enqueue(tableau, &queue, visit, operand_of(tableau, *atom, 1));
    }
    Term edge = TERM_FALSE;
    for (uint32_t i = 0; !edge && i < tableau->sets.count; i++)
        edge = wanted_edge(tableau, tableau->sets.items[i], wanted, avoided);
    return edge;
}

static TermList singletons_of_sort(Tableau *tableau, Sort sort)
{
    TermList singletons = {0};
    VEC_EACH (set, tableau->sets)
        if (term_kind(tableau->terms, *set) == TERM_SINGLETON &&
            term_sort(tableau->terms, *set) == sort)
            VEC_PUSH(tableau->round, singletons, *set);
    return singletons;
}

/* The ends of special edges that the latest search has reached. */
static Members reached_heads(Tableau *tableau, TermList singletons)
{
    TermList heads = {0};
    VEC_EACH (singleton, singletons) {
        Term head = operand_of(tableau, operand_of(tableau, *singleton, 0), 1);
        if (digraph_reached(&tableau->graph, term_index(class_of(tableau, head))))
            VEC_PUSH(tableau->round, heads, head);
    }
    return members_from(heads.items, heads.count);
}

void confine_path(Tableau *tableau, Term atom)
{
    Terms *terms = tableau->terms;
    Term graph = operand_of(tableau, atom, 2);
    Sort sort = term_sort(terms, graph);
    TermList singletons = singletons_of_sort(tableau, sort);
    Term special = singletons.count
                       ? term_combine(terms, TERM_UNION, singletons.items, singletons.count)
                       : term_empty(terms, sort);
    Term confined = term_subset(terms, graph, special);
    if (truth_of(tableau, confined) != TRUTH_TRUE)
        rule_witness(tableau, confined);
    else if (facts_of(tableau, atom)->cuts++ >= CUTS_PER_EDGE * singletons.count &&
             members_of(tableau, graph).count > 0)
        rule_split(tableau, atom, nearest_special_edge(tableau, graph, (Members){0}));
    else
        rule_cut(tableau, atom, special, reached_heads(tableau, singletons));
}
