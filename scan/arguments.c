/* The arguments of a call. Among the candidates for one, that wins whose hash with the move's seed
 * is highest (rendezvous hashing), so the choice outlasts the removal of other moves. */
#include "scan/caller.h"

#include "support/random.h"

enum { SMALL_NUMBERS = 5, KEYS = 3, CONSTRUCTORS_OF_KINDS = 3 };

typedef struct {
    const Caller *caller;
    const HeapGraph *heap;
    PlannedCall *call;
    uint32_t index;
    uint64_t best;
} Selection;

static uint64_t mix(uint64_t a, uint64_t b)
{
    Random random = {a};
    random.state = random_next(&random) ^ b;
    return random_next(&random);
}

static uint64_t draw(const PlannedCall *call, uint32_t index, uint64_t salt)
{
    return mix(mix(call->move.seed, index), salt);
}

int argument_index(const PlannedCall *call, uint32_t object)
{
    for (uint32_t i = 0; object && i < call->operation->function->parameters.count; i++)
        if (call->arguments[i].object == object)
            return (int)i;
    return -1;
}

static void offer(Selection *selection, uint64_t identity, Passing passing, Value pointer)
{
    uint64_t merit = draw(selection->call, selection->index, identity) | 1;
    if (merit <= selection->best)
        return;
    selection->best = merit;
    selection->call->passings[selection->index] = passing;
    selection->call->arguments[selection->index] = pointer;
}

static uint32_t first_object(const ModuleOperation *operation)
{
    uint32_t index = 0;
    while (operation->intakes[index] != TAKES_OBJECT)
        index++;
    return index;
}

/* As in `root = insert(root, key)`. */
static bool replaces_root(const ModuleOperation *operation, uint32_t index)
{
    return index == first_object(operation) &&
           operation->function->result == operation->function->parameters.items[index]->type;
}

/* What links a loose node, or rebuilds all below a root, would wreck a member's structure. */
static bool refuses_members(const ModuleOperation *operation, uint32_t index)
{
    return (operation->adopts >> index & 1) ||
           (replaces_root(operation, index) && operation->has_relinked);
}

static void offer_handle(Selection *selection, const Handle *handle, const PlannedCall *so_far)
{
    uint32_t object = handle->pointer.object;
    const ObjectState *state = state_of(selection->heap, object);
    bool is_member = state->top != object;
    if (handle->is_spent || !state->is.is_live || argument_index(so_far, object) >= 0 ||
        (is_member && refuses_members(so_far->operation, selection->index)))
        return;
    offer(selection, handle->identity,
          is_member             ? PASS_MEMBER
          : handle->is_detached ? PASS_DETACHED
                                : PASS_OWN,
          handle->pointer);
}

static bool select_object(const Caller *caller, const HeapGraph *heap, PlannedCall *call,
                          uint32_t index)
{
    const PlannedCall so_far = *call;
    const Type *type = parameter_target(call->operation, index);
    const TypeRole *role = role_of(caller->module, type);
    Selection selection = {caller, heap, call, index, 0};
    VEC_EACH (handle, caller->handles)
        if (handle->type == type)
            offer_handle(&selection, handle, &so_far);
    if (type->size > 0 && type->kind != TYPE_POINTER &&
        !(role->is_node && role->is_allocated && call->operation->objects > 1))
        offer(&selection, PASS_UNSET, PASS_UNSET, (Value){0});
    if (type->size > 0 && caller->may_zero && may_start_zeroed(caller->module, type))
        offer(&selection, PASS_ZEROED, PASS_ZEROED, (Value){0});
    if (role->is_node && replaces_root(call->operation, index))
        offer(&selection, PASS_NULL, PASS_NULL, (Value){0});
    return selection.best != 0;
}

/* A member must hang from the head that goes with it, and a root must not be put below itself. */
static bool fits_other_arguments(const HeapGraph *heap, const PlannedCall *call, uint32_t member)
{
    const ModuleOperation *operation = call->operation;
    uint32_t top = state_of(heap, call->arguments[member].object)->top;
    int index = argument_index(call, top);
    if (index >= 0)
        return !(operation->adopts >> index & 1) || replaces_root(operation, (uint32_t)index);
    for (uint32_t i = 0; i < operation->function->parameters.count; i++)
        if (operation->intakes[i] == TAKES_OBJECT && call->passings[i] != PASS_MEMBER &&
            parameter_target(operation, i) == state_of(heap, top)->is.type &&
            !(operation->adopts >> i & 1))
            return false;
    return true;
}

static bool has_members(const HeapGraph *heap, uint32_t top)
{
    for (uint32_t id = 0; id < heap->objects.count; id++)
        if (id != top && heap->objects.items[id].top == top &&
            heap->objects.items[id].is.type == state_of(heap, top)->is.type)
            return true;
    return false;
}

/* An empty structure is no other usage than a full one, or a bug could pass for a precondition. */
static uint64_t usage_of_argument(const HeapGraph *heap, const PlannedCall *call, uint32_t index)
{
    uint32_t object = call->arguments[index].object;
    const ObjectState *state = state_of(heap, object);
    switch (call->passings[index]) {
    case PASS_MEMBER:
        return mix(state->home, (uint64_t)argument_index(call, state->top));
    case PASS_OWN:
        return index != first_object(call->operation) && has_members(heap, object);
    case PASS_NULL:
    case PASS_ZEROED:
        return 0;
    default:
        return call->passings[index];
    }
}

/* A type with many constructors has kinds, as a JSON value does, and a function may be meant for
 * only some of them. */
