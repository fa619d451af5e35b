/* Finds integers for the input that lead along a path: its witness.
 *
 * A broken constraint is worked backwards through its term to values of single inputs that might
 * mend it. Whatever such a change breaks is then mended in the same way. */
#include "concrete/witness.h"

#include "concrete/choice.h"
#include "concrete/floating.h"
#include "concrete/ordering.h"

enum {
    MAX_PROPOSALS = 96,
    MAX_VISITS = 200,    /* of terms, for the proposals of one constraint */
    MAX_REPAIRS = 40,    /* of constraints, in one attempt */
    MAX_OWN_CHANGES = 4, /* of an input, to get round the constants that it is compared with */
};

typedef struct {
    uint32_t input;
    uint64_t value;
} InputChange;

typedef struct {
    Machine *machine;
    uint32_t count, visits;
    InputChange items[MAX_PROPOSALS];
} InputChanges;

typedef struct {
    Machine *machine;
    uint32_t end; /* no constraint is about a later term */
    uint32_t repairs;
} Repair;

static const NumberTerm *term_at(const Machine *machine, Value value)
{
    return &machine->terms.items[value.number];
}

static void set_input(Machine *machine, uint32_t input, uint64_t value, uint32_t end)
{
    NumberTerm *terms = machine->terms.items;
    terms[input].value = value;
    for (uint32_t i = input + 1; i < end; i++)
        if (terms[i].kind >= TERM_OPERATOR)
            terms[i].value = compute_term(machine, &terms[i]);
    machine->steps += 1 + (end - input) / 2;
}

static bool is_met(const Machine *machine, const Constraint *constraint)
{
    return machine->terms.items[constraint->term].value == constraint->truth;
}

static const Constraint *last_broken(const Machine *machine)
{
    for (uint32_t i = machine->constraints.count; i-- > 0;)
        if (!is_met(machine, &machine->constraints.items[i]))
            return &machine->constraints.items[i];
    return NULL;
}

static uint64_t as_input(const NumberTerm *input, int64_t number)
{
    bool is_small = number > -(1 << 20) && number < (1 << 20);
    if (input->is_float && is_small)
        return float_to_bits(input->width, (double)number);
    return truncate_to(input->width, (uint64_t)number);
}

static void add_proposal(InputChanges *proposals, Value input, uint64_t value)
{
    if (value == term_at(proposals->machine, input)->value || proposals->count == MAX_PROPOSALS)
        return;
    for (uint32_t i = 0; i < proposals->count; i++)
        if (proposals->items[i].input == input.number && proposals->items[i].value == value)
            return;
    proposals->items[proposals->count++] = (InputChange){(uint32_t)input.number, value};
}

static void propose(InputChanges *proposals, Value value, uint64_t target);

/* A number just beyond all that are compared, on the side that `step` says. */
static uint64_t beyond_all(const Machine *machine, int64_t step)
{
    int64_t extreme = 0;
    VEC_EACH (constraint, machine->constraints) {
        const NumberTerm *term = &machine->terms.items[constraint->term];
        if (term->kind != TERM_OPERATOR)
            continue;
        int64_t a = sign_extend(term->operand_width, witness_of(machine, term->a));
        int64_t b = sign_extend(term->operand_width, witness_of(machine, term->b));
        int64_t further = (a > b) == (step > 0) ? a : b;
        if ((further > extreme) == (step > 0))
            extreme = further;
    }
    return (uint64_t)extreme + (uint64_t)step;
}

static void propose_sides(InputChanges *proposals, const NumberTerm *term, bool truth,
                          uint64_t new_a, uint64_t new_b)
{
    Widths widths = {term->operand_width, 1};
    uint64_t a = witness_of(proposals->machine, term->a);
    uint64_t b = witness_of(proposals->machine, term->b);
    new_a = truncate_to(widths.operand, new_a);
    new_b = truncate_to(widths.operand, new_b);
    if (compute_operator(term->op, widths, new_a, b) == truth)
        propose(proposals, term->a, new_a);
    if (compute_operator(term->op, widths, a, new_b) == truth)
        propose(proposals, term->b, new_b);
}

