/* Finds points that lie inside and outside given regions.
 *
 * One kernel serves every set of facts, so what it learns about the terms is learnt once. Each fact
 * and restriction is switched on by assuming its selector. */
#include "solver/contact/space.h"

Space *space_new(Arena *arena, const ContactFormula *formula)
{
    Space *space = NEW(arena, Space);
    *space = (Space){.arena = arena,
                     .formula = formula,
                     .kernel = kernel_new(arena),
                     .there_offset = 2 * (formula->terms.count - 1),
                     .selectors = NEW_ARRAY(arena, Literal, formula->formulas.count),
                     .is_blamed = NEW_ARRAY(arena, bool, formula->formulas.count)};
    space->inequalities = inequalities_new(arena, space->kernel);
    nodes_encode(&formula->terms, &formula->formulas, space->kernel, 0, arena);
    nodes_encode(&formula->terms, &formula->formulas, space->kernel, space->there_offset, arena);
    return space;
}

Literal space_new_selector(Space *space)
{
    return kernel_new_optional_variable(space->kernel);
}

static void forbid(Space *space, Literal selector, Literal a, Literal b)
{
    kernel_add_clause(space->kernel,
                      (Literal[]){literal_not(a), literal_not(b), literal_not(selector)}, 3);
}

static void encode_fact(Space *space, Ref fact, Literal selector)
{
    const ContactNode *atom = node_of(&space->formula->formulas, fact);
    Ref a = atom->left, b = atom->kind == NODE_CONTACT ? atom->right : a;
    forbid(space, selector, a, b);
    forbid(space, selector, space_there(space, a), space_there(space, b));
    if (atom->kind == NODE_CONTACT) {
        forbid(space, selector, a, space_there(space, b));
        forbid(space, selector, space_there(space, a), b);
    }
}

void space_assume(Space *space, Ref fact, bool certain)
{
    Literal *selector = &space->selectors[literal_variable(fact)];
    if (!*selector) {
        *selector = certain ? LITERAL_TRUE : space_new_selector(space);
        encode_fact(space, fact, *selector);
        while (!certain && space->selected.count <= literal_variable(*selector))
            VEC_PUSH(space->arena, space->selected, 0);
        if (!certain)
            VEC_LAST(space->selected) = fact;
    }
    if (!certain)
        space_restrict(space, *selector);
}

static Ref fact_selected_by(const Space *space, Literal literal)
{
    uint32_t variable = literal_variable(literal);
    return variable < space->selected.count ? space->selected.items[variable] : 0;
}

void space_retire(Space *space, Literal selector)
{
    kernel_add_clause(space->kernel, (Literal[]){literal_not(selector)}, 1);
    inequalities_drop(space->inequalities, selector);
}

void space_restrict(Space *space, Literal selector)
{
    VEC_PUSH(space->arena, space->assumptions, selector);
}

void space_lift(Space *space, uint32_t assumption_count)
{
    while (space->assumptions.count > assumption_count) {
        Literal selector = VEC_POP(space->assumptions);
        if (!fact_selected_by(space, selector))
            space_retire(space, selector);
    }
}

void space_lean_toward(Space *space, Point goal)
{
    watchdog_count(space->formula->terms.count);
    for (Ref term = 2; term < 2 * space->formula->terms.count; term += 2) {
        Ref preferred = goal && point_in(goal, term) ? term : literal_not(term);
        kernel_prefer(space->kernel, preferred);
        kernel_prefer(space->kernel, space_there(space, preferred));
    }
}

static KernelAnswer ask(Space *space, const Literal *literals, size_t count, uint64_t max_conflicts)
{
    Literals *assumptions = &space->assumptions;
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(space->arena, *assumptions, literals[i]);
    KernelAnswer answer = kernel_solve(space->kernel, assumptions->items, assumptions->count,
                                       max_conflicts, (Deadline){0});
    assumptions->count -= count;
    return answer;
}

bool space_try(Space *space, const Literal *literals, size_t count)
{
    return ask(space, literals, count, 0) == KERNEL_SAT;
}

KernelAnswer space_search(Space *space, const Literal *literals, size_t count,
                          uint64_t max_conflicts)
{
    KernelAnswer answer = ask(space, literals, count, max_conflicts);
    size_t core_count = 0;
    const Literal *core = answer == KERNEL_UNSAT ? kernel_core(space->kernel, &core_count) : NULL;
    for (size_t i = 0; i < core_count; i++)
        space_blame(space, fact_selected_by(space, core[i]));
    return answer;
}

bool space_find(Space *space, const Literal *literals, size_t count)
{
    return space_search(space, literals, count, 0) == KERNEL_SAT;
}

static Point read_point(const Space *space, Arena *arena, Literal offset)
{
    const Nodes *terms = &space->formula->terms;
    uint64_t *point = NEW_ARRAY(arena, uint64_t, nodes_words(terms));
    nodes_evaluate(terms, space->kernel, offset, point);
    return point;
}

Point space_point_here(const Space *space, Arena *arena)
{
    return read_point(space, arena, 0);
}

Point space_point_there(const Space *space, Arena *arena)
{
    return read_point(space, arena, space->there_offset);
}

void space_blame(Space *space, Ref fact)
{
    if (fact && !space->is_blamed[literal_variable(fact)]) {
        space->is_blamed[literal_variable(fact)] = true;
        VEC_PUSH(space->arena, space->blamed, fact);
    }
}

void space_forgive(Space *space)
{
    while (space->blamed.count)
        space->is_blamed[literal_variable(VEC_POP(space->blamed))] = false;
}
