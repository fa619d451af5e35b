/* Each rule here errs on the side of silence; its comment names the correct code that it spares. */
#include "scan/harm.h"

#include <string.h>

static bool is_node(const Transition *transition, uint32_t object)
{
    return is_node_object(transition->caller->module, state_of(transition->after, object));
}

static bool is_argument(const Transition *transition, uint32_t object)
{
    return argument_index(transition->call, object) >= 0;
}

static bool was_live(const Transition *transition, uint32_t object)
{
    return state_of(transition->before, object)->is.is_live;
}

/* Taking from an empty list, or looking up what must be there, reads through NULL before anything
 * else. A link that is written through NULL has been forgotten: the first node's, or the last's. */
static bool is_forgotten_end(const Transition *transition, const CallOutcome *outcome)
{
    Sequence *sequence = transition->caller->sequence;
    const ScannedModule *module = transition->caller->module;
    if (!outcome->stores_pointer || outcome->is_handed ||
        (outcome->stored.object &&
         !role_of(module, sequence_object(sequence, outcome->stored.object).type)->is_node))
        return false;
    Value from = outcome->loaded_from;
    if (!from.object)
        return true;
    SequenceObject holder = sequence_object(sequence, from.object);
    const Cell *cell = type_cell_at(holder.type, from.number);
    return cell && leads_to_nodes(cell) &&
           (holder.holding == HELD_ON_HEAP || sequence_has_written(sequence, from));
}

static bool is_own_fault(const Transition *transition, const CallOutcome *outcome)
{
    SequenceObject object = sequence_object(transition->caller->sequence, outcome->address.object);
    switch (outcome->rule) {
    case RULE_USE_AFTER_FREE:
    case RULE_DOUBLE_FREE:
        return object.died > outcome->entered;
    case RULE_INVALID_FREE:
        return object.holding > HELD_BY_CALLER && object.is_live &&
               !is_argument(transition, outcome->address.object);
    case RULE_NULL_DEREF:
        return outcome->has_failed_allocation || is_forgotten_end(transition, outcome);
    case RULE_OUT_OF_BOUNDS: /* an integer argument may be an index or a size that has its limits */
        return object.born > outcome->entered &&
               (transition->call->operation->numbers == 0 ||
                (outcome->site->opcode == OP_TOUCH && strcmp(outcome->site->text, "strcpy") == 0));
    default:
        return false;
    }
}

Harm harm_of_fault(const Transition *transition, CallOutcome outcome)
{
    Harm harm = {outcome.end == CALL_LOST ? HARM_VOID : HARM_TRIP, outcome,
                 .subject = outcome.address};
    if (outcome.end == CALL_FAULTED && is_own_fault(transition, &outcome))
        harm.kind = HARM_FAULT;
    return harm;
}

/* Whether the caller must be taken to have kept it. It need not keep what a structure frees. */
static bool is_root(const Transition *transition, const Handle *handle, Value result)
{
    uint32_t object = handle->pointer.object;
    const Type *type = state_of(transition->after, object)->is.type;
    return state_of(transition->before, object)->top == object || handle->is_spent ||
           handle->is_counted || is_argument(transition, object) || result.object == object ||
           (handle->is_made && !role_of(transition->caller->module, type)->is_freed_by_owner);
}

static void mark_kept(const Transition *transition, Value result)
{
    HeapGraph *after = transition->after;
    for (uint32_t id = 0; id < after->objects.count; id++) {
        const SequenceObject *object = &after->objects.items[id].is;
        if (object->holding != HELD_ON_HEAP || object->is_spoken_for)
            mark_from(after, id, MARK_KEPT);
        if (object->global)
            mark_from(after, id, MARK_IN_USE | MARK_NEAR);
    }
    VEC_EACH (handle, transition->caller->handles) {
        uint32_t object = handle->pointer.object;
        if (is_root(transition, handle, result))
            mark_from(after, object, MARK_KEPT);
        if (state_of(after, object)->top != object || handle->is_detached || handle->is_spent ||
            !is_root(transition, handle, result))
            continue;
        mark_from(after, object, MARK_IN_USE);
        bool is_near = is_argument(transition, object) || result.object == object;
        for (uint32_t i = 0; i < MAX_PARAMETERS; i++)
            is_near |=
                state_of(transition->before, transition->call->arguments[i].object)->top == object;
        if (is_near)
            mark_from(after, object, MARK_NEAR);
    }
}

