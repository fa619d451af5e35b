/* Sorts the points into classes, and holds equality to transitivity and membership to congruence.
 *
 * A class is represented by a literal if it has one, and by a witness only if it has nothing else.
 * Two tuples are in one class if their parts are. */
#include "solver/tableau/rules.h"

#include "solver/tuning.h"

void derive_equality(Tableau *tableau, SmtTerm a, SmtTerm b)
{
    if (a == b)
        return;
    if (term_kind(tableau->terms, a) == TERM_TUPLE) {
        for (uint32_t i = 0; i < term_arity(tableau->terms, a); i++)
            derive_equality(tableau, operand_of(tableau, a, i), operand_of(tableau, b, i));
        return;
    }
    Digraph *equal = &tableau->equal;
    digraph_search(equal, term_index(a));
    digraph_trace(equal, term_index(b));
    SmtTerm hub = class_of(tableau, a);
    if (a != hub && equal->path.count > TUNE_DIRECT_EQUALITIES) {
        derive_equality(tableau, hub, a);
        derive_equality(tableau, hub, b);
        if (b != hub)
            rule_transitive(tableau, a, hub, b);
        return;
    }
    for (const Arc *arc = equal->path.items + 1; arc <= &VEC_LAST(equal->path); arc++)
        rule_transitive(tableau, a, term_at(arc->from), term_at(arc->to));
}

static void gather_class(Tableau *tableau, SmtTerm representative)
{
    facts_of(tableau, representative)->representative = representative;
    digraph_search(&tableau->equal, term_index(representative));
    VEC_EACH (index, tableau->equal.reached)
        facts_of(tableau, term_at(*index))->representative = representative;
}

static void classify_tuple(Tableau *tableau, Map *classes, TermList *parts, SmtTerm tuple)
{
    parts->count = 0;
    for (uint32_t i = 0; i < term_arity(tableau->terms, tuple); i++)
        VEC_PUSH(tableau->round, *parts, class_of(tableau, operand_of(tableau, tuple, i)));
    size_t size = parts->count * sizeof *parts->items;
    SmtTerm representative = map_get(classes, parts->items, size);
    if (representative == MAP_ABSENT)
        map_put(tableau->round, classes, parts->items, size, representative = tuple);
    facts_of(tableau, tuple)->representative = representative;
}

/* Points of a lower rank are the first to become representatives. */
enum { RANK_LITERAL, RANK_NAMED, RANK_WITNESS, RANK_TUPLE };

static int rank_of(const Tableau *tableau, SmtTerm point)
{
    SmtTermKind kind = term_kind(tableau->terms, point);
    if (kind == TERM_TUPLE)
        return RANK_TUPLE;
    return kind == TERM_LITERAL ? RANK_LITERAL : kind == TERM_WITNESS ? RANK_WITNESS : RANK_NAMED;
}

static void form_classes(Tableau *tableau)
{
    digraph_clear(&tableau->equal);
    VEC_EACH (atom, tableau->equalities) {
        if (truth_of(tableau, *atom) == TRUTH_TRUE) {
            SmtTerm a = operand_of(tableau, *atom, 0), b = operand_of(tableau, *atom, 1);
            digraph_add(&tableau->equal, term_index(a), term_index(b), 0);
            digraph_add(&tableau->equal, term_index(b), term_index(a), 0);
        }
    }
    VEC_EACH (point, tableau->points) {
        TermFacts *facts = facts_of(tableau, *point);
        facts->representative = TERM_FALSE;
        facts->is_special = false;
    }
    for (int rank = RANK_LITERAL; rank < RANK_TUPLE; rank++)
        VEC_EACH (point, tableau->points)
            if (rank_of(tableau, *point) == rank && !class_of(tableau, *point))
                gather_class(tableau, *point);
    Map classes = {0};
    TermList parts = {0};
    VEC_EACH (point, tableau->points)
        if (rank_of(tableau, *point) == RANK_TUPLE)
            classify_tuple(tableau, &classes, &parts, *point);
}

void check_equalities(Tableau *tableau)
{
    form_classes(tableau);
    for (uint32_t i = 0, count = tableau->points.count; i < count; i++) {
        SmtTerm point = tableau->points.items[i];
        if (rank_of(tableau, point) == RANK_LITERAL)
            derive_equality(tableau, class_of(tableau, point), point);
    }
    for (uint32_t i = 0; i < tableau->equalities.count; i++) {
        SmtTerm atom = tableau->equalities.items[i];
        SmtTerm a = operand_of(tableau, atom, 0), b = operand_of(tableau, atom, 1);
        if (class_of(tableau, a) == class_of(tableau, b) && truth_of(tableau, atom) == TRUTH_FALSE)
            derive_equality(tableau, a, b);
    }
}

static void move_member(Tableau *tableau, SmtTerm member, SmtTerm equal, SmtTerm set)
{
    if (member == equal)
        return;
    derive_equality(tableau, member, equal);
    rule_congruent(tableau, member, equal, set);
}

/* Also gives the constant its members. Congruence goes by way of the representative, so that a
 * class of n points needs n equalities and not n * n. */
static void check_constant(Tableau *tableau, SmtTerm set)
{
    TermFacts *facts = facts_of(tableau, set);
    uint64_t visit = new_visit(tableau);
    SmtTerm *classes = NEW_ARRAY(tableau->round, SmtTerm, facts->memberships.count);
    uint32_t count = 0;
    VEC_EACH (atom, facts->memberships) {
        if (truth_of(tableau, *atom) != TRUTH_TRUE)
            continue;
        SmtTerm element = operand_of(tableau, *atom, 0);
        TermFacts *class = facts_of(tableau, class_of(tableau, element));
        if (class->visit != visit) {
            class->visit = visit;
            class->note = element;
            classes[count++] = class->representative;
        }
    }
    facts->members = members_from(classes, count);
    for (uint32_t i = 0; count > 0 && i < facts->memberships.count; i++) {
        SmtTerm atom = facts->memberships.items[i], element = operand_of(tableau, atom, 0);
        if (truth_of(tableau, atom) != TRUTH_FALSE)
            continue;
        const TermFacts *class = facts_of(tableau, class_of(tableau, element));
        if (class->visit == visit) {
            move_member(tableau, class->note, class->representative, set);
            move_member(tableau, class->representative, element, set);
        }
    }
}

void check_congruence(Tableau *tableau)
{
    for (uint32_t i = 0; i < tableau->sets.count; i++)
        if (term_kind(tableau->terms, tableau->sets.items[i]) == TERM_CONSTANT)
            check_constant(tableau, tableau->sets.items[i]);
}
