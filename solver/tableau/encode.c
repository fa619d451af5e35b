/* Gives formulas their literals, and lists the atoms, points and sets that rounds look at.
 *
 * Connectives become clauses at once, and so does membership in a compound set: these are the
 * papers' linear rules. A term is queued when first met, so depth costs no stack. */
#include <string.h>

#include "solver/tableau/state.h"

static TermSlot *slot_of(Tableau *tableau, SmtTerm term)
{
    watchdog_count(1);
    uint32_t count = tableau->slots.count;
    if (term_index(term) >= count) {
        tableau->slots.count = tableau->terms->nodes.count;
        VEC_RESERVE(tableau->arena, tableau->slots, tableau->slots.count);
        memset(tableau->slots.items + count, 0, (tableau->slots.count - count) * sizeof(TermSlot));
    }
    return &tableau->slots.items[term_index(term)];
}

TermFacts *facts_of(Tableau *tableau, SmtTerm term)
{
    TermSlot *slot = slot_of(tableau, term);
    if (!slot->facts)
        slot->facts = NEW(tableau->arena, TermFacts);
    return slot->facts;
}

static Literal literal_of(Tableau *tableau, SmtTerm formula)
{
    TermSlot *slot = slot_of(tableau, formula);
    if (!slot->literal && term_index(formula) > 0) {
        SmtTerm positive = term_at(term_index(formula));
        slot->literal = tableau->last_variable = kernel_new_variable(tableau->kernel);
        tableau->growth++;
        VEC_PUSH(tableau->arena, tableau->pending, positive);
        if (tableau->proof)
            proof_add_variable(tableau->proof, positive);
    }
    return slot->literal ^ term_is_negated(formula);
}

BranchValue truth_of(Tableau *tableau, SmtTerm formula)
{
    Literal literal = slot_of(tableau, formula)->literal;
    if ((!literal && term_index(formula) > 0) || literal > tableau->last_valued)
        return TRUTH_OPEN;
    bool holds = kernel_model_value(tableau->kernel, literal ^ term_is_negated(formula));
    return holds ? TRUTH_TRUE : TRUTH_FALSE;
}

static void meet_set(Tableau *tableau, SmtTerm set)
{
    TermFacts *facts = facts_of(tableau, set);
    if (facts->is_set)
        return;
    facts->is_set = true;
    VEC_PUSH(tableau->arena, tableau->sets, set);
    VEC_PUSH(tableau->arena, tableau->pending, set);
}

static void meet_point(Tableau *tableau, SmtTerm point, bool is_element)
{
    TermFacts *facts = facts_of(tableau, point);
    if (facts->is_point && (facts->is_element || !is_element))
        return;
    SmtTermKind kind = term_kind(tableau->terms, point);
    for (uint32_t i = 0; kind == TERM_TUPLE && i < term_arity(tableau->terms, point); i++)
        meet_point(tableau, operand_of(tableau, point, i), is_element);
    facts->is_element = is_element;
    if (facts->is_point)
        return;
    facts->is_point = true;
    VEC_PUSH(tableau->arena, tableau->points, point);
    if (term_sort_kind(tableau->terms, point) == SORT_KIND_SET && kind != TERM_WITNESS)
        meet_set(tableau, point);
    else if (kind == TERM_ITE)
        VEC_PUSH(tableau->arena, tableau->pending, point);
}

static void log_definition(Tableau *tableau, SmtTerm term)
{
    if (tableau->proof)
        proof_step(tableau->proof, "define", &term, 1);
}

static void add_conjunct(Tableau *tableau, SmtTerm formula)
{
    if (formula != TERM_TRUE)
        VEC_PUSH(tableau->arena, tableau->conjuncts, literal_of(tableau, formula));
}

/* Makes `whole` equivalent to the conjuncts that were added, and forgets them. */
static void define_conjunction(Tableau *tableau, SmtTerm whole)
{
    Literal output = literal_of(tableau, whole);
    log_definition(tableau, term_at(term_index(whole)));
    VEC_EACH (conjunct, tableau->conjuncts) {
        kernel_add_clause(tableau->kernel, (Literal[]){literal_not(output), *conjunct}, 2);
        *conjunct = literal_not(*conjunct);
    }
    VEC_PUSH(tableau->arena, tableau->conjuncts, output);
    kernel_add_clause(tableau->kernel, tableau->conjuncts.items, tableau->conjuncts.count);
    tableau->conjuncts.count = 0;
}

