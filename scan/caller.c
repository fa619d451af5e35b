/* What the caller holds after a call, and where each object hangs. Globals and heads claim what
 * they lead to, the oldest first. Of the nodes that are left, those that no other leads to are
 * roots. */
#include "scan/caller.h"

enum { MARK_BELOW = 1 << 8 }; /* a node that the caller holds leads to it */

bool is_node_object(const ScannedModule *module, const ObjectState *state)
{
    return state->is.type && !state->is.global && role_of(module, state->is.type)->is_node;
}

Handle *handle_on(const Caller *caller, uint32_t object)
{
    VEC_EACH (handle, caller->handles)
        if (handle->pointer.object == object)
            return handle;
    return NULL;
}

static void take_pointer(Caller *caller, Value pointer, const Type *type, ScenarioMove move,
                         const HeapGraph *before, const HeapGraph *after)
{
    const SequenceObject *object = &state_of(after, pointer.object)->is;
    if (!object->is_live || (object->holding != HELD_ON_HEAP && !object->global))
        return;
    type = type->kind == TYPE_STRUCT ? type : NULL;
    VEC_EACH (handle, caller->handles)
        if (same_value(handle->pointer, pointer) && handle->type == type)
            return;
    bool is_new = !state_of(before, pointer.object)->is.is_live;
    VEC_PUSH(caller->arena, caller->handles,
             (Handle){pointer, type, move.seed, move.operation + 1, .is_made = is_new});
}

/* A variable that has been given anything but a node was only a place for a result. */
static void take_from_variable(Caller *caller, const PlannedCall *call, uint32_t index,
                               const HeapGraph *before, const HeapGraph *after)
{
    const Type *type = parameter_target(call->operation, index)->target;
    uint32_t variable = call->arguments[index].object;
    HeldPointers pointers = pointers_of(after, variable);
    VEC_EACH (pointer, pointers)
        take_pointer(caller, pointer->target, type,
                     (ScenarioMove){call->move.operation, .seed = call->move.seed + index + 1},
                     before, after);
    if (!role_of(caller->module, type)->is_node && call->passings[index] != PASS_MEMBER)
        handle_on(caller, variable)->is_spent = true;
}

static bool leads_forward(const Caller *caller, const ObjectState *state,
                          const HeldPointer *pointer)
{
    return role_of(caller->module, state->is.type)->back != pointer->offset;
}

static void claim(const Caller *caller, HeapGraph *heap, uint32_t object, uint32_t top,
                  uint32_t home)
{
    ObjectState *state = &heap->objects.items[object];
    if (state->top || !state->is.is_live)
        return;
    state->top = top;
    state->home = home;
    HeldPointers pointers = pointers_of(heap, object);
    VEC_EACH (pointer, pointers)
        if (leads_forward(caller, state, pointer))
            claim(caller, heap, pointer->target.object, top, home);
}

static void claim_below(const Caller *caller, HeapGraph *heap, uint32_t top)
{
    ObjectState *state = &heap->objects.items[top];
    const Type *type = state->is.type;
    bool is_root = is_node_object(caller->module, state);
    uint32_t kind = state->is.global ? 2 * state->is.global->id + 1 : 2 * type->id;
    state->top = top;
    HeldPointers pointers = pointers_of(heap, top);
    VEC_EACH (pointer, pointers) {
        /* The buckets of a table are one home, and so are the children of a root. */
        const Cell *cell = type_cell_at(type, pointer->offset);
        const char *path = cell && !is_root ? cell->path : "";
        uint32_t home = kind;
        for (; *path && *path != '['; path++)
            home = home * 31 + (unsigned char)*path;
        if (!is_root || leads_forward(caller, state, pointer))
            claim(caller, heap, pointer->target.object, top, home);
    }
}

