/* Plays the part of a callee that has a contract and no body.
 *
 * Whatever the callee may assign is overwritten with values still to be chosen, and its `ensures`
 * is then assumed, just as `requires` is at entry. Each effect is an event, for the replay. */
#include "concrete/stand_in.h"

#include "concrete/access.h"
#include "concrete/assigns.h"
#include "concrete/call.h"
#include "concrete/choice.h"
#include "concrete/evaluate.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/number.h"
#include "concrete/pointer.h"

bool needs_stand_in(Machine *machine)
{
    const CallFrame *frame = top_frame(machine);
    const Contract *contract = frame->function->contract;
    if (frame->function->blocks.count == 0 || (contract->trusted && contract->has_assigns))
        return true;
    if (!contract->trusted)
        return false;
    /* Without `assigns` only the body tells what is written, so it is that or nothing at all. */
    if (machine->input)
        return replay_event(machine, frame->call).value.number;
    bool skips_body = choose_rarely(machine, 8);
    record_event(machine, (RunEvent){EVENT_CHOICE, frame->call, .value = number_value(skips_body)});
    return skips_body;
}

static bool mentions(const Expr *expr, ExprKind kind)
{
    return expr && (expr->kind == kind || mentions(expr->a, kind) || mentions(expr->b, kind) ||
                    mentions(expr->c, kind));
}

static bool ensures_mentions(const Contract *contract, ExprKind kind)
{
    VEC_EACH (clause, contract->ensures)
        if (mentions(clause->predicate, kind))
            return true;
    return false;
}

/* Marks what the arguments and the globals reach, and with `from_entry` all that is not the
 * caller's own. */
static void mark_known(Machine *machine, bool from_entry)
{
    const CallFrame *frame = top_frame(machine);
    VEC_EACH (object, machine->objects)
        object->is_marked = false;
    for (uint32_t i = 0; i < frame->function->parameters.count; i++)
        mark_target(machine, machine->stack.items[frame->arguments + i]);
    for (uint32_t id = 0; id < machine->objects.count; id++)
        if (from_entry && machine->objects.items[id].escaped != NEVER)
            mark_target(machine, (Value){id, 0});
    mark_reachable(machine);
}

static void apply_event(Machine *machine, RunEvent event)
{
    if (!machine->input)
        record_event(machine, event);
    if (event.kind == EVENT_STORE) {
        check_write(machine, event.site, event.address, event.cell->size);
        write_memory(machine, event.address, event.cell->size,
                     event.cell->kind == CELL_POINTER ? WRITE_POINTER : WRITE_INT, event.value);
    } else if (event.kind == EVENT_FREE) {
        check_assigns(machine, event.site, event.value, WHOLE_OBJECT);
        object_of(machine, event.value)->died = ++machine->now;
        object_of(machine, event.value)->freed_by = event.site;
    } else if (event.kind == EVENT_VALUE) {
        top_frame(machine)->result = event.value;
    }
}

static Value any_of_type(Machine *machine, const Type *type, int64_t size, Time time)
{
    if (type->kind == TYPE_POINTER)
        return new_pending(machine, type->target, time);
    return new_input(machine, 8 * (uint32_t)size, type, false);
}

static bool may_change(Machine *machine, Value address, int64_t size)
{
    const CallFrame *frame = top_frame(machine);
    const Object *object = object_of(machine, address);
    if (!is_live_at(object, frame->entered) || object->origin == ORIGIN_FUNCTION ||
        (object->global && object->global->is_constant))
        return false;
    if (frame->function->contract->has_assigns)
        return is_assignable(machine, frame, address, size);
    return object->is_marked || object->global;
}

static void overwrite_cells(Machine *machine, uint32_t id, Time time)
{
    const Object object = machine->objects.items[id];
    VEC_EACH (cell, object.type->cells) {
        Value address = {id, object.start + cell->offset};
        if (cell->kind != CELL_BYTES && may_change(machine, address, cell->size))
            apply_event(machine, (RunEvent){EVENT_STORE, top_frame(machine)->call,
                                            any_of_type(machine, cell->type, cell->size, time),
                                            address, cell, false});
    }
}