static void define_choice(Tableau *tableau, SmtTerm whole, SmtTerm condition, SmtTerm then,
                          SmtTerm otherwise)
{
    Literal output = literal_of(tableau, whole), test = literal_of(tableau, condition);
    log_definition(tableau, whole);
    for (uint32_t side = 0; side < 2; side++) {
        Literal chosen = literal_of(tableau, side ? then : otherwise);
        kernel_add_clause(tableau->kernel, (Literal[]){test ^ side, literal_not(chosen), output},
                          3);
        kernel_add_clause(tableau->kernel, (Literal[]){test ^ side, chosen, literal_not(output)},
                          3);
    }
}

static void define_chosen_node(Tableau *tableau, SmtTerm node)
{
    Literal test = literal_of(tableau, operand_of(tableau, node, 0));
    log_definition(tableau, node);
    for (uint32_t side = 0; side < 2; side++) {
        SmtTerm equality = term_equal(tableau->terms, node, operand_of(tableau, node, 2 - side));
        Literal clause[] = {test ^ side, literal_of(tableau, equality)};
        kernel_add_clause(tableau->kernel, clause, 2);
    }
}

static void define_as_inclusions(Tableau *tableau, SmtTerm atom)
{
    SmtTerm a = operand_of(tableau, atom, 0), b = operand_of(tableau, atom, 1);
    facts_of(tableau, atom)->is_defined = true;
    add_conjunct(tableau, term_subset(tableau->terms, a, b));
    add_conjunct(tableau, term_subset(tableau->terms, b, a));
    define_conjunction(tableau, atom);
}

/* A witness is never looked into: it is some other point, or else unlike all of them. That is why
 * witnesses need no witnesses of their own, and the search ends. */
static void meet_equality(Tableau *tableau, SmtTerm atom)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm a = operand_of(tableau, atom, 0), b = operand_of(tableau, atom, 1);
    bool opaque = term_sort_kind(terms, a) == SORT_KIND_NODE ||
                  term_kind(terms, a) == TERM_WITNESS || term_kind(terms, b) == TERM_WITNESS;
    meet_point(tableau, a, opaque);
    meet_point(tableau, b, opaque);
    VEC_PUSH(tableau->arena, tableau->equalities, atom);
    if (opaque)
        return;
    if (term_index(atom) < tableau->input_terms)
        define_as_inclusions(tableau, atom);
    else
        VEC_PUSH(tableau->arena, tableau->set_equalities, atom);
}

static void meet_membership(Tableau *tableau, SmtTerm atom)
{
    SmtTerms *terms = tableau->terms;
    SmtTerm element = operand_of(tableau, atom, 0), set = operand_of(tableau, atom, 1);
    SmtTermKind kind = term_kind(terms, set);
    meet_point(tableau, element, true);
    if (kind == TERM_CONSTANT) {
        meet_set(tableau, set);
        TermFacts *facts = facts_of(tableau, set);
        VEC_PUSH(tableau->arena, facts->memberships, atom);
        VEC_PUSH(tableau->arena, tableau->memberships, atom);
    } else if (kind == TERM_ITE) {
        SmtTerm then = term_member(terms, element, operand_of(tableau, set, 1));
        SmtTerm otherwise = term_member(terms, element, operand_of(tableau, set, 2));
        define_choice(tableau, atom, operand_of(tableau, set, 0), then, otherwise);
    } else {
        for (uint32_t i = 0; i < term_arity(terms, set); i++) {
            bool negated = kind == TERM_UNION || (kind == TERM_MINUS && i == 1);
            add_conjunct(tableau,
                         term_member(terms, element, operand_of(tableau, set, i)) ^ negated);
        }
        define_conjunction(tableau, kind == TERM_UNION ? term_not(atom) : atom);
    }
}

