/* Runs calls, checks the contracts around them, and decides whether a fault is the caller's.
 *
 * A callee's body is run even if it has a contract, so that a violation is a real run. Its contract
 * is checked all the same: a callee that breaks its own must not get its caller blamed. */
#include "concrete/call.h"

#include <string.h>

#include "concrete/assigns.h"
#include "concrete/choice.h"
#include "concrete/evaluate.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/pointer.h"
#include "concrete/pool.h"
#include "concrete/provenance.h"
#include "concrete/recurrence.h"
#include "concrete/stand_in.h"
#include "concrete/unseen.h"
#include "program/side_effects.h"

/* The depth of the outermost callee with a contract, or 0. */
static uint32_t first_contract(const Machine *machine, uint32_t depth)
{
    for (uint32_t i = 1; i < depth; i++)
        if (machine->frames[i].function->contract)
            return i + 1;
    return 0;
}

bool breaks_implicit_precondition(const Machine *machine)
{
    const Fault *fault = &machine->fault;
    bool is_of_memory = fault->rule == RULE_INVALID_FREE || fault->rule == RULE_USE_AFTER_FREE ||
                        fault->rule == RULE_READ_ONLY;
    return is_of_memory && first_contract(machine, machine->depth) > 0;
}

_Noreturn void fail_within(Machine *machine, uint32_t depth, Fault fault)
{
    machine->fault = fault;
    if (!first_contract(machine, depth))
        end_run(machine, ENDING_FAULT);
    machine->callee_failed |= !machine->owes_requires;
    end_run(machine, ENDING_ABANDONED);
}

/* Whether what the callee cannot free was handed to it, as opposed to its own mistake. */
static bool was_handed(Machine *machine, const CallFrame *callee, const Fault *fault)
{
    const Object *object = object_of(machine, fault->address);
    if (!is_live_at(object, callee->entered))
        return false;
    for (uint32_t i = 0; i < callee->function->parameters.count; i++)
        if (same_value(resolve(machine, machine->stack.items[callee->arguments + i]),
                       fault->address))
            return true;
    return fault->address.number == 0 &&
           (object->origin == ORIGIN_STACK || object->origin == ORIGIN_GLOBAL) &&
           operand_source(machine, fault->instruction, 0)->opcode != OP_GLOBAL;
}

static bool is_pointer_to(const Variable *variable, const Type *type)
{
    return variable && variable->type->kind == TYPE_POINTER && variable->type->target == type;
}

/* Whether the function or those near it name that struct, or step back to a container. */
static bool knows_container(const Function *function, const Type *type, uint32_t depth)
{
    enum { DEEPEST = 3 };
    VEC_EACH (parameter, function->parameters)
        if (is_counted(type) && is_pointer_to(*parameter, type))
            return true;
    VEC_EACH (value, function->values)
        if ((is_counted(type) && (value->type == type || is_pointer_to(value->variable, type))) ||
            (value->opcode == OP_OFFSET && value->number < 0) ||
            (value->opcode == OP_CALL && value->function && depth < DEEPEST &&
             knows_container(value->function, type, depth + 1)))
            return true;
    return false;
}

/* Whether the run had put the pointer where the callee could find it. */
static bool was_left_for(const Machine *machine, const CallFrame *callee, Value pointer)
{
    for (uint32_t i = 0; i < callee->function->parameters.count; i++)
        if (same_value(resolve(machine, machine->stack.items[callee->arguments + i]), pointer))
            return true;
    VEC_EACH (write, machine->writes)
        if (write->kind == WRITE_POINTER && write->time > 0 && write->time <= callee->entered &&
            same_value(write->value, pointer))
            return true;
    return false;
}

/* A callee takes it that what it frees is a whole allocation, in which nothing else that it uses
 * lies. Says whether it was given a pointer into the middle of one, and could not know. */
static bool was_handed_part(Machine *machine, uint32_t depth, const Fault *fault)
{
    const CallFrame *callee = &machine->frames[depth - 1];
    const Instruction *instruction = fault->instruction;
    const Object *object = object_of(machine, fault->address);
    if (!is_live_at(object, callee->entered) || instruction->opcode == OP_CALL)
        return false;
    bool is_source = instruction->opcode == OP_COPY &&
                     same_value(operand_value(machine, instruction, 1), fault->address);
    Value given =
        fault->rule == RULE_INVALID_FREE
            ? fault->address
            : register_value(machine,
                             pointer_root(machine, instruction->operands.items[is_source], depth));
    return given.object == fault->address.object && given.number != object->start &&
           was_left_for(machine, callee, given) &&
           !knows_container(callee->function, object->type, 0);
}

