/* Arithmetic, the building of terms, and tests on them. */
#include "concrete/number.h"

#include "concrete/choice.h"
#include "concrete/floating.h"
#include "concrete/witness.h"

static uint64_t divide(Operator op, uint32_t width, uint64_t a, uint64_t b)
{
    int64_t signed_a = sign_extend(width, a), signed_b = sign_extend(width, b);
    if (b == 0)
        return 0;
    if (op == OPERATOR_UDIV)
        return a / b;
    if (op == OPERATOR_UREM)
        return a % b;
    if (signed_b == -1)
        return op == OPERATOR_SDIV ? 0 - a : 0;
    return (uint64_t)(op == OPERATOR_SDIV ? signed_a / signed_b : signed_a % signed_b);
}

static uint64_t compute_untruncated(Operator op, uint32_t width, uint64_t a, uint64_t b)
{
    switch (op) {
    case OPERATOR_ADD:
        return a + b;
    case OPERATOR_SUB:
        return a - b;
    case OPERATOR_MUL:
        return a * b;
    case OPERATOR_AND:
        return a & b;
    case OPERATOR_OR:
        return a | b;
    case OPERATOR_XOR:
        return a ^ b;
    case OPERATOR_SHL:
        return a << (b & 63);
    case OPERATOR_LSHR:
        return a >> (b & 63);
    case OPERATOR_ASHR:
        return (uint64_t)(sign_extend(width, a) >> (b & 63));
    case OPERATOR_EQ:
        return a == b;
    case OPERATOR_NE:
        return a != b;
    case OPERATOR_ULT:
        return a < b;
    case OPERATOR_ULE:
        return a <= b;
    case OPERATOR_SLT:
        return sign_extend(width, a) < sign_extend(width, b);
    case OPERATOR_SLE:
        return sign_extend(width, a) <= sign_extend(width, b);
    case OPERATOR_SEXT:
        return (uint64_t)sign_extend(width, a);
    case OPERATOR_ZEXT:
    case OPERATOR_TRUNC:
        return a;
    default:
        return divide(op, width, a, b);
    }
}

uint64_t compute_operator(Operator op, Widths widths, uint64_t a, uint64_t b)
{
    return truncate_to(widths.result, compute_untruncated(op, widths.operand, a, b));
}

uint64_t compute_term(const Machine *machine, const NumberTerm *term)
{
    Widths widths = {term->operand_width, term->width};
    uint64_t a = witness_of(machine, term->a), b = witness_of(machine, term->b);
    if (term->kind == TERM_FLOAT)
        return float_compute(term->text, widths, a, b);
    return compute_operator(term->op, widths, a, b);
}

static NumberTerm *term_of(const Machine *machine, Value value)
{
    return &machine->terms.items[value.number];
}

static Value add_term(Machine *machine, const NumberTerm *term)
{
    VEC_PUSH(machine->arena, machine->terms, *term);
    return (Value){TERM, machine->terms.count - 1};
}

bool is_opaque(const Machine *machine, Value value)
{
    return value.object == TERM && term_of(machine, value)->is_opaque;
}

/* Equal terms are one, so that a test that is made again has its outcome already. That is
 * only a saving, so the many uses of a loop's bound are not all looked at. */
static Value share_term(Machine *machine, NumberTerm *term)
{
    NumberTerm *operand = term_of(machine, term->a.object == TERM ? term->a : term->b);
    enum { MOST_USES = 48 };
    uint32_t use = operand->last_use;
    for (uint32_t seen = 0; use && seen < MOST_USES; seen++) {
        const NumberTerm *old = &machine->terms.items[use];
        machine->steps++;
        if (old->op == term->op && old->text == term->text && old->width == term->width &&
            same_value(old->a, term->a) && same_value(old->b, term->b))
            return (Value){TERM, use};
        use = old->previous_use;
    }
    term->previous_use = operand->last_use;
    operand->last_use = machine->terms.count;
    term->is_opaque = is_opaque(machine, term->a) || is_opaque(machine, term->b);
    term->value = compute_term(machine, term);
    return add_term(machine, term);
}

static Value negate(Machine *machine, Value condition)
{
    return apply_operator(machine, OPERATOR_XOR, (Widths){1, 1}, condition, number_value(1));
}

