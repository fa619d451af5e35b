/* A loop's state is compared with that of its latest round whose number is a power of two (Brent's
 * method), and a call's with those of the running calls of the same function. Objects that were
 * made in between do not count: if all else is the same, nothing leads to them.
 *
 * A counter that nothing tests keeps a state from recurring. So late in a run, where only integers
 * differ, they are replaced by opaque ones. The state then stands for all that have any integers
 * there, since a run that comes to depend on one is abandoned. If it leads to one of those again,
 * it does so for ever. */
#include "concrete/recurrence.h"

#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/number.h"

enum { LATE_SHARE = 3, LATE_DEPTH = 48 };

/* Of the frame at `depth`, at the head of a loop or at block 0. */
typedef struct {
    uint32_t depth;
    BlockId block;
    Time time;
    uint32_t first_value;          /* of its phis or arguments, in Recurrence.values */
    uint32_t events, unseen_calls; /* so far */
    uint32_t first_blur, end_blur; /* the terms that stand for any integer */
    uint64_t started, rounds;      /* of the loop: at which instruction, and how many since */
} Milestone;

typedef struct Recurrence {
    VEC(Milestone) milestones; /* ascending by depth and block */
    RunValues values;
    uint32_t unseen_calls;
} Recurrence;

typedef enum { ALL_SAME, NUMBERS_DIFFER, DIFFERENT } Likeness;

static Recurrence *recurrence_of(Machine *machine)
{
    if (!machine->recurrence)
        machine->recurrence = NEW(machine->arena, Recurrence);
    return machine->recurrence;
}

bool claims_termination(const Machine *machine, const Function *function)
{
    const Contract *contract = function->contract;
    bool is_checked = contract ? !contract->trusted && function->blocks.count > 0
                               : function->id == machine->function->id;
    return (contract && contract->terminates) || (machine->all_terminate && is_checked);
}

/* A phi or an argument. */
typedef struct {
    Value *value;
    uint32_t width; /* 0 for a pointer */
} Carried;

/* Those of the top frame where it stands. False past the last. */
static bool slot_at(Machine *machine, uint32_t index, Carried *slot)
{
    const CallFrame *frame = top_frame(machine);
    const Function *function = frame->function;
    if (frame->block == 0) {
        if (index == function->parameters.count)
            return false;
        const Type *type = function->parameters.items[index]->type;
        uint32_t width = type->size > 0 && type->size < 8 ? 8 * (uint32_t)type->size : 64;
        *slot = (Carried){&machine->stack.items[frame->arguments + index],
                          type->kind == TYPE_POINTER ? 0 : width};
        return true;
    }
    ValueId id = function->blocks.items[frame->block].instructions.items[index];
    *slot =
        (Carried){&machine->stack.items[frame->registers + id], function->values.items[id].width};
    return function->values.items[id].opcode == OP_PHI;
}

static bool is_blur(const Milestone *milestone, Value value)
{
    return value.object == TERM && value.number >= milestone->first_blur &&
           value.number < milestone->end_blur;
}

static Likeness worse(Likeness a, Likeness b)
{
    return a > b ? a : b;
}

static Likeness compare_values(const Milestone *milestone, Value then, Value now, bool is_pointer)
{
    return same_value(then, now) || is_blur(milestone, then) ? ALL_SAME
           : is_pointer                                      ? DIFFERENT
                                                             : NUMBERS_DIFFER;
}

/* It keeps its value for the story. */
static Value blurred(Machine *machine, Value number, uint32_t width)
{
    uint64_t value = witness_of(machine, number);
    Value blur = new_opaque(machine, width);
    machine->terms.items[blur.number].value = value;
    return blur;
}

static Likeness compare_write(Machine *machine, const Milestone *milestone, uint32_t object,
                              Write write, bool blurs)
{
    Value address = {object, write.offset};
    const Write *old = find_write(machine, address, write.size, milestone->time);
    bool is_pointer = write.kind == WRITE_POINTER;
    if ((!is_pointer && write.kind != WRITE_INT) ||
        (old && old->kind != write.kind && old->kind != WRITE_FILL))
        return DIFFERENT;
    Value then = read_memory(machine, address, write.size, is_pointer, milestone->time);
    Value now = read_memory(machine, address, write.size, is_pointer, machine->now);
    if (blurs && !is_pointer && !same_value(then, now) &&
        find_write(machine, address, write.size, machine->now)->time == write.time)
        write_memory(machine, address, write.size, WRITE_INT,
                     blurred(machine, now, 8 * (uint32_t)write.size));
    return compare_values(milestone, then, now, is_pointer);
}

static Likeness compare_object(Machine *machine, const Milestone *milestone, uint32_t id,
                               bool blurs)
{
    const Object object = machine->objects.items[id];
    if (!is_live_at(&object, milestone->time))
        return ALL_SAME;
    Likeness likeness = is_live_at(&object, machine->now) ? ALL_SAME : DIFFERENT;
    for (uint32_t i = object.writes; i && likeness != DIFFERENT;
         i = machine->writes.items[i].previous) {
        Write write = machine->writes.items[i];
        if (write.time <= milestone->time)
            break;
        machine->steps++;
        likeness = worse(likeness, compare_write(machine, milestone, id, write, blurs));
    }
    return likeness;
}

/* The world need not answer in the same way for ever, nor an allocation keep failing. */
static bool has_heard_from_outside(const Machine *machine, const Milestone *milestone)
{
    for (uint32_t i = milestone->events; i < machine->next_event; i++) {
        const RunEvent *event = &machine->input->events.items[i];
        bool is_idle = event->kind == EVENT_OBJECT
                           ? !is_null(event->value)
                           : event->kind == EVENT_VALUE &&
                                 (!event->matters || event->site->opcode == OP_UNINITIALISED);
        if (!is_idle)
            return true;
    }
    return machine->recurrence->unseen_calls != milestone->unseen_calls;
}

