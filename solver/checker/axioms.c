/* The rules of DGRA and MLSS, as the checker of `heapcheck-solve --proof` states them for itself.
 * Most are schemas in SMT-LIB, and those of varying length are built by a function. */
#include "solver/checker/axioms.h"

#include <assert.h>
#include <string.h>

#include "solver/smtlib/declare.h"

#define REACH(a, b, G) "(set.member (tuple " #a " " #b ") (rel.tclosure " G "))"
#define NO_REACH(a, b, G) "(not " REACH(a, b, G) ")"
#define WITHOUT_EDGE "(set.minus G (set.singleton (tuple u v)))"
#define CROSSES                                                                                    \
    "(and (set.member (tuple u v) G) (not (set.member (tuple u v) H))"                             \
    "(or (= a u)" REACH(a, u, "H") ")" NO_REACH(a, v, "H") ")"

/* A schema lists its parameters and then the literals of its clause. Reading it checks the sorts.
 */
static const struct {
    const char *name, *schema;
} rules[] = {
    /* clang-format off */
    {"transitive", "((a b c) (not (= a b)) (not (= b c)) (= a c))"},
    {"congruent", "((a b S) (not (= a b)) (not (set.member a S)) (set.member b S))"},
    {"include", "((a S T) (not (set.subset S T)) (not (set.member a S)) (set.member a T))"},
    {"within", "((S T U) (not (set.subset S T)) (not (set.subset T U)) (set.subset S U))"},
    {"edge", "((a b G) (not (set.member (tuple a b) G))" REACH(a, b, "G") ")"},
    {"join", "((a b c G)" NO_REACH(a, b, "G") NO_REACH(b, c, "G") REACH(a, c, "G") ")"},
    {"same-start", "((a b c G) (not (= a b))" NO_REACH(a, c, "G") REACH(b, c, "G") ")"},
    {"same-end", "((a b c G) (not (= b c))" NO_REACH(a, b, "G") REACH(a, c, "G") ")"},
    {"monotone", "((a b G H) (not (set.subset G H))" NO_REACH(a, b, "G") REACH(a, b, "H") ")"},
    {"no-cycle", "((a G) (not (rel.acyclic G))" NO_REACH(a, a, "G") ")"},
    {"split", "((a b G u v)" NO_REACH(a, b, "G") REACH(a, b, WITHOUT_EDGE)
              "(and (set.member (tuple u v) G)"
              "     (or (= a u)" REACH(a, u, WITHOUT_EDGE) ")"
              "     (or (= v b)" REACH(v, b, WITHOUT_EDGE) ")))"},
    /* clang-format on */
};

typedef struct {
    SmtContext *context;
    SmtTerms *terms;
    ClauseSet *clauses;
    const Sexpr *step;
    TermList clause;
} Deduction;

TermList read_arguments(SmtContext *context, const Sexpr *step, uint32_t first)
{
    TermList terms = {0};
    for (uint32_t i = first; i < step->count; i++) {
        VEC_PUSH(context->scratch, terms, read_whole_term(context, &step->items[i]));
        if (VEC_LAST(terms) == OUTSIDE)
            context_fail(context, &step->items[i], "%s", context->why_outside->message);
    }
    return terms;
}

static void add_literal(Deduction *deduction, SmtTerm literal)
{
    VEC_PUSH(deduction->context->scratch, deduction->clause, literal);
}

static void end_clause(Deduction *deduction)
{
    clause_set_add(deduction->clauses, deduction->clause.items, deduction->clause.count);
    deduction->clause.count = 0;
}

static void add_instance(Deduction *deduction, const char *text, const SmtTerm *arguments,
                         uint32_t count)
{
    SmtContext *context = deduction->context;
    Sexpr schema;
    sexpr_read(context->scratch, &(SmtSource){.bytes = text, .length = strlen(text)}, &schema,
               &context->error);
    const Sexpr *parameters = schema.items;
    if (count != parameters->count)
        context_fail(context, deduction->step, "expected %u arguments", parameters->count);
    uint32_t outer = context->functions.bindings.count;
    for (uint32_t i = 0; i < count; i++)
        scope_bind(context->arena, &context->functions,
                   (SymbolBinding){.name = parameters->items[i].text, .meaning = arguments[i]});
    TermList literals = read_arguments(context, &schema, 1);
    VEC_EACH (literal, literals)
        add_literal(deduction, *literal);
    scope_truncate(context->arena, &context->functions, outer);
}

