/* The interpreter's loop. A frame's part of the stack holds a register for each value, then what
 * each phi of a loop head was when the loop was entered, then for each block when that was. */
#include "concrete/execute.h"

#include <string.h>

#include "concrete/access.h"
#include "concrete/call.h"
#include "concrete/choice.h"
#include "concrete/evaluate.h"
#include "concrete/library.h"
#include "concrete/measure.h"
#include "concrete/memory.h"
#include "concrete/number.h"
#include "concrete/pointer.h"
#include "concrete/recurrence.h"
#include "concrete/trace.h"

static uint32_t entry_slot(const CallFrame *frame, ValueId value)
{
    return frame->registers + frame->function->values.count + value;
}

static uint32_t time_slot(const CallFrame *frame)
{
    return frame->registers + 2 * frame->function->values.count + frame->block;
}

Time loop_entry_time(const Machine *machine, const CallFrame *frame)
{
    return (Time)machine->stack.items[time_slot(frame)].number;
}

Value loop_entry_value(const Machine *machine, const CallFrame *frame, ValueId value)
{
    if (frame->function->values.items[value].opcode == OP_PHI)
        VEC_EACH (id, frame->function->blocks.items[frame->block].instructions)
            if (*id == value)
                return machine->stack.items[entry_slot(frame, value)];
    return frame_value(machine, frame, value);
}

static bool is_in_users_file(const Machine *machine, Location location)
{
    const char *file = machine->function->location.file;
    return location.file && file && strcmp(location.file, file) == 0;
}

Location users_location(const Machine *machine, const Instruction *instruction)
{
    Location location = instruction->location;
    for (uint32_t depth = machine->depth; depth > 1 && !is_in_users_file(machine, location);
         depth--)
        location = machine->frames[depth - 1].call->location;
    return location.line ? location : machine->function->location;
}

void keep_moment(Machine *machine, const Instruction *instruction, Value address, Value value)
{
    if (machine->keeps_moments)
        VEC_PUSH(machine->arena, machine->moments,
                 (StoryMoment){instruction, top_frame(machine)->function,
                               users_location(machine, instruction), machine->now, address, value});
}

/* Of the outermost frame's block, for a value that it has just computed or else for its start. */
static void write_down(Machine *machine, ValueId id)
{
    if (!machine->trace || machine->depth > 1)
        return;
    const CallFrame *frame = &machine->frames[0];
    Value value = id == NO_VALUE ? number_value(0) : frame_value(machine, frame, id);
    VEC_PUSH(machine->arena, machine->trace->entries,
             (TraceEntry){frame->block, id, value, value.object != TERM, machine->now});
}

static Value arbitrary_result(Machine *machine, const Instruction *site)
{
    const Type *type = site->opcode == OP_CALL ? NULL : site->type;
    if (!site->is_pointer)
        return new_input(machine, site->width, type, false);
    if (!type || type->kind != TYPE_POINTER)
        type = machine->program->void_pointer;
    return site->opcode == OP_UNINITIALISED ? new_garbage(machine, type->target)
                                            : new_pending(machine, type->target, 0);
}

Value outside_value(Machine *machine, const Instruction *site)
{
    if (machine->input)
        return replay_event(machine, site).value;
    Value value = arbitrary_result(machine, site);
    record_event(machine, (RunEvent){.kind = EVENT_VALUE, .site = site, .value = value});
    return value;
}

static Value blockless_value(Machine *machine, const CallFrame *frame,
                             const Instruction *instruction)
{
    switch (instruction->opcode) {
    case OP_CONSTANT:
        return instruction->is_pointer ? constant_pointer(instruction->number)
                                       : number_value((uint64_t)instruction->number);
    case OP_UNINITIALISED:
        return outside_value(machine, instruction);
    case OP_PARAM:
        return machine->stack.items[frame->arguments + instruction->number];
    case OP_GLOBAL:
        return global_address(machine, instruction->global);
    case OP_FUNCTION:
        return function_address(machine, instruction->function);
    case OP_LOCAL:
        return make_local(machine, instruction);
    default:
        return number_value(0);
    }
}

