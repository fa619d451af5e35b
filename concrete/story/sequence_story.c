/* The finding for a sequence: the calls that built the input, the story of the one that is blamed,
 * and in a note what later calls come to because of it. */
#include <string.h>

#include "concrete/execute.h"
#include "concrete/memory.h"
#include "concrete/sequence_state.h"
#include "concrete/story/finding.h"
#include "concrete/story/message.h"
#include "concrete/story/picture.h"
#include "support/text.h"

static const char *call_text(const Names *names, const Sequence *sequence, const PastCall *call)
{
    Text text = {.arena = names->arena};
    text_format(&text, "%s(", call->function->name);
    for (uint32_t i = 0; i < call->function->parameters.count; i++)
        text_format(&text, "%s%s", i ? ", " : "",
                    value_text(names, sequence->arguments.items[call->first_argument + i],
                               call->function->parameters.items[i]->type));
    text_add(&text, ")");
    return text_string(&text);
}

static Step earlier_step(const Names *names, const Sequence *sequence, const PastCall *call)
{
    const Function *function = call->function;
    PictureRoots roots = {0};
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        const Variable *parameter = function->parameters.items[i];
        if (parameter->type->kind == TYPE_POINTER)
            VEC_PUSH(names->arena, roots,
                     (PictureRoot){parameter->name, parameter->type,
                                   sequence->arguments.items[call->first_argument + i]});
    }
    const char *text = call_text(names, sequence, call);
    text = function->result->kind == TYPE_VOID
               ? arena_format(names->arena, "%s is called", text)
               : arena_format(names->arena, "%s returns %s", text,
                              value_text(names, call->result, function->result));
    return (Step){function->location, text,
                  draw_picture(names, &roots, call->ended, number_value(0))};
}

static void add_earlier_calls(Arena *arena, const Sequence *sequence, Finding *finding)
{
    Names names = name_objects(arena, &(Failure){.machine = sequence->machine});
    Finding own = *finding;
    finding->story = (__typeof__(finding->story)){0};
    for (uint32_t i = 0; i + 1 < sequence->calls.count; i++)
        VEC_PUSH(arena, finding->story, earlier_step(&names, sequence, &sequence->calls.items[i]));
    VEC_EACH (step, own.story)
        VEC_PUSH(arena, finding->story, *step);
}

static Note consequence_note(Arena *arena, const Sequence *whole, uint32_t blamed)
{
    Machine *machine = whole->machine;
    const PastCall *last = &VEC_LAST(whole->calls);
    Text text = {.arena = arena};
    text_add(&text, "if");
    for (uint32_t i = blamed + 1; i < whole->calls.count; i++)
        text_format(&text, "%s'%s'", i == blamed + 1 ? " " : " and then ",
                    whole->calls.items[i].function->name);
    text_format(&text, " %s called next, %s", blamed + 2 == whole->calls.count ? "is" : "are",
                last->end == CALL_FAULTED   ? fault_message(arena, machine)
                : last->end == CALL_ENDLESS ? "the call does not end"
                                            : "memory is lost");
    return (Note){last->end == CALL_FAULTED && machine->fault.instruction
                      ? users_location(machine, machine->fault.instruction)
                      : last->function->location,
                  text_string(&text)};
}

static const StoryMoment *last_moment_on(const Machine *machine, Opcode opcode, uint32_t object)
{
    const StoryMoment *last = NULL;
    VEC_EACH (moment, machine->moments)
        if (moment->instruction->opcode == opcode && moment->address.object == object)
            last = moment;
    return last;
}

/* Of an allocation by an earlier call; that call, if it was made in another file. */
static Location place_of_birth(const Machine *machine, const Object *object)
{
    const PastCall *call = machine->sequence->calls.items;
    while (call->ended < object->born)
        call++;
    Location place = object->made_by->location;
    return place.file && strcmp(place.file, call->function->location.file) == 0
               ? place
               : call->function->location;
}

static void note_loss(Arena *arena, Machine *machine, const Charge *charge, Finding *finding)
{
    Names names = name_objects(arena, &(Failure){.machine = machine});
    const StoryMoment *allocation = last_moment_on(machine, OP_ALLOC, charge->subject.object);
    const char *label = name_of(&names, charge->subject.object).label;
    VEC_PUSH(arena, finding->notes,
             (Note){allocation ? allocation->location
                               : place_of_birth(machine, object_of(machine, charge->subject)),
                    arena_format(arena, "%s, which is lost, was allocated here", label)});
}

static void note_flaw(Arena *arena, Machine *machine, const Charge *charge, Finding *finding)
{
    Names names = name_objects(arena, &(Failure){.machine = machine});
    const Cell *cell = cell_at(machine, charge->subject);
    const StoryMoment *release = last_moment_on(machine, OP_FREE, charge->target.object);
    if (!is_null(charge->target))
        VEC_PUSH(arena, finding->notes,
                 (Note){release ? release->location : finding->location,
                        arena_format(arena, "%s still points to %s, which %s",
                                     place_text(&names, charge->subject, cell ? cell->type : NULL),
                                     name_of(&names, charge->target.object).label,
                                     release ? "was freed here" : "is gone with this return")});
}

/* Of a call that has returned. Its story is told as that of a broken `ensures`. */
static Finding tell_of_return(Arena *arena, const Sequence *sequence, const Charge *charge)
{
    Machine *machine = sequence->machine;
    machine->fault = (Fault){.rule = RULE_ENSURES,
                             .instruction = sequence->returned_at,
                             .address = is_null(charge->target) ? charge->subject : charge->target};
    Finding finding = failure_account(arena, machine, charge->message);
    finding.rule = charge->rule;
    (charge->rule == RULE_LEAK ? note_loss : note_flaw)(arena, machine, charge, &finding);
    return finding;
}

/* Pictures show just the integers that matter. */
static void show_counter(Arena *arena, const Sequence *sequence, Value counter)
{
    const Cell *cell = cell_at(sequence->machine, counter);
    if (cell && cell->kind == CELL_INT)
        VEC_PUSH(arena, ((Input *)sequence->machine->input)->cells,
                 (InputCell){counter.object, counter.number, cell->size, .matters = true});
}

bool sequence_explain(Arena *arena, Sequence *sequence, const Charge *charge, Finding *finding,
                      const Failure **failure)
{
    Input input = {0};
    if (!complete_sequence(arena, sequence, &input))
        return false;
    Sequence *told = replay_sequence(arena, sequence, &input, charge->call);
    Sequence *whole = replay_sequence(arena, sequence, &input, sequence->calls.count - 1);
    if (!told || !whole)
        return false;

    if (charge->rule == RULE_TYPE_INVARIANT)
        show_counter(arena, told, charge->subject);
    *finding = charge->message
                   ? tell_of_return(arena, told, charge)
                   : failure_account(arena, told->machine, fault_message(arena, told->machine));
    add_earlier_calls(arena, told, finding);
    if (charge->call + 1 < whole->calls.count)
        VEC_PUSH(arena, finding->notes, consequence_note(arena, whole, charge->call));

    whole->charge = *charge;
    whole->charge.message = finding->message;
    *failure = arena_copy(arena, &(Failure){.machine = whole->machine}, sizeof(Failure));
    return true;
}
