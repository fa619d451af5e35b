/* Floating point, the functions of string.h, and the results of input and output. */
#include "concrete/library.h"

#include <string.h>

#include "concrete/access.h"
#include "concrete/c_strings.h"
#include "concrete/choice.h"
#include "concrete/execute.h"
#include "concrete/floating.h"
#include "concrete/memory.h"
#include "concrete/pointer.h"

enum { COUNTS_TRIED = 2 };

/* `names` has a space before and after each. */
static bool is_one_of(const Instruction *call, const char *names)
{
    size_t length = strlen(call->text);
    for (const char *at = names; length > 0 && (at = strstr(at, call->text)); at++)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

/* A touch has one pointer, so the source of a copy is what the same function has just read. */
static bool copies_string(Machine *machine, const Instruction *touch, Value to)
{
    const Instruction *read = machine->last_read.site;
    if (!is_one_of(touch, " strcpy stpcpy strcat strdup ") || !read ||
        strcmp(read->text, touch->text) != 0)
        return false;
    Value from = machine->last_read.address;
    int64_t skipped = is_one_of(touch, " strcat ") ? string_extent(machine, to) : 0;
    int64_t length = string_extent(machine, from);
    if (skipped < 0 || length < 0)
        return false;
    /* The extent is an upper bound: a string whose first character is NUL is shorter. */
    if (skipped > 0 && fix_number(machine, string_length(machine, to, INT64_MAX), 1) == 0)
        skipped = 0;
    to = value_plus(to, skipped);
    if (array_room(machine, to) <= length)
        end_run(machine, ENDING_ABANDONED);
    require_room(machine, to, length + 1);
    copy_memory(machine, to, from, length + 1);
    return true;
}

static void execute_touch(Machine *machine, const Instruction *touch)
{
    Value address = follow_pointer(machine, touch, operand_value(machine, touch, 0));
    if (touch->number != 1) {
        machine->last_read.site = touch;
        machine->last_read.address = address;
        return;
    }
    int64_t size = array_room(machine, address);
    if (size == 0)
        end_run(machine, ENDING_ABANDONED);
    check_write(machine, touch, address, size);
    if (!copies_string(machine, touch, address))
        write_memory(machine, address, size, WRITE_OPAQUE, number_value(0));
}

static Value pointer_operand(Machine *machine, const Instruction *call, uint32_t index)
{
    return settle(machine, operand_value(machine, call, index), NULL);
}

/* The byte count that the function takes as operand `index`, if it takes one. */
static int64_t count_operand(Machine *machine, const Instruction *call, uint32_t index)
{
    if (index >= call->operands.count)
        return INT64_MAX;
    uint64_t count = fix_number(machine, operand_value(machine, call, index), COUNTS_TRIED);
    return count > INT64_MAX ? INT64_MAX : (int64_t)count;
}

static bool compute_string(Machine *machine, const Instruction *call, Value *result)
{
    for (uint32_t i = 0; i < call->operands.count; i++)
        if (is_opaque(machine, operand_value(machine, call, i)))
            return false;
    if (is_one_of(call, " strlen strnlen ")) {
        *result = string_length(machine, pointer_operand(machine, call, 0),
                                count_operand(machine, call, 1));
    } else if (is_one_of(call, " strcmp strncmp strcasecmp strncasecmp memcmp bcmp ")) {
        Comparison how = {count_operand(machine, call, 2), call->text[0] == 's',
                          strstr(call->text, "case") != NULL};
        Value a = pointer_operand(machine, call, 0);
        *result = compare_strings(machine, a, pointer_operand(machine, call, 1), how);
    } else if (is_one_of(call, " strchr ") && call->operands.count == 2) {
        /* It comes as two values: where the character is, and whether it is there at all. */
        Value wanted = apply_operator(machine, OPERATOR_TRUNC, (Widths){32, 8},
                                      operand_value(machine, call, 1), number_value(0));
        int64_t index = find_character(machine, pointer_operand(machine, call, 0), wanted);
        *result = number_value(call->width == 1 ? index >= 0 : index < 0 ? 0 : (uint64_t)index);
    } else {
        return false;
    }
    return true;
}

static Value absolute_value(Machine *machine, const Instruction *call)
{
    Widths widths = {call->width, call->width};
    Value number = operand_value(machine, call, 0);
    Value sign =
        apply_operator(machine, OPERATOR_ASHR, widths, number, number_value(call->width - 1));
    return apply_operator(machine, OPERATOR_SUB, widths,
                          apply_operator(machine, OPERATOR_XOR, widths, number, sign), sign);
}

/* What a call that deals with the world returns if all goes well. Each can also return -1. */
static bool find_success(Machine *machine, const Instruction *call, Value *success)
{
    enum { FIRST_FREE_DESCRIPTOR = 3, CHARACTER_BITS = 8 };
    if (is_one_of(call,
                  " close unlink remove rename mkdir rmdir chdir access stat lstat fstat fsync "
                  "fclose fflush fseek listen shutdown kill puts fputs "))
        *success = number_value(0);
    else if (is_one_of(call, " open creat dup socket "))
        *success = number_value(FIRST_FREE_DESCRIPTOR);
    else if (is_one_of(call, " read write pread pwrite recv send ") && call->operands.count > 2)
        *success = operand_value(machine, call, 2);
    else if (is_one_of(call, " getchar getc fgetc "))
        *success = apply_operator(machine, OPERATOR_ZEXT, (Widths){CHARACTER_BITS, call->width},
                                  new_input(machine, CHARACTER_BITS, NULL, false), number_value(0));
    else
        return false;
    return !is_opaque(machine, *success);
}

static Value success_or_failure(Machine *machine, const Instruction *call, Value success)
{
    if (machine->input)
        return replay_event(machine, call).value;
    Value all_ones = apply_operator(machine, OPERATOR_SEXT, (Widths){1, call->width},
                                    new_input(machine, 1, NULL, false), number_value(0));
    Value result =
        apply_operator(machine, OPERATOR_OR, (Widths){call->width, call->width}, success, all_ones);
    record_event(machine, (Event){.kind = EVENT_VALUE, .site = call, .value = result});
    return result;
}

static Value execute_opaque(Machine *machine, const Instruction *call)
{
    Value result = number_value(0);
    if (float_is_known(call->text) && call->operands.count > 0) {
        Widths widths = {operand_source(machine, call, 0)->width, call->width};
        Value b = call->operands.count > 1 ? operand_value(machine, call, 1) : result;
        if (widths.operand > 0)
            return apply_float(machine, call->text, widths, operand_value(machine, call, 0), b);
    }
    if (call->operands.count == 1 && is_one_of(call, " abs labs llabs "))
        return absolute_value(machine, call);
    if (call->operands.count > 0 && compute_string(machine, call, &result))
        return result;
    if (find_success(machine, call, &result)) {
        result = success_or_failure(machine, call, result);
        keep_moment(machine, call, number_value(0), result);
        return result;
    }
    /* An environment variable may well be unset. */
    if (machine->guesses_opaque || (call->width == 1 && is_one_of(call, " getenv ")))
        return outside_number(machine, call);
    return new_opaque(machine, call->width);
}

Value execute_library(Machine *machine, const Instruction *instruction)
{
    if (instruction->opcode == OP_TOUCH)
        execute_touch(machine, instruction);
    return instruction->width > 0 ? execute_opaque(machine, instruction) : number_value(0);
}