static void claim_for_heads(const Caller *caller, HeapGraph *heap)
{
    for (uint32_t id = 0; id < heap->objects.count; id++)
        if (heap->objects.items[id].is.global)
            heap->objects.items[id].top = id;
    VEC_EACH (handle, caller->handles) {
        ObjectState *state = &heap->objects.items[handle->pointer.object];
        if (handle->is_made && handle->type && !handle->is_spent && state->is.is_live &&
            !is_node_object(caller->module, state))
            state->top = handle->pointer.object;
    }
    for (uint32_t id = 0; id < heap->objects.count; id++)
        if (heap->objects.items[id].top == id && id != 0)
            claim_below(caller, heap, id);
}

static void mark_below(const Caller *caller, HeapGraph *heap, uint32_t object)
{
    HeldPointers pointers = pointers_of(heap, object);
    VEC_EACH (pointer, pointers) {
        ObjectState *next = &heap->objects.items[pointer->target.object];
        if (next->top || (next->marks & MARK_BELOW) ||
            !leads_forward(caller, &heap->objects.items[object], pointer))
            continue;
        next->marks |= MARK_BELOW;
        mark_below(caller, heap, pointer->target.object);
    }
}

static bool is_unclaimed(const Handle *handle, const HeapGraph *heap)
{
    const ObjectState *state = state_of(heap, handle->pointer.object);
    return state->is.is_live && !state->top && !handle->is_spent;
}

static void claim_for_roots(const Caller *caller, const HeapGraph *before, HeapGraph *heap)
{
    VEC_EACH (handle, caller->handles) {
        uint32_t object = handle->pointer.object, was_top = state_of(before, object)->top;
        bool has_left = was_top && was_top != object &&
                        !is_node_object(caller->module, state_of(before, was_top));
        handle->is_detached = is_unclaimed(handle, heap) && (handle->is_detached || has_left);
        if (is_unclaimed(handle, heap) && !handle->is_detached)
            mark_below(caller, heap, object);
    }
    /* First the roots, then one node of each ring, and last what has been detached. */
    for (int pass = 0; pass < 3; pass++) {
        VEC_EACH (handle, caller->handles) {
            ObjectState *state = &heap->objects.items[handle->pointer.object];
            int turn = handle->is_detached ? 2 : (state->marks & MARK_BELOW) != 0;
            if (turn != pass || !is_unclaimed(handle, heap))
                continue;
            state->top = handle->pointer.object;
            if (!handle->is_detached)
                claim_below(caller, heap, handle->pointer.object);
        }
    }
}

/* A struct whose first member links it to another of its kind is a node, though no cast shows it.
 */
static void learn_node_types(const Caller *caller, const HeapGraph *heap)
{
    for (uint32_t id = 0; id < heap->objects.count; id++) {
        const Type *type = heap->objects.items[id].is.type;
        HeldPointers pointers = pointers_of(heap, id);
        VEC_EACH (pointer, pointers)
            if (type->kind == TYPE_STRUCT && pointer->target.object != id &&
                state_of(heap, pointer->target.object)->is.type == type)
                role_of(caller->module, type)->is_node = true;
    }
}

static void add_up_integers(const Caller *caller, uint32_t object, ObjectState *state)
{
    state->sum = 0;
    VEC_EACH (cell, state->is.type->cells) {
        Value number;
        if (cell->kind == CELL_INT &&
            sequence_peek(caller->sequence, (Value){object, cell->offset}, cell, &number))
            state->sum += (uint64_t)number.number;
    }
}

void take_results(Caller *caller, const PlannedCall *call, Value result, const HeapGraph *before,
                  HeapGraph *after)
{
    const Function *function = call->operation->function;
    learn_node_types(caller, after);
    if (function->result->kind == TYPE_POINTER)
        take_pointer(caller, result, function->result->target, call->move, before, after);
    for (uint32_t i = 0; i < function->parameters.count; i++)
        if (call->operation->intakes[i] == TAKES_OBJECT &&
            parameter_target(call->operation, i)->kind == TYPE_POINTER)
            take_from_variable(caller, call, i, before, after);
    for (uint32_t id = 0; id < after->objects.count; id++) {
        ObjectState *state = &after->objects.items[id];
        if (state->is.is_live && role_of(caller->module, state->is.type)->is_freed_by_owner)
            add_up_integers(caller, id, state);
    }
    claim_for_heads(caller, after);
    claim_for_roots(caller, before, after);
}