/* Lists the atom with each constant that its left side is made of. */
static void watch_inclusion(Tableau *tableau, SmtTerm atom)
{
    uint64_t visit = new_visit(tableau);
    TermList *walk = &tableau->walk;
    VEC_PUSH(tableau->arena, *walk, operand_of(tableau, atom, 0));
    while (walk->count > 0) {
        SmtTerm set = VEC_POP(*walk);
        SmtTermKind kind = term_kind(tableau->terms, set);
        TermFacts *facts = facts_of(tableau, set);
        if (facts->watch_visit == visit || kind == TERM_SINGLETON)
            continue;
        facts->watch_visit = visit;
        if (kind == TERM_CONSTANT)
            VEC_PUSH(tableau->arena, facts->inclusions, atom);
        for (uint32_t i = kind == TERM_ITE; i < term_arity(tableau->terms, set); i++)
            VEC_PUSH(tableau->arena, *walk, operand_of(tableau, set, i));
    }
}

void track_path_atom(Tableau *tableau, SmtTerm atom)
{
    TermFacts *facts = facts_of(tableau, atom);
    if (facts->is_tracked)
        return;
    facts->is_tracked = true;
    VEC_PUSH(tableau->arena, tableau->path_atoms, atom);
}

static void meet_path_atom(Tableau *tableau, SmtTerm atom)
{
    uint32_t last = term_arity(tableau->terms, atom) - 1;
    for (uint32_t i = 0; i < last; i++)
        meet_point(tableau, operand_of(tableau, atom, i), true);
    meet_set(tableau, operand_of(tableau, atom, last));
    if (term_index(atom) >= tableau->input_terms)
        return;
    track_path_atom(tableau, atom);
    facts_of(tableau, operand_of(tableau, atom, last))->has_paths = true;
}

static void open_formula(Tableau *tableau, SmtTerm formula)
{
    switch (term_kind(tableau->terms, formula)) {
    case TERM_AND:
        for (uint32_t i = 0; i < term_arity(tableau->terms, formula); i++)
            add_conjunct(tableau, operand_of(tableau, formula, i));
        define_conjunction(tableau, formula);
        break;
    case TERM_ITE:
        define_choice(tableau, formula, operand_of(tableau, formula, 0),
                      operand_of(tableau, formula, 1), operand_of(tableau, formula, 2));
        break;
    case TERM_EQUAL:
        meet_equality(tableau, formula);
        break;
    case TERM_MEMBER:
        meet_membership(tableau, formula);
        break;
    case TERM_SUBSET:
        meet_set(tableau, operand_of(tableau, formula, 0));
        meet_set(tableau, operand_of(tableau, formula, 1));
        VEC_PUSH(tableau->arena, tableau->inclusions, formula);
        watch_inclusion(tableau, formula);
        break;
    case TERM_CONSTANT:
        VEC_PUSH(tableau->arena, tableau->propositions, formula);
        break;
    case TERM_BELOW:
        break;
    default:
        meet_path_atom(tableau, formula);
    }
}

static void open_set(Tableau *tableau, SmtTerm set)
{
    tableau->has_special_edges |=
        term_kind(tableau->terms, set) == TERM_SINGLETON &&
        sort_is_graph(&tableau->terms->sorts, term_sort(tableau->terms, set));
    for (uint32_t i = 0; i < term_arity(tableau->terms, set); i++) {
        SmtTerm operand = operand_of(tableau, set, i);
        if (term_kind(tableau->terms, set) == TERM_SINGLETON)
            meet_point(tableau, operand, true);
        else if (term_sort(tableau->terms, operand) == SORT_BOOL)
            literal_of(tableau, operand);
        else
            meet_set(tableau, operand);
    }
}

Literal encode(Tableau *tableau, SmtTerm formula)
{
    Literal literal = literal_of(tableau, formula);
    for (uint32_t i = 0; i < tableau->pending.count; i++) {
        SmtTerm term = tableau->pending.items[i];
        SortKind kind = term_sort_kind(tableau->terms, term);
        if (kind == SORT_KIND_BOOL)
            open_formula(tableau, term);
        else if (kind == SORT_KIND_SET)
            open_set(tableau, term);
        else
            define_chosen_node(tableau, term);
    }
    tableau->pending.count = 0;
    return literal;
}

void define_equality(Tableau *tableau, SmtTerm atom)
{
    encode(tableau, atom);
    if (facts_of(tableau, atom)->is_defined)
        return;
    define_as_inclusions(tableau, atom);
    tableau->growth++;
    encode(tableau, atom);
}