/* The only comparisons among terms are = and <. */
static Value apply_to_terms(Machine *machine, Operator op, Widths widths, Value a, Value b)
{
    if (op == OPERATOR_NE)
        return negate(machine, apply_operator(machine, OPERATOR_EQ, widths, a, b));
    if (op == OPERATOR_ULE)
        return negate(machine, apply_operator(machine, OPERATOR_ULT, widths, b, a));
    if (op == OPERATOR_SLE)
        return negate(machine, apply_operator(machine, OPERATOR_SLT, widths, b, a));
    if (is_comparison(op) && same_value(a, b))
        return number_value(op == OPERATOR_EQ);
    bool swap = op == OPERATOR_EQ && b.object == TERM && (a.object != TERM || a.number < b.number);
    NumberTerm term = {.kind = TERM_OPERATOR,
                       .op = op,
                       .width = widths.result,
                       .operand_width = widths.operand,
                       .a = swap ? b : a,
                       .b = swap ? a : b};
    return share_term(machine, &term);
}

static bool is_defined(Machine *machine, Operator op, uint32_t width, Value a, Value b)
{
    if (is_opaque(machine, b))
        return op < OPERATOR_UDIV || op > OPERATOR_SREM;
    if (op >= OPERATOR_SHL && op <= OPERATOR_ASHR)
        return decide_comparison(machine, OPERATOR_ULT, width, b, number_value(width), WANT_TRUE);
    if (op < OPERATOR_UDIV || op > OPERATOR_SREM)
        return true;
    bool overflows = (op == OPERATOR_SDIV || op == OPERATOR_SREM) &&
                     same_value(a, number_value(UINT64_C(1) << (width - 1))) &&
                     same_value(b, number_value(truncate_to(width, UINT64_MAX)));
    return !overflows &&
           decide_comparison(machine, OPERATOR_NE, width, b, number_value(0), WANT_TRUE);
}

Value apply_operator(Machine *machine, Operator op, Widths widths, Value a, Value b)
{
    if (!is_defined(machine, op, widths.operand, a, b))
        end_run(machine, ENDING_ABANDONED);
    if (a.object == TERM || b.object == TERM)
        return apply_to_terms(machine, op, widths, a, b);
    return number_value(compute_operator(op, widths, (uint64_t)a.number, (uint64_t)b.number));
}

Value apply_float(Machine *machine, const char *text, Widths widths, Value a, Value b)
{
    NumberTerm term = {.kind = TERM_FLOAT,
                       .text = text,
                       .width = widths.result,
                       .operand_width = widths.operand,
                       .a = a,
                       .b = b};
    if (a.object == TERM || b.object == TERM)
        return share_term(machine, &term);
    return number_value(compute_term(machine, &term));
}

Value new_input(Machine *machine, uint32_t width, const Type *type, bool is_of_entry)
{
    if (machine->input)
        return number_value(0);
    NumberTerm term = {.kind = TERM_INPUT,
                       .width = type && type->is_bool ? 1 : width,
                       .is_float = type && type->kind == TYPE_FLOAT,
                       .is_of_entry = is_of_entry};
    /* The run before made the same terms up to here, and left the witness in them. */
    if (is_retracing(machine))
        term.value = machine->terms.items[machine->terms.count].value;
    else if (machine->chooser.varies_numbers)
        term.value = random_number(machine, &term);
    return add_term(machine, &term);
}

Value new_opaque(Machine *machine, uint32_t width)
{
    if (machine->guesses_opaque)
        return new_input(machine, width, NULL, false);
    return add_term(machine, &(NumberTerm){.kind = TERM_OPAQUE, .width = width, .is_opaque = true});
}

Value new_fragment(Machine *machine, Value pointer, int64_t first, uint32_t width)
{
    return add_term(machine, &(NumberTerm){.kind = TERM_OPAQUE,
                                           .width = width,
                                           .a = pointer,
                                           .b = number_value((uint64_t)first),
                                           .is_opaque = true,
                                           .is_fragment = true});
}

static const NumberTerm *uncast(const Machine *machine, Value value)
{
    const NumberTerm *term = term_of(machine, value);
    while (term->kind == TERM_OPERATOR && term->op >= OPERATOR_ZEXT)
        term = term_of(machine, term->a);
    return term;
}

