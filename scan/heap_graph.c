/* Heaps of a sequence have a few dozen objects, so nothing here is indexed. */
#include "scan/heap_graph.h"

void read_heap(Arena *arena, Sequence *sequence, HeapGraph *graph)
{
    graph->objects.count = graph->pointers.count = 0;
    for (uint32_t id = 0; id < sequence_object_count(sequence); id++) {
        ObjectState state = {sequence_object(sequence, id), .first = graph->pointers.count};
        if (state.is.is_live)
            sequence_pointers(sequence, id, arena, &graph->pointers);
        state.end = graph->pointers.count;
        VEC_PUSH(arena, graph->objects, state);
    }
}

const ObjectState *state_of(const HeapGraph *graph, uint32_t object)
{
    static const ObjectState unborn;
    return object < graph->objects.count ? &graph->objects.items[object] : &unborn;
}

HeldPointers pointers_of(const HeapGraph *graph, uint32_t object)
{
    const ObjectState *state = state_of(graph, object);
    if (state->first == state->end)
        return (HeldPointers){0};
    return (HeldPointers){graph->pointers.items + state->first, state->end - state->first, 0};
}

void mark_from(HeapGraph *graph, uint32_t object, uint32_t mark)
{
    if (object >= graph->objects.count || (graph->objects.items[object].marks & mark))
        return;
    graph->objects.items[object].marks |= mark;
    HeldPointers pointers = pointers_of(graph, object);
    VEC_EACH (pointer, pointers)
        mark_from(graph, pointer->target.object, mark);
}

bool has_same_pointers(const HeapGraph *a, const HeapGraph *b, uint32_t object)
{
    HeldPointers of_a = pointers_of(a, object), of_b = pointers_of(b, object);
    bool is_same = of_a.count == of_b.count;
    for (uint32_t i = 0; is_same && i < of_a.count; i++)
        is_same = of_a.items[i].offset == of_b.items[i].offset &&
                  same_value(of_a.items[i].target, of_b.items[i].target);
    return is_same;
}

uint32_t count_holders(const HeapGraph *graph, uint32_t object, uint32_t *holder)
{
    uint32_t count = 0;
    for (uint32_t id = 0; id < graph->objects.count; id++) {
        HeldPointers pointers = pointers_of(graph, id);
        VEC_EACH (pointer, pointers) {
            if (pointer->target.object == object && id != object) {
                *holder = id;
                count++;
            }
        }
    }
    return count;
}
