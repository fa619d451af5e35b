/* The tableau of a formula. The kernel finds an open branch, on which atoms are just variables. The
 * facts that make the formula true there either have a model, or some of them close that branch and
 * every other that has them. */
#include <assert.h>
#include <string.h>

#include "solver/contact/realization.h"

typedef struct {
    Arena *arena;
    const ContactFormula *formula;
    Kernel *branches; /* a formula's literal is its Ref */
    Space *space;
    uint64_t *values; /* of the nodes, on this branch */
    bool *certain;    /* by node: it has the same value on every open branch */
    bool *needed;     /* by node: its value on this branch is part of why the formula holds */
    ContactFacts facts;
} ContactTableau;

static bool holds(const ContactTableau *tableau, Ref formula)
{
    return node_value(tableau->values, formula);
}

static void need(const ContactTableau *tableau, Ref formula)
{
    tableau->needed[literal_variable(formula)] = true;
}

static void add_fact(ContactTableau *tableau, uint32_t atom)
{
    NodeKind kind = tableau->formula->formulas.items[atom].kind;
    Ref fact = 2 * atom + !holds(tableau, 2 * atom);
    if (kind == NODE_HEAVIER) {
        VEC_PUSH(tableau->arena, tableau->facts.comparisons, fact);
    } else if (!literal_is_negated(fact)) {
        VEC_PUSH(tableau->arena, tableau->facts.witnessed, fact);
    } else {
        space_assume(tableau->space, fact, tableau->certain[atom]);
        if (kind == NODE_CONTACT)
            VEC_PUSH(tableau->arena, tableau->facts.apart, fact);
    }
}

static void need_operands(const ContactTableau *tableau, uint32_t index)
{
    ContactNode node = tableau->formula->formulas.items[index];
    if (node.kind == NODE_AND && !holds(tableau, 2 * index)) {
        bool right_is_free = tableau->needed[literal_variable(node.right)];
        bool take_right =
            holds(tableau, node.left) || (right_is_free && !holds(tableau, node.right));
        need(tableau, take_right ? node.right : node.left);
    } else if (node.kind == NODE_AND || node.kind == NODE_IFF) {
        need(tableau, node.left);
        need(tableau, node.right);
        if (node.kind == NODE_AND && tableau->certain[index]) {
            tableau->certain[literal_variable(node.left)] = true;
            tableau->certain[literal_variable(node.right)] = true;
        }
    }
}

static void collect_facts(ContactTableau *tableau)
{
    const ContactFormula *formula = tableau->formula;
    uint32_t count = formula->formulas.count;
    nodes_evaluate(&formula->formulas, tableau->branches, 0, tableau->values);
    memset(tableau->needed, 0, count * sizeof *tableau->needed);
    need(tableau, formula->root);
    for (uint32_t index = count; index--;)
        if (tableau->needed[index])
            need_operands(tableau, index);
    space_lift(tableau->space, 0);
    ContactFacts *facts = &tableau->facts;
    facts->witnessed.count = facts->apart.count = facts->comparisons.count = 0;
    for (uint32_t index = 0; index < count; index++)
        if (tableau->needed[index] && formula->formulas.items[index].kind >= NODE_NONEMPTY)
            add_fact(tableau, index);
}

const ContactModel *contact_solve(Arena *arena, const ContactFormula *formula, bool connected)
{
    Arena *scratch = arena_child(arena);
    ContactTableau tableau = {.arena = scratch,
                              .formula = formula,
                              .branches = kernel_new(scratch),
                              .space = space_new(scratch, formula),
                              .values =
                                  NEW_ARRAY(scratch, uint64_t, nodes_words(&formula->formulas)),
                              .certain = NEW_ARRAY(scratch, bool, formula->formulas.count),
                              .needed = NEW_ARRAY(scratch, bool, formula->formulas.count)};
    nodes_encode(&formula->formulas, &(Nodes){0}, tableau.branches, 0, scratch);
    kernel_add_clause(tableau.branches, &formula->root, 1);
    tableau.certain[literal_variable(formula->root)] = true;
    const ContactModel *model = NULL;
    while (!model && kernel_solve(tableau.branches, NULL, 0, 0, (Deadline){0}) == KERNEL_SAT) {
        collect_facts(&tableau);
        model = realize(arena, tableau.space, &tableau.facts, connected, tableau.branches);
    }
    assert(!model || model_is_valid(model, scratch, connected));
    arena_free(scratch);
    return model;
}
