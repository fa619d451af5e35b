/* Floating point, the functions of string.h and ctype.h, and the results of input and output. */
#include "concrete/library.h"

#include <string.h>

#include "concrete/c_strings.h"
#include "concrete/choice.h"
#include "concrete/execute.h"
#include "concrete/floating.h"
#include "concrete/memory.h"
#include "concrete/native.h"
#include "concrete/pointer.h"
#include "concrete/touch.h"

enum { COUNTS_TRIED = 2 };

bool is_call_of(const Instruction *call, const char *names)
{
    size_t length = strlen(call->text);
    for (const char *at = names; length > 0 && (at = strstr(at, call->text)); at++)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

Value pointer_operand(Machine *machine, const Instruction *call, uint32_t index)
{
    return settle(machine, operand_value(machine, call, index), NULL);
}

/* How many operands are the place and the arguments of the call. */
static uint32_t given_operands(const Instruction *call)
{
    return call->operands.count - (touch_count(call) != NO_VALUE);
}

int64_t count_operand(Machine *machine, const Instruction *call, uint32_t index)
{
    if (index >= given_operands(call))
        return INT64_MAX;
    uint64_t count = fix_number(machine, operand_value(machine, call, index), COUNTS_TRIED);
    return count > INT64_MAX ? INT64_MAX : (int64_t)count;
}

static bool compute_string(Machine *machine, const Instruction *call, Value *result)
{
    for (uint32_t i = 0; i < call->operands.count; i++)
        if (is_opaque(machine, operand_value(machine, call, i)))
            return false;
    if (is_call_of(call, " strlen strnlen ")) {
        *result = string_length(machine, pointer_operand(machine, call, 0),
                                count_operand(machine, call, 1));
    } else if (is_call_of(call, " strcmp strncmp strcasecmp strncasecmp memcmp bcmp ")) {
        Comparison how = {count_operand(machine, call, 2), call->text[0] == 's',
                          strstr(call->text, "case") != NULL, false};
        Value a = pointer_operand(machine, call, 0);
        *result = compare_strings(machine, a, pointer_operand(machine, call, 1), how);
    } else if (is_call_of(call, " strchr ") && call->operands.count == 2) {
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

/* `ranges` has the first and the last character of each. The result has one bit. */
static Value is_in_ranges(Machine *machine, Value character, const char *ranges)
{
    Value found = number_value(0);
    for (; *ranges; ranges += 2) {
        Value rank = apply_operator(machine, OPERATOR_SUB, (Widths){32, 32}, character,
                                    number_value((uint64_t)ranges[0]));
        Value is_in = apply_operator(machine, OPERATOR_ULE, (Widths){32, 1}, rank,
                                     number_value((uint64_t)(ranges[1] - ranges[0])));
        found = apply_operator(machine, OPERATOR_OR, (Widths){1, 1}, is_in, found);
    }
    return found;
}

/* The functions of ctype.h, in the C locale. */
static bool compute_character(Machine *machine, const Instruction *call, Value *result)
{
    static const struct {
        const char *name, *ranges;
        int32_t step; /* that takes a member to the other case */
    } classes[] = {
        {"isdigit", "09", 0},        {"isalpha", "azAZ", 0},     {"isalnum", "az09AZ", 0},
        {"islower", "az", 0},        {"isupper", "AZ", 0},       {"isspace", "  \t\r", 0},
        {"isblank", "  \t\t", 0},    {"isxdigit", "09afAF", 0},  {"isprint", " ~", 0},
        {"isgraph", "!~", 0},        {"ispunct", "!/:@[`{~", 0}, {"tolower", "AZ", 'a' - 'A'},
        {"toupper", "az", 'A' - 'a'}};
    Widths wide = {32, 32};
    for (size_t i = 0; i < COUNT_OF(classes) && call->width == 32; i++) {
        if (strcmp(call->text, classes[i].name) != 0)
            continue;
        Value character = operand_value(machine, call, 0);
        *result =
            apply_operator(machine, OPERATOR_ZEXT, (Widths){1, 32},
                           is_in_ranges(machine, character, classes[i].ranges), number_value(0));
        if (classes[i].step)
            *result = apply_operator(machine, OPERATOR_ADD, wide, character,
                                     apply_operator(machine, OPERATOR_MUL, wide, *result,
                                                    number_value((uint32_t)classes[i].step)));
        return true;
    }
    return false;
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

static Value pointer_distance(Machine *machine, const Instruction *call)
{
    Value to = pointer_operand(machine, call, 0), from = pointer_operand(machine, call, 1);
    if (to.object != from.object)
        return new_opaque(machine, call->width);
    return number_value(truncate_to(call->width, (uint64_t)to.number - (uint64_t)from.number));
}

/* What a call that deals with the world returns if all goes well. Each can also return -1. */
static bool find_success(Machine *machine, const Instruction *call, Value *success)
{
    enum { FIRST_FREE_DESCRIPTOR = 3, CHARACTER_BITS = 8 };
    if (is_call_of(call,
                   " close unlink remove rename mkdir rmdir chdir access stat lstat fstat fsync "
                   "fclose fflush fseek listen shutdown kill puts fputs "))
        *success = number_value(0);
    else if (is_call_of(call, " open creat dup socket "))
        *success = number_value(FIRST_FREE_DESCRIPTOR);
    else if (is_call_of(call, " read write pread pwrite recv send ") && call->operands.count > 2)
        *success = operand_value(machine, call, 2);
    else if (is_call_of(call, " getline getdelim ") && call->operands.count > 0)
        *success = number_value(1);
    else if (is_call_of(call, " getchar getc fgetc "))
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
    record_event(machine, (RunEvent){.kind = EVENT_VALUE, .site = call, .value = result});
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
    if (strcmp(call->text, OPAQUE_PERHAPS) == 0)
        return number_value(0);
    /* Of the ways in which such an allocator may go, a run takes the one that changes least. */
    if (call->width == 1 && program_handout(machine->program, call->text))
        return number_value(0);
    if (call->operands.count == 2 && is_call_of(call, " ptrdiff "))
        return pointer_distance(machine, call);
    if (call->operands.count == 1 && is_call_of(call, " abs labs llabs "))
        return absolute_value(machine, call);
    if (call->operands.count > 0 &&
        (compute_string(machine, call, &result) || compute_character(machine, call, &result) ||
         compute_natively(machine, call, &result)))
        return result;
    if (find_success(machine, call, &result)) {
        result = success_or_failure(machine, call, result);
        keep_moment(machine, call, number_value(0), result);
        return result;
    }
    /* An environment variable may well be unset. */
    if (machine->guesses_opaque || (call->width == 1 && is_call_of(call, " getenv ")))
        return outside_value(machine, call);
    return new_opaque(machine, call->width);
}

Value execute_library(Machine *machine, const Instruction *instruction)
{
    if (instruction->opcode == OP_TOUCH)
        execute_touch(machine, instruction);
    if (instruction->is_pointer)
        return constant_pointer(
            (int64_t)fix_number(machine, operand_value(machine, instruction, 0), COUNTS_TRIED));
    return instruction->width > 0 ? execute_opaque(machine, instruction) : number_value(0);
}
