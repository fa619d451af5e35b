/* A failure as users see it: the heap at entry, the few steps that matter, the heap at the fault,
 * and notes on what went wrong and what may be missing from the contract. */
#include <inttypes.h>
#include <string.h>

#include "concrete/call.h"
#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/story/explain.h"
#include "concrete/story/finding.h"
#include "concrete/story/message.h"
#include "concrete/story/picture.h"
#include "support/text.h"

enum { MAX_STEPS = 10 }; /* between the entry and the fault */

typedef struct {
    Arena *arena;
    Machine *machine;
    Names names;
    Explanation explanation;
    Finding finding;
} Teller;

typedef VEC(const StoryMoment *) StoryMoments;

static void add_note(Teller *teller, Location location, const char *text)
{
    VEC_PUSH(teller->arena, teller->finding.notes, (Note){location, text});
}

/* Parameters stand for their values at entry, as they do in `ensures`. */
static PictureRoots parameter_roots(const Teller *teller, bool at_entry)
{
    const Machine *machine = teller->machine;
    PictureRoots roots = {0};
    for (uint32_t i = 0; i < machine->function->parameters.count; i++) {
        const Variable *parameter = machine->function->parameters.items[i];
        const InputCell *argument = &machine->input->arguments.items[i];
        if (!parameter->name || !argument->matters || (!at_entry && !argument->is_pointer))
            continue;
        const char *name = at_entry || !is_reassigned(machine->function, parameter)
                               ? parameter->name
                               : arena_format(teller->arena, "\\old(%s)", parameter->name);
        VEC_PUSH(teller->arena, roots, (PictureRoot){name, parameter->type, argument->value});
    }
    return roots;
}

static PictureRoots fault_roots(const Teller *teller)
{
    Machine *machine = teller->machine;
    const Fault *fault = &machine->fault;
    const CallFrame *frame = top_frame(machine);
    PictureRoots roots = {0};
    if (fault->bindings) {
        VEC_EACH (binding, *fault->bindings)
            if (!binding->in_memory && binding->value != NO_VALUE)
                VEC_PUSH(teller->arena, roots,
                         (PictureRoot){binding->variable->name, binding->variable->type,
                                       frame_value(machine, frame, binding->value)});
        return roots;
    }
    if ((fault->rule == RULE_ENSURES || fault->rule == RULE_LEAK) &&
        frame->function->result->kind == TYPE_POINTER)
        VEC_PUSH(teller->arena, roots,
                 (PictureRoot){"\\result", frame->function->result, frame->result});
    PictureRoots parameters = parameter_roots(teller, false);
    VEC_EACH (root, parameters)
        VEC_PUSH(teller->arena, roots, *root);
    return roots;
}

static const Instruction *stored_by(const StoryMoment *store)
{
    return &store->function->values.items[store->instruction->operands.items[1]];
}

/* A store to a place that has no field of its kind: in a union, behind a header, or by punning. */
static const char *raw_store_text(const Teller *teller, const StoryMoment *moment)
{
    const Cell *cell = cell_at(teller->machine, moment->address);
    const char *place = place_text(&teller->names, moment->address, NULL);
    if (stored_by(moment)->is_pointer)
        return arena_format(teller->arena, "%s = %s", place,
                            pointer_text(&teller->names, moment->value, NULL));
    bool starts_link = cell && cell->kind == CELL_POINTER && cell->offset == moment->address.number;
    return starts_link ? arena_format(teller->arena, "%s is overwritten with plain data", place)
                       : NULL;
}

static const char *store_text(const Teller *teller, const StoryMoment *moment)
{
    const Cell *cell = cell_at(teller->machine, moment->address);
    const Instruction *stored = stored_by(moment);
    if (!cell || cell->kind != (stored->is_pointer ? CELL_POINTER : CELL_INT) ||
        cell->offset != moment->address.number)
        return raw_store_text(teller, moment);
    bool is_link = cell->kind == CELL_POINTER;
    if (!is_link && (cell->kind != CELL_INT || !number_matters(teller->machine, moment->address)))
        return NULL;
    if (is_link && object_of(teller->machine, moment->value)->origin == ORIGIN_GARBAGE &&
        object_of(teller->machine, moment->address)->origin == ORIGIN_STACK)
        return NULL;
    return arena_format(teller->arena, "%s = %s",
                        place_text(&teller->names, moment->address, cell->type),
                        value_text(&teller->names, moment->value, cell->type));
}

