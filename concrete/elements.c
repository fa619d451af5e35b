/* An index or a bound that the input decides is fixed, at each small value in turn. So a run has
 * arrays of definite lengths, and what they hold is still chosen only when it is read. */
#include "concrete/elements.h"

#include "concrete/array.h"
#include "concrete/c_strings.h"
#include "concrete/choice.h"
#include "concrete/memory.h"
#include "concrete/number.h"
#include "concrete/overrun.h"
#include "concrete/pointer.h"

enum { VALUES_TRIED = 4, MAX_RANGE = 4096 };

static const Wish live_object = {.not_null = true, .not_dangling = true};

static int64_t fixed_integer(Evaluator *evaluator, const Expr *expr)
{
    Value number = evaluate_scalar(evaluator, expr);
    if (evaluator->unreadable)
        return 0;
    int64_t fixed = (int64_t)fix_number(evaluator->machine, number, VALUES_TRIED);
    if (fixed > UNBOUNDED_SIZE || fixed < -UNBOUNDED_SIZE)
        end_run(evaluator->machine, ENDING_ABANDONED);
    return fixed;
}

Value evaluate_index(Evaluator *evaluator, const Expr *index, bool is_said_valid)
{
    Machine *machine = evaluator->machine;
    Value array =
        settle(machine, evaluate_scalar(evaluator, index->a), is_said_valid ? &live_object : NULL);
    int64_t bytes;
    if (__builtin_mul_overflow(fixed_integer(evaluator, index->b), index->number, &bytes) ||
        bytes > UNBOUNDED_SIZE || bytes < -UNBOUNDED_SIZE)
        end_run(machine, ENDING_ABANDONED);
    if (evaluator->is_assumed && !evaluator->unreadable)
        (is_said_valid ? size_array : grow_array)(machine, array, index->type->target, bytes);
    return value_plus(array, bytes);
}

MemberSet evaluate_integers(Evaluator *evaluator, const Expr *range)
{
    Machine *machine = evaluator->machine;
    int64_t low = fixed_integer(evaluator, range->a), high = fixed_integer(evaluator, range->b);
    MemberSet numbers = {machine->members.count, 0};
    if (high - low >= MAX_RANGE)
        end_run(machine, ENDING_ABANDONED);
    for (int64_t i = low; i <= high && !evaluator->unreadable; i++, numbers.count++)
        VEC_PUSH(machine->arena, machine->members, number_value((uint64_t)i));
    return numbers;
}

/* Whether the object has been written since the time that the evaluator is at. */
static bool has_changed_since(const Evaluator *evaluator, const Object *object)
{
    const Machine *machine = evaluator->machine;
    return !is_live_at(object, machine->now) ||
           machine->writes.items[object->writes].time > evaluator->time;
}

/* Byte by byte, which forks at each byte that is still open. */
static int64_t length_then(Evaluator *evaluator, Value string, int64_t room)
{
    Machine *machine = evaluator->machine;
    for (int64_t i = 0; i < room; i++) {
        Value byte = read_memory(machine, value_plus(string, i), 1, false, evaluator->time);
        if (i == MAX_RANGE || is_opaque(machine, byte))
            end_run(machine, ENDING_ABANDONED);
        if (decide_comparison(machine, OPERATOR_EQ, 8, byte, number_value(0), WANT_EITHER))
            return i;
    }
    return room;
}

bool measure_string(Evaluator *evaluator, const Expr *expr, Value *length)
{
    Machine *machine = evaluator->machine;
    Value string = settle(machine, evaluate_scalar(evaluator, expr->a),
                          evaluator->is_assumed ? &live_object : NULL);
    if (evaluator->unreadable || !is_live_at(object_of(machine, string), evaluator->time))
        return false;
    int64_t room = array_room(machine, string);
    if (has_changed_since(evaluator, object_of(machine, string))) {
        *length = number_value((uint64_t)length_then(evaluator, string, room));
        return length->number < room;
    }
    *length = string_length(machine, string, room);
    if (is_opaque(machine, *length) || machine->program->pointer_size != 8)
        *length = number_value((uint64_t)length_then(evaluator, string, room));
    const Object *object = object_of(machine, string);
    if (room >= UNBOUNDED_SIZE / 2 && object->origin == ORIGIN_HEAP &&
        is_size_known(machine, object)) {
        Value size = object->size;
        Value end = apply_operator(machine, OPERATOR_ADD, (Widths){64, 64}, *length,
                                   number_value((uint64_t)string.number));
        return decide_comparison(machine, OPERATOR_ULT, 64, end, size, WANT_EITHER);
    }
    return room >= UNBOUNDED_SIZE / 2 ||
           decide_comparison(machine, OPERATOR_ULT, 64, *length, number_value((uint64_t)room),
                             WANT_EITHER);
}
