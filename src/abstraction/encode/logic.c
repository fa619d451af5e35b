/* The layers of one formula, and the order in which they are closed. */
#include <assert.h>

#include "abstraction/encode/quantifier.h"

void logic_init(Logic *logic, Arena *arena, Body *body, uint32_t effort)
{
    *logic = (Logic){.arena = arena, .circuit = circuit_new(arena), .body = body, .effort = effort};
    logic->integers = (Integers){.arena = arena, .circuit = logic->circuit};
    pointers_init(&logic->pointers, arena, logic->circuit, &body->universe);
    heap_init(&logic->heap, &logic->pointers, &logic->integers);
    graphs_init(&logic->graphs, &logic->heap, effort);
    VEC_EACH (global, body->globals)
        VEC_PUSH(arena, logic->globals,
                 ptr_object(&logic->pointers, ATOM_STATIC, (*global)->type, 0));
}

Ptr logic_global(Logic *logic, const Global *global)
{
    uint32_t index = 0;
    while (index < logic->globals.count && logic->body->globals.items[index] != global)
        index++;
    assert(index < logic->globals.count);
    return logic->globals.items[index];
}

Ptr logic_function(Logic *logic, const Function *function)
{
    TableKey key = {function->id, 0, 0};
    Ptr address;
    if (table_get(&logic->functions, key, &address))
        return address;
    address = ptr_object(&logic->pointers, ATOM_STATIC, logic->body->program->bytes, 0);
    return table_put(logic->arena, &logic->functions, key, address);
}

bool logic_close(Logic *logic, Deadline deadline)
{
    for (bool grew = true; grew;) {
        grew = name_predecessors(logic);
        shapes_grow(logic);
        grew |= graphs_grow(&logic->graphs);
        grew |= instantiate(logic, deadline);
        if (logic->pointers.is_too_large || deadline_passed(deadline))
            return false;
    }
    logic->pointers.depth = DEPTH_OF_AXIOMS;
    graphs_close(&logic->graphs);
    shapes_close(logic);
    heap_close(&logic->heap);
    integers_close(&logic->integers);
    return true;
}
