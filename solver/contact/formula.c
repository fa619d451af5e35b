/* The Boolean structure of terms and formulas, as clauses. A run of conjunctions whose inner
 * results nothing else uses becomes one wide gate, so that a long union costs no chain of
 * propagations. */
#include "solver/contact/formula.h"

#include <assert.h>

typedef enum { USE_NONE, USE_INNER, USE_OUTER } NodeUse;

typedef struct {
    Arena *arena;
    const Nodes *nodes;
    Kernel *kernel;
    Literal offset;
    uint8_t *uses;
    Refs pending;
    Literals clause;
} NodeEncoding;

static void add_use(const NodeEncoding *encoding, Ref ref, bool by_conjunction)
{
    watchdog_count(1);
    uint8_t *use = &encoding->uses[literal_variable(ref)];
    bool conjunction = !literal_is_negated(ref) && node_of(encoding->nodes, ref)->kind == NODE_AND;
    *use = *use == USE_NONE && by_conjunction && conjunction ? USE_INNER : USE_OUTER;
}

static void find_uses(const NodeEncoding *encoding, const Nodes *atoms)
{
    VEC_EACH (node, *encoding->nodes) {
        if (node->kind == NODE_AND || node->kind == NODE_IFF) {
            add_use(encoding, node->left, node->kind == NODE_AND);
            add_use(encoding, node->right, node->kind == NODE_AND);
        }
    }
    VEC_EACH (atom, *atoms) {
        if (atom->kind >= NODE_NONEMPTY) {
            add_use(encoding, atom->left, false);
            add_use(encoding, atom->right, false);
        }
    }
}

static void encode_conjunction(NodeEncoding *encoding, uint32_t index)
{
    Literal self = node_literal(2 * index, encoding->offset);
    encoding->clause.count = 0;
    VEC_PUSH(encoding->arena, encoding->clause, self);
    VEC_PUSH(encoding->arena, encoding->pending, 2 * index);
    while (encoding->pending.count) {
        Ref ref = VEC_POP(encoding->pending);
        if (ref == 2 * index || encoding->uses[literal_variable(ref)] == USE_INNER) {
            VEC_PUSH(encoding->arena, encoding->pending, node_of(encoding->nodes, ref)->right);
            VEC_PUSH(encoding->arena, encoding->pending, node_of(encoding->nodes, ref)->left);
            continue;
        }
        Literal part = node_literal(ref, encoding->offset);
        kernel_add_clause(encoding->kernel, (Literal[]){literal_not(self), part}, 2);
        VEC_PUSH(encoding->arena, encoding->clause, literal_not(part));
    }
    kernel_add_clause(encoding->kernel, encoding->clause.items, encoding->clause.count);
}

static void encode_iff(const NodeEncoding *encoding, uint32_t index)
{
    ContactNode node = encoding->nodes->items[index];
    Literal self = node_literal(2 * index, encoding->offset);
    Literal a = node_literal(node.left, encoding->offset);
    Literal b = node_literal(node.right, encoding->offset);
    for (Literal a_sign = 0; a_sign < 2; a_sign++)
        for (Literal b_sign = 0; b_sign < 2; b_sign++)
            kernel_add_clause(encoding->kernel,
                              (Literal[]){a ^ a_sign, b ^ b_sign, self ^ a_sign ^ b_sign}, 3);
}

void nodes_encode(const Nodes *nodes, const Nodes *atoms, Kernel *kernel, Literal offset,
                  Arena *scratch)
{
    NodeEncoding encoding = {scratch, nodes, kernel, offset,
                             .uses = NEW_ARRAY(scratch, uint8_t, nodes->count)};
    find_uses(&encoding, atoms);
    for (uint32_t i = 1; i < nodes->count; i++) {
        NodeKind kind = nodes->items[i].kind;
        Literal self = kernel_new_optional_variable(kernel);
        assert(self == node_literal(2 * i, offset));
        if (kind == NODE_IFF)
            encode_iff(&encoding, i);
        else if (kind != NODE_AND)
            kernel_require(kernel, self);
        else if (encoding.uses[i] != USE_INNER)
            encode_conjunction(&encoding, i);
    }
}

void nodes_evaluate(const Nodes *nodes, const Kernel *kernel, Literal offset, uint64_t *values)
{
    watchdog_count(nodes->count);
    values[0] = 0;
    for (uint32_t i = 1; i < nodes->count; i++) {
        ContactNode node = nodes->items[i];
        uint64_t value;
        if (node.kind == NODE_AND)
            value = node_value(values, node.left) && node_value(values, node.right);
        else if (node.kind == NODE_IFF)
            value = node_value(values, node.left) == node_value(values, node.right);
        else
            value = kernel_model_value(kernel, 2 * i + offset);
        values[i / 64] = (i % 64 ? values[i / 64] : 0) | value << i % 64;
    }
}
