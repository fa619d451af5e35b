/* Makes the clause of each instance of a rule of DGRA or MLSS, and notes it in the proof. */
#include "solver/tableau/rules.h"

#include "solver/statistics.h"

#define TERMS(...)                                                                                 \
    ((TermList){.items = (SmtTerm[]){__VA_ARGS__}, .count = COUNT_OF(((SmtTerm[]){__VA_ARGS__}))})

/* Returns false if the clause is trivial or known. */
static bool add_clause(Tableau *tableau, TermList formulas)
{
    VEC_EACH (formula, formulas)
        if (*formula == TERM_TRUE)
            return false;
    size_t size = formulas.count * sizeof *formulas.items;
    if (map_get(&tableau->lemmas, formulas.items, size) != MAP_ABSENT)
        return false;
    map_put(tableau->arena, &tableau->lemmas, formulas.items, size, 0);
    tableau->growth++;
    tableau->clause.count = 0;
    VEC_EACH (formula, formulas)
        VEC_PUSH(tableau->arena, tableau->clause, encode(tableau, *formula));
    kernel_add_clause(tableau->kernel, tableau->clause.items, tableau->clause.count);
    return true;
}

static void conclude(Tableau *tableau, const char *rule, TermList arguments, TermList clause)
{
    if (!add_clause(tableau, clause))
        return;
    statistics_count_instances(rule, 1);
    if (tableau->proof)
        proof_step(tableau->proof, rule, arguments.items, arguments.count);
}

/* Callers make the premises before the call: C leaves the order of arguments open, and models
 * should not depend on the compiler. */
static void infer(Tableau *tableau, const char *rule, TermList arguments, SmtTerm first,
                  SmtTerm second, SmtTerm conclusion)
{
    conclude(tableau, rule, arguments, TERMS(term_not(first), term_not(second), conclusion));
}

void rule_transitive(Tableau *tableau, SmtTerm a, SmtTerm b, SmtTerm c)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm first = term_equal(terms, a, b), second = term_equal(terms, b, c);
    infer(tableau, "transitive", TERMS(a, b, c), first, second, term_equal(terms, a, c));
}

void rule_congruent(Tableau *tableau, SmtTerm element, SmtTerm equal, SmtTerm set)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm same = term_equal(terms, element, equal), inside = term_member(terms, element, set);
    infer(tableau, "congruent", TERMS(element, equal, set), same, inside,
          term_member(terms, equal, set));
}

void rule_include(Tableau *tableau, SmtTerm element, SmtTerm inclusion)
{
    SmtTerm part = operand_of(tableau, inclusion, 0), whole = operand_of(tableau, inclusion, 1);
    SmtTerm inside = term_member(tableau->terms, element, part);
    infer(tableau, "include", TERMS(element, part, whole), inclusion, inside,
          term_member(tableau->terms, element, whole));
}

void rule_within(Tableau *tableau, SmtTerm part, SmtTerm middle, SmtTerm whole)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm first = term_subset(terms, part, middle), second = term_subset(terms, middle, whole);
    if (middle != whole)
        infer(tableau, "within", TERMS(part, middle, whole), first, second,
              term_subset(terms, part, whole));
}

void rule_part(Tableau *tableau, SmtTerm part, SmtTerm whole)
{
    conclude(tableau, "part", TERMS(part, whole), TERMS(term_subset(tableau->terms, part, whole)));
}

void rule_witness(Tableau *tableau, SmtTerm atom)
{
    SmtTerms *terms = tableau->terms;
    TermFacts *facts = facts_of(tableau, atom);
    if (facts->witness)
        return;
    SmtTerm set = operand_of(tableau, atom, 0);
    bool on_cycle = term_kind(terms, atom) == TERM_ACYCLIC;
    SmtSort sort = sort_info(&terms->sorts, term_sort(terms, set))->parts[0];
    if (on_cycle)
        sort = sort_info(&terms->sorts, sort)->parts[0];
    SmtTerm witness = facts->witness = term_fresh(terms, sort, NULL);
    if (tableau->proof)
        proof_witness(tableau->proof, atom, witness);
    if (on_cycle) {
        add_clause(tableau, TERMS(atom, term_reach(terms, witness, witness, set)));
        return;
    }
    add_clause(tableau, TERMS(atom, term_member(terms, witness, set)));
    SmtTerm outside = term_not(term_member(terms, witness, operand_of(tableau, atom, 1)));
    add_clause(tableau, TERMS(atom, outside));
}

