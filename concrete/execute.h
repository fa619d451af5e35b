/* The meaning of instructions. */
#ifndef HEAPCHECK_CONCRETE_EXECUTE_H
#define HEAPCHECK_CONCRETE_EXECUTE_H

#include "concrete/state.h"

/* Runs the body of the top frame and sets its result. Its stack objects are dead afterwards.
 * Returns the OP_RETURN. */
const Instruction *execute_body(Machine *machine);

static inline Value frame_value(const Machine *machine, const CallFrame *frame, ValueId value)
{
    return machine->stack.items[frame->registers + value];
}

static inline Value operand_value(Machine *machine, const Instruction *instruction, uint32_t index)
{
    return frame_value(machine, top_frame(machine), instruction->operands.items[index]);
}

static inline const Instruction *operand_source(Machine *machine, const Instruction *instruction,
                                                uint32_t index)
{
    return &top_frame(machine)->function->values.items[instruction->operands.items[index]];
}

/* Of the loop at whose head the frame stands. */
Time loop_entry_time(const Machine *machine, const CallFrame *frame);
Value loop_entry_value(const Machine *machine, const CallFrame *frame, ValueId value);

/* An arbitrary result for the instruction, which a replay is given again. */
Value outside_value(Machine *machine, const Instruction *site);

/* Where a user would look for an instruction of the top frame: in the checked function's file, at
 * the call if the instruction is elsewhere. */
Location users_location(const Machine *machine, const Instruction *instruction);

void keep_moment(Machine *machine, const Instruction *instruction, Value address, Value value);

#endif
