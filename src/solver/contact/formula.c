/* The Boolean structure of terms and formulas, as clauses. */
#include "solver/contact/formula.h"

#include <assert.h>

static void add_binary(Kernel *kernel, Literal a, Literal b)
{
    kernel_add_clause(kernel, (Literal[]){a, b}, 2);
}

static void add_ternary(Kernel *kernel, Literal a, Literal b, Literal c)
{
    kernel_add_clause(kernel, (Literal[]){a, b, c}, 3);
}

void nodes_encode(const Nodes *nodes, Kernel *kernel, Literal offset)
{
    for (uint32_t i = 1; i < nodes->count; i++) {
        Node node = nodes->items[i];
        Literal self = kernel_new_variable(kernel);
        assert(self == node_literal(2 * i, offset));
        Literal a = node_literal(node.left, offset), b = node_literal(node.right, offset);
        if (node.kind == NODE_AND) {
            add_binary(kernel, literal_not(self), a);
            add_binary(kernel, literal_not(self), b);
            add_ternary(kernel, self, literal_not(a), literal_not(b));
        } else if (node.kind == NODE_IFF) {
            add_ternary(kernel, literal_not(self), literal_not(a), b);
            add_ternary(kernel, literal_not(self), a, literal_not(b));
            add_ternary(kernel, self, a, b);
            add_ternary(kernel, self, literal_not(a), literal_not(b));
        }
    }
}