void rule_founded(Tableau *tableau, SmtTerm low, SmtTerm member, SmtTerm set)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm below = low == member ? TERM_TRUE : term_below(terms, low, member);
    SmtTerm inside = term_member(terms, member, set);
    infer(tableau, "founded", TERMS(low, member, set), below, inside, term_below(terms, low, set));
}

void rule_edge(Tableau *tableau, SmtTerm from, SmtTerm to, SmtTerm graph)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm present = term_member(terms, term_pair(terms, from, to), graph);
    infer(tableau, "edge", TERMS(from, to, graph), present, TERM_TRUE,
          term_reach(terms, from, to, graph));
}

void rule_join(Tableau *tableau, SmtTerm from, SmtTerm through, SmtTerm to, SmtTerm graph)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm first = term_reach(terms, from, through, graph);
    SmtTerm second = term_reach(terms, through, to, graph);
    infer(tableau, "join", TERMS(from, through, to, graph), first, second,
          term_reach(terms, from, to, graph));
}

void rule_same_start(Tableau *tableau, SmtTerm from, SmtTerm equal, SmtTerm to, SmtTerm graph)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm same = term_equal(terms, from, equal), path = term_reach(terms, from, to, graph);
    infer(tableau, "same-start", TERMS(from, equal, to, graph), same, path,
          term_reach(terms, equal, to, graph));
}

void rule_same_end(Tableau *tableau, SmtTerm from, SmtTerm to, SmtTerm equal, SmtTerm graph)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm same = term_equal(terms, to, equal), path = term_reach(terms, from, to, graph);
    infer(tableau, "same-end", TERMS(from, to, equal, graph), same, path,
          term_reach(terms, from, equal, graph));
}

void rule_monotone(Tableau *tableau, SmtTerm from, SmtTerm to, SmtTerm graph, SmtTerm larger)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm within = term_subset(terms, graph, larger), path = term_reach(terms, from, to, graph);
    infer(tableau, "monotone", TERMS(from, to, graph, larger), within, path,
          term_reach(terms, from, to, larger));
}

void rule_no_cycle(Tableau *tableau, SmtTerm node, SmtTerm graph)
{
    SmtTerm acyclic = term_acyclic(tableau->terms, graph);
    infer(tableau, "no-cycle", TERMS(node, graph), acyclic,
          term_reach(tableau->terms, node, node, graph), TERM_FALSE);
}

SplitCases split_cases(SmtTerms *terms, SmtTerm atom, SmtTerm edge)
{
    SmtTerm from = term_operand(terms, atom, 0), to = term_operand(terms, atom, 1);
    SmtTerm tail = term_operand(terms, edge, 0), head = term_operand(terms, edge, 1);
    SmtTerm operands[] = {term_operand(terms, atom, 2), term_singleton(terms, edge)};
    SmtTerm rest = term_combine(terms, TERM_MINUS, operands, 2);
    SplitCases cases;
    cases.avoids = term_reach(terms, from, to, rest);
    cases.at_start = term_equal(terms, from, tail);
    cases.before = term_reach(terms, from, tail, rest);
    cases.at_end = term_equal(terms, head, to);
    cases.after = term_reach(terms, head, to, rest);
    return cases;
}

void rule_split(Tableau *tableau, SmtTerm atom, SmtTerm edge)
{
    SmtTerms *terms = tableau->terms;
    TermFacts *facts = facts_of(tableau, atom);
    if (facts->split_edge)
        return;
    facts->split_edge = edge;
    SplitCases cases = split_cases(terms, atom, edge);
    SmtTerm graph = operand_of(tableau, atom, 2), uses[3];
    uses[0] = term_member(terms, edge, graph);
    uses[1] = term_or(terms, cases.at_start, cases.before);
    uses[2] = term_or(terms, cases.at_end, cases.after);
    conclude(tableau, "split",
             TERMS(operand_of(tableau, atom, 0), operand_of(tableau, atom, 1), graph,
                   operand_of(tableau, edge, 0), operand_of(tableau, edge, 1)),
             TERMS(term_not(atom), cases.avoids, term_all(terms, uses, 3)));
    kernel_prefer(tableau->kernel, encode(tableau, cases.avoids));
}

