/* Evaluates \valid, \fresh and \freed.
 *
 * Asking may settle more of the input: an object may grow into the type that is asked for, and the
 * size of an allocation is then known to be enough or not. */
#include "concrete/status.h"

#include "concrete/memory.h"
#include "concrete/number.h"
#include "concrete/overrun.h"
#include "concrete/pointer.h"

/* The bytes of a type that no allocation of it may lack: all but a last array or union. */
static int64_t essential_size(const Type *type)
{
    const Cell *last = type->cells.count > 0 ? &VEC_LAST(type->cells) : NULL;
    int64_t size = !last ? 0 : last->offset + (last->kind == CELL_BYTES ? 0 : last->size);
    return size > 0 ? size : 1;
}

/* Of an allocation that may be too small without its size having wrapped. */
static bool has_room_for_one(Machine *machine, Value pointer, const Type *target, Want want)
{
    const Object *object = object_of(machine, pointer);
    if (object->origin != ORIGIN_HEAP || target->kind == TYPE_VOID ||
        !is_size_known(machine, object))
        return true;
    int64_t end = pointer.number + essential_size(target);
    return end <= object->least_size ||
           decide_comparison(machine, OPERATOR_ULE, 64, number_value((uint64_t)end), object->size,
                             want);
}

/* Whether C would let an object of another type serve as a `target`: as bytes, behind an opaque
 * handle, or by having the same fields at its start. */
static bool could_serve_as(const Machine *machine, Value pointer, const Type *target)
{
    if (object_of(machine, pointer)->is_miscast || room_at(machine, pointer) == 0)
        return false;
    VEC_EACH (cell, target->cells) {
        Value field = value_plus(pointer, cell->offset);
        if (cell->kind == CELL_BYTES
                ? cell->size < UNBOUNDED_SIZE && room_at(machine, field) < cell->size
                : !lands_on_cell(machine, field, cell->size, cell->kind == CELL_POINTER))
            return false;
    }
    return true;
}

static bool is_argument(const Expr *expr)
{
    return expr->kind == EXPR_PARAM ||
           (expr->kind == EXPR_OFFSET && expr->a->kind == EXPR_PARAM &&
            expr->a->type->target->kind == TYPE_VOID && expr->type->target->kind != TYPE_STRUCT);
}

/* An object of the input that is said to be whole must not grow into a container later. */
static bool is_whole(Machine *machine, Value pointer)
{
    Object *object = object_of(machine, pointer);
    bool is_on_heap = object->origin == ORIGIN_ENTRY || object->origin == ORIGIN_HEAP;
    object->is_said_whole |= is_on_heap && pointer.number == object->start;
    return is_on_heap && pointer.number == object->start;
}

bool has_status(Evaluator *evaluator, const Expr *expr, Value pointer, Want want)
{
    Machine *machine = evaluator->machine;
    Object *object = object_of(machine, pointer);
    bool is_live = is_live_at(object, evaluator->time);
    if (expr->kind == EXPR_FREED) {
        bool is_freed = !is_live && is_live_at(object, evaluator->frame->entered);
        object->is_said_freed |= is_freed;
        return is_freed;
    }
    if (expr->kind == EXPR_WHOLE && !is_whole(machine, pointer))
        return false;
    if (expr->kind == EXPR_FRESH &&
        (object->origin != ORIGIN_HEAP || object->born <= evaluator->frame->entered))
        return false;
    const Type *target = expr->a->type->target;
    bool is_valid = is_live && may_point_at(machine, pointer, target, want);
    if (is_live && !is_valid && target->kind == TYPE_INT && room_at(machine, pointer) == 0)
        machine->stray = pointer;
    /* Such an argument is not followed, but is no fault either. */
    if (is_live && !is_valid && machine->depth > 1 && !evaluator->is_assumed &&
        is_argument(expr->a) && could_serve_as(machine, pointer, target))
        end_run(machine, ENDING_ABANDONED);
    return is_valid && has_room_for_one(machine, pointer, target, want);
}