/* A callee that speaks of \freed may free any of its objects. Any other frees at most one, which is
 * enough to show a caller that relies on it. */
static void choose_effects(Machine *machine, Time time)
{
    const CallFrame *frame = top_frame(machine);
    bool frees_many = ensures_mentions(frame->function->contract, EXPR_FREED), may_free = true;
    for (uint32_t id = POISON + 1, end = machine->objects.count; id < end; id++) {
        Value start = {id, machine->objects.items[id].start};
        if (may_free && (frees_many || is_freeable(machine, start)) &&
            may_change(machine, start, WHOLE_OBJECT) &&
            choose_rarely(machine, frees_many ? 8 : 1)) {
            apply_event(machine,
                        (RunEvent){.kind = EVENT_FREE, .site = frame->call, .value = start});
            machine->oddness += frees_many ? 0 : 2;
            may_free = frees_many;
        } else {
            overwrite_cells(machine, id, time);
        }
    }
}

static void choose_outcome(Machine *machine, Time time)
{
    const CallFrame *frame = top_frame(machine);
    const Function *callee = frame->function;
    const Instruction *call = frame->call;
    mark_known(machine, true);
    VEC_EACH (object, machine->objects)
        if (object->is_marked && object->escaped == NEVER && object->origin != ORIGIN_GARBAGE)
            object->escaped = time;
    mark_known(machine, false);
    if (callee->contract->has_assigns) {
        choose_effects(machine, time);
    } else if (callee->blocks.count == 0 && choose_rarely(machine, 8)) {
        machine->oddness++;
        choose_effects(machine, time);
    }
    Value result = number_value(0);
    if (call->is_pointer && callee->result->kind == TYPE_POINTER)
        result = new_pending(machine, call->type ? call->type : callee->result->target, time);
    else if (call->width)
        result = new_input(machine, call->width, callee->result, false);
    apply_event(machine, (RunEvent){.kind = EVENT_VALUE, .site = call, .value = result});
}

static void keep_call(Machine *machine, Time time)
{
    const CallFrame *frame = top_frame(machine);
    StandIn call = {frame->call, frame->function, time, machine->next_event, {0}};
    for (uint32_t i = 0; i < frame->function->parameters.count; i++)
        VEC_PUSH(machine->arena, call.arguments, machine->stack.items[frame->arguments + i]);
    VEC_PUSH(machine->arena, machine->stand_ins, call);
}

static void replay_outcome(Machine *machine, Time time)
{
    if (machine->keeps_moments)
        keep_call(machine, time);
    /* Its allocations are known by their time, which a faithful replay keeps. */
    VEC_EACH (object, machine->objects)
        if (object->made_by == top_frame(machine)->call && object->escaped == time)
            object->born = time;
    RunEvent event;
    do {
        event = replay_event(machine, top_frame(machine)->call);
        apply_event(machine, event);
    } while (event.kind != EVENT_VALUE);
}

/* What cannot be freed is freed by choice only if the contract says that it is. */
static void check_frees(Machine *machine)
{
    const CallFrame *frame = top_frame(machine);
    for (uint32_t id = 0; id < machine->objects.count; id++) {
        const Object *object = &machine->objects.items[id];
        Value start = {id, object->start};
        if (object->freed_by != frame->call || object->died <= frame->entered ||
            is_freeable(machine, start))
            continue;
        if (!object->is_said_freed)
            end_run(machine, ENDING_REJECTED);
        fail_within(
            machine, machine->depth - 1,
            (Fault){.rule = RULE_INVALID_FREE, .instruction = frame->call, .address = start});
    }
}

void stand_in(Machine *machine)
{
    const CallFrame *frame = top_frame(machine);
    const Contract *contract = frame->function->contract;
    Time time = ++machine->now;
    if (machine->input) {
        replay_outcome(machine, time);
    } else {
        count_turn(machine, frame->call);
        choose_outcome(machine, time);
    }
    machine->may_allocate = ensures_mentions(contract, EXPR_FRESH);
    VEC_EACH (clause, contract->ensures)
        if (!clause_holds(machine, frame, NULL, clause->predicate, WANT_TRUE))
            end_run(machine, ENDING_REJECTED);
    machine->may_allocate = false;
    check_frees(machine);
}
