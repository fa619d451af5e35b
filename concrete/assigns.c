/* Checks each write and free against the `assigns` clauses of the running calls.
 *
 * Cover is judged cell by cell, so padding needs none, and neither does the rest of an array. */
#include "concrete/assigns.h"

#include "concrete/call.h"
#include "concrete/evaluate.h"

void evaluate_assigns(Machine *machine)
{
    CallFrame *frame = top_frame(machine);
    uint32_t members = machine->members.count;
    VEC_EACH (item, frame->function->contract->assigns) {
        Evaluator evaluator = evaluator_for(machine, frame, NULL);
        MemberSet bases = evaluate_members(&evaluator, item->base);
        for (uint32_t i = 0; i < bases.count && !evaluator.unreadable; i++) {
            Value address = value_plus(machine->members.items[bases.first + i], item->offset);
            VEC_PUSH(machine->arena, machine->ranges, (Range){address, item});
        }
        machine->members.count = members;
    }
    frame->end_range = machine->ranges.count;
}

typedef enum { BY_ANY_ITEM, BY_NO_FIELD, BY_WHOLE_OBJECT } Cover;

static bool touches(const Machine *machine, const CallFrame *frame, Value address, int64_t size,
                    Cover cover)
{
    for (uint32_t i = frame->first_range; i < frame->end_range; i++) {
        const Range *range = &machine->ranges.items[i];
        const Assignable *item = range->item;
        int64_t length = item->size > 0 ? item->size : 1;
        bool counts =
            cover == BY_ANY_ITEM || (cover == BY_NO_FIELD ? !item->is_field : item->whole);
        if (range->address.object == address.object && counts &&
            range->address.number < address.number + size &&
            address.number < range->address.number + length)
            return true;
    }
    return false;
}

bool is_assignable(const Machine *machine, const CallFrame *frame, Value address, int64_t size)
{
    const Object *object = object_of(machine, address);
    Cover cover = size == WHOLE_OBJECT ? BY_NO_FIELD : BY_ANY_ITEM;
    if (size == WHOLE_OBJECT) {
        address.number = object->start;
        size = UNBOUNDED_SIZE;
        if (touches(machine, frame, address, size, BY_WHOLE_OBJECT))
            return true;
    }
    VEC_EACH (cell, object->type->cells) {
        Value place = {address.object, object->start + cell->offset};
        if (place.number >= address.number + size || address.number >= place.number + cell->size)
            continue;
        /* A flexible array goes with the struct that it ends. */
        int64_t lead = cell->size == UNBOUNDED_SIZE && cell->offset > 0;
        if (!touches(machine, frame, value_plus(place, -lead), cell->size, cover))
            return false;
    }
    return true;
}

void check_assigns(Machine *machine, const Instruction *instruction, Value address, int64_t size)
{
    Time born = object_of(machine, address)->born;
    for (uint32_t depth = machine->depth; depth > 0; depth--) {
        const CallFrame *frame = &machine->frames[depth - 1];
        const Contract *contract = frame->function->contract;
        if (born > frame->entered || !contract || !contract->has_assigns)
            continue;
        machine->steps += 1 + (frame->end_range - frame->first_range) / 4;
        if (!is_assignable(machine, frame, address, size))
            fail_within(
                machine, depth,
                (Fault){.rule = RULE_ASSIGNS, .instruction = instruction, .address = address});
    }
}
