/* Inclusions that follow from the form of terms and from other inclusions. A witness would show
 * them too, but must be tried in every set on the way: a tower of n graphs would cost n * n atoms.
 */
#include "solver/tableau/rules.h"

/* An arc's label: a true atom says so, or the form of its ends does. */
enum { BY_ATOM, BY_FORM };

static void link_operands(Tableau *tableau, SmtTerm set)
{
    SmtTermKind kind = term_kind(tableau->terms, set);
    uint32_t count = kind == TERM_MINUS ? 1 : term_arity(tableau->terms, set);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t operand = term_index(operand_of(tableau, set, i));
        if (kind == TERM_UNION)
            digraph_add(&tableau->parts, term_index(set), operand, BY_FORM);
        else if (kind == TERM_INTER || kind == TERM_MINUS)
            digraph_add(&tableau->parts, operand, term_index(set), BY_FORM);
    }
}

static void link_parts(Tableau *tableau)
{
    VEC_EACH (set, tableau->sets)
        link_operands(tableau, *set);
    VEC_EACH (atom, tableau->inclusions)
        if (truth_of(tableau, *atom) == TRUTH_TRUE)
            digraph_add(&tableau->parts, term_index(operand_of(tableau, *atom, 1)),
                        term_index(operand_of(tableau, *atom, 0)), BY_ATOM);
}

bool derive_inclusion(Tableau *tableau, SmtTerm part, SmtTerm whole)
{
    Digraph *parts = &tableau->parts;
    if (parts->arcs.count == 0)
        link_parts(tableau);
    digraph_search(parts, term_index(whole));
    if (!digraph_reached(parts, term_index(part)))
        return false;
    digraph_trace(parts, term_index(part));
    VEC_EACH (arc, parts->path) {
        if (arc->label == BY_FORM)
            rule_part(tableau, term_at(arc->to), term_at(arc->from));
        rule_within(tableau, term_at(arc->to), term_at(arc->from), whole);
    }
    return true;
}
