/* Seeds for structures that hang off the nodes of a list, where no contract describes them: a list
 * of lists, or a payload of the nodes' own type. That such parts are well formed, apart from each
 * other and all owned is more than a clause over two nodes of one type can say. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_NESTED_H
#define HEAPCHECK_ABSTRACTION_INFER_NESTED_H

#include "abstraction/infer/terms.h"

/* Whether the code frees what it reads from that field, and never moves on along it. */
bool holds_payload(const Terms *terms, const Type *type, const Cell *cell);

/* Whether the code gives the nodes of some list each a list of new nodes. */
bool builds_nested_lists(const Terms *terms);

void seed_nested_parts(Terms *terms);

#endif
