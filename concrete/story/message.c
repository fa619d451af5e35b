/* Words the fault of a failing run, for each rule. */
#include "concrete/story/message.h"

#include <inttypes.h>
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
    if (machine->fault.rule == RULE_OUT_OF_BOUNDS || machine->fault.rule == RULE_READ_ONLY)
        return machine->fault.overrun.operand;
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

/* "'strcpy' writes", or "memory is written". */
static const char *act_at_fault(Arena *arena, Machine *machine)
{
    const Instruction *instruction = machine->fault.instruction;
    if (instruction->opcode == OP_TOUCH)
        return arena_format(arena, "'%s' %s", instruction->text,
                            writes(machine) ? "writes" : "reads");
    return writes(machine) ? "memory is written" : "memory is read";
}

/* Of a variable or a literal. */
static const char *object_at_fault(Arena *arena, const Object *object)
{
    if (object->origin == ORIGIN_ENTRY)
        return "an array of the input";
    const char *name = object->global ? object->global->name : object->made_by->text;
    const Type *type = object->type;
    bool is_literal = object->global && type->kind == TYPE_ARRAY && type->target->kind == TYPE_INT;
    return quoted_or(arena, name, is_literal ? "a string literal" : "a constant");
}

static const char *overrun_message(Arena *arena, Machine *machine)
{
    const Fault *fault = &machine->fault;
    const Object *object = object_of(machine, fault->address);
    if (fault->overrun.is_member) {
        const char *path =
            member_path(arena, object->type, fault->overrun.start, fault->overrun.size);
        const char *dot = strrchr(path, '.');
        return arena_format(arena, "%s outside the member '%s'", act_at_fault(arena, machine),
                            dot ? dot + 1 : path);
    }
    if (object->origin != ORIGIN_HEAP)
        return arena_format(arena, "%s outside %s", act_at_fault(arena, machine),
                            object_at_fault(arena, object));
    bool is_touch = fault->instruction->opcode == OP_TOUCH;
    return arena_format(arena, "%s outside its allocation",
                        is_touch ? act_at_fault(arena, machine) : access_at_fault(arena, machine));
}

static const char *read_only_message(Arena *arena, Machine *machine)
{
    const Object *object = object_of(machine, machine->fault.address);
    return arena_format(arena, "%s in %s, which is read-only", act_at_fault(arena, machine),
                        object_at_fault(arena, object));
}

static const char *division_message(Arena *arena, Machine *machine)
{
    const Function *function = top_frame(machine)->function;
    ValueId divisor = machine->fault.instruction->operands.items[1];
    const Instruction *made = &function->values.items[divisor];
    if (made->opcode == OP_OPERATOR && made->operator>= OPERATOR_ZEXT && !made->variable)
        divisor = made->operands.items[0];
    const char *text = source_text(arena, function, divisor);
    return text ? arena_format(arena, "the divisor '%s' is 0", text) : "the divisor is 0";
}

static const char *termination_message(Arena *arena, const Fault *fault, const char *function)
{
    const Clause *measure = fault->measure;
    if (!measure)
        return fault->instruction
                   ? arena_format(arena,
                                  "the recursion never ends: '%s' is called again in a state that "
                                  "it has been called in",
                                  function)
                   : "the loop never ends: it comes back to a state that it has been in";
    const char *how = measure->predicate->sort == SORT_SET  ? "does not shrink"
                      : measure->predicate->type->is_signed ? "is negative or does not fall"
                                                            : "does not fall";
    return arena_format(arena,
                        fault->instruction ? "the measure '%s' %s at a recursive call"
                                           : "the loop variant '%s' %s in a round",
                        measure->text, how);
}

Rule fault_rule(const Fault *fault)
{
    return fault->clause && fault->clause->source != SOURCE_WRITTEN ? RULE_TYPE_INVARIANT
                                                                    : fault->rule;
}

static const char *invariant_message(Arena *arena, const Fault *fault, const char *function)
{
    if (fault->rule == RULE_REQUIRES)
        return arena_format(arena, "the invariant '%s' does not hold at this call of '%s'",
                            fault->clause->text, function);
    return arena_format(arena, "the invariant '%s' does not hold when '%s' returns",
                        fault->clause->text, function);
}

