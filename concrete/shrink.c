/* Takes objects out of a failing input for as long as it still fails.
 *
 * Whatever pointed at the object takes over one of its pointers. A node of the same type may take
 * the one of the same field, which unlinks both ways at once. A replay says whether the `requires`
 * still holds and the fault still shows. */
#include "concrete/shrink.h"

#include <assert.h>

#include "concrete/run.h"

typedef struct {
    const Input *input;
    uint32_t object;
    const InputCell *heir; /* the pointer of the object that is preferred, or NULL */
    bool keeps_fields;     /* but a field that the object has too takes that */
} Removal;

static const Type *type_of(const Input *input, const InputCell *cell)
{
    const Cell *found = type_cell_at(input->objects.items[cell->object].type, cell->offset);
    return found && found->kind == CELL_POINTER ? found->type : NULL;
}

static Value replacement(Removal removal, const InputCell *holder, const Type *type)
{
    const Input *input = removal.input;
    bool is_alike =
        input->objects.items[holder->object].type == input->objects.items[removal.object].type;
    const InputCell *best = NULL;
    VEC_EACH (cell, input->cells) {
        if (cell->object != removal.object || !type || type_of(input, cell) != type)
            continue;
        if (removal.keeps_fields && is_alike && cell->offset == holder->offset)
            return cell->value;
        if (!best || cell == removal.heir)
            best = cell;
    }
    return best && removal.heir ? best->value : number_value(0);
}

static InputCell redirected(Removal removal, InputCell cell, const Type *type)
{
    if (cell.is_pointer && cell.value.object == removal.object)
        cell.value = replacement(removal, &cell, type);
    if (cell.is_pointer && cell.value.object == removal.object)
        cell.value = number_value(0);
    return cell;
}

/* The object keeps its number, as one that nothing knows of. */
static void copy_without(const Machine *replayer, Removal removal, Input *copy)
{
    Arena *arena = replayer->arena;
    const Input *input = removal.input;
    copy->objects.count = copy->cells.count = copy->arguments.count = 0;
    copy->events = input->events;
    VEC_EACH (object, input->objects)
        VEC_PUSH(arena, copy->objects, *object);
    assert(removal.object < copy->objects.count && copy->objects.items);
    copy->objects.items[removal.object] = input->objects.items[0];
    VEC_EACH (cell, input->cells)
        if (cell->object != removal.object)
            VEC_PUSH(arena, copy->cells, redirected(removal, *cell, type_of(input, cell)));
    for (uint32_t i = 0; i < input->arguments.count; i++)
        VEC_PUSH(arena, copy->arguments,
                 redirected(removal, input->arguments.items[i],
                            replayer->function->parameters.items[i]->type));
}

/* Plain data goes only once nothing points to it. */
static bool is_removable(const Input *input, uint32_t object)
{
    bool is_pointed_at = false;
    VEC_EACH (event, input->events)
        if (event->value.object == object || event->address.object == object)
            return false;
    VEC_EACH (cell, input->cells)
        is_pointed_at |= cell->value.object == object;
    VEC_EACH (argument, input->arguments)
        is_pointed_at |= argument->value.object == object;
    const Object *it = &input->objects.items[object];
    return it->origin == ORIGIN_ENTRY && (is_counted(it->type) || !is_pointed_at);
}

/* On success the replayer's input, `smaller`, is the one without the object. */
static bool fails_without(Machine *replayer, const Input *input, uint32_t object, Input *smaller)
{
    if (!is_removable(input, object))
        return false;
    for (uint32_t i = 0; i <= input->cells.count; i++) {
        const InputCell *cell = i < input->cells.count ? &input->cells.items[i] : NULL;
        if (cell && (cell->object != object || !cell->is_pointer))
            continue;
        for (int keeps_fields = 0; keeps_fields < 2; keeps_fields++) {
            copy_without(replayer, (Removal){input, object, cell, keeps_fields}, smaller);
            if (run_once(replayer) == ENDING_FAULT)
                return true;
        }
    }
    return false;
}

void shrink_input(Arena *arena, Machine *model, Input *input)
{
    Input smaller = {0};
    Machine *replayer = new_replayer(arena, model, &smaller);
    for (bool has_shrunk = true; has_shrunk;) {
        has_shrunk = false;
        for (uint32_t object = input->objects.count; object-- > 0;) {
            if (!fails_without(replayer, input, object, &smaller))
                continue;
            Input larger = *input;
            *input = smaller;
            smaller = larger;
            has_shrunk = true;
        }
    }
    model->steps += replayer->steps;
}
