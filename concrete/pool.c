/* Any object of the input may belong to a pool too. A run takes at most one to, and only of a type
 * that the program does allocate in pools. */
#include "concrete/pool.h"

#include "concrete/assigns.h"
#include "concrete/choice.h"
#include "concrete/evaluate.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/pointer.h"

void join_pool(Machine *machine, const Instruction *alloc, Value pointer)
{
    if (is_null(pointer))
        return;
    Value pool = settle(machine, operand_value(machine, alloc, 1), NULL);
    object_of(machine, pointer)->pool = pool;
}

static bool is_pooled_type(const Program *program, const Type *type)
{
    VEC_EACH (function, program->functions)
        VEC_EACH (value, (*function)->values)
            if (value->opcode == OP_ALLOC && (value->number & IN_POOL) && value->type == type)
                return true;
    return false;
}

/* NULL for none. */
static Value choose_old_member(Machine *machine, const Instruction *release, Value pool)
{
    if (machine->input)
        return replay_event(machine, release).value;
    Value member = number_value(0);
    for (uint32_t id = 0; id < machine->objects.count && is_null(member); id++) {
        const Object *object = &machine->objects.items[id];
        if (object->origin == ORIGIN_ENTRY && id != pool.object &&
            is_live_at(object, machine->now) && is_pooled_type(machine->program, object->type) &&
            choose_rarely(machine, 4))
            member = (Value){id, object->start};
    }
    machine->oddness += is_null(member) ? 0 : 2;
    record_event(machine, (RunEvent){.kind = EVENT_CHOICE, .site = release, .value = member});
    return member;
}

void release_pool(Machine *machine, const Instruction *release)
{
    Value pool = settle(machine, operand_value(machine, release, 0), NULL);
    Value old_member = choose_old_member(machine, release, pool);
    for (uint32_t id = POISON + 1; id < machine->objects.count; id++) {
        const Object *object = &machine->objects.items[id];
        Value start = {id, object->start};
        if (!is_live_at(object, machine->now) ||
            !(id == old_member.object || (is_in_pool(object) && same_value(object->pool, pool))))
            continue;
        check_assigns(machine, release, start, WHOLE_OBJECT);
        object_of(machine, start)->died = ++machine->now;
        object_of(machine, start)->freed_by = release;
        keep_moment(machine, release, start, start);
    }
}