bool is_plain_input(const Machine *machine, Value value)
{
    return value.object == TERM && uncast(machine, value)->kind == TERM_INPUT;
}

/* There are only so many such tests on a finite heap, so they cannot keep a loop going. */
static bool compares_entry_data(const Machine *machine, const NumberTerm *term)
{
    return term->kind != TERM_INPUT && term->a.object == TERM && term->b.object == TERM &&
           uncast(machine, term->a)->is_of_entry && uncast(machine, term->b)->is_of_entry;
}

static bool decide_term(Machine *machine, uint32_t index, Want want, const Instruction *site)
{
    NumberTerm *term = &machine->terms.items[index];
    if (term->is_opaque)
        end_run(machine, ENDING_ABANDONED);
    if (term->is_decided)
        return term->value;
    if (site && want == WANT_EITHER && !compares_entry_data(machine, term))
        count_turn(machine, site);
    if (site && machine->steps > machine->bounds.steps)
        end_run(machine, ENDING_CUT);
    bool at_random = machine->chooser.strategy == CHOOSE_AT_RANDOM;
    bool truth = want == WANT_EITHER ? term->value : want == WANT_TRUE;
    if (want == WANT_EITHER && at_random && by_chance(machine, machine->chooser.temper.flip))
        truth = !truth;
    term->is_decided = true;
    VEC_PUSH(machine->arena, machine->constraints, (Constraint){index, truth});
    if (truth != term->value && !repair_witness(machine))
        VEC_LAST(machine->constraints).truth = !truth;
    if (want == WANT_EITHER && machine->chooser.strategy == CHOOSE_IN_TURN)
        choose_constraint(machine);
    return term->value;
}

static bool is_negation(const NumberTerm *term)
{
    return term->kind == TERM_OPERATOR && term->op == OPERATOR_XOR &&
           same_value(term->b, number_value(1));
}

bool decide_condition(Machine *machine, Value condition, Want want, const Instruction *site)
{
    if (condition.object != TERM)
        return condition.number != 0;
    const NumberTerm *term = term_of(machine, condition);
    if (is_negation(term))
        return !decide_condition(machine, term->a, want_opposite(want), site);
    return decide_term(machine, (uint32_t)condition.number, want, site);
}

bool decide_comparison(Machine *machine, Operator op, uint32_t width, Value a, Value b, Want want)
{
    return decide_condition(machine, apply_operator(machine, op, (Widths){width, 1}, a, b), want,
                            NULL);
}

/* Moves the witness so that the condition is `truth`, if the constraints allow it. */
static bool lean(Machine *machine, Value condition, bool truth)
{
    const NumberTerm *term = term_of(machine, condition);
    if (is_negation(term))
        return lean(machine, term->a, !truth);
    if (term->value == truth || term->is_decided || term->is_opaque)
        return true;
    VEC_PUSH(machine->arena, machine->constraints, (Constraint){(uint32_t)condition.number, truth});
    bool is_possible = repair_witness(machine);
    machine->constraints.count--;
    return is_possible;
}

bool decide_safety(Machine *machine, Operator op, uint32_t width, Value a, Value b)
{
    Value condition = apply_operator(machine, op, (Widths){width, 1}, a, b);
    if (machine->guesses_opaque)
        return decide_condition(machine, condition, WANT_TRUE, NULL);
    bool is_new = condition.object == TERM && machine->chooser.strategy == CHOOSE_IN_TURN &&
                  !is_retracing(machine);
    bool may_fail = !is_new || lean(machine, condition, false);
    bool is_safe = decide_condition(machine, condition, WANT_EITHER, NULL);
    if (!may_fail)
        close_choice(machine);
    return is_safe;
}

uint64_t fix_number(Machine *machine, Value value, uint32_t tries)
{
    if (value.object != TERM)
        return (uint64_t)value.number;
    uint32_t width = term_of(machine, value)->width;
    for (uint64_t guess = 0; guess < tries && guess == truncate_to(width, guess); guess++)
        if (decide_comparison(machine, OPERATOR_EQ, width, value, number_value(guess), WANT_EITHER))
            return guess;
    uint64_t number = witness_of(machine, value);
    decide_comparison(machine, OPERATOR_EQ, width, value, number_value(number), WANT_TRUE);
    return number;
}
