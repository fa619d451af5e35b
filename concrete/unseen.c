/* Runs a call of a function that has no body, contract or model.
 *
 * A search goes on only past a call that cannot have changed the heap, and does not know its
 * result. A sample need not be a real run, so there the callee does nothing and returns anything.
 */
#include "concrete/unseen.h"

#include "concrete/access.h"
#include "concrete/evaluate.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/number.h"
#include "concrete/pointer.h"
#include "program/pointees.h"
#include "program/side_effects.h"
#include "program/targets.h"

/* A pointer that is still to be chosen has not been freed by this run. */
static void read_string(Machine *machine, const Instruction *call, Value pointer)
{
    pointer = resolve(machine, pointer);
    if (pointer.object != PENDING && object_of(machine, pointer)->freed_by)
        follow_pointer(machine, call, pointer);
}

static void cloud(Machine *machine, Value pointer)
{
    const Object object = *object_of(machine, pointer);
    VEC_EACH (cell, object.type->cells)
        write_memory(machine, (Value){pointer.object, object.start + cell->offset}, cell->size,
                     WRITE_OPAQUE, number_value(0));
}

static void hand_over(Machine *machine, Value pointer)
{
    pointer = settle(machine, pointer, NULL);
    const Object *object = object_of(machine, pointer);
    if (is_null(pointer))
        return;
    bool is_variable = object->origin == ORIGIN_STACK || object->origin == ORIGIN_GLOBAL;
    if (!is_variable || type_may_hold_pointers(object->type))
        end_run(machine, ENDING_ABANDONED);
    if (!object->global || !object->global->is_constant)
        cloud(machine, pointer);
}

static void call_unseen(Machine *machine, const Instruction *call)
{
    VEC_EACH (binding, call->bindings)
        if (type_is_character(binding->variable->type->target))
            read_string(machine, call, frame_value(machine, top_frame(machine), binding->value));
    for (uint32_t i = 0; i < call->bindings.count; i++)
        if (is_writable(call, i))
            hand_over(machine,
                      frame_value(machine, top_frame(machine), call->bindings.items[i].value));
}

static void call_sideline(Machine *machine, const Instruction *call, const Function *callee)
{
    for (uint32_t i = 0; i < callee->parameters.count && i < call->operands.count; i++)
        if (callee->parameters.items[i]->type->kind == TYPE_POINTER)
            read_string(machine, call, operand_value(machine, call, i));
    VEC_EACH (global, callee->side_effects->globals)
        cloud(machine, global_address(machine, *global));
}

/* Whether the code reads as if the call might not return: it ends a branch, as in
 * `if (!p) die("no memory");`, and control does not go on to return a result of that branch. */
static bool may_end_run(const CallFrame *frame, const Instruction *call)
{
    const Function *function = frame->function;
    const Block *block = &function->blocks.items[frame->block];
    const Instruction *values = function->values.items;
    for (uint32_t i = block->instructions.count - 1; &values[block->instructions.items[i]] != call;
         i--) {
        Opcode opcode = values[block->instructions.items[i]].opcode;
        if (opcode != OP_JUMP && opcode != OP_RETURN)
            return false;
    }
    if (block->successors.count == 0)
        return frame->call != NULL;
    const Block *next = &function->blocks.items[block->successors.items[0]];
    return !next->loop && !(values[next->instructions.items[0]].opcode == OP_PHI &&
                            values[VEC_LAST(next->instructions)].opcode == OP_RETURN &&
                            next->instructions.count == 2);
}

static bool is_result_used(const CallFrame *frame, const Instruction *call)
{
    return value_is_used(frame->function, (ValueId)(call - frame->function->values.items));
}

static bool is_passed_over(Machine *machine, const Instruction *call, const Function *callee)
{
    if (!callee->side_effects || callee->contract)
        return !callee->contract && callee->blocks.count == 0;
    return is_closed_to_runs(callee, machine->function) &&
           is_sideline(callee, machine->function, is_result_used(top_frame(machine), call));
}

bool pass_over_call(Machine *machine, const Instruction *call, const Function *callee,
                    Value *result)
{
    const CallFrame *frame = top_frame(machine);
    bool is_made_up = callee->role > ROLE_CALLBACK, has_result = call->is_pointer || call->width;
    bool is_thread = !is_made_up && starts_thread(call);
    if (!is_made_up && !is_thread && !is_passed_over(machine, call, callee))
        return false;
    if (is_made_up || machine->guesses_opaque) {
        *result = has_result ? outside_value(machine, call) : number_value(0);
        return true;
    }
    if (is_thread)
        end_run(machine, ENDING_ABANDONED);
    if (callee->side_effects)
        call_sideline(machine, call, callee);
    else
        call_unseen(machine, call);
    if (call->is_pointer ? is_result_used(frame, call)
                         : !has_result && !callee->side_effects && may_end_run(frame, call))
        end_run(machine, ENDING_ABANDONED);
    if (callee->side_effects && !callee->side_effects->returns)
        end_run(machine, ENDING_RETURNED);
    /* In a sequence an unseen function returns 0, as its stub in a reproducer does. */
    bool is_zero = !call->width || (machine->sequence && !callee->side_effects);
    *result = is_zero ? number_value(0) : new_opaque(machine, call->width);
    return true;
}

const Function *contract_of_callback(Machine *machine, const Instruction *call, Value pointer)
{
    const Contract *contract = machine->function->contract;
    if (call->callback || !contract)
        return call->callback;
    const Value *arguments = &machine->stack.items[machine->frames[0].arguments];
    VEC_EACH (obedience, contract->obeys)
        if (same_value(resolve(machine, arguments[obedience->parameter]), pointer))
            return obedience->callback;
    return NULL;
}