static void add_implication(Deduction *deduction, SmtTerm first, SmtTerm second, SmtTerm conclusion)
{
    clause_set_add(deduction->clauses, (SmtTerm[]){term_not(first), term_not(second), conclusion},
                   3);
}

/* `whole` fails just if one of the literals that were added holds. */
static void end_definition(Deduction *deduction, SmtTerm whole)
{
    VEC_EACH (literal, deduction->clause)
        add_implication(deduction, whole, *literal, TERM_FALSE);
    add_literal(deduction, whole);
    end_clause(deduction);
}

static void add_equivalence_if(Deduction *deduction, SmtTerm condition, SmtTerm a, SmtTerm b)
{
    add_implication(deduction, condition, a, b);
    add_implication(deduction, condition, b, a);
}

static void define_ite(Deduction *deduction, SmtTerm ite)
{
    SmtTerms *terms = deduction->terms;
    for (uint32_t side = 1; side <= 2; side++) {
        SmtTerm condition = term_operand(terms, ite, 0) ^ (side == 2);
        SmtTerm chosen = term_operand(terms, ite, side);
        if (term_sort(terms, ite) == SORT_BOOL)
            add_equivalence_if(deduction, condition, ite, chosen);
        else
            add_implication(deduction, condition, TERM_TRUE, term_equal(terms, ite, chosen));
    }
}

static void define_membership(Deduction *deduction, SmtTerm atom)
{
    SmtTerms *terms = deduction->terms;
    SmtTerm element = term_operand(terms, atom, 0), set = term_operand(terms, atom, 1);
    SmtTermKind kind = term_kind(terms, set);
    if (kind == TERM_ITE) {
        for (uint32_t side = 1; side <= 2; side++)
            add_equivalence_if(deduction, term_operand(terms, set, 0) ^ (side == 2), atom,
                               term_member(terms, element, term_operand(terms, set, side)));
        return;
    }
    if (kind != TERM_UNION && kind != TERM_INTER && kind != TERM_MINUS)
        context_fail(deduction->context, deduction->step, "this set has no definition");
    for (uint32_t i = 0; i < term_arity(terms, set); i++) {
        SmtTerm inside = term_member(terms, element, term_operand(terms, set, i));
        bool needed = kind == TERM_INTER || (kind == TERM_MINUS && i == 0);
        add_literal(deduction, needed ? term_not(inside) : inside);
    }
    end_definition(deduction, kind == TERM_UNION ? term_not(atom) : atom);
}

static SmtTerm first_argument(Deduction *deduction)
{
    Sexpr start = *deduction->step;
    expect_list(deduction->context, &start, 2, UINT32_MAX, "a term after the name of the step");
    start.count = 2;
    return term_at(term_index(read_arguments(deduction->context, &start, 1).items[0]));
}

static void define(Deduction *deduction)
{
    SmtTerms *terms = deduction->terms;
    SmtTerm term = first_argument(deduction);
    SmtTermKind kind = term_kind(terms, term);
    if (kind == TERM_AND) {
        for (uint32_t i = 0; i < term_arity(terms, term); i++)
            add_literal(deduction, term_not(term_operand(terms, term, i)));
        end_definition(deduction, term);
    } else if (kind == TERM_EQUAL) {
        add_instance(deduction, "((S T) (not (set.subset S T)) (not (set.subset T S)))",
                     (SmtTerm[]){term_operand(terms, term, 0), term_operand(terms, term, 1)}, 2);
        end_definition(deduction, term);
    } else if (kind == TERM_ITE) {
        define_ite(deduction, term);
    } else if (kind == TERM_MEMBER) {
        define_membership(deduction, term);
    } else {
        context_fail(deduction->context, deduction->step, "this term has no definition");
    }
}