static void propose_comparison(InputChanges *proposals, const NumberTerm *term, bool truth)
{
    uint64_t a = witness_of(proposals->machine, term->a);
    uint64_t b = witness_of(proposals->machine, term->b);
    propose_sides(proposals, term, truth, b, a);
    propose_sides(proposals, term, truth, b + 1, a + 1);
    propose_sides(proposals, term, truth, b - 1, a - 1);
    if (term->op != OPERATOR_EQ || !truth) {
        uint64_t above = beyond_all(proposals->machine, 1),
                 below = beyond_all(proposals->machine, -1);
        propose_sides(proposals, term, truth, above, above);
        propose_sides(proposals, term, truth, below, below);
    }
}

static void propose_float(InputChanges *proposals, const NumberTerm *term)
{
    uint32_t width = term->operand_width;
    if (term->width != 1)
        return;
    double a = float_from_bits(width, witness_of(proposals->machine, term->a));
    double b = float_from_bits(width, witness_of(proposals->machine, term->b));
    static const double steps[] = {0, 1, -1};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        propose(proposals, term->a, float_to_bits(width, b + steps[i]));
        propose(proposals, term->b, float_to_bits(width, a + steps[i]));
    }
}

/* Modulo 2^64, by Newton's method: each round doubles the bits that are right. */
static uint64_t inverse_of_odd(uint64_t odd)
{
    uint64_t inverse = odd;
    for (int round = 0; round < 5; round++)
        inverse *= 2 - odd * inverse;
    return inverse;
}

/* For an operator whose operands can be swapped: changes `side`, and leaves `other`. */
static void propose_commuted(InputChanges *proposals, Operator op, Value side, Value other,
                             uint64_t target)
{
    uint64_t own = witness_of(proposals->machine, side);
    uint64_t given = witness_of(proposals->machine, other);
    if (op == OPERATOR_ADD) {
        propose(proposals, side, target - given);
    } else if (op == OPERATOR_XOR) {
        propose(proposals, side, target ^ given);
    } else if (op == OPERATOR_MUL) {
        propose(proposals, side, given ? target / given : 1);
        propose(proposals, side, given ? target / given + 1 : 1);
        if (given % 2 == 1 && target % given != 0)
            propose(proposals, side, target * inverse_of_odd(given));
    } else if (op == OPERATOR_OR) {
        propose(proposals, side, (own & given) | (target & ~given));
    } else {
        propose(proposals, side, (own & ~given) | (target & given));
        propose(proposals, side, own ^ (given & (0 - given)));
    }
}

static void propose_operands(InputChanges *proposals, const NumberTerm *term, uint64_t target)
{
    uint64_t a = witness_of(proposals->machine, term->a);
    uint64_t b = witness_of(proposals->machine, term->b);
    uint32_t shift = b & 63;
    switch (term->op) {
    case OPERATOR_SUB:
        propose(proposals, term->a, target + b);
        propose(proposals, term->b, a - target);
        break;
    case OPERATOR_UDIV:
    case OPERATOR_SDIV:
        propose(proposals, term->a, target * b);
        break;
    case OPERATOR_SHL:
        propose(proposals, term->a, a ^ ((term->value ^ target) >> shift));
        break;
    case OPERATOR_LSHR:
    case OPERATOR_ASHR:
        propose(proposals, term->a, (target << shift) | truncate_to(shift, a));
        break;
    case OPERATOR_TRUNC:
        propose(proposals, term->a, a ^ term->value ^ target);
        break;
    case OPERATOR_UREM:
    case OPERATOR_SREM:
        propose(proposals, term->a, target);
        for (uint64_t rounds = 0; rounds < 3; rounds++)
            propose(proposals, term->a, a - term->value + target + rounds * b);
        break;
    case OPERATOR_ZEXT:
    case OPERATOR_SEXT:
        propose(proposals, term->a, target);
        break;
    default:
        propose_commuted(proposals, term->op, term->a, term->b, target);
        propose_commuted(proposals, term->op, term->b, term->a, target);
    }
}

