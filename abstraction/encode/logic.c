/* The layers of one formula, and the order in which they are closed. */
#include <assert.h>

#include "abstraction/encode/quantifier.h"

#include "abstraction/encode/count.h"
#include "abstraction/encode/elements.h"
#include "abstraction/encode/offset.h"
#include "solver/statistics.h"

void logic_init(Logic *logic, Arena *arena, Body *body, uint32_t effort)
{
    *logic = (Logic){.arena = arena, .circuit = circuit_new(arena), .body = body, .effort = effort};
    logic->integers = (Integers){.arena = arena, .circuit = logic->circuit};
    pointers_init(&logic->pointers, &logic->integers, &body->universe);
    heap_init(&logic->heap, &logic->pointers, &logic->integers);
    graphs_init(&logic->graphs, &logic->heap, effort);
    logic->graphs.cuts_every_source = effort > (body->loops.loops.count > 0 ? 1 : 0);
    VEC_EACH (global, body->globals) {
        Ptr address = ptr_object(&logic->pointers, ATOM_STATIC, (*global)->type, 0);
        ptr_mark(&logic->pointers, address, (*global)->is_constant ? MAY_BE_READ_ONLY : 0);
        VEC_PUSH(arena, logic->globals, address);
    }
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

static bool grow(Logic *logic, Deadline deadline)
{
    for (bool grew = true; grew;) {
        grew = name_predecessors(logic);
        shapes_grow(logic);
        spines_grow(logic);
        grew |= graphs_grow(&logic->graphs);
        grew |= instantiate(logic, deadline);
        grew |= instantiate_ranges(logic);
        if (deadline_passed(deadline))
            return false;
    }
    logic->pointers.depth = DEPTH_OF_AXIOMS;
    return true;
}

/* How many things there are that only `logic_close` can give a meaning. */
static uint64_t extent(const Logic *logic)
{
    uint64_t count = (uint64_t)logic->pointers.atoms.count + logic->shape_facts.count +
                     logic->spines.count + logic->integers.nodes.count +
                     logic->integers.atoms.count + logic->graphs.graphs.count;
    VEC_EACH (graph, logic->graphs.graphs)
        count += (uint64_t)(*graph)->names.count + (*graph)->sources.count + (*graph)->cut_count;
    return count;
}

static bool close_layers(Logic *logic, Deadline deadline)
{
    if (!grow(logic, deadline) || (counts_take_census(logic) && !grow(logic, deadline)))
        return false;
    graphs_close(&logic->graphs);
    shapes_close(logic);
    spines_close(logic);
    heap_close(&logic->heap);
    integers_close(&logic->integers);
    counts_close(logic);
    logic->closed_extent = extent(logic);
    logic->closed_liveness = logic->heap.liveness.count;
    return true;
}

bool logic_close(Logic *logic, Deadline deadline)
{
    PhaseId outer = statistics_enter(PHASE_FORMULAS);
    bool is_closed = close_layers(logic, deadline);
    statistics.counts[COUNT_GROUND_TERMS] += logic->pointers.atoms.count;
    statistics_enter(outer);
    return is_closed;
}

bool logic_extend(Logic *logic, Deadline deadline)
{
    if (extent(logic) != logic->closed_extent || !grow(logic, deadline) ||
        extent(logic) != logic->closed_extent)
        return false;
    graphs_define_answers(&logic->graphs);
    if (logic->heap.liveness.count != logic->closed_liveness)
        heap_close(&logic->heap);
    logic->closed_liveness = logic->heap.liveness.count;
    return true;
}