static const char *outside_text(const Teller *teller, const StoryMoment *moment)
{
    const Instruction *site = moment->instruction;
    const Function *callee = site->function;
    if (site->opcode == OP_CALL) {
        if (!callee || !callee->contract ||
            (callee->blocks.count > 0 && !callee->contract->trusted))
            return NULL;
        if (!site->is_pointer && !site->width)
            return arena_format(teller->arena, "'%s' does as its contract allows", callee->name);
        return arena_format(teller->arena, "'%s' returns %s, as its contract allows", callee->name,
                            value_text(&teller->names, moment->value, callee->result));
    }
    const Type *type = site->type ? site->type : teller->machine->program->int_type;
    VEC_EACH (event, teller->machine->input->events)
        if (event->site == site && event->matters && site->text)
            return arena_format(teller->arena, "'%s' gives %s", site->text,
                                value_text(&teller->names, moment->value, type));
    return NULL;
}

/* NULL for a moment that is not worth telling. */
static const char *moment_text(const Teller *teller, const StoryMoment *moment)
{
    const Names *names = &teller->names;
    Opcode opcode = moment->instruction->opcode;
    if (opcode == OP_ANY || opcode == OP_OPAQUE || opcode == OP_CALL)
        return outside_text(teller, moment);
    if (opcode == OP_ALLOC && is_null(moment->value))
        return "the allocation fails";
    const char *label = name_of(names, moment->address.object).label;
    if (!label)
        return NULL;
    if (opcode == OP_STORE)
        return store_text(teller, moment);
    if (opcode == OP_ALLOC || opcode == OP_FREE)
        return arena_format(teller->arena, "%s is %s", label,
                            opcode == OP_FREE ? "freed" : "allocated");
    const Type *type = object_of(teller->machine, moment->address)->type;
    const char *place = place_text(names, moment->address, type);
    if (opcode == OP_COPY && name_of(names, moment->value.object).label)
        return arena_format(teller->arena, "%s is copied to %s",
                            place_text(names, moment->value, type), place);
    return arena_format(teller->arena, "%s is overwritten", place);
}

static bool is_involved(const Teller *teller, Value pointer)
{
    VEC_EACH (node, teller->explanation.involved)
        if (node->object == pointer.object && pointer.object > POISON)
            return true;
    return false;
}

/* Whether it touched, linked or unlinked a node that the fault is about, or came from outside. */
static bool bears_on_fault(const Teller *teller, const StoryMoment *moment)
{
    if (is_null(moment->address) || is_involved(teller, moment->address))
        return true;
    if (moment->instruction->opcode != OP_STORE || !stored_by(moment)->is_pointer)
        return false;
    const Write *before = find_write(teller->machine, moment->address, 1, moment->time - 1);
    return is_involved(teller, moment->value) ||
           (before && before->kind == WRITE_POINTER && is_involved(teller, before->value));
}

static StoryMoments moments_to_tell(const Teller *teller)
{
    StoryMoments all = {0}, bearing = {0};
    VEC_EACH (moment, teller->machine->moments) {
        if (!moment_text(teller, moment))
            continue;
        VEC_PUSH(teller->arena, all, moment);
        if (bears_on_fault(teller, moment))
            VEC_PUSH(teller->arena, bearing, moment);
    }
    return all.count <= MAX_STEPS / 2 || bearing.count == 0 ? all : bearing;
}

static void add_step(Teller *teller, Location location, const char *text, const PictureRoots *roots,
                     Time time, Value focus)
{
    VEC_PUSH(teller->arena, teller->finding.story,
             (Step){location, text, draw_picture(&teller->names, roots, time, focus)});
}