/* Proposes inputs that might bring `value` to `target`. */
static void propose(InputChanges *proposals, Value value, uint64_t target)
{
    if (value.object != TERM || ++proposals->visits > MAX_VISITS)
        return;
    const NumberTerm *term = term_at(proposals->machine, value);
    target = truncate_to(term->width, target);
    if (target == term->value)
        return;
    if (term->kind == TERM_INPUT)
        add_proposal(proposals, value, target);
    else if (term->kind == TERM_FLOAT)
        propose_float(proposals, term);
    else if (is_comparison(term->op))
        propose_comparison(proposals, term, target);
    else
        propose_operands(proposals, term, target);
}

/* Where working backwards may not do: the numbers of the survey, and the extremes. */
static void propose_usual(InputChanges *proposals, Value value)
{
    if (value.object != TERM || ++proposals->visits > 2 * MAX_VISITS)
        return;
    const NumberTerm *term = term_at(proposals->machine, value);
    if (term->kind != TERM_INPUT) {
        propose_usual(proposals, term->a);
        propose_usual(proposals, term->b);
        return;
    }
    enum { MOST_NUMBERS = 28 };
    const Survey *survey = proposals->machine->survey;
    for (uint32_t i = 0; i < survey->numbers.count && i < MOST_NUMBERS; i++)
        add_proposal(proposals, value, as_input(term, survey->numbers.items[i]));
    if (!term->is_float) {
        add_proposal(proposals, value, truncate_to(term->width - 1, UINT64_MAX));
        add_proposal(proposals, value, UINT64_C(1) << (term->width - 1));
    }
}

static bool is_simple(const Machine *machine, const NumberTerm *term)
{
    return term->kind == TERM_INPUT ||
           (term->kind == TERM_OPERATOR &&
            (term->a.object != TERM || is_plain_input(machine, term->a)) &&
            (term->b.object != TERM || is_plain_input(machine, term->b)));
}

static bool mend(Repair *repair)
{
    Machine *machine = repair->machine;
    const Constraint *broken = last_broken(machine);
    if (!broken)
        return true;
    if (++repair->repairs > MAX_REPAIRS)
        return false;
    Value condition = {TERM, broken->term};
    const NumberTerm *term = term_at(machine, condition);
    InputChanges proposals;
    proposals.machine = machine;
    proposals.count = proposals.visits = 0;
    propose(&proposals, condition, broken->truth);
    if (repair->repairs == 1 && !is_simple(machine, term))
        propose_usual(&proposals, condition);
    uint32_t most_changes = term->a.object == TERM && term->b.object == TERM ? 1 : MAX_OWN_CHANGES;
    for (const InputChange *next = proposals.items; next < proposals.items + proposals.count;
         next++) {
        NumberTerm *input = &machine->terms.items[next->input];
        uint64_t before = input->value;
        if (input->changes >= most_changes)
            continue;
        set_input(machine, next->input, next->value, repair->end);
        input->changes++;
        bool mended = is_met(machine, broken) && mend(repair);
        input->changes--;
        if (mended)
            return true;
        set_input(machine, next->input, before, repair->end);
    }
    return false;
}

static void refresh_from(Machine *machine, uint32_t first)
{
    for (uint32_t i = first; i < machine->terms.count; i++)
        if (machine->terms.items[i].kind >= TERM_OPERATOR)
            machine->terms.items[i].value = compute_term(machine, &machine->terms.items[i]);
}

/* Where nothing can be worked backwards, as in a square or a checksum: one input of the last
 * constraint is tried at each small value. That is dear, so only some random runs do it. */