static bool is_beyond_contracts(const Machine *machine, const Fault *fault)
{
    bool is_of_input = fault->rule == RULE_NULL_DEREF ||
                       (fault->rule == RULE_INVALID_DEREF &&
                        object_of(machine, fault->address)->origin == ORIGIN_DANGLING);
    for (uint32_t i = 1; is_of_input && i < machine->depth; i++)
        if (minds_own_business(machine->frames[i].function, machine->function))
            return strcmp(machine->function->name, "main") != 0;
    return false;
}

_Noreturn void fail_run(Machine *machine, Fault fault)
{
    if (is_beyond_contracts(machine, &fault))
        end_run(machine, ENDING_ABANDONED);
    uint32_t callee = first_contract(machine, machine->depth);
    if (fault.rule == RULE_INVALID_FREE && callee &&
        was_handed(machine, &machine->frames[callee - 1], &fault))
        fail_within(machine, callee - 1, fault);
    if ((fault.rule == RULE_INVALID_FREE || fault.rule == RULE_USE_AFTER_FREE) && callee &&
        was_handed_part(machine, callee, &fault))
        fail_within(machine, callee - 1, fault);
    fail_within(machine, machine->depth, fault);
}

static CallFrame *push_frame(Machine *machine, const Function *function, const Instruction *call)
{
    if (machine->depth == MAX_CALL_DEPTH)
        end_run(machine, ENDING_CUT);
    CallFrame *frame = &machine->frames[machine->depth++];
    *frame = (CallFrame){.function = function,
                         .call = call,
                         .entered = machine->now,
                         .arguments = machine->stack.count - function->parameters.count,
                         .first_range = machine->ranges.count,
                         .end_range = machine->ranges.count};
    return frame;
}

/* What strtok remembers is nobody's means to free a string. */
static bool keeps_others(const Object *object, const CallFrame *frame)
{
    if (object->global && is_library_state(object->global))
        return false;
    return (object->born <= frame->entered && !object->is_owned) || object->is_exposed ||
           is_in_pool(object);
}

void mark_kept(Machine *machine)
{
    const CallFrame *frame = top_frame(machine);
    VEC_EACH (object, machine->objects)
        object->is_marked = false;
    for (uint32_t id = 0; id < machine->objects.count; id++)
        if (keeps_others(&machine->objects.items[id], frame))
            mark_target(machine, (Value){id, 0});
    for (uint32_t i = 0; i < frame->function->parameters.count; i++)
        if (frame->function->parameters.items[i]->type->kind == TYPE_POINTER)
            mark_target(machine, machine->stack.items[frame->arguments + i]);
    mark_target(machine, frame->result);
    mark_reachable(machine);
}

static bool is_own_allocation(const Machine *machine, const Object *object)
{
    bool is_new =
        object->origin == ORIGIN_HEAP && object->born > machine->frames[machine->depth - 1].entered;
    return (is_new || object->is_owned) && is_live_at(object, machine->now);
}

/* What a callee owns is left to its own check. */
static void mark_owned(Machine *machine)
{
    uint32_t members = machine->members.count;
    VEC_EACH (set, machine->owned) {
        Evaluator evaluator = evaluator_for(machine, machine->frames, NULL);
        evaluator.time = 0;
        MemberSet owned = evaluate_members(&evaluator, *set);
        for (uint32_t i = 0; i < owned.count && !evaluator.unreadable; i++)
            object_of(machine, machine->members.items[owned.first + i])->is_owned = true;
        machine->members.count = members;
    }
}

static void check_leaks(Machine *machine, const Instruction *at_return)
{
    bool allocated = false;
    if (machine->depth == 1)
        mark_owned(machine);
    VEC_EACH (object, machine->objects)
        allocated |= is_own_allocation(machine, object);
    if (!allocated)
        return;
    mark_kept(machine);
    for (uint32_t id = 0; id < machine->objects.count; id++) {
        const Object *object = &machine->objects.items[id];
        if (is_own_allocation(machine, object) && !object->is_marked)
            fail_run(machine,
                     (Fault){.rule = RULE_LEAK, .instruction = at_return, .address = {id, 0}});
    }
}

void assume_requires(Machine *machine)
{
    const Contract *contract = machine->function->contract;
    machine->entered = machine->owes_requires = false;
    VEC_EACH (clause, contract->requires) {
        Evaluator evaluator = evaluator_for(machine, &machine->frames[0], NULL);
        machine->assuming = clause;
        evaluator.time = 0;
        evaluator.is_assumed = true;
        if (!evaluate_predicate(&evaluator, clause->predicate, WANT_TRUE) || evaluator.unreadable)
            end_run(machine, ENDING_REJECTED);
    }
    machine->entered = true;
}