static void name_leaves(Deduction *deduction, SmtTerm witness, uint32_t *position)
{
    for (uint32_t i = 0; i < term_arity(deduction->terms, witness); i++)
        name_leaves(deduction, term_operand(deduction->terms, witness, i), position);
    if (term_kind(deduction->terms, witness) == TERM_TUPLE)
        return;
    expect_list(deduction->context, deduction->step, *position + 1, UINT32_MAX, "more names");
    define_name(deduction->context, &deduction->step->items[(*position)++],
                (SymbolBinding){.meaning = witness});
}

/* The witness is made here, so nothing has been said of it before. */
static void witness(Deduction *deduction)
{
    SmtTerms *terms = deduction->terms;
    SmtTerm atom = first_argument(deduction);
    SmtTermKind kind = term_kind(terms, atom);
    if (kind != TERM_SUBSET && kind != TERM_ACYCLIC)
        context_fail(deduction->context, deduction->step,
                     "only inclusion and acyclicity have witnesses");
    SmtTerm set = term_operand(terms, atom, 0);
    SmtSort member = sort_info(&terms->sorts, term_sort(terms, set))->parts[0];
    SmtTerm fresh = term_fresh(terms, member, NULL);
    if (kind == TERM_ACYCLIC) {
        fresh = term_operand(terms, fresh, 0);
        add_implication(deduction, term_not(atom), TERM_TRUE, term_reach(terms, fresh, fresh, set));
    } else {
        SmtTerm larger = term_operand(terms, atom, 1);
        add_implication(deduction, term_not(atom), TERM_TRUE, term_member(terms, fresh, set));
        add_implication(deduction, term_not(atom), term_member(terms, fresh, larger), TERM_FALSE);
    }
    uint32_t position = 2;
    name_leaves(deduction, fresh, &position);
}

TermList read_untyped_sets(SmtContext *context, const Sexpr *list, uint32_t count)
{
    TermList sets = read_arguments(context, list, 1);
    if (sets.count != count)
        context_fail(context, list, "expected %u arguments", count);
    VEC_EACH (set, sets)
        check_sort(context, list, *set, SORT_PURE);
    return sets;
}

static void founded(Deduction *deduction)
{
    SmtTerms *terms = deduction->terms;
    const SmtTerm *sets = read_untyped_sets(deduction->context, deduction->step, 3).items;
    SmtTerm low = sets[0], member = sets[1], set = sets[2];
    add_implication(deduction, low == member ? TERM_TRUE : term_below(terms, low, member),
                    term_member(terms, member, set), term_below(terms, low, set));
}

static bool has_operand(const SmtTerms *terms, SmtTerm set, SmtTermKind kind, SmtTerm operand)
{
    uint32_t count = kind == TERM_MINUS ? 1 : term_arity(terms, set);
    for (uint32_t i = 0; term_kind(terms, set) == kind && i < count; i++)
        if (term_operand(terms, set, i) == operand)
            return true;
    return false;
}

static void part(Deduction *deduction)
{
    TermList sets = read_arguments(deduction->context, deduction->step, 1);
    add_instance(deduction, "((S T) (set.subset S T))", sets.items, sets.count);
    SmtTerm small = sets.items[0], large = sets.items[1];
    if (!has_operand(deduction->terms, large, TERM_UNION, small) &&
        !has_operand(deduction->terms, small, TERM_INTER, large) &&
        !has_operand(deduction->terms, small, TERM_MINUS, large))
        context_fail(deduction->context, deduction->step, "the first set is no part of the second");
    end_clause(deduction);
}

