/* The regions of the Venn diagram, which only unnamed elements are counted in.
 *
 * Set variables that no measured set brings together have diagrams of their own. A search through
 * a diagram leaves out what the assertions make empty, and keeps one of all the regions that lie in
 * the same measured sets. */
#include "solver/counting/state.h"

enum { MAX_REGIONS = 4096, MAX_REGION_STEPS = 1 << 26 };

/* Whether the region that the search is at lies in a set. */
typedef enum { LIES_OUTSIDE, LIES_OPEN, LIES_INSIDE } Lies;

typedef struct {
    Reduction *reduction;
    uint8_t *lies; /* by term index; outside for a set with no variable in it */
    TermList variables, compounds, measured;
    uint8_t *signature; /* `lies` of the measured sets */
    Map signatures;
    uint64_t steps;
} VennDiagram;

static bool is_compound(const SmtTerms *terms, SmtTerm term)
{
    SmtTermKind kind = term_kind(terms, term);
    return kind == TERM_UNION || kind == TERM_INTER || kind == TERM_MINUS;
}

static Lies lies_in_compound(VennDiagram *diagram, SmtTerm set)
{
    const SmtTerms *terms = diagram->reduction->terms;
    SmtTermKind kind = term_kind(terms, set);
    Lies whole = kind == TERM_UNION ? LIES_OUTSIDE : LIES_INSIDE;
    watchdog_count(term_arity(terms, set));
    diagram->steps += term_arity(terms, set);
    for (uint32_t i = 0; i < term_arity(terms, set); i++) {
        Lies part = diagram->lies[term_index(term_operand(terms, set, i))];
        if (kind == TERM_MINUS && i == 1)
            part = LIES_INSIDE - part;
        if (kind == TERM_UNION ? part > whole : part < whole)
            whole = part;
    }
    return whole;
}

static void add_region(VennDiagram *diagram)
{
    Reduction *reduction = diagram->reduction;
    if (map_get(&diagram->signatures, diagram->signature, diagram->measured.count) != MAP_ABSENT)
        return;
    map_put(reduction->arena, &diagram->signatures, diagram->signature, diagram->measured.count, 0);
    VennRegion region = {.size = unknown_new(reduction->circuit)};
    VEC_EACH (variable, diagram->variables)
        if (diagram->lies[term_index(*variable)] == LIES_INSIDE)
            VEC_PUSH(reduction->arena, region.variables, *variable);
    VEC_EACH (set, diagram->measured) {
        Monomials *unnamed = &image_in(reduction, *set)->sum.monomials;
        if (diagram->lies[term_index(*set)] == LIES_INSIDE)
            VEC_PUSH(reduction->arena, *unnamed, (Monomial){region.size, 1});
    }
    circuit_assert(reduction->circuit,
                   bit_at_most(reduction->circuit, &(Monomial){region.size, -1}, 1, 0));
    VEC_PUSH(reduction->arena, reduction->regions, region);
}

/* The variables from `next` on are open. Each level takes a step for each variable, so the limit on
 * steps also bounds the depth. */
static void explore(VennDiagram *diagram, uint32_t next)
{
    Reduction *reduction = diagram->reduction;
    diagram->steps += diagram->variables.count;
    if (diagram->steps > MAX_REGION_STEPS || diagram->signatures.count > MAX_REGIONS)
        reduction->why_not = "too many sets overlap: their Venn diagram may have 4096 regions";
    if (reduction->why_not)
        return;
    VEC_EACH (set, diagram->compounds)
        diagram->lies[term_index(*set)] = (uint8_t)lies_in_compound(diagram, *set);
    bool is_open = false, is_counted = false;
    for (uint32_t i = 0; i < diagram->measured.count; i++) {
        SmtTerm set = diagram->measured.items[i];
        Lies lies = diagram->signature[i] = diagram->lies[term_index(set)];
        if (image_in(reduction, set)->is_empty && lies == LIES_INSIDE)
            return;
        is_open |= lies == LIES_OPEN;
        is_counted |= lies == LIES_INSIDE;
    }
    if (!is_open) {
        if (is_counted)
            add_region(diagram);
        return;
    }
    uint8_t *choice = &diagram->lies[term_index(diagram->variables.items[next])];
    *choice = LIES_OUTSIDE;
    explore(diagram, next + 1);
    *choice = LIES_INSIDE;
    explore(diagram, next + 1);
    *choice = LIES_OPEN;
}