/* With `blurs`, each integer that has changed is replaced. */
static Likeness compare(Machine *machine, const Milestone *milestone, bool blurs)
{
    Likeness likeness = ALL_SAME;
    Carried slot;
    for (uint32_t i = 0; slot_at(machine, i, &slot); i++) {
        Value then = machine->recurrence->values.items[milestone->first_value + i];
        likeness = worse(likeness, compare_values(milestone, then, *slot.value, slot.width == 0));
        if (blurs && slot.width > 0 && !same_value(then, *slot.value))
            *slot.value = blurred(machine, *slot.value, slot.width);
    }
    if (likeness == DIFFERENT || has_heard_from_outside(machine, milestone))
        return DIFFERENT;
    for (uint32_t id = 0; id < machine->objects.count && likeness != DIFFERENT; id++)
        likeness = worse(likeness, compare_object(machine, milestone, id, blurs));
    return likeness;
}

/* First blurs what differs from `model`, unless that is NULL. */
static Milestone take(Machine *machine, const Milestone *model)
{
    Recurrence *recurrence = machine->recurrence;
    Milestone milestone = {machine->depth,
                           top_frame(machine)->block,
                           .first_value = recurrence->values.count,
                           .events = machine->next_event,
                           .unseen_calls = recurrence->unseen_calls,
                           .first_blur = machine->terms.count,
                           .started = machine->instructions};
    if (model)
        compare(machine, model, true);
    milestone.end_blur = machine->terms.count;
    milestone.time = machine->now;
    Carried slot;
    for (uint32_t i = 0; slot_at(machine, i, &slot); i++)
        VEC_PUSH(machine->arena, recurrence->values, *slot.value);
    return milestone;
}

/* What goes on for ever below a callee that claims to return is that callee's own fault, unless the
 * checked function takes part in it, or the callee was given it by a pointer. */
static _Noreturn void fail_for_ever(Machine *machine, const Milestone *milestone, Fault fault)
{
    bool is_callees = false, is_called_back = false;
    uint32_t depth = machine->depth;
    for (; machine->frames[depth - 1].function->id != machine->function->id; depth--) {
        const CallFrame *frame = &machine->frames[depth - 1];
        is_callees |= !is_called_back && claims_termination(machine, frame->function);
        is_called_back |= !frame->call->function;
    }
    machine->fault = fault;
    end_run(machine, is_callees && depth < milestone->depth ? ENDING_ABANDONED : ENDING_FAULT);
}

/* Those of the calls and loops that have been left, and of the top frame's blocks from `block` on.
 */
static void drop_from(Machine *machine, BlockId block)
{
    Recurrence *recurrence = recurrence_of(machine);
    for (; recurrence->milestones.count > 0; recurrence->milestones.count--) {
        const Milestone *last = &VEC_LAST(recurrence->milestones);
        if (last->depth < machine->depth || (last->depth == machine->depth && last->block < block))
            break;
    }
}

static bool is_late(const Machine *machine, uint64_t started)
{
    return machine->instructions - started > machine->bounds.instructions / LATE_SHARE;
}

void watch_round(Machine *machine, bool is_entering)
{
    const CallFrame *frame = top_frame(machine);
    drop_from(machine, frame->block + !is_entering);
    Recurrence *recurrence = machine->recurrence;
    Milestone *last = &VEC_LAST(recurrence->milestones);
    if (last->depth != machine->depth || last->block != frame->block) {
        Milestone first = take(machine, NULL);
        VEC_PUSH(machine->arena, recurrence->milestones, first);
        return;
    }
    Likeness likeness = compare(machine, last, false);
    if (likeness == ALL_SAME)
        fail_for_ever(
            machine, last,
            (Fault){.rule = RULE_TERMINATION,
                    .bindings = &frame->function->blocks.items[frame->block].loop->bindings});
    uint64_t rounds = ++last->rounds, started = last->started;
    bool blurs = likeness == NUMBERS_DIFFER && is_late(machine, started);
    if (blurs || (rounds & (rounds - 1)) == 0) {
        *last = take(machine, blurs ? last : NULL);
        last->rounds = rounds;
        last->started = started;
    }
}

void watch_entry(Machine *machine)
{
    const CallFrame *frame = top_frame(machine);
    const Milestone *alike = NULL;
    uint64_t started = machine->instructions;
    drop_from(machine, 0);
    VEC_EACH (milestone, machine->recurrence->milestones) {
        if (milestone->block != 0 ||
            machine->frames[milestone->depth - 1].function != frame->function)
            continue;
        Likeness likeness = compare(machine, milestone, false);
        if (likeness == ALL_SAME)
            fail_for_ever(machine, milestone,
                          (Fault){.rule = RULE_TERMINATION, .instruction = frame->call});
        started = likeness == NUMBERS_DIFFER && !alike ? milestone->started : started;
        alike = likeness == NUMBERS_DIFFER ? milestone : alike;
    }
    Milestone now =
        take(machine, is_late(machine, started) || machine->depth > LATE_DEPTH ? alike : NULL);
    VEC_PUSH(machine->arena, machine->recurrence->milestones, now);
}

void watch_call(Machine *machine, const Function *callee)
{
    const Contract *contract = callee->contract;
    bool is_run = callee->blocks.count > 0 && !(contract && contract->trusted);
    bool changes_nothing = contract && contract->has_assigns && contract->assigns.count == 0;
    recurrence_of(machine)->unseen_calls += !is_run && !changes_nothing;
}