static void run_and_check(Machine *machine)
{
    const CallFrame *frame = top_frame(machine);
    const Contract *contract = frame->function->contract;
    const Instruction *at_return = execute_body(machine);
    if (machine->owes_requires && machine->depth == 1)
        assume_requires(machine);
    if (machine->watcher && machine->watcher->at_return && machine->depth == 1)
        machine->watcher->at_return(machine->watcher->context, machine);
    if (contract)
        VEC_EACH (clause, contract->ensures)
            if (!clause_holds(machine, frame, NULL, clause->predicate, WANT_EITHER))
                fail_run(machine,
                         (Fault){.rule = RULE_ENSURES, .instruction = at_return, .clause = clause});
    if (contract || machine->depth == 1)
        check_leaks(machine, at_return);
}

void call_outermost(Machine *machine)
{
    const ChoiceState *chooser = &machine->chooser;
    push_frame(machine, machine->function, NULL);
    if (machine->function->contract) {
        machine->owes_requires =
            chooser->strategy == CHOOSE_AT_RANDOM && chooser->temper.defers_requires;
        if (!machine->owes_requires)
            assume_requires(machine);
        evaluate_assigns(machine);
    }
    machine->entered = true;
    if (machine->function->blocks.count > 0)
        run_and_check(machine);
}

static void call_with_contract(Machine *machine, const Instruction *call)
{
    const CallFrame *frame = top_frame(machine);
    const Contract *contract = frame->function->contract;
    VEC_EACH (clause, contract->requires)
        if (!clause_holds(machine, frame, NULL, clause->predicate, WANT_EITHER))
            fail_within(machine, machine->depth - 1,
                        (Fault){.rule = RULE_REQUIRES, .instruction = call, .clause = clause});
    evaluate_assigns(machine);
    if (needs_stand_in(machine))
        stand_in(machine);
    else
        run_and_check(machine);
}

/* NULL for a callback from outside that has no contract. */
static const Function *find_callee(Machine *machine, const Instruction *call)
{
    if (call->function)
        return call->function;
    Value pointer = settle(machine, operand_value(machine, call, call->operands.count - 1), NULL);
    const Object *object = object_of(machine, pointer);
    if (object->origin == ORIGIN_FUNCTION)
        return object->function ? object->function : contract_of_callback(machine, call, pointer);
    if (object->died != 0)
        end_run(machine, ENDING_ABANDONED);
    fail_run(machine, (Fault){.rule = pointer.object ? RULE_INVALID_DEREF : RULE_NULL_DEREF,
                              .instruction = call,
                              .address = pointer});
}

/* A callback of a sequence's caller may be there to take them over. */
static void expose_arguments(Machine *machine, const Instruction *call)
{
    for (uint32_t i = 0; i < call->operands.count; i++) {
        Value argument = resolve(machine, operand_value(machine, call, i));
        if (argument.object < PENDING)
            object_of(machine, argument)->is_exposed = true;
    }
}

Value execute_call(Machine *machine, const Instruction *call)
{
    const Function *callee = find_callee(machine, call);
    /* A callback that changes nothing and returns anything is a real input. */
    if (!callee) {
        if (machine->sequence)
            expose_arguments(machine, call);
        Value result =
            call->is_pointer || call->width ? outside_value(machine, call) : number_value(0);
        keep_moment(machine, call, number_value(0), result);
        return result;
    }
    if (machine->seeks_recurrence)
        watch_call(machine, callee);
    if (machine->watcher && machine->watcher->at_call && machine->depth == 1)
        machine->watcher->at_call(machine->watcher->context, machine, call);
    Value passed_over;
    if (pass_over_call(machine, call, callee, &passed_over))
        return passed_over;
    if (call->operands.count - !call->function < callee->parameters.count)
        end_run(machine, ENDING_ABANDONED);
    for (uint32_t i = 0; i < callee->parameters.count; i++)
        VEC_PUSH(machine->arena, machine->stack, operand_value(machine, call, i));
    const CallFrame *frame = push_frame(machine, callee, call);
    if (callee->contract)
        call_with_contract(machine, call);
    else
        execute_body(machine);
    machine->stack.count = frame->arguments;
    machine->ranges.count = frame->first_range;
    machine->depth--;
    keep_moment(machine, call, number_value(0), frame->result);
    return frame->result;
}
