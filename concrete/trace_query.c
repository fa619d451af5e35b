/* Questions about the heap of a traced run. A trace keeps its machine, whose memory is a log of
 * writes, so every earlier heap is still there. */
#include "concrete/memory.h"
#include "concrete/pointer.h"
#include "concrete/run.h"
#include "concrete/trace.h"

bool trace_has_object(Value pointer)
{
    return pointer.object > POISON;
}

Value trace_argument(const Trace *trace, uint32_t position)
{
    return trace->machine->input->arguments.items[position].value;
}

Value trace_global(Trace *trace, const Global *global)
{
    return global_address(trace->machine, global);
}

bool trace_is_live(const Trace *trace, uint32_t time, Value pointer)
{
    return is_live_at(object_of(trace->machine, pointer), time);
}

bool trace_points_at(const Trace *trace, Value pointer, const Type *target)
{
    return points_at(trace->machine, pointer, target);
}

bool trace_is_amid_data(const Trace *trace, Value pointer)
{
    const Cell *cell = cell_at(trace->machine, pointer);
    return cell && cell->kind == CELL_BYTES && cell->offset != pointer.number;
}

bool trace_read(Trace *trace, uint32_t time, Value address, uint32_t width, Value *value)
{
    Machine *machine = trace->machine;
    Cell access = {.kind = width ? CELL_INT : CELL_POINTER,
                   .offset = address.number,
                   .size = width ? (width + 7) / 8 : machine->program->pointer_size};
    return trace_is_live(trace, time, address) &&
           lands_on_cell(machine, address, access.size, width == 0) &&
           peek_cell(machine, address.object, &access, time, value) && value->object != TERM;
}

bool trace_reaches(Trace *trace, uint32_t time, TracePath path, bool *reaches)
{
    Machine *machine = trace->machine;
    RunValues *seen = &machine->members;
    seen->count = 0;
    VEC_PUSH(machine->arena, *seen, path.from);
    for (uint32_t next = 0; next < seen->count; next++) {
        Value node = seen->items[next], successor;
        if (same_value(node, path.avoided) || !trace_is_live(trace, time, node) ||
            !points_at(machine, node, path.link->node))
            continue;
        VEC_EACH (field, path.link->fields) {
            if (!trace_read(trace, time, value_plus(node, *field), 0, &successor))
                return false;
            if (!set_has(machine, (MemberSet){0, seen->count}, successor))
                VEC_PUSH(machine->arena, *seen, successor);
        }
    }
    *reaches = set_has(machine, (MemberSet){0, seen->count}, path.to);
    return true;
}

TracePointers trace_list_pointers(Arena *arena, Trace *trace, const Type *target)
{
    Machine *machine = trace->machine;
    TracePointers pointers = {0};
    for (uint32_t id = POISON + 1; id < machine->objects.count; id++) {
        const Object *object = &machine->objects.items[id];
        if (object->born >= object->died || object->origin == ORIGIN_FUNCTION)
            continue;
        Offsets offsets = embedded_offsets(machine, object->type, target);
        VEC_EACH (offset, offsets)
            VEC_PUSH(arena, pointers, (Value){id, *offset});
    }
    return pointers;
}