static bool takes_head(const Transition *transition)
{
    for (uint32_t i = 0; i < MAX_PARAMETERS; i++)
        if (transition->call->passings[i] > PASS_NULL &&
            !is_node(transition, transition->call->arguments[i].object))
            return true;
    return false;
}

/* Whether some object now points elsewhere. A node that comes with a head does not count. */
static bool has_relinked(const Transition *transition)
{
    for (uint32_t id = 0; id < transition->after->objects.count; id++) {
        const ObjectState *state = state_of(transition->after, id);
        if (state->is.is_live && (was_live(transition, id) || state->is.holding != HELD_ON_HEAP) &&
            !(is_node(transition, id) && is_argument(transition, id) && takes_head(transition)) &&
            !has_same_pointers(transition->before, transition->after, id))
            return true;
    }
    return false;
}

bool is_lost(const ObjectState *state)
{
    return state->is.is_live && !(state->marks & MARK_KEPT);
}

/* Whether a node that hung from the same field, or the same root, is still in use. */
static bool has_surviving_fellow(const Transition *transition, uint32_t node)
{
    const ObjectState *was = state_of(transition->before, node);
    for (uint32_t id = 0; id < transition->before->objects.count; id++) {
        const ObjectState *other = state_of(transition->before, id),
                          *now = state_of(transition->after, id);
        bool is_root = was->top == id || was->top == node;
        if (is_node(transition, id) && now->is.is_live && (now->marks & MARK_NEAR) &&
            other->top == was->top && (is_root || other->home == was->home))
            return true;
    }
    return false;
}

/* Says whether the call has freed or made anything. */
static bool learn_of_nodes(const Transition *transition)
{
    ModuleOperation *operation = transition->call->operation;
    uint32_t changes = 0;
    for (uint32_t id = 0; id < transition->after->objects.count; id++) {
        const ObjectState *state = state_of(transition->after, id);
        bool is_freed = was_live(transition, id) && !state->is.is_live;
        bool is_new =
            !was_live(transition, id) && state->is.is_live && state->is.holding == HELD_ON_HEAP;
        changes += is_freed || is_new;
        if (is_freed && !is_argument(transition, id))
            role_of(transition->caller->module, state->is.type)->is_freed_by_owner = true;
        operation->has_freed_data |= is_freed && !is_node(transition, id);
        if (!is_node(transition, id))
            continue;
        operation->has_grown |= state->top && state->top != id && !was_live(transition, id);
        if (!was_live(transition, id))
            continue;
        operation->has_freed_nodes |= is_freed && !is_argument(transition, id);
        operation->has_spared_nodes |=
            (is_freed || is_lost(state)) && has_surviving_fellow(transition, id);
    }
    return changes > 0;
}

static bool has_set_links(const Transition *transition, uint32_t index)
{
    uint32_t object = transition->call->arguments[index].object;
    VEC_EACH (cell, parameter_target(transition->call->operation, index)->cells)
        if (leads_to_nodes(cell) &&
            !sequence_has_written(transition->caller->sequence, (Value){object, cell->offset}))
            return false;
    return true;
}

/* A head counts as initialised once all its links are set. A setter writes less than that. */
static bool is_initialised(const Transition *transition, uint32_t index)
{
    const Type *type = parameter_target(transition->call->operation, index);
    TypeRole *role = role_of(transition->caller->module, type);
    uint32_t object = transition->call->arguments[index].object;
    bool is_written = false;
    if (!has_set_links(transition, index) && (!role->is_node || role->is_allocated))
        return false;
    VEC_EACH (cell, type->cells) {
        is_written |=
            sequence_has_written(transition->caller->sequence, (Value){object, cell->offset});
        role->has_initialiser |= leads_to_nodes(cell) && !role->is_node;
    }
    return is_written;
}