static SmtTerm leader_of(SmtTerm *leaders, SmtTerm set)
{
    while (leaders[term_index(set)] != set)
        set = leaders[term_index(set)] = leaders[term_index(leaders[term_index(set)])];
    return set;
}

/* By term index: whether it is a measured set or an operand of one, at any depth. */
static bool *parts_of_measured(const Reduction *reduction)
{
    const SmtTerms *terms = reduction->terms;
    bool *is_part = NEW_ARRAY(reduction->arena, bool, terms->nodes.count);
    for (uint32_t i = reduction->used.count; i-- > 0;) {
        SmtTerm set = reduction->used.items[i];
        is_part[term_index(set)] |= image_in(reduction, set)->is_measured;
        if (is_part[term_index(set)] && is_compound(terms, set))
            for (uint32_t j = 0; j < term_arity(terms, set); j++)
                is_part[term_index(term_operand(terms, set, j))] = true;
    }
    return is_part;
}

/* A union-find forest by term index, with a tree for each diagram. Other terms have TERM_FALSE. */
static SmtTerm *group_sets(const Reduction *reduction)
{
    const SmtTerms *terms = reduction->terms;
    const bool *is_part = parts_of_measured(reduction);
    SmtTerm *leaders = NEW_ARRAY(reduction->arena, SmtTerm, terms->nodes.count);
    VEC_EACH (set, reduction->used) {
        if (!is_part[term_index(*set)])
            continue;
        if (is_set_variable(terms, *set))
            leaders[term_index(*set)] = *set;
        for (uint32_t i = 0; is_compound(terms, *set) && i < term_arity(terms, *set); i++) {
            SmtTerm operand = term_operand(terms, *set, i);
            if (!leaders[term_index(operand)])
                continue;
            leaders[term_index(*set)] = *set;
            leaders[term_index(leader_of(leaders, operand))] = *set;
        }
    }
    return leaders;
}

static void add_to_diagram(VennDiagram *diagram, SmtTerm set)
{
    Reduction *reduction = diagram->reduction;
    TermList *list =
        is_set_variable(reduction->terms, set) ? &diagram->variables : &diagram->compounds;
    VEC_PUSH(reduction->arena, *list, set);
    if (image_in(reduction, set)->is_measured)
        VEC_PUSH(reduction->arena, diagram->measured, set);
    diagram->lies[term_index(set)] = LIES_OPEN;
}

void find_regions(Reduction *reduction)
{
    Arena *arena = reduction->arena;
    SmtTerm *leaders = group_sets(reduction);
    uint8_t *lies = NEW_ARRAY(arena, uint8_t, reduction->terms->nodes.count);
    VennDiagram **diagrams = NEW_ARRAY(arena, VennDiagram *, reduction->terms->nodes.count);
    VEC_EACH (set, reduction->used) {
        if (!leaders[term_index(*set)])
            continue;
        SmtTerm leader = leader_of(leaders, *set);
        VennDiagram *diagram = diagrams[term_index(leader)];
        if (!diagram) {
            diagram = diagrams[term_index(leader)] = NEW(arena, VennDiagram);
            *diagram = (VennDiagram){.reduction = reduction, .lies = lies};
        }
        add_to_diagram(diagram, *set);
        if (leader == *set) { /* the newest set of its diagram */
            diagram->signature = NEW_ARRAY(arena, uint8_t, diagram->measured.count);
            explore(diagram, 0);
        }
    }
}