const char *fault_message(Arena *arena, Machine *machine)
{
    const Fault *fault = &machine->fault;
    const char *function = top_frame(machine)->function->name;
    if (fault_rule(fault) == RULE_TYPE_INVARIANT)
        return invariant_message(arena, fault, function);
    switch (fault->rule) {
    case RULE_ENSURES:
        return arena_format(arena, "'%s' does not hold on return", fault->clause->text);
    case RULE_OUT_OF_BOUNDS:
        return overrun_message(arena, machine);
    case RULE_READ_ONLY:
        return read_only_message(arena, machine);
    case RULE_DIVISION_BY_ZERO:
        return division_message(arena, machine);
    case RULE_REQUIRES:
        if (!fault->clause)
            return "'memcpy' requires places that do not overlap, but these do; 'memmove' allows "
                   "it";
        return arena_format(arena, "'%s' requires '%s', which does not hold at this call", function,
                            fault->clause->text);
    case RULE_INVARIANT:
        return arena_format(arena, "the loop invariant '%s' does not hold", fault->clause->text);
    case RULE_ASSERT:
        return assert_message(arena, fault);
    case RULE_TERMINATION:
        return termination_message(arena, fault, function);
    case RULE_ASSIGNS:
        return assigns_message(arena, machine);
    case RULE_LEAK: {
        const Object *lost = object_of(machine, fault->address);
        const char *name = lost->type->kind == TYPE_STRUCT ? lost->type->name : NULL;
        return arena_format(arena, "the %s %s is neither freed nor reachable on return",
                            quoted_or(arena, name, "memory"),
                            lost->is_owned ? "that the function owns" : "allocated here");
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
    const CallFrame *frame = top_frame(machine);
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

static const char *byte_count(Arena *arena, uint64_t count)
{
    if (count == UNBOUNDED_SIZE)
        return "any number of bytes are";
    return count == 1 ? "1 byte is" : arena_format(arena, "%" PRIu64 " bytes are", count);
}

static const char *overrun_step(const Names *names)
{
    Machine *machine = names->machine;
    const Overrun *overrun = &machine->fault.overrun;
    Value address = machine->fault.address;
    ObjectName name = name_of(names, address.object);
    const char *whole = name.label;
    if (overrun->is_member) {
        const char *path = member_path(names->arena, object_of(machine, address)->type,
                                       overrun->start, overrun->size);
        whole = arena_format(names->arena, "%s%s%s", whole,
                             *path == '['       ? ""
                             : name.is_variable ? "."
                                                : "->",
                             path);
    }
    return arena_format(
        names->arena, "%s %s at offset %" PRId64 " of %s, which has %" PRId64 " byte%s",
        byte_count(names->arena, overrun->count), writes(machine) ? "written" : "read",
        value_plus(address, -overrun->start).number, whole, overrun->size,
        overrun->size == 1 ? "" : "s");
}

static const char *overlap_step(const Names *names)
{
    Machine *machine = names->machine;
    Value to = machine->fault.address, from = operand_value(machine, machine->fault.instruction, 1);
    return arena_format(names->arena,
                        "%s copied from offset %" PRId64 " to offset %" PRId64 " of %s",
                        byte_count(names->arena, machine->fault.overrun.count), from.number,
                        to.number, name_of(names, to.object).label);
}

const char *fault_step(const Names *names)
{
    Machine *machine = names->machine;
    const CallFrame *frame = top_frame(machine);
    const Function *function = frame->function;
    switch (machine->fault.rule) {
    case RULE_ENSURES:
    case RULE_LEAK:
        if (machine->fault.instruction->operands.count == 0)
            return arena_format(names->arena, "'%s' returns", function->name);
        return arena_format(names->arena, "'%s' returns %s", function->name,
                            value_text(names, frame->result, function->result));
    case RULE_REQUIRES:
        return machine->fault.clause ? call_step(names) : overlap_step(names);
    case RULE_OUT_OF_BOUNDS:
        return overrun_step(names);
    case RULE_DIVISION_BY_ZERO:
        return "a number is divided by 0";
    case RULE_INVARIANT:
        return machine->fault.is_entering ? "the loop is entered" : "the loop comes round again";
    case RULE_TERMINATION:
        return arena_format(names->arena, "%s again%s",
                            machine->fault.instruction ? call_step(names) : "the loop comes round",
                            machine->fault.measure ? "" : ", and so on for ever");
    case RULE_ASSERT:
        return "the assertion is reached";
    default:
        return memory_step(names);
    }
}
