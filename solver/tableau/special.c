/* Paths that depend on special edges: where to split one, and what to do when its graph has no
 * other edges. */
#include "solver/tableau/rules.h"

#include "solver/tuning.h"

static bool is_in_series(const Tableau *tableau, SmtTerm term)
{
    SmtTermKind kind = term_kind(tableau->terms, term);
    return term_index(term) < tableau->input_terms && kind != TERM_SINGLETON &&
           kind != TERM_EMPTY && term_sort_kind(tableau->terms, term) == SORT_KIND_SET;
}

static void link_graphs(Tableau *tableau, SmtTerm a, SmtTerm b)
{
    if (!is_in_series(tableau, a) || !is_in_series(tableau, b))
        return;
    digraph_add(&tableau->series, term_index(a), term_index(b), 0);
    digraph_add(&tableau->series, term_index(b), term_index(a), 0);
}

static void link_series(Tableau *tableau)
{
    VEC_EACH (set, tableau->sets)
        for (uint32_t i = 0; i < term_arity(tableau->terms, *set); i++)
            link_graphs(tableau, *set, operand_of(tableau, *set, i));
    for (uint32_t i = 0; i < tableau->input_inclusions; i++) {
        SmtTerm atom = tableau->inclusions.items[i];
        if (truth_of(tableau, atom) == TRUTH_TRUE)
            link_graphs(tableau, operand_of(tableau, atom, 0), operand_of(tableau, atom, 1));
    }
}

/* The graphs of the input that lead from this one to the goal, by operands and inclusions. If none
 * do, all that it is linked to, nearest first. The first is the graph as it was before any split.
 */
static TermList series_from(Tableau *tableau, SmtTerm graph, SmtTerm goal)
{
    Digraph *series = &tableau->series;
    if (series->arcs.count == 0)
        link_series(tableau);
    while (term_index(graph) >= tableau->input_terms)
        graph = operand_of(tableau, graph, 0);
    TermList graphs = {0};
    VEC_PUSH(tableau->round, graphs, graph);
    digraph_search(series, term_index(graph));
    if (goal != graph && digraph_reached(series, term_index(goal))) {
        digraph_trace(series, term_index(goal));
        VEC_EACH (arc, series->path)
            VEC_PUSH(tableau->round, graphs, term_at(arc->to));
    } else {
        VEC_EACH (index, series->reached)
            VEC_PUSH(tableau->round, graphs, term_at(*index));
    }
    return graphs;
}

/* The singleton's edge, if it is among `wanted`. */
static SmtTerm wanted_edge(Tableau *tableau, SmtTerm set, Members wanted)
{
    if (term_kind(tableau->terms, set) != TERM_SINGLETON)
        return TERM_FALSE;
    SmtTerm edge = operand_of(tableau, set, 0);
    return members_contain(wanted, class_of(tableau, edge)) ? edge : TERM_FALSE;
}

/* Splits at one of the wanted edges, which are special. It takes the first in the series, so that
 * updates are undone one by one and the graphs that come of it lie within those of the input. */
static void split_path(Tableau *tableau, SmtTerm atom, TermList series, Members wanted)
{
    SmtTerm edge = TERM_FALSE;
    VEC_EACH (graph, series)
        for (uint32_t i = 0; !edge && i < term_arity(tableau->terms, *graph); i++)
            edge = wanted_edge(tableau, operand_of(tableau, *graph, i), wanted);
    for (uint32_t i = 0; !edge && i < tableau->sets.count; i++)
        edge = wanted_edge(tableau, tableau->sets.items[i], wanted);
    rule_split(tableau, atom, edge);
    tableau->has_split = true;
}

static bool has_operand(const Tableau *tableau, SmtTerm set, SmtTerm operand)
{
    for (uint32_t i = 0; i < term_arity(tableau->terms, set); i++)
        if (operand_of(tableau, set, i) == operand)
            return true;
    return false;
}

/* Whether the second graph is the first without some edges, by their form. */
static bool shrinks(const Tableau *tableau, SmtTerm graph, SmtTerm next)
{
    if (next < graph)
        return term_kind(tableau->terms, graph) == TERM_UNION && has_operand(tableau, graph, next);
    return term_kind(tableau->terms, next) != TERM_UNION && has_operand(tableau, next, graph);
}

/* Where the first update on the way to the goal ends, or TERM_FALSE: at a variable, at a graph with
 * paths of its own, or where edges are about to be lost for the second time. */
static SmtTerm next_in_series(Tableau *tableau, TermList series, SmtTerm goal)
{
    bool shrunk = false;
    for (uint32_t i = 1; VEC_LAST(series) == goal && i + 1 < series.count; i++) {
        SmtTerm graph = series.items[i];
        shrunk |= shrinks(tableau, series.items[i - 1], graph);
        if (term_kind(tableau->terms, graph) == TERM_CONSTANT ||
            facts_of(tableau, graph)->has_paths ||
            (shrunk && shrinks(tableau, graph, series.items[i + 1])))
            return graph;
    }
    return TERM_FALSE;
}

