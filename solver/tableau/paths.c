/* Reachability and acyclicity.
 *
 * An edge is special if some singleton holds it, and otherwise generic. The asserted inclusions
 * cannot tell a generic edge from a new one between unnamed nodes that lies in the same graph
 * variables, so it may be copied at will: it stands for its type. A true reach atom that the
 * candidate's own edges do not bear out thus gets a long path of its own, made of copies.
 *
 * That path stays out of a graph H if some generic edge of its graph G does. Otherwise it counts as
 * an edge of H, and may complete a path that H must not have. Then either G lies within H, and the
 * branch closes; or the witness that it does not is the generic edge that was missing; or only
 * special edges differ, and the path is split at one. Each split leaves one special edge fewer. */
#include <stdlib.h>

#include "solver/tableau/rules.h"

SmtTerm generic_edge(Tableau *tableau, SmtTerm graph, Members avoided)
{
    Members edges = members_of(tableau, graph);
    for (uint32_t i = 0; i < edges.count; i++)
        if (!facts_of(tableau, edges.items[i])->is_special &&
            !members_contain(avoided, edges.items[i]))
            return edges.items[i];
    return TERM_FALSE;
}

/* The vertex of an end of an edge or of a reach atom. */
static uint32_t vertex(Tableau *tableau, SmtTerm step, uint32_t end)
{
    return term_index(class_of(tableau, operand_of(tableau, step, end)));
}

static void add_step(Tableau *tableau, SmtTerm step)
{
    digraph_add(&tableau->graph, vertex(tableau, step, 0), vertex(tableau, step, 1), step);
}

static void load_edges(Tableau *tableau, SmtTerm graph)
{
    digraph_clear(&tableau->graph);
    Members edges = members_of(tableau, graph);
    for (uint32_t i = 0; i < edges.count; i++)
        add_step(tableau, edges.items[i]);
}

static bool loaded_graph_has_path(Tableau *tableau, SmtTerm atom)
{
    digraph_search(&tableau->graph, vertex(tableau, atom, 0));
    return digraph_reached(&tableau->graph, vertex(tableau, atom, 1));
}

static void list_atom(Tableau *tableau, PathAtoms *list, SmtTerm atom)
{
    bool reach = term_kind(tableau->terms, atom) == TERM_REACH;
    VEC_PUSH(tableau->arena, *list,
             (PathAtom){operand_of(tableau, atom, reach ? 2 : 0),
                        reach ? vertex(tableau, atom, 0) : 0, atom});
}

static int compare_atoms(const void *left, const void *right)
{
    const PathAtom *a = left, *b = right;
    if (a->graph != b->graph)
        return a->graph < b->graph ? -1 : 1;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->atom > b->atom) - (a->atom < b->atom);
}

static void group_by_graph(PathAtoms *list)
{
    if (list->count > 1)
        qsort(list->items, list->count, sizeof *list->items, compare_atoms);
}

/* Fills `forbidden`, and returns the reach atoms that the input needs to be true. */
static TermList sort_atoms(Tableau *tableau)
{
    TermList demanded = {0};
    tableau->forbidden.count = 0;
    for (uint32_t i = 0; i < tableau->path_atoms.count; i++) {
        SmtTerm atom = tableau->path_atoms.items[i];
        bool reach = term_kind(tableau->terms, atom) == TERM_REACH;
        if (reach != (truth_of(tableau, atom) == TRUTH_TRUE)) {
            list_atom(tableau, &tableau->forbidden, atom);
        } else if (reach) {
            VEC_PUSH(tableau->round, demanded, atom);
        } else {
            rule_witness(tableau, atom);
            SmtTerm node = facts_of(tableau, atom)->witness;
            VEC_PUSH(tableau->round, demanded,
                     term_reach(tableau->terms, node, node, operand_of(tableau, atom, 0)));
        }
    }
    group_by_graph(&tableau->forbidden);
    return demanded;
}

static void demand_parts(Tableau *tableau, TermList *demanded, SmtTerm atom, SmtTerm edge)
{
    SplitCases cases = split_cases(tableau->terms, atom, edge);
    if (truth_of(tableau, cases.avoids) == TRUTH_TRUE) {
        VEC_PUSH(tableau->round, *demanded, cases.avoids);
        return;
    }
    if (truth_of(tableau, cases.at_start) != TRUTH_TRUE)
        VEC_PUSH(tableau->round, *demanded, cases.before);
    if (truth_of(tableau, cases.at_end) != TRUTH_TRUE)
        VEC_PUSH(tableau->round, *demanded, cases.after);
}

/* The true reach atoms that a round has yet to bear out. */
typedef struct {
    TermList open;
    TermList relayed; /* put off, since the path of its relay will likely serve */
    uint64_t visit;   /* of those that have been taken from `open` */
    SmtTerm loaded;   /* the graph whose edges `tableau->graph` has */
} Demands;

static void meet_demand(Tableau *tableau, Demands *demands, SmtTerm atom)
{
    SmtTerm graph = operand_of(tableau, atom, 2), edge = facts_of(tableau, atom)->split_edge;
    if (graph != demands->loaded)
        load_edges(tableau, demands->loaded = graph);
    if (loaded_graph_has_path(tableau, atom))
        return;
    if (edge)
        demand_parts(tableau, &demands->open, atom, edge);
    else if (generic_edge(tableau, graph, (Members){0}))
        list_atom(tableau, &tableau->long_paths, atom);
    else
        confine_path(tableau, atom);
}

