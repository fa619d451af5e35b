/* A formula of contact logic as two lists of nodes, one of terms and one of formulas.
 *
 * Equal nodes are one node, and operands come before their users, so no walk needs recursion. The
 * atoms are the ones that claim that something exists; `t=0`, `<=` and `<=m` are their negations.
 */
#ifndef HEAPCHECK_SOLVER_CONTACT_FORMULA_H
#define HEAPCHECK_SOLVER_CONTACT_FORMULA_H

#include "solver/contact/contact.h"
#include "solver/kernel/kernel.h"
#include "support/watchdog.h"

/* Twice a node's number, plus one for its complement or negation: a kernel with one variable a node
 * can take it for a literal. Node 0 is the empty region, or falsehood. */
typedef Literal Ref;
typedef Literals Refs;

typedef enum {
    NODE_NOTHING,
    NODE_REGION, /* `left` is its number */
    NODE_AND,
    NODE_IFF,
    NODE_NONEMPTY, /* this and the following are atoms, whose operands are terms */
    NODE_CONTACT,
    NODE_HEAVIER,
} NodeKind;

typedef struct {
    NodeKind kind;
    Ref left, right;
} ContactNode;

typedef VEC(ContactNode) Nodes;

struct ContactFormula {
    Nodes terms, formulas;
    Strings regions; /* their names, by first use */
    Ref root;
};

static inline const ContactNode *node_of(const Nodes *nodes, Ref ref)
{
    return &nodes->items[literal_variable(ref)];
}

/* Gives the kernel a variable for each node but the first, and the connectives' clauses. A node's
 * literal is its Ref plus `offset`. Only leaves, nodes that no other uses and the operands of
 * `atoms` are sure to be encoded. */
void nodes_encode(const Nodes *nodes, const Nodes *atoms, Kernel *kernel, Literal offset,
                  Arena *scratch);

/* Sets a bit for each node that is true, given the leaves' values in the kernel's model. */
void nodes_evaluate(const Nodes *nodes, const Kernel *kernel, Literal offset, uint64_t *values);

static inline size_t nodes_words(const Nodes *nodes)
{
    return (nodes->count + 63) / 64;
}

static inline bool node_value(const uint64_t *values, Ref ref)
{
    uint32_t node = literal_variable(ref);
    return (values[node / 64] >> node % 64 & 1) != literal_is_negated(ref);
}

static inline Literal node_literal(Ref ref, Literal offset)
{
    return literal_variable(ref) ? ref + offset : ref;
}

#endif