/* Splitting all the way down a series of updates tries every way to thread their edges. So first
 * comes a cut on whether the next graph has the path too: often it must, and takes over from here.
 */
static bool relay_path(Tableau *tableau, SmtTerm atom, TermList series, SmtTerm goal)
{
    TermFacts *facts = facts_of(tableau, atom);
    SmtTerm next = facts->relay ? TERM_FALSE : next_in_series(tableau, series, goal);
    if (!next)
        return false;
    facts->relay = term_reach(tableau->terms, operand_of(tableau, atom, 0),
                              operand_of(tableau, atom, 1), next);
    if (!facts_of(tableau, facts->relay)->is_tracked)
        hope(tableau, term_not(facts->relay));
    track_path_atom(tableau, facts->relay);
    return true;
}

/* The singletons that are lost along the series, by the form of its graphs. */
static TermList lost_edges(Tableau *tableau, TermList series)
{
    TermList lost = {0}, open = {0};
    uint64_t visit = new_visit(tableau);
    for (uint32_t i = 1; i < series.count; i++) {
        SmtTerm graph = series.items[i - 1], next = series.items[i];
        if (!shrinks(tableau, graph, next))
            continue;
        if (next < graph)
            VEC_PUSH(tableau->round, open, graph);
        else if (term_kind(tableau->terms, next) == TERM_MINUS)
            VEC_PUSH(tableau->round, open, operand_of(tableau, next, 1));
    }
    while (open.count > 0) {
        SmtTerm set = VEC_POP(open);
        SmtTermKind kind = term_kind(tableau->terms, set);
        if (facts_of(tableau, set)->visit == visit)
            continue;
        facts_of(tableau, set)->visit = visit;
        if (kind == TERM_SINGLETON)
            VEC_PUSH(tableau->round, lost, set);
        for (uint32_t i = 0; kind == TERM_UNION && i < term_arity(tableau->terms, set); i++)
            VEC_PUSH(tableau->round, open, operand_of(tableau, set, i));
    }
    return lost;
}

/* Or it passes all the updates at once, by asking where the path first leaves the goal. */
static bool seek_frontier(Tableau *tableau, SmtTerm atom, TermList series, SmtTerm goal)
{
    TermFacts *facts = facts_of(tableau, atom);
    if (facts->has_frontier || series.items[0] != operand_of(tableau, atom, 2) ||
        VEC_LAST(series) != goal)
        return false;
    facts->has_frontier = true;
    TermList lost = lost_edges(tableau, series);
    if (lost.count < 2)
        return false;
    rule_frontier(tableau, atom, goal,
                  term_combine(tableau->terms, TERM_UNION, lost.items, lost.count));
    return true;
}

void refine_path(Tableau *tableau, SmtTerm atom, SmtTerm graph)
{
    TermFacts *facts = facts_of(tableau, atom);
    if (facts->split_edge || facts->refined_at == tableau->rounds)
        return;
    facts->refined_at = tableau->rounds;
    SmtTerm own = operand_of(tableau, atom, 2);
    TermList series = series_from(tableau, own, graph);
    if (tableau->tactic == TACTIC_FRONTIERS ? seek_frontier(tableau, atom, series, graph)
                                            : relay_path(tableau, atom, series, graph)) {
        tableau->growth++;
        return;
    }
    split_path(tableau, atom, series,
               members_minus(tableau->round, members_of(tableau, own), members_of(tableau, graph)));
}

static TermList singletons_of_sort(Tableau *tableau, SmtSort sort)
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
        SmtTerm head = operand_of(tableau, operand_of(tableau, *singleton, 0), 1);
        if (digraph_reached(&tableau->graph, term_index(class_of(tableau, head))))
            VEC_PUSH(tableau->round, heads, head);
    }
    return members_from(heads.items, heads.count);
}

void confine_path(Tableau *tableau, SmtTerm atom)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm graph = operand_of(tableau, atom, 2);
    SmtSort sort = term_sort(terms, graph);
    TermList singletons = singletons_of_sort(tableau, sort);
    SmtTerm special = singletons.count
                          ? term_combine(terms, TERM_UNION, singletons.items, singletons.count)
                          : term_empty(terms, sort);
    SmtTerm confined = term_subset(terms, graph, special);
    if (truth_of(tableau, confined) != TRUTH_TRUE)
        rule_witness(tableau, confined);
    else if (facts_of(tableau, atom)->cuts++ >= TUNE_CUTS_PER_EDGE * singletons.count &&
             members_of(tableau, graph).count > 0)
        split_path(tableau, atom, series_from(tableau, graph, TERM_FALSE),
                   members_of(tableau, graph));
    else
        rule_cut(tableau, atom, special, reached_heads(tableau, singletons));
}