static void tell_story(Teller *teller, Location at_fault)
{
    Machine *machine = teller->machine;
    PictureRoots roots = parameter_roots(teller, true);
    add_step(teller, machine->function->location,
             arena_format(teller->arena, "'%s' is entered", machine->function->name), &roots,
             machine->frames[0].entered, number_value(0));
    roots = parameter_roots(teller, false);
    StoryMoments moments = moments_to_tell(teller);
    uint32_t first = moments.count > MAX_STEPS ? moments.count - MAX_STEPS : 0;
    for (uint32_t i = first; i < moments.count; i++) {
        const StoryMoment *moment = moments.items[i];
        const char *text = moment_text(teller, moment);
        if (i == first && first > 0)
            text = arena_format(teller->arena, "after %u more such step%s, %s", first,
                                first == 1 ? "" : "s", text);
        add_step(teller, moment->location, text, &roots, moment->time, moment->address);
    }
    roots = fault_roots(teller);
    add_step(teller, at_fault, fault_step(&teller->names), &roots, machine->now,
             machine->fault.clause ? teller->explanation.link : machine->fault.address);
}

/* The last time that such an instruction worked on `address`. */
static const StoryMoment *last_moment(const Machine *machine, Opcode opcode, Value address)
{
    const StoryMoment *last = NULL;
    VEC_EACH (moment, machine->moments)
        if (moment->instruction->opcode == opcode && same_value(moment->address, address))
            last = moment;
    return last;
}

static void note_lost_nodes(Teller *teller, Location location)
{
    const Machine *machine = teller->machine;
    const char *lost = NULL;
    uint32_t count = 0;
    for (uint32_t id = 0; id < machine->objects.count; id++) {
        const Object *object = &machine->objects.items[id];
        bool is_own = object->is_owned || object->origin == ORIGIN_HEAP;
        if (!is_own || object->is_marked || !is_live_at(object, machine->now))
            continue;
        const char *label = name_of(&teller->names, id).label;
        lost = count++ ? arena_format(teller->arena, "%s, %s", lost, label) : label;
    }
    add_note(
        teller, location,
        arena_format(teller->arena, "%s %s lost on this return", lost, count == 1 ? "is" : "are"));
}

static void note_causes(Teller *teller, Location at_fault)
{
    Machine *machine = teller->machine;
    const Fault *fault = &machine->fault;
    Value start = {fault->address.object, 0};
    const StoryMoment *moment = last_moment(machine, OP_STORE, teller->explanation.link);
    if (teller->explanation.text)
        add_note(teller, fault->clause->location, teller->explanation.text);
    if (moment)
        add_note(teller, moment->location, "that link was last set here");
    if (fault->clause && machine->stray.object)
        add_note(teller, fault->clause->location,
                 arena_format(teller->arena, "%s lies outside its object",
                              pointer_text(&teller->names, machine->stray, NULL)));
    if ((fault->rule == RULE_USE_AFTER_FREE || fault->rule == RULE_DOUBLE_FREE) &&
        (moment = last_moment(machine, OP_FREE, start)))
        add_note(teller, moment->location,
                 arena_format(teller->arena, "%s was freed here",
                              name_of(&teller->names, start.object).label));
    if (fault->rule == RULE_LEAK) {
        mark_kept(machine);
        note_lost_nodes(teller, at_fault);
    }
    if (fault->rule == RULE_OUT_OF_BOUNDS && !fault->overrun.is_member &&
        (moment = last_moment(machine, OP_ALLOC, start)))
        add_note(teller, moment->location,
                 arena_format(teller->arena, "%s was allocated here, with %" PRId64 " byte%s",
                              name_of(&teller->names, start.object).label, fault->overrun.size,
                              fault->overrun.size == 1 ? "" : "s"));
    if (fault->rule == RULE_ASSIGNS)
        add_note(teller, machine->function->contract->assigns_location, "the 'assigns' is here");
}

static bool is_same_line(Location a, Location b)
{
    return a.line == b.line && a.file && b.file && strcmp(a.file, b.file) == 0;
}