static TermList listed_edges(Deduction *deduction, SmtTerm edges)
{
    const SmtTerms *terms = deduction->terms;
    TermList listed = {0};
    bool several = term_kind(terms, edges) == TERM_UNION;
    uint32_t count = several ? term_arity(terms, edges) : term_kind(terms, edges) != TERM_EMPTY;
    for (uint32_t i = 0; i < count; i++) {
        SmtTerm singleton = several ? term_operand(terms, edges, i) : edges;
        if (term_kind(terms, singleton) != TERM_SINGLETON)
            context_fail(deduction->context, deduction->step,
                         "the edges must be a union of singletons");
        VEC_PUSH(deduction->context->scratch, listed, term_operand(terms, singleton, 0));
    }
    return listed;
}

/* Unless the edge ends among the nodes: it is in the graph, and starts at `from` or among them. */
static void add_way_out(Deduction *deduction, SmtTerm edge, SmtTerm graph, SmtTerm from,
                        TermList nodes)
{
    SmtTerms *terms = deduction->terms;
    VEC_EACH (node, nodes)
        if (*node == term_operand(terms, edge, 1))
            return;
    uint32_t base = deduction->clause.count;
    add_literal(deduction, term_equal(terms, term_operand(terms, edge, 0), from));
    VEC_EACH (node, nodes)
        add_literal(deduction, term_equal(terms, term_operand(terms, edge, 0), *node));
    SmtTerm starts =
        term_any(terms, deduction->clause.items + base, deduction->clause.count - base);
    deduction->clause.count = base;
    add_literal(deduction, term_and(terms, term_member(terms, edge, graph), starts));
}

/* With no way out, each step of a path from `a` ends among the nodes, and so does the last. */
static void cut(Deduction *deduction)
{
    expect_list(deduction->context, deduction->step, 5, UINT32_MAX,
                "(cut FROM TO GRAPH EDGES NODE ...)");
    TermList all = read_arguments(deduction->context, deduction->step, 1);
    assert(all.count >= 4);
    SmtTerm from = all.items[0], to = all.items[1], graph = all.items[2], edges = all.items[3];
    TermList nodes = {.items = all.items + 4, .count = all.count - 4};
    add_instance(deduction, "((a b G E)" NO_REACH(a, b, "G") "(not (set.subset G E)))", all.items,
                 4);
    VEC_EACH (node, nodes)
        add_instance(deduction, "((a b) (= a b))", (SmtTerm[]){to, *node}, 2);
    TermList listed = listed_edges(deduction, edges);
    VEC_EACH (edge, listed)
        add_way_out(deduction, *edge, graph, from, nodes);
    end_clause(deduction);
}

/* If H has no such path, some edge of the path is the first to end where H does not reach. */
static void frontier(Deduction *deduction)
{
    TermList all = read_arguments(deduction->context, deduction->step, 1);
    add_instance(deduction,
                 "((a b G E H)" NO_REACH(a, b, "G") "(not (set.subset G (set.union H E)))" REACH(
                     a, b, "H") ")",
                 all.items, all.count);
    assert(all.count == 5);
    TermList listed = listed_edges(deduction, all.items[3]);
    VEC_EACH (edge, listed) {
        SmtTerm arguments[] = {all.items[0], all.items[2], all.items[4],
                               term_operand(deduction->terms, *edge, 0),
                               term_operand(deduction->terms, *edge, 1)};
        add_instance(deduction, "((a G H u v)" CROSSES ")", arguments, COUNT_OF(arguments));
    }
    end_clause(deduction);
}

void add_axiom(SmtContext *context, ClauseSet *clauses, const Sexpr *step)
{
    static const struct {
        const char *name;
        void (*add)(Deduction *deduction);
    } others[] = {{"define", define}, {"witness", witness}, {"founded", founded},
                  {"part", part},     {"cut", cut},         {"frontier", frontier}};
    Deduction deduction = {context, context->terms, clauses, step, {0}};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (sexpr_is(step->items, others[i].name)) {
            others[i].add(&deduction);
            return;
        }
    }
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        if (sexpr_is(step->items, rules[i].name)) {
            TermList arguments = read_arguments(context, step, 1);
            add_instance(&deduction, rules[i].schema, arguments.items, arguments.count);
            end_clause(&deduction);
            return;
        }
    }
    context_fail(context, step, "there is no such rule");
}
