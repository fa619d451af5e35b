/* Floating point, and the functions of string.h. */
#include "concrete/library.h"

#include "concrete/access.h"
#include "concrete/execute.h"
#include "concrete/floating.h"
#include "concrete/memory.h"

static void execute_touch(Machine *machine, const Instruction *touch)
{
    Value address = follow_pointer(machine, touch, operand_value(machine, touch, 0));
    const Cell *cell = cell_at(machine, address);
    if (!cell || cell->kind == CELL_POINTER || cell->hides_links)
        end_run(machine, ENDING_ABANDONED);
    if (touch->number != 1)
        return;
    int64_t size = object_of(machine, address)->start + cell->offset + cell->size - address.number;
    check_write(machine, touch, address, size);
    write_memory(machine, address, size, WRITE_OPAQUE, number_value(0));
}

Value execute_library(Machine *machine, const Instruction *instruction)
{
    if (instruction->opcode == OP_TOUCH)
        execute_touch(machine, instruction);
    if (instruction->width == 0)
        return number_value(0);
    if (float_is_known(instruction->text)) {
        Widths widths = {operand_source(machine, instruction, 0)->width, instruction->width};
        Value b = instruction->operands.count > 1 ? operand_value(machine, instruction, 1)
                                                  : number_value(0);
        return apply_float(machine, instruction->text, widths,
                           operand_value(machine, instruction, 0), b);
    }
    if (machine->guesses_opaque)
        return outside_number(machine, instruction);
    return new_opaque(machine, instruction->width);
}