static void note_calls(Teller *teller)
{
    const Machine *machine = teller->machine;
    const Instruction *instruction = machine->fault.instruction;
    uint32_t depth = machine->depth;
    if (instruction && instruction == machine->frames[depth - 1].call)
        depth--;
    if (depth > 1 && instruction && !is_same_line(instruction->location, teller->finding.location))
        add_note(teller, instruction->location,
                 arena_format(teller->arena, "the fault itself is here, in '%s'",
                              machine->frames[depth - 1].function->name));
    for (uint32_t told = 0; depth > 1 && told < MAX_STEPS; depth--, told++) {
        const CallFrame *frame = &machine->frames[depth - 1];
        if (!is_same_line(frame->call->location, teller->finding.location))
            add_note(
                teller, frame->call->location,
                arena_format(teller->arena, "'%s' is called from here", frame->function->name));
    }
}

static Location where_run_stops(Machine *machine)
{
    const Fault *fault = &machine->fault;
    const CallFrame *frame = top_frame(machine);
    if (fault->rule == RULE_INVARIANT || (fault->rule == RULE_TERMINATION && fault->bindings))
        return frame->function->blocks.items[frame->block].loop->location;
    return users_location(machine, fault->instruction);
}

static Location finding_location(const Machine *machine, Location at_fault)
{
    const Fault *fault = &machine->fault;
    const StoryMoment *allocation = last_moment(machine, OP_ALLOC, fault->address);
    if (fault->rule == RULE_LEAK && !object_of(machine, fault->address)->is_owned)
        return allocation ? allocation->location
                          : object_of(machine, fault->address)->made_by->location;
    if (fault->measure)
        return fault->measure->location;
    bool is_written = fault->clause && fault->clause->source == SOURCE_WRITTEN;
    return is_written && fault->rule != RULE_REQUIRES ? fault->clause->location : at_fault;
}

Finding failure_account(Arena *arena, Machine *machine, const char *message)
{
    const Fault *fault = &machine->fault;
    Location at_fault = where_run_stops(machine);
    Teller teller = {.arena = arena,
                     .machine = machine,
                     .names = name_objects(arena, &(Failure){.machine = machine}),
                     .finding = {.rule = fault_rule(fault),
                                 .verdict = VERDICT_VIOLATED,
                                 .location = finding_location(machine, at_fault),
                                 .message = message}};
    if (fault->clause)
        teller.explanation = explain_clause(&teller.names);
    else
        VEC_PUSH(arena, teller.explanation.involved, fault->address);
    tell_story(&teller, at_fault);
    note_causes(&teller, at_fault);
    note_calls(&teller);
    return teller.finding;
}

Finding failure_finding(Arena *arena, const Failure *failure)
{
    Machine *machine = failure->machine;
    Teller teller = {.arena = arena,
                     .finding = failure_account(arena, machine, fault_message(arena, machine))};
    const char *missing = failure_missing_requires(arena, failure);
    if (missing) {
        const Contract *contract = machine->function->contract;
        add_note(
            &teller, contract ? contract->location : machine->function->location,
            arena_format(arena, "if no caller passes such an input, add 'requires %s;'", missing));
    }
    return teller.finding;
}

Note hang_note(Arena *arena, const Failure *hang)
{
    Machine *machine = hang->machine;
    Teller teller = {.arena = arena, .machine = machine, .names = name_objects(arena, hang)};
    PictureRoots roots = parameter_roots(&teller, true);
    Picture input = draw_picture(&teller.names, &roots, 0, number_value(0));
    Text text = {.arena = arena};
    text_format(&text, "a run of '%s' never leaves this %s", machine->function->name,
                machine->fault.instruction ? "recursion" : "loop");
    VEC_EACH (line, input.lines)
        text_format(&text, "%s%s", line == input.lines.items ? " (from " : "; ", *line);
    text_format(&text, "%s; 'terminates;' would make that a violation",
                input.lines.count ? ")" : "");
    return (Note){where_run_stops(machine), text_string(&text)};
}