static uint64_t kind_of_argument(const Caller *caller, const PlannedCall *call, uint32_t index)
{
    const Handle *handle = handle_on(caller, call->arguments[index].object);
    const TypeRole *role = role_of(caller->module, parameter_target(call->operation, index));
    return handle && role->constructors >= CONSTRUCTORS_OF_KINDS ? handle->maker : 0;
}

bool plan_call(const Caller *caller, const HeapGraph *heap, ScenarioMove move, PlannedCall *call)
{
    ModuleOperation *operation = &caller->module->operations.items[move.operation];
    uint32_t count = operation->function->parameters.count;
    *call = (PlannedCall){move, operation, .usage = move.operation};
    for (uint32_t i = 0; i < count; i++)
        if (operation->intakes[i] == TAKES_OBJECT && !select_object(caller, heap, call, i))
            return false;
    for (uint32_t i = 0; i < count; i++) {
        if (operation->intakes[i] != TAKES_OBJECT)
            continue;
        if (call->passings[i] == PASS_MEMBER && !fits_other_arguments(heap, call, i))
            return false;
        call->usage = mix(mix(call->usage, usage_of_argument(heap, call, i)),
                          kind_of_argument(caller, call, i));
        call->takes_node |= call->passings[i] == PASS_MEMBER ||
                            role_of(caller->module, parameter_target(operation, i))->is_node;
    }
    return true;
}

/* What makes a structure is given no 0, which may well be a capacity. */
static Value number_for(const PlannedCall *call, uint32_t index)
{
    const Type *type = call->operation->function->parameters.items[index]->type;
    bool has_handle = false;
    for (uint32_t i = 0; i < MAX_PARAMETERS; i++)
        has_handle |= call->passings[i] >= PASS_OWN || call->passings[i] == PASS_ZEROED;
    int64_t drawn = (int64_t)(draw(call, index, 0) % SMALL_NUMBERS);
    return (Value){0, type->kind == TYPE_FLOAT ? 0
                      : type->is_bool          ? drawn % 2
                                               : drawn + !has_handle};
}

/* The integers of a node that no code stores to are the caller's to set. */
static void preset_keys(Caller *caller, const PlannedCall *call, uint32_t index, Value node)
{
    const Type *type = parameter_target(call->operation, index);
    VEC_EACH (cell, type->cells)
        if (cell->kind == CELL_INT && cell->type->kind == TYPE_INT && !cell->type->is_bool &&
            !is_stored_to(caller->module, type, cell))
            sequence_preset(caller->sequence, (Value){node.object, cell->offset}, cell->size,
                            draw(call, index, (uint64_t)cell->offset) % SMALL_NUMBERS);
}

static Value provide_object(Caller *caller, const PlannedCall *call, uint32_t index)
{
    const Type *type = parameter_target(call->operation, index);
    Value object = sequence_storage(caller->sequence, type, call->passings[index] == PASS_ZEROED);
    if (role_of(caller->module, type)->is_node)
        preset_keys(caller, call, index, object);
    VEC_PUSH(caller->arena, caller->handles,
             (Handle){object, type, draw(call, index, 0), .is_made = true});
    return object;
}

static Value provide(Caller *caller, const PlannedCall *call, uint32_t index)
{
    static const char *const keys[KEYS] = {"a", "b", "c"};
    const Type *target = parameter_target(call->operation, index);
    Passing passing = call->passings[index];
    switch (call->operation->intakes[index]) {
    case TAKES_NUMBER:
        return number_for(call, index);
    case TAKES_STRING:
        return sequence_string(caller->sequence, keys[draw(call, index, 0) % KEYS]);
    case TAKES_BUFFER:
        return sequence_storage(caller->sequence,
                                target->size > 0 ? target : caller->module->program->bytes, true);
    case TAKES_CALLBACK:
        return sequence_callback(caller->sequence);
    default:
        return passing == PASS_ZEROED || passing == PASS_UNSET ? provide_object(caller, call, index)
                                                               : call->arguments[index];
    }
}

void provide_arguments(Caller *caller, PlannedCall *call)
{
    for (uint32_t i = 0; i < call->operation->function->parameters.count; i++)
        call->arguments[i] = provide(caller, call, i);
}

const Type *head_made_by(const Caller *caller, const PlannedCall *call)
{
    const ModuleOperation *operation = call->operation;
    const Type *result = operation->function->result;
    for (uint32_t i = 0; i < operation->function->parameters.count; i++) {
        Passing passing = call->passings[i];
        if (passing == PASS_NULL ||
            ((passing == PASS_ZEROED || passing == PASS_UNSET) &&
             !role_of(caller->module, parameter_target(operation, i))->is_node))
            return parameter_target(operation, i);
    }
    bool is_constructor = operation->objects == 0 && result->kind == TYPE_POINTER &&
                          !role_of(caller->module, result->target)->is_node;
    return is_constructor ? result->target : NULL;
}

const Type *loose_node_made_by(const Caller *caller, const PlannedCall *call)
{
    const ModuleOperation *operation = call->operation;
    const Type *type = operation->objects == 0 ? operation->function->result->target : NULL;
    if (operation->objects == 1) {
        Passing passing = call->passings[first_object(operation)];
        if (passing == PASS_UNSET || passing == PASS_ZEROED)
            type = parameter_target(operation, first_object(operation));
    }
    return type && role_of(caller->module, type)->is_node ? type : NULL;
}

uint32_t count_heads(const Caller *caller, const HeapGraph *heap, const Type *type)
{
    uint32_t count = 0;
    VEC_EACH (handle, caller->handles) {
        const ObjectState *state = state_of(heap, handle->pointer.object);
        count += handle->type == type && !handle->is_spent && state->is.is_live &&
                 state->top == handle->pointer.object;
    }
    return count;
}