static bool gains_holder(const Transition *transition, uint32_t object)
{
    uint32_t holder;
    return count_holders(transition->after, object, &holder) >
           count_holders(transition->before, object, &holder);
}

static bool has_counted_up(const Transition *transition, uint32_t object)
{
    return state_of(transition->after, object)->sum > state_of(transition->before, object)->sum;
}

static void note_references(const Transition *transition, Value result)
{
    VEC_EACH (handle, transition->caller->handles) {
        uint32_t object = handle->pointer.object;
        handle->is_counted |= (is_argument(transition, object) || result.object == object) &&
                              was_live(transition, object) && has_counted_up(transition, object);
    }
}

static HarmKind learn_of_argument(const Transition *transition, uint32_t index,
                                  const CallOutcome *outcome)
{
    ModuleOperation *operation = transition->call->operation;
    Passing passing = transition->call->passings[index];
    uint32_t object = transition->call->arguments[index].object;
    const ObjectState *state = state_of(transition->after, object);
    if (passing == PASS_UNSET &&
        (outcome->has_failed_allocation || !is_initialised(transition, index)))
        return HARM_VOID;
    if (is_node(transition, object) && passing <= PASS_OWN && state->is.is_live &&
        state->top != object) {
        operation->adopts |= 1U << index;
        operation->has_grown = true;
    }
    if (!state->is.is_live)
        operation->consumes |= 1U << index;

    /* An object that is stored without a count of references going up has changed hands. */
    bool is_given = !is_node(transition, object) && gains_holder(transition, object) &&
                    role_of(transition->caller->module, state->is.type)->is_freed_by_owner &&
                    !has_counted_up(transition, object);
    if (is_given && passing == PASS_MEMBER)
        return HARM_MISUSE;
    bool is_released = (operation->consumes >> index & 1) && !is_node(transition, object);
    VEC_EACH (handle, transition->caller->handles)
        handle->is_spent |= handle->pointer.object == object && (is_given || is_released);
    return HARM_NONE;
}

static bool is_at_hand(const Transition *transition, uint32_t object)
{
    return is_argument(transition, object) || state_of(transition->after, object)->is.global;
}

static HarmKind judge_dangling(const Transition *transition, const Harm *harm)
{
    uint32_t holder = harm->subject.object, target = harm->target.object;
    int index = argument_index(transition->call, target);
    /* What frees its argument without unlinking anything expects that to have been done. */
    if (index >= 0 && !(harm->is_node && has_relinked(transition)))
        return harm->is_node || transition->call->passings[index] == PASS_MEMBER ? HARM_MISUSE
                                                                                 : HARM_VOID;
    /* An iterator goes stale, and `close(file)` frees a buffer that is not to be used again. */
    if (!(state_of(transition->after, holder)->marks & MARK_NEAR) ||
        (!harm->is_node && is_at_hand(transition, holder) && !harm->outcome.has_failed_allocation))
        return HARM_VOID;
    return HARM_DANGLING;
}

/* One pointer that may dangle excuses the rest, since later faults could come from either. */
static void find_dangling(const Transition *transition, Harm *harm)
{
    for (uint32_t id = 0; id < transition->after->objects.count; id++) {
        HeldPointers pointers = pointers_of(transition->after, id);
        VEC_EACH (pointer, pointers) {
            const SequenceObject *target = &state_of(transition->after, pointer->target.object)->is;
            if (!(state_of(transition->after, id)->marks & MARK_IN_USE) || target->is_live ||
                target->holding == HELD_NOWHERE || target->died <= harm->outcome.entered)
                continue;
            Harm found = *harm;
            found.subject = (Value){id, pointer->offset};
            found.target = pointer->target;
            found.is_old = was_live(transition, pointer->target.object);
            found.is_node = is_node(transition, pointer->target.object);
            found.kind = judge_dangling(transition, &found);
            if (harm->kind == HARM_NONE || found.kind == HARM_MISUSE ||
                (found.kind == HARM_VOID && harm->kind == HARM_DANGLING))
                *harm = found;
        }
    }
}

