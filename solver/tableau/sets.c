/* The rules of MLSS that are not linear: inclusion and its witnesses, foundation, extensionality.
 */
#include "solver/tableau/rules.h"

static Members compound_members(Tableau *tableau, SmtTerm set)
{
    SmtTermKind kind = term_kind(tableau->terms, set);
    uint32_t count = term_arity(tableau->terms, set);
    if (kind == TERM_SINGLETON) {
        TermFacts *class = facts_of(tableau, class_of(tableau, operand_of(tableau, set, 0)));
        class->is_special = true;
        return (Members){&class->representative, 1};
    }
    if (kind == TERM_ITE) {
        bool holds = truth_of(tableau, operand_of(tableau, set, 0)) == TRUTH_TRUE;
        return members_of(tableau, operand_of(tableau, set, holds ? 1 : 2));
    }
    Members *operands = NEW_ARRAY(tableau->round, Members, count);
    for (uint32_t i = 0; i < count; i++)
        operands[i] = members_of(tableau, operand_of(tableau, set, i));
    if (kind == TERM_MINUS)
        return members_minus(tableau->round, operands[0], operands[1]);
    return (kind == TERM_UNION ? members_union : members_inter)(tableau->round, operands, count);
}

static void work_out_members(Tableau *tableau)
{
    members_from(tableau->sets.items, tableau->sets.count);
    VEC_EACH (set, tableau->sets) {
        if (term_arity(tableau->terms, *set) > 0)
            facts_of(tableau, *set)->members = compound_members(tableau, *set);
    }
}

/* A point that has just been tried in a constant will likely have to follow the true inclusions out
 * of it. Adding those now spares a tower of inclusions a round for each floor. */
static void follow_inclusions(Tableau *tableau, uint32_t first_membership)
{
    for (uint32_t i = first_membership; i < tableau->memberships.count; i++) {
        SmtTerm atom = tableau->memberships.items[i];
        const TermFacts *set = facts_of(tableau, operand_of(tableau, atom, 1));
        for (uint32_t j = 0; j < set->inclusions.count; j++)
            if (truth_of(tableau, set->inclusions.items[j]) == TRUTH_TRUE)
                rule_include(tableau, operand_of(tableau, atom, 0), set->inclusions.items[j]);
    }
}

static void check_inclusion(Tableau *tableau, SmtTerm atom)
{
    Members part = members_of(tableau, operand_of(tableau, atom, 0));
    Members whole = members_of(tableau, operand_of(tableau, atom, 1));
    if (truth_of(tableau, atom) == TRUTH_FALSE) {
        if (members_within(part, whole))
            rule_witness(tableau, atom);
        return;
    }
    uint32_t known = tableau->memberships.count;
    for (uint32_t i = 0; i < part.count; i++)
        if (!members_contain(whole, part.items[i]))
            rule_include(tableau, part.items[i], atom);
    follow_inclusions(tableau, known);
}

/* Most equalities that the search makes are false, and their sides differ without its help. */
static void check_set_equality(Tableau *tableau, SmtTerm atom)
{
    BranchValue truth = truth_of(tableau, atom);
    if (truth == TRUTH_TRUE ||
        (truth == TRUTH_FALSE && members_equal(members_of(tableau, operand_of(tableau, atom, 0)),
                                               members_of(tableau, operand_of(tableau, atom, 1)))))
        define_equality(tableau, atom);
}

void check_inclusions(Tableau *tableau)
{
    for (uint32_t i = 0, count = tableau->inclusions.count; i < count; i++)
        check_inclusion(tableau, tableau->inclusions.items[i]);
    for (uint32_t i = 0; i < tableau->set_equalities.count; i++)
        check_set_equality(tableau, tableau->set_equalities.items[i]);
}

/* Only untyped sets can form a cycle. Without one, `tableau->members` is left with their order. */
void check_foundation(Tableau *tableau)
{
    work_out_members(tableau);
    Digraph *graph = &tableau->members;
    digraph_clear(graph);
    VEC_EACH (point, tableau->points) {
        const TermFacts *facts = facts_of(tableau, *point);
        if (term_sort(tableau->terms, *point) == SORT_PURE && facts->representative == *point)
            for (uint32_t i = 0; i < facts->members.count; i++)
                digraph_add(graph, term_index(*point), term_index(facts->members.items[i]), 0);
    }
    if (!digraph_find_cycle(graph))
        return;
    /* Ranks are compared with the oldest set's, so cycles that share a stretch share its lemmas. */
    uint32_t count = graph->path.count, oldest = 0;
    for (uint32_t i = 1; i < count; i++)
        if (graph->path.items[i].to < graph->path.items[oldest].to)
            oldest = i;
    for (uint32_t i = 0; i < count; i++) {
        Arc arc = graph->path.items[(oldest + count - i) % count];
        rule_founded(tableau, term_at(graph->path.items[oldest].to), term_at(arc.to),
                     term_at(arc.from));
    }
}

/* Sets with the same members would be one value. A cut on their equality merges their classes, or
 * brings a witness that parts them. */
static void tell_apart(Tableau *tableau, Map *by_members, TermList *key, SmtTerm set)
{
    Members members = members_of(tableau, set);
    key->count = 0;
    VEC_PUSH(tableau->round, *key, term_sort(tableau->terms, set));
    for (uint32_t i = 0; i < members.count; i++)
        VEC_PUSH(tableau->round, *key, members.items[i]);
    size_t size = key->count * sizeof *key->items;
    SmtTerm twin = map_get(by_members, key->items, size);
    if (twin != MAP_ABSENT)
        define_equality(tableau, term_equal(tableau->terms, twin, set));
    map_put(tableau->round, by_members, key->items, size, set);
}

void check_extensionality(Tableau *tableau)
{
    Map by_members = {0};
    TermList key = {0};
    uint64_t visit = new_visit(tableau);
    for (uint32_t i = 0, count = tableau->points.count; i < count; i++) {
        SmtTerm point = tableau->points.items[i], representative = class_of(tableau, point);
        TermFacts *facts = facts_of(tableau, point), *class = facts_of(tableau, representative);
        if (!facts->is_set)
            continue;
        /* They are equal only by way of a witness, which tells nothing of their members. */
        if (!members_equal(facts->members, class->members))
            derive_equality(tableau, representative, point);
        if (facts->is_element && class->visit != visit) {
            class->visit = visit;
            tell_apart(tableau, &by_members, &key, representative);
        }
    }
}
