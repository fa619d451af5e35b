/* The wording for each rule. */
#include "concrete/story/message.h"

#include <string.h>

#include "concrete/access.h"
#include "concrete/execute.h"
#include "concrete/pointer.h"

/* Which operand of the faulting instruction is the pointer at fault. */
static uint32_t faulting_operand(Machine *machine)
{
    const Instruction *instruction = machine->fault.instruction;
    if (instruction->opcode == OP_CALL)
        return instruction->operands.count - 1;
    return instruction->opcode == OP_COPY && machine->fault.rule != RULE_ASSIGNS &&
           same_value(operand_value(machine, instruction, 1), machine->fault.address);
}

static bool writes(Machine *machine)
{
    const Instruction *instruction = machine->fault.instruction;
    if (instruction->opcode == OP_TOUCH)
        return instruction->number == 1;
    return instruction->opcode != OP_LOAD && instruction->opcode != OP_OPAQUE &&
           faulting_operand(machine) == 0;
}

static const char *quoted_or(Arena *arena, const char *text, const char *otherwise)
{
    return text ? arena_format(arena, "'%s'", text) : otherwise;
}

static const char *pointer_at_fault(Arena *arena, Machine *machine)
{
    const Instruction *instruction = machine->fault.instruction;
    const Function *function = top_frame(machine)->function;
    ValueId pointer = instruction->operands.items[faulting_operand(machine)];
    return quoted_or(arena,
                     instruction->opcode == OP_FREE ? source_text(arena, function, pointer)
                                                    : source_base(arena, function, pointer),
                     "the pointer");
}

/* "'p->next' is read". */
static const char *access_at_fault(Arena *arena, Machine *machine)
{
    const Instruction *instruction = machine->fault.instruction;
    if (instruction->opcode == OP_CALL)
        return "a function is called through a pointer";
    if (instruction->opcode == OP_TOUCH)
        return arena_format(arena, "'%s' %s memory", instruction->text,
                            writes(machine) ? "writes" : "reads");
    bool is_scalar = instruction->opcode == OP_LOAD || instruction->opcode == OP_STORE;
    const char *place = is_scalar ? source_place(arena, top_frame(machine)->function,
                                                 instruction->operands.items[0])
                                  : NULL;
    return arena_format(arena, "%s is %s", quoted_or(arena, place, "memory"),
                        writes(machine) ? "written" : "read");
}

/* What is wrong with the pointer at fault. */
static const char *defect(const Machine *machine)
{
    Value pointer = machine->fault.address;
    const Object *object = object_of(machine, pointer);
    bool is_freed = machine->fault.rule == RULE_INVALID_FREE;
    switch (object->origin) {
    case ORIGIN_NONE:
        return pointer.object == POISON ? "is a poison value"
               : is_freed               ? "is NULL plus an offset"
                                        : "is NULL";
    case ORIGIN_DANGLING:
        return "is dangling";
    case ORIGIN_GARBAGE:
        return "is uninitialised";
    case ORIGIN_FUNCTION:
        return "points to a function";
    default:
        break;
    }
    if (is_freed)
        return object->origin == ORIGIN_STACK    ? "points to a local variable"
               : object->origin == ORIGIN_GLOBAL ? "points to a global"
                                                 : "is not the start of an allocation";
    if (object->died != NEVER)
        return object->freed_by ? "points to freed memory" : "points to a local that is gone";
    return "does not point to an object that has it";
}

/* Whether the fault is an effect of a callee that is known only by its contract. */
static bool is_by_contract(Machine *machine)
{
    return machine->fault.instruction == top_frame(machine)->call;
}

static bool is_free(Machine *machine)
{
    return machine->fault.instruction->opcode == OP_FREE;
}

static const char *assigns_message(Arena *arena, Machine *machine)
{
    const char *what =
        is_by_contract(machine)
            ? arena_format(arena, "'%s' may change memory", top_frame(machine)->function->name)
        : is_free(machine) ? arena_format(arena, "%s is freed", pointer_at_fault(arena, machine))
                           : access_at_fault(arena, machine);
    return arena_format(arena, "%s, which the 'assigns' of '%s' does not allow", what,
                        machine->function->name);
}