static void set_up_registers(Machine *machine, CallFrame *frame)
{
    const Function *function = frame->function;
    frame->registers = machine->stack.count;
    uint32_t end = frame->registers + 2 * function->values.count + function->blocks.count;
    VEC_RESERVE(machine->arena, machine->stack, end);
    machine->stack.count = end;
    for (ValueId id = 0; id < function->values.count; id++) {
        machine->stack.items[frame->registers + id] =
            blockless_value(machine, frame, &function->values.items[id]);
        if (function->values.items[id].opcode <= OP_LOCAL)
            write_down(machine, id);
    }
    machine->steps += function->values.count / 4;
}

static void end_locals(Machine *machine, const CallFrame *frame, uint32_t first_object)
{
    machine->now++;
    for (uint32_t id = first_object; id < machine->objects.count; id++) {
        Object *object = &machine->objects.items[id];
        if (object->origin == ORIGIN_STACK && object->born > frame->entered &&
            is_live_at(object, machine->now))
            object->died = machine->now;
    }
}

static Value execute_operator(Machine *machine, const Instruction *instruction)
{
    const Instruction *source = operand_source(machine, instruction, 0);
    Value a = operand_value(machine, instruction, 0);
    Value b =
        instruction->operands.count > 1 ? operand_value(machine, instruction, 1) : number_value(0);
    if (instruction->operator>= OPERATOR_UDIV && instruction->operator<=
        OPERATOR_SREM && !machine->guesses_opaque && !decide_safety(
            machine, OPERATOR_NE, source->width, b, number_value(0)))
        fail_run(machine, (Fault){.rule = RULE_DIVISION_BY_ZERO, .instruction = instruction});
    if (source->is_pointer)
        return number_value(compare_pointers(machine, instruction->operator, a, b, WANT_EITHER));
    return apply_operator(machine,
                          instruction->operator,(Widths){source->width, instruction->width}, a, b);
}

static void execute_annotation(Machine *machine, const Instruction *instruction)
{
    bool is_assumed = instruction->opcode == OP_ASSUME;
    if (clause_holds(machine, top_frame(machine), &instruction->bindings,
                     instruction->clause->predicate, is_assumed ? WANT_TRUE : WANT_EITHER))
        return;
    if (is_assumed)
        end_run(machine, ENDING_REJECTED);
    fail_run(machine, (Fault){.rule = RULE_ASSERT,
                              .instruction = instruction,
                              .clause = instruction->clause,
                              .bindings = &instruction->bindings});
}

/* Of a select or a branch. */
static bool takes_first(Machine *machine, const Instruction *test)
{
    Value condition = operand_value(machine, test, 0);
    bool first = (test->number == 1 && is_opaque(machine, condition)) ||
                 decide_condition(machine, condition, WANT_EITHER, test);
    if (machine->tallies) {
        const Function *function = top_frame(machine)->function;
        size_t site = (size_t)(test - function->values.items) + (size_t)function->id * 37;
        size_t way = (2 * site + first) % TALLIES;
        if (machine->tallies->counts[way] < HIGHEST_TALLY) {
            machine->tallies->counts[way]++;
            machine->tallies->positions[way] = machine->chooser.tapes[1].position;
        }
    }
    return machine->depth == 1 ? note_turn(machine, (Turn){.site = test, .way = first}) : first;
}

static Value execute_instruction(Machine *machine, const Instruction *instruction)
{
    switch (instruction->opcode) {
    case OP_SELECT:
        return operand_value(machine, instruction, takes_first(machine, instruction) ? 1 : 2);
    case OP_OPERATOR:
        return execute_operator(machine, instruction);
    case OP_ANY: {
        Value value = outside_value(machine, instruction);
        keep_moment(machine, instruction, number_value(0), value);
        return value;
    }
    case OP_TOUCH:
    case OP_OPAQUE:
        return execute_library(machine, instruction);
    case OP_CALL:
        return execute_call(machine, instruction);
    case OP_ASSERT:
    case OP_ASSUME:
        execute_annotation(machine, instruction);
        return number_value(0);
    case OP_UNSUPPORTED:
        end_run(machine, ENDING_ABANDONED);
    case OP_STOP:
        end_run(machine, ENDING_RETURNED);
    case OP_FAIL:
        fail_run(machine, (Fault){.rule = RULE_ASSERT, .instruction = instruction});
    default:
        return execute_access(machine, instruction);
    }
}

