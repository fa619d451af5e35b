/* Finds integers that meet a chain of comparisons, as those of the keys in a sorted list.
 *
 * One side of the new comparison stays, and whatever is in the way of the other is pushed along
 * with it. If that comes round to the side that stays, the comparisons form a cycle. */
#include "concrete/ordering.h"

#include "concrete/number.h"

enum { MOST_PASSES = 24 };

typedef struct {
    Machine *machine;
    Operator less; /* signed or unsigned */
    bool upwards;
    bool is_forced; /* no push so far had an alternative */
    Value anchor;
    Ordering outcome;
} Pusher;

static bool is_side(const Machine *machine, const NumberTerm *comparison, Value side)
{
    if (side.object != TERM)
        return true;
    const NumberTerm *term = &machine->terms.items[side.number];
    return term->kind == TERM_INPUT && term->width == comparison->operand_width;
}

static bool is_plain_comparison(const Pusher *pusher, const NumberTerm *term)
{
    return term->kind == TERM_OPERATOR && (term->op == OPERATOR_EQ || term->op == pusher->less) &&
           is_side(pusher->machine, term, term->a) && is_side(pusher->machine, term, term->b);
}

static bool is_less(const Pusher *pusher, uint32_t width, uint64_t a, uint64_t b)
{
    return pusher->less == OPERATOR_SLT ? sign_extend(width, a) < sign_extend(width, b) : a < b;
}

/* Puts `side` level with `mark`, or just past it. Says whether it could. */
static bool move(Pusher *pusher, Value side, uint64_t mark, bool past)
{
    Machine *machine = pusher->machine;
    if (same_value(side, pusher->anchor) && side.object == TERM && pusher->is_forced)
        pusher->outcome = ORDERING_IMPOSSIBLE;
    if (side.object != TERM || same_value(side, pusher->anchor))
        return false;
    NumberTerm *input = &machine->terms.items[side.number];
    uint64_t value = truncate_to(input->width, pusher->upwards ? mark + past : mark - past);
    if (past && is_less(pusher, input->width, mark, value) != pusher->upwards)
        return false;
    VEC_PUSH(machine->arena, machine->shifts, (Shift){(uint32_t)side.number, input->value});
    input->value = value;
    return true;
}

/* Meets the constraint if it is broken. Says whether it could. */
static bool push(Pusher *pusher, const Constraint *constraint)
{
    const NumberTerm *term = &pusher->machine->terms.items[constraint->term];
    if (!is_plain_comparison(pusher, term))
        return true;
    uint64_t a = witness_of(pusher->machine, term->a), b = witness_of(pusher->machine, term->b);
    bool is_equality = term->op == OPERATOR_EQ,
         a_is_less = is_less(pusher, term->operand_width, a, b);
    if ((is_equality ? a == b : a_is_less) == constraint->truth)
        return true;
    bool moves_a = a_is_less == pusher->upwards;
    if (is_equality && !constraint->truth) {
        pusher->is_forced = false;
        moves_a = !same_value(term->a, pusher->anchor);
    } else if (!is_equality) {
        moves_a = constraint->truth != pusher->upwards;
    }
    if (pusher->machine->shifts.count == 0)
        pusher->anchor = moves_a ? term->b : term->a;
    return move(pusher, moves_a ? term->a : term->b, moves_a ? b : a,
                is_equality != constraint->truth);
}

static Ordering push_all(Pusher pusher)
{
    Machine *machine = pusher.machine;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        uint32_t shifts = machine->shifts.count;
        machine->steps += machine->constraints.count / 3;
        for (uint32_t i = machine->constraints.count; i-- > 0;)
            if (!push(&pusher, &machine->constraints.items[i]))
                return pusher.outcome;
        if (machine->shifts.count == shifts)
            return ORDERING_FOUND;
    }
    return ORDERING_UNKNOWN;
}

void undo_ordering(Machine *machine)
{
    while (machine->shifts.count > 0) {
        Shift shift = VEC_POP(machine->shifts);
        machine->terms.items[shift.input].value = shift.before;
    }
}

Ordering find_ordering(Machine *machine)
{
    const NumberTerm *last = &machine->terms.items[VEC_LAST(machine->constraints).term];
    Pusher pusher = {.machine = machine,
                     .less = last->op == OPERATOR_ULT ? OPERATOR_ULT : OPERATOR_SLT,
                     .is_forced = true,
                     .outcome = ORDERING_UNKNOWN};
    machine->shifts.count = 0;
    if (!is_plain_comparison(&pusher, last))
        return ORDERING_UNKNOWN;
    Ordering outcome = ORDERING_UNKNOWN;
    for (int way = 0; way < 2 && outcome == ORDERING_UNKNOWN; way++) {
        pusher.upwards = way == 0;
        outcome = push_all(pusher);
        if (outcome != ORDERING_FOUND)
            undo_ordering(machine);
    }
    return outcome;
}