/* Of a singleton, or a union of them. */
static SmtTerm listed_edge(const Tableau *tableau, SmtTerm edges, uint32_t position)
{
    bool several = term_kind(tableau->terms, edges) == TERM_UNION;
    return operand_of(tableau, several ? operand_of(tableau, edges, position) : edges, 0);
}

/* That the edge is in the graph, and starts at `from` or at one of the nodes. */
static SmtTerm leaves(Tableau *tableau, SmtTerm edge, SmtTerm graph, SmtTerm from, Members nodes)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm tail = operand_of(tableau, edge, 0);
    TermList *starts = &tableau->walk;
    VEC_PUSH(tableau->arena, *starts, term_equal(terms, tail, from));
    for (uint32_t i = 0; i < nodes.count; i++)
        VEC_PUSH(tableau->arena, *starts, term_equal(terms, tail, nodes.items[i]));
    SmtTerm inside = term_any(terms, starts->items, starts->count);
    starts->count = 0;
    return term_and(terms, term_member(terms, edge, graph), inside);
}

void rule_cut(Tableau *tableau, SmtTerm atom, SmtTerm edges, Members nodes)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm from = operand_of(tableau, atom, 0), to = operand_of(tableau, atom, 1);
    SmtTerm graph = operand_of(tableau, atom, 2);
    TermList arguments = {0}, clause = {0}, ends = TERMS(from, to, graph, edges);
    VEC_EACH (argument, ends)
        VEC_PUSH(tableau->round, arguments, *argument);
    VEC_PUSH(tableau->round, clause, term_not(atom));
    VEC_PUSH(tableau->round, clause, term_not(term_subset(terms, graph, edges)));
    for (uint32_t i = 0; i < nodes.count; i++) {
        VEC_PUSH(tableau->round, arguments, nodes.items[i]);
        VEC_PUSH(tableau->round, clause, term_equal(terms, to, nodes.items[i]));
    }
    for (uint32_t i = 0; i < term_arity(terms, edges); i++) {
        SmtTerm edge = listed_edge(tableau, edges, i);
        if (!members_contain(nodes, operand_of(tableau, edge, 1)))
            VEC_PUSH(tableau->round, clause, leaves(tableau, edge, graph, from, nodes));
    }
    conclude(tableau, "cut", arguments, clause);
}

static SmtTerm tracked_reach(Tableau *tableau, SmtTerm from, SmtTerm to, SmtTerm graph)
{
    SmtTerm atom = term_reach(tableau->terms, from, to, graph);
    encode(tableau, atom);
    track_path_atom(tableau, atom);
    return atom;
}

/* That the edge is in `graph` alone, and leads out of what `other` reaches. */
static SmtTerm crosses(Tableau *tableau, SmtTerm edge, SmtTerm graph, SmtTerm other, SmtTerm from)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm tail = operand_of(tableau, edge, 0), at_start = term_equal(terms, from, tail), parts[4];
    parts[0] = term_member(terms, edge, graph);
    parts[1] = term_not(term_member(terms, edge, other));
    parts[2] = term_or(terms, at_start, tracked_reach(tableau, from, tail, other));
    parts[3] = term_not(tracked_reach(tableau, from, operand_of(tableau, edge, 1), other));
    return term_all(terms, parts, 4);
}

void rule_frontier(Tableau *tableau, SmtTerm atom, SmtTerm other, SmtTerm edges)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm from = operand_of(tableau, atom, 0), to = operand_of(tableau, atom, 1);
    SmtTerm graph = operand_of(tableau, atom, 2);
    SmtTerm both = term_combine(terms, TERM_UNION, (SmtTerm[]){other, edges}, 2);
    TermList clause = {0};
    VEC_PUSH(tableau->round, clause, term_not(atom));
    VEC_PUSH(tableau->round, clause, term_not(term_subset(terms, graph, both)));
    VEC_PUSH(tableau->round, clause, tracked_reach(tableau, from, to, other));
    for (uint32_t i = 0; i < term_arity(terms, edges); i++)
        VEC_PUSH(tableau->round, clause,
                 crosses(tableau, listed_edge(tableau, edges, i), graph, other, from));
    conclude(tableau, "frontier", TERMS(from, to, graph, edges, other), clause);
}