/* All phis read before any is written. Returns how many there are. */
static uint32_t execute_phis(Machine *machine, const CallFrame *frame, BlockId from)
{
    const Block *block = &frame->function->blocks.items[frame->block];
    const Instruction *values = frame->function->values.items;
    const ValueId *ids = block->instructions.items;
    uint32_t edge = 0, count = 0;
    while (block->predecessors.items[edge] != from)
        edge++;
    for (; values[ids[count]].opcode == OP_PHI; count++)
        VEC_PUSH(machine->arena, machine->stack, operand_value(machine, &values[ids[count]], edge));
    for (uint32_t i = count; i-- > 0;) {
        Value value = VEC_POP(machine->stack);
        machine->stack.items[frame->registers + ids[i]] = value;
        if (from < frame->block)
            machine->stack.items[entry_slot(frame, ids[i])] = value;
    }
    return count;
}

static void reach_loop_head(Machine *machine, const CallFrame *frame, const LoopHead *loop,
                            bool entering)
{
    if (entering)
        machine->stack.items[time_slot(frame)] = number_value(machine->now);
    if (machine->watcher && machine->watcher->at_loop_head && machine->depth == 1)
        machine->watcher->at_loop_head(machine->watcher->context, machine, frame->block, entering);
    VEC_EACH (clause, loop->invariants)
        if (!clause_holds(machine, frame, &loop->bindings, clause->predicate, WANT_EITHER))
            fail_run(machine, (Fault){.rule = RULE_INVARIANT,
                                      .clause = clause,
                                      .bindings = &loop->bindings,
                                      .is_entering = entering});
    if (loop->variant)
        check_variant(machine, loop, entering);
    if (machine->seeks_recurrence)
        watch_round(machine, entering);
}

/* Runs the frame's block from instruction `first`, and returns the one that ends it. */
static const Instruction *execute_block(Machine *machine, const CallFrame *frame, uint32_t first)
{
    const Indices *ids = &frame->function->blocks.items[frame->block].instructions;
    if (machine->covered && machine->depth == 1)
        machine->covered[frame->block] = true;
    write_down(machine, NO_VALUE);
    for (uint32_t phi = 0; machine->trace && phi < first; phi++)
        write_down(machine, ids->items[phi]);
    machine->steps += ids->count;
    machine->instructions += ids->count;
    if (machine->instructions > machine->bounds.instructions)
        end_run(machine, ENDING_CUT);
    for (const ValueId *id = ids->items + first;; id++) {
        const Instruction *instruction = &frame->function->values.items[*id];
        if (instruction->opcode >= OP_JUMP && instruction->opcode <= OP_RETURN)
            return instruction;
        Value value = execute_instruction(machine, instruction);
        machine->stack.items[frame->registers + *id] = value;
        write_down(machine, *id);
    }
}

const Instruction *execute_body(Machine *machine)
{
    CallFrame *frame = top_frame(machine);
    const Block *blocks = frame->function->blocks.items;
    uint32_t first_object = machine->input ? 0 : machine->objects.count;
    if (frame->function->contract && frame->function->contract->decreases)
        check_decreases(machine);
    if (machine->seeks_recurrence)
        watch_entry(machine);
    set_up_registers(machine, frame);
    if (machine->watcher && machine->watcher->at_entry && machine->depth == 1)
        machine->watcher->at_entry(machine->watcher->context, machine);
    const Instruction *last = execute_block(machine, frame, 0);
    while (last->opcode != OP_RETURN) {
        BlockId from = frame->block;
        bool first = last->opcode == OP_JUMP || takes_first(machine, last);
        frame->block = blocks[from].successors.items[first ? 0 : 1];
        uint32_t phis = execute_phis(machine, frame, from);
        if (blocks[frame->block].loop)
            reach_loop_head(machine, frame, blocks[frame->block].loop, from < frame->block);
        last = execute_block(machine, frame, phis);
    }
    if (last->operands.count > 0)
        frame->result = operand_value(machine, last, 0);
    end_locals(machine, frame, first_object);
    write_down(machine, (ValueId)(last - frame->function->values.items));
    return last;
}