static bool sweep(const Repair *repair)
{
    enum { SWEPT_VALUES = 256 };
    Machine *machine = repair->machine;
    if (machine->chooser.strategy != CHOOSE_AT_RANDOM || !by_chance(machine, 1))
        return false;
    Value value = {TERM, VEC_LAST(machine->constraints).term};
    for (const NumberTerm *term; (term = term_at(machine, value))->kind != TERM_INPUT;)
        value = term->a.object != TERM || (term->b.object == TERM && by_chance(machine, 8))
                    ? term->b
                    : term->a;
    const NumberTerm *input = term_at(machine, value);
    uint64_t before = input->value;
    for (int64_t number = 0; number < SWEPT_VALUES; number++) {
        set_input(machine, (uint32_t)value.number, as_input(input, number), repair->end);
        if (!last_broken(machine))
            return true;
    }
    set_input(machine, (uint32_t)value.number, before, repair->end);
    return false;
}

/* Says whether the ordering that has been found meets the other constraints too. */
static bool adopt_ordering(Machine *machine)
{
    uint32_t first = machine->terms.count;
    VEC_EACH (shift, machine->shifts)
        first = shift->input < first ? shift->input : first;
    machine->steps += (machine->terms.count - first) / 2;
    refresh_from(machine, first);
    if (!last_broken(machine))
        return true;
    undo_ordering(machine);
    refresh_from(machine, first);
    return false;
}

bool repair_witness(Machine *machine)
{
    Ordering ordering = find_ordering(machine);
    if (ordering == ORDERING_IMPOSSIBLE)
        return false;
    if (ordering == ORDERING_FOUND && adopt_ordering(machine))
        return true;
    Repair repair = {.machine = machine};
    VEC_EACH (constraint, machine->constraints)
        if (constraint->term >= repair.end)
            repair.end = constraint->term + 1;
    bool is_exact = is_simple(machine, &machine->terms.items[VEC_LAST(machine->constraints).term]);
    if (mend(&repair) || (!is_exact && sweep(&repair))) {
        refresh_from(machine, repair.end);
        return true;
    }
    machine->missed_paths |= !is_exact;
    return false;
}

static void mark_what_matters(Machine *machine)
{
    NumberTerm *terms = machine->terms.items;
    for (uint32_t i = machine->terms.count; i-- > 0;) {
        terms[i].matters |= terms[i].is_decided;
        if (terms[i].matters && terms[i].a.object == TERM)
            terms[terms[i].a.number].matters = true;
        if (terms[i].matters && terms[i].b.object == TERM)
            terms[terms[i].b.number].matters = true;
    }
}

static void simplify_input(Machine *machine, uint32_t input)
{
    static const int64_t simplest[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, -1};
    const NumberTerm *term = &machine->terms.items[input];
    uint64_t before = term->value;
    size_t tries =
        term->width == 8 && before == 'a' ? 1 : COUNT_OF(simplest); /* a letter is plain enough */
    for (size_t i = 0; i < tries; i++) {
        set_input(machine, input, as_input(term, simplest[i]), machine->terms.count);
        if (!last_broken(machine))
            return;
    }
    set_input(machine, input, before, machine->terms.count);
}

void simplify_witness(Machine *machine)
{
    enum { ROUNDS = 3 };
    mark_what_matters(machine);
    for (int round = 0; round < ROUNDS; round++)
        for (uint32_t i = 0; i < machine->terms.count; i++)
            if (machine->terms.items[i].kind == TERM_INPUT && machine->terms.items[i].value != 0)
                simplify_input(machine, i);
}

uint64_t random_number(Machine *machine, const NumberTerm *input)
{
    const Survey *survey = machine->survey;
    uint32_t stretch = machine->chooser.temper.stretch;
    if (stretch && input->is_of_entry && input->width == 8)
        return ++machine->characters % (stretch + 1) ? 'a' : 0;
    if (stretch && input->is_of_entry && by_chance(machine, 12))
        return as_input(input, stretch);
    if (by_chance(machine, 10))
        return as_input(input, draw_below(machine, 5));
    return as_input(input, survey->numbers.items[draw_below(machine, survey->numbers.count)]);
}