static const char *assert_message(Arena *arena, const Fault *fault)
{
    if (fault->clause)
        return arena_format(arena, "the assertion '%s' fails", fault->clause->text);
    const char *text = fault->instruction->text;
    return arena_format(arena, strncmp(text, "assert(", 7) == 0 ? "'%s' fails" : "'%s' is reached",
                        text);
}

const char *fault_message(Arena *arena, Machine *machine)
{
    const Fault *fault = &machine->fault;
    const char *function = top_frame(machine)->function->name;
    switch (fault->rule) {
    case RULE_ENSURES:
        return arena_format(arena, "'%s' does not hold on return", fault->clause->text);
    case RULE_REQUIRES:
        return arena_format(arena, "'%s' requires '%s', which does not hold at this call", function,
                            fault->clause->text);
    case RULE_INVARIANT:
        return arena_format(arena, "the loop invariant '%s' does not hold", fault->clause->text);
    case RULE_ASSERT:
        return assert_message(arena, fault);
    case RULE_ASSIGNS:
        return assigns_message(arena, machine);
    case RULE_LEAK: {
        const Type *type = object_of(machine, fault->address)->type;
        return arena_format(
            arena, "the %s allocated here is neither freed nor reachable on return",
            quoted_or(arena, type->kind == TYPE_STRUCT ? type->name : NULL, "memory"));
    }
    case RULE_DOUBLE_FREE:
        return arena_format(arena, "%s is freed a second time", pointer_at_fault(arena, machine));
    case RULE_INVALID_FREE:
        if (is_by_contract(machine))
            return arena_format(arena, "'%s' frees a pointer that %s", function, defect(machine));
        return arena_format(arena, "%s is freed, but it %s", pointer_at_fault(arena, machine),
                            defect(machine));
    default:
        return arena_format(arena, "%s while %s %s", access_at_fault(arena, machine),
                            pointer_at_fault(arena, machine), defect(machine));
    }
}

static const char *call_step(const Names *names)
{
    Machine *machine = names->machine;
    const Frame *frame = top_frame(machine);
    const char *arguments = "";
    for (uint32_t i = 0; i < frame->function->parameters.count; i++)
        arguments = arena_format(names->arena, "%s%s%s", arguments, i ? ", " : "",
                                 value_text(names, machine->stack.items[frame->arguments + i],
                                            frame->function->parameters.items[i]->type));
    return arena_format(names->arena, "%s(%s) is called", frame->function->name, arguments);
}

static const char *memory_step(const Names *names)
{
    Machine *machine = names->machine;
    Value address = machine->fault.address;
    Arena *arena = names->arena;
    if (is_free(machine) || machine->fault.rule == RULE_INVALID_FREE)
        return arena_format(arena, "%s is freed%s", pointer_text(names, address, NULL),
                            machine->fault.rule == RULE_DOUBLE_FREE ? " again" : "");
    if (!name_of(names, address.object).label)
        return arena_format(arena, "%s is followed",
                            pointer_text(names, address.object ? address : number_value(0), NULL));
    if (machine->fault.rule == RULE_INVALID_DEREF && object_of(machine, address)->died == NEVER)
        return arena_format(arena, "the access falls outside the fields of %s, a '%s'",
                            name_of(names, address.object).label,
                            object_of(machine, address)->type->name);
    return arena_format(arena, "%s is %s", place_text(names, address, NULL),
                        is_by_contract(machine) ? "changed"
                        : writes(machine)       ? "written"
                                                : "read");
}

const char *fault_step(const Names *names)
{
    Machine *machine = names->machine;
    const Frame *frame = top_frame(machine);
    const Function *function = frame->function;
    switch (machine->fault.rule) {
    case RULE_ENSURES:
    case RULE_LEAK:
        if (machine->fault.instruction->operands.count == 0)
            return arena_format(names->arena, "'%s' returns", function->name);
        return arena_format(names->arena, "'%s' returns %s", function->name,
                            value_text(names, frame->result, function->result));
    case RULE_REQUIRES:
        return call_step(names);
    case RULE_INVARIANT:
        return machine->fault.is_entering ? "the loop is entered" : "the loop comes round again";
    case RULE_ASSERT:
        return "the assertion is reached";
    default:
        return memory_step(names);
    }
}