static bool are_born_together(const Transition *transition, uint32_t a, uint32_t b)
{
    uint32_t born_a = state_of(transition->after, a)->is.born;
    uint32_t born_b = state_of(transition->after, b)->is.born;
    VEC_EACH (time, *transition->call_times)
        if ((born_a > *time) != (born_b > *time))
            return false;
    return true;
}

/* `open(file)` is not to be called twice, and `close(file)` comes before `free(file)`. But an
 * array whose nodes have been moved to another is the function's own to free, and so is one that
 * it fails to reallocate. */
static bool may_be_protocol(const Transition *transition, const Harm *harm)
{
    uint32_t object = harm->subject.object, holder = 0;
    count_holders(transition->before, object, &holder);
    if (!harm->is_old || harm->is_node || !is_at_hand(transition, holder) ||
        (harm->outcome.has_failed_allocation && transition->call->operation->has_freed_data))
        return false;
    if (!state_of(transition->after, holder)->is.is_live)
        return !are_born_together(transition, object, holder);
    HeldPointers pointers = pointers_of(transition->before, object);
    VEC_EACH (pointer, pointers)
        if (is_node(transition, pointer->target.object) &&
            (state_of(transition->after, pointer->target.object)->marks & MARK_NEAR))
            return false;
    return true;
}

static void find_leak(const Transition *transition, Harm *harm)
{
    uint32_t found = 0, holder;
    for (uint32_t id = 0; id < transition->after->objects.count; id++)
        if (is_lost(state_of(transition->after, id)) &&
            (!found || (count_holders(transition->after, found, &holder) > 0 &&
                        count_holders(transition->after, id, &holder) == 0)))
            found = id;
    if (!found)
        return;
    harm->subject = (Value){found, 0};
    harm->is_old = was_live(transition, found);
    harm->is_node = is_node(transition, found);
    harm->kind = may_be_protocol(transition, harm) ? HARM_VOID : HARM_LEAK;
}

/* Whether a structure has let go of a node that now hangs from a bystander, such as an iterator. */
static bool has_left_node_to_bystander(const Transition *transition)
{
    for (uint32_t id = 0; id < transition->before->objects.count; id++) {
        uint32_t was = state_of(transition->before, id)->top,
                 top = state_of(transition->after, id)->top;
        if (was && top && top != was && top != id && is_node(transition, id) &&
            !is_node(transition, top) && was_live(transition, top) &&
            !(state_of(transition->after, top)->marks & MARK_NEAR))
            return true;
    }
    return false;
}

Harm harm_of_return(const Transition *transition, CallOutcome outcome)
{
    const PlannedCall *call = transition->call;
    Harm harm = {HARM_NONE, outcome, .claim = 0};
    HarmKind of_arguments = HARM_NONE;
    for (uint32_t i = 0; i < MAX_PARAMETERS && of_arguments == HARM_NONE; i++)
        if (call->passings[i] > PASS_NULL)
            of_arguments = learn_of_argument(transition, i, &outcome);

    note_references(transition, outcome.result);
    mark_kept(transition, outcome.result);
    bool has_changed = learn_of_nodes(transition);
    harm.has_effect = has_relinked(transition);
    call->operation->has_relinked |= harm.has_effect;
    harm.has_effect |= has_changed && call->operation->objects < 2;
    for (uint32_t i = 0; i < MAX_PARAMETERS; i++)
        harm.has_effect |= call->passings[i] == PASS_UNSET && call->operation->objects == 1 &&
                           has_set_links(transition, i);
    if (of_arguments == HARM_NONE)
        find_dangling(transition, &harm);
    if (harm.kind == HARM_NONE)
        find_leak(transition, &harm);
    if (harm.kind == HARM_NONE && has_left_node_to_bystander(transition))
        harm.kind = HARM_VOID;
    if (of_arguments != HARM_NONE && (harm.kind != HARM_LEAK || harm.is_old))
        harm.kind = of_arguments;
    return harm;
}
