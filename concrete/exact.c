/* An integer that is far from overflowing stays a term of 64 bits, so that the search can still
 * choose it to suit a comparison. Any other is fixed at its present value and computed in 128. */
#include "concrete/exact.h"

#include "concrete/number.h"
#include "program/expr.h"
#include "support/wide.h"

enum { SMALL_BITS = 40, MOST_BITS = 62 };

typedef struct {
    Value term;    /* if `bits` is not 0 */
    uint32_t bits; /* its absolute value is at most 2^bits */
    Wide known;    /* otherwise */
} Exact;

static Exact known(Wide number)
{
    return (Exact){.known = number};
}

static Wide fixed(Machine *machine, Exact a)
{
    return a.bits ? (int64_t)fix_number(machine, a.term, 0) : a.known;
}

static uint32_t bits_needed(Exact a)
{
    uint32_t bits = a.bits;
    while (!a.bits && bits <= MOST_BITS && (a.known < 0 ? -a.known : a.known) >> bits != 0)
        bits++;
    return bits;
}

static Value as_word(Exact a)
{
    return a.bits ? a.term : number_value((uint64_t)a.known);
}

static Exact from_word(Machine *machine, Value word, uint32_t width, bool is_signed)
{
    Operator extension = is_signed ? OPERATOR_SEXT : OPERATOR_ZEXT;
    if (width < 64)
        word = apply_operator(machine, extension, (Widths){width, 64}, word, number_value(0));
    if (word.object == TERM && width < 64)
        return (Exact){word, width, 0};
    Value limit = number_value(UINT64_C(1) << SMALL_BITS);
    Value least = number_value((uint64_t)-limit.number);
    if (word.object == TERM &&
        (decide_comparison(machine, OPERATOR_ULT, 64, word, limit, WANT_EITHER) ||
         (is_signed && decide_comparison(machine, OPERATOR_ULT, 64, least, word, WANT_EITHER))))
        return (Exact){word, SMALL_BITS, 0};
    uint64_t number = fix_number(machine, word, 0);
    return is_signed ? known((int64_t)number) : known(number);
}

static Wide compute(Operator operation, Wide a, Wide b)
{
    switch (operation) {
    case OPERATOR_ADD:
        return a + b;
    case OPERATOR_SUB:
        return a - b;
    case OPERATOR_MUL:
        return a * b;
    case OPERATOR_SDIV:
        return a / b;
    default:
        return a % b;
    }
}

static Exact operate(Machine *machine, Operator operation, Exact a, Exact b)
{
    uint32_t x = bits_needed(a), y = bits_needed(b);
    uint32_t bits = operation == OPERATOR_MUL ? x + y : (x > y ? x : y) + 1;
    if ((a.bits || b.bits) && bits <= MOST_BITS)
        return (Exact){apply_operator(machine, operation, (Widths){64, 64}, as_word(a), as_word(b)),
                       bits, 0};
    Wide left = fixed(machine, a), right = fixed(machine, b);
    if (right == 0 && operation > OPERATOR_MUL)
        end_run(machine, ENDING_ABANDONED);
    return known(compute(operation, left, right));
}

static bool is_conversion(const Expr *expr)
{
    return expr->kind == EXPR_OPERATOR && !expr->b;
}

/* An operand whose conversion from C's integer has been put off. */
typedef struct {
    Exact exact;
    Value word;
    uint32_t width; /* 0 once it is `exact` */
    bool is_signed;
} Unconverted;

static Exact evaluate_exact(Evaluator *evaluator, const Expr *expr);

static Unconverted evaluate_operand(Evaluator *evaluator, const Expr *expr)
{
    if (!is_conversion(expr))
        return (Unconverted){.exact = evaluate_exact(evaluator, expr)};
    return (Unconverted){.word = evaluate_scalar(evaluator, expr->a),
                         .width = expr_width(expr->a),
                         .is_signed = expr->operator== OPERATOR_SEXT };
}

static Exact converted(Machine *machine, Unconverted a)
{
    return a.width ? from_word(machine, a.word, a.width, a.is_signed) : a.exact;
}

static Exact evaluate_exact(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    if (is_conversion(expr))
        return converted(machine, evaluate_operand(evaluator, expr));
    if (expr->kind != EXPR_OPERATOR)
        return from_word(machine, evaluate_scalar(evaluator, expr), 64, true);
    Exact a = evaluate_exact(evaluator, expr->a), b = evaluate_exact(evaluator, expr->b);
    return evaluator->unreadable ? known(0) : operate(machine, expr->operator, a, b);
}

Value evaluate_exact_operator(Evaluator *evaluator, const Expr *expr)
{
    Machine *machine = evaluator->machine;
    Exact value = evaluate_exact(evaluator, expr_is_exact(expr) ? expr : expr->a);
    if (expr_is_exact(expr) && !value.bits && value.known != (int64_t)value.known)
        end_run(machine, ENDING_ABANDONED);
    if (expr_width(expr) >= 64)
        return as_word(value);
    return apply_operator(machine, OPERATOR_TRUNC, (Widths){64, expr_width(expr)}, as_word(value),
                          number_value(0));
}

/* Whether `number` is known, and is a value of the word's type. If so it becomes such a word. */
static bool narrow_to(Unconverted *number, Unconverted word)
{
    if (!word.width || number->width || number->exact.bits)
        return false;
    uint64_t bits = truncate_to(word.width, (uint64_t)number->exact.known);
    number->word = number_value(bits);
    return number->exact.known == (word.is_signed ? (Wide)sign_extend(word.width, bits) : bits);
}

bool compare_exactly(Evaluator *evaluator, const Expr *comparison, Want want)
{
    Machine *machine = evaluator->machine;
    Operator relation = comparison->operator;
    Unconverted a = evaluate_operand(evaluator, comparison->a);
    Unconverted b = evaluate_operand(evaluator, comparison->b);
    if (evaluator->unreadable)
        return false;
    /* A count field is simply given the value of the count. */
    if (narrow_to(&a, b) || narrow_to(&b, a)) {
        if (!a.is_signed && !b.is_signed && relation >= OPERATOR_SLT)
            relation = relation == OPERATOR_SLT ? OPERATOR_ULT : OPERATOR_ULE;
        return decide_comparison(machine, relation, a.width + b.width, a.word, b.word, want);
    }
    Exact x = converted(machine, a), y = converted(machine, b);
    if (bits_needed(x) > MOST_BITS || bits_needed(y) > MOST_BITS) {
        Wide left = fixed(machine, x), right = fixed(machine, y);
        x = known(left > right);
        y = known(right > left);
    }
    return decide_comparison(machine, relation, 64, as_word(x), as_word(y), want);
}