static void find_long_paths(Tableau *tableau, Demands *demands)
{
    while (demands->open.count > 0) {
        SmtTerm atom = VEC_POP(demands->open);
        TermFacts *facts = facts_of(tableau, atom);
        if (facts->visit == demands->visit)
            continue;
        facts->visit = demands->visit;
        if (facts->relay && truth_of(tableau, facts->relay) == TRUTH_TRUE)
            VEC_PUSH(tableau->round, demands->relayed, atom);
        else
            meet_demand(tableau, demands, atom);
    }
    demands->loaded = TERM_FALSE;
    group_by_graph(&tableau->long_paths);
}

static void load_edges_and_long_paths(Tableau *tableau, SmtTerm graph)
{
    load_edges(tableau, graph);
    SmtTerm previous = TERM_FALSE;
    bool inside = false;
    VEC_EACH (path, tableau->long_paths) {
        if (path->graph != previous) {
            inside = term_sort(tableau->terms, path->graph) == term_sort(tableau->terms, graph) &&
                     !generic_edge(tableau, path->graph, members_of(tableau, graph));
            previous = path->graph;
        }
        if (inside)
            add_step(tableau, path->atom);
    }
}

/* Whether the branch says that a step lies within the graph. If not, asks for it to be settled. */
static bool settle_step(Tableau *tableau, SmtTerm step, SmtTerm graph)
{
    if (term_kind(tableau->terms, step) != TERM_REACH)
        return true;
    SmtTerm own = operand_of(tableau, step, 2);
    if (own == graph)
        return true;
    if (!members_within(members_of(tableau, own), members_of(tableau, graph))) {
        refine_path(tableau, step, graph);
        return false;
    }
    SmtTerm inclusion = term_subset(tableau->terms, own, graph);
    if (truth_of(tableau, inclusion) == TRUTH_TRUE || derive_inclusion(tableau, own, graph))
        return true;
    rule_witness(tableau, inclusion);
    return false;
}

static void move_end(Tableau *tableau, SmtTerm from, SmtTerm to, SmtTerm equal, SmtTerm graph)
{
    if (to == equal)
        return;
    derive_equality(tableau, to, equal);
    rule_same_end(tableau, from, to, equal, graph);
}

/* Adds the lemmas by which the traced steps lead from one node to the other. */
static void derive_path(Tableau *tableau, SmtTerm from, SmtTerm to, SmtTerm graph)
{
    SmtTerm reached = TERM_FALSE;
    VEC_EACH (arc, tableau->graph.path) {
        SmtTerm tail = operand_of(tableau, arc->label, 0),
                head = operand_of(tableau, arc->label, 1);
        if (term_kind(tableau->terms, arc->label) == TERM_TUPLE)
            rule_edge(tableau, tail, head, graph);
        else if (operand_of(tableau, arc->label, 2) != graph)
            rule_monotone(tableau, tail, head, operand_of(tableau, arc->label, 2), graph);
        if (reached) {
            move_end(tableau, from, reached, tail, graph);
            rule_join(tableau, from, tail, head, graph);
        } else if (tail != from) {
            derive_equality(tableau, tail, from);
            rule_same_start(tableau, tail, from, head, graph);
        }
        reached = head;
    }
    move_end(tableau, from, reached, to, graph);
}

static bool settle_steps(Tableau *tableau, SmtTerm graph)
{
    bool settled = true;
    VEC_EACH (arc, tableau->graph.path)
        settled &= settle_step(tableau, arc->label, graph);
    return settled;
}

static void check_forbidden(Tableau *tableau, SmtTerm atom, SmtTerm graph)
{
    if (term_kind(tableau->terms, atom) == TERM_REACH) {
        if (!loaded_graph_has_path(tableau, atom))
            return;
        digraph_trace(&tableau->graph, vertex(tableau, atom, 1));
        if (settle_steps(tableau, graph))
            derive_path(tableau, operand_of(tableau, atom, 0), operand_of(tableau, atom, 1), graph);
    } else if (digraph_find_cycle(&tableau->graph) && settle_steps(tableau, graph)) {
        SmtTerm node = operand_of(tableau, tableau->graph.path.items[0].label, 0);
        derive_path(tableau, node, node, graph);
        rule_no_cycle(tableau, node, graph);
    }
}

static void check_all_forbidden(Tableau *tableau, bool relays)
{
    SmtTerm loaded = TERM_FALSE;
    VEC_EACH (forbidden, tableau->forbidden) {
        if (relays != (term_index(forbidden->atom) >= tableau->input_terms))
            continue;
        if (forbidden->graph != loaded)
            load_edges_and_long_paths(tableau, loaded = forbidden->graph);
        check_forbidden(tableau, forbidden->atom, loaded);
    }
}

/* Returns false if it added something. False relays come first: they are the nearer goals. */
static bool meet_demands(Tableau *tableau, Demands *demands, uint64_t growth)
{
    find_long_paths(tableau, demands);
    if (tableau->growth == growth)
        check_all_forbidden(tableau, true);
    if (tableau->growth == growth)
        check_all_forbidden(tableau, false);
    return tableau->growth == growth;
}

void check_paths(Tableau *tableau)
{
    uint64_t growth = tableau->growth;
    digraph_clear(&tableau->series);
    digraph_clear(&tableau->parts);
    tableau->long_paths.count = 0;
    Demands demands = {.open = sort_atoms(tableau), .visit = new_visit(tableau)};
    bool met = tableau->growth == growth && meet_demands(tableau, &demands, growth);
    for (uint32_t i = 0; met && i < demands.relayed.count; i++) {
        SmtTerm atom = demands.relayed.items[i];
        load_edges_and_long_paths(tableau, operand_of(tableau, atom, 2));
        if (loaded_graph_has_path(tableau, atom))
            continue;
        meet_demand(tableau, &demands, atom);
        met = meet_demands(tableau, &demands, growth);
    }
}
