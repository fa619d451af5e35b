/* Quantities are the integers that the loop changes, and then the sizes that it may. */
#include "abstraction/infer/balances.h"

#include <string.h>

#include "program/expr.h"
#include "solver/arithmetic/linear.h"

enum { MAX_COUNTERS = 4, MAX_QUANTITIES = 12, MAX_DRIFT = 32 };

typedef struct Balance {
    int64_t coefficients[MAX_QUANTITIES];
    uint32_t counters; /* a bit for each of those in it */
    bool is_equation;
} Balance;

typedef struct {
    Terms *terms;
    const Type *exact;
    Exprs exprs;
    uint32_t counter_count;
} Quantities;

static void add_size(Quantities *quantities, const Expr *set)
{
    Arena *arena = quantities->terms->arena;
    const Expr *size =
        expr_new(arena, (Expr){.kind = EXPR_CARD, .type = quantities->exact, .a = set});
    VEC_EACH (known, quantities->exprs)
        if (expr_equal(*known, size))
            return;
    if (quantities->exprs.count < MAX_QUANTITIES)
        VEC_PUSH(arena, quantities->exprs, size);
}

static bool is_counted_link(const Terms *terms, const Link *link)
{
    VEC_EACH (part, terms->body->contract_parts)
        if (((*part)->kind == EXPR_NODES || (*part)->kind == EXPR_SEGMENT) &&
            link_equal((*part)->link, link))
            return true;
    return false;
}

static bool is_root_for(NamedTerm term, const Link *link)
{
    return term.expr->type->target == link->node && !term.is_earlier &&
           (term.expr->kind != EXPR_OFFSET || term.expr->number >= 0);
}

/* What lies ahead of a pointer. On a ring that is everything, so there it is what lies between. */
static void add_sizes_from(Quantities *quantities, NamedTerm from, const Link *link)
{
    const Terms *terms = quantities->terms;
    bool changes = from.changes || loop_changes_link(terms, link);
    if (changes)
        add_size(quantities, expr_shape(terms->arena, EXPR_NODES, from.expr, NULL, link));
    VEC_EACH (to, terms->pointers)
        if (terms->body->has_rings && from.changes && !to->changes &&
            to->expr->type->target == link->node)
            add_size(quantities, expr_shape(terms->arena, EXPR_SEGMENT, from.expr, to->expr, link));
}

/* Whether the loop reads that field of a node. */
static bool loop_follows(const Terms *terms, const Type *node, int64_t field)
{
    const Body *body = terms->body;
    for (ValueId id = 0; id < body->function->values.count; id++) {
        const Instruction *value = &body->function->values.items[id];
        if (value->opcode == OP_LOAD && terms->loop->contains[body->loops.block_of[id]] &&
            cell_is_among(terms, &body->targets[value->operands.items[0]].places, node,
                          type_cell_at(node, field)))
            return true;
    }
    return false;
}

/* A walk back along a doubly linked list has the nodes before it ahead. */
static void add_sizes_behind(Quantities *quantities, const Expr *dlist)
{
    const Terms *terms = quantities->terms;
    const Link *back = link_new(terms->arena, dlist->link->node, dlist->number);
    if (loop_changes_link(terms, back) || !loop_follows(terms, back->node, dlist->number))
        return;
    VEC_EACH (term, terms->pointers)
        if (term->changes && is_root_for(*term, back))
            add_size(quantities, expr_shape(terms->arena, EXPR_NODES, term->expr, NULL, back));
}

static void find_quantities(Quantities *quantities)
{
    const Terms *terms = quantities->terms;
    VEC_EACH (term, terms->integers)
        if (term->changes && !term->expr->type->is_bool && quantities->exprs.count < MAX_COUNTERS)
            VEC_PUSH(terms->arena, quantities->exprs,
                     expr_convert(terms->arena, term->expr, quantities->exact));
    quantities->counter_count = quantities->exprs.count;
    VEC_EACH (link, terms->vocabulary->facts.links)
        VEC_EACH (term, terms->pointers)
            if (is_counted_link(terms, *link) && is_root_for(*term, *link) &&
                (term->changes || !term->is_bygone))
                add_sizes_from(quantities, *term, *link);
    VEC_EACH (part, terms->body->contract_parts)
        if ((*part)->kind == EXPR_DLIST)
            add_sizes_behind(quantities, *part);
}

static const Expr *sum_of(const Quantities *quantities, const Balance *balance)
{
    Arena *arena = quantities->terms->arena;
    const Expr *sum = NULL;
    for (uint32_t i = 0; i < quantities->exprs.count; i++) {
        const Expr *quantity = quantities->exprs.items[i];
        Operator operation = balance->coefficients[i] > 0 ? OPERATOR_ADD : OPERATOR_SUB;
        if (balance->coefficients[i] == 2 || balance->coefficients[i] == -2)
            quantity = expr_arithmetic(arena, OPERATOR_MUL,
                                       expr_constant(arena, quantities->exact, 2), quantity);
        if (balance->coefficients[i] != 0)
            sum = sum ? expr_arithmetic(arena, operation, sum, quantity) : quantity;
    }
    return sum;
}

static void add_seed(Quantities *quantities, Balance balance, const Expr *predicate)
{
    VEC_PUSH(quantities->terms->arena, quantities->terms->vocabulary->seeds, predicate);
    VEC_PUSH(quantities->terms->arena, quantities->terms->vocabulary->balances, balance);
}

static void add_balance(Quantities *quantities, Balance balance)
{
    Arena *arena = quantities->terms->arena;
    const Expr *now = sum_of(quantities, &balance), *then = expr_loop_entry(arena, now);
    if (balance.is_equation) {
        add_seed(quantities, balance, expr_compare(arena, OPERATOR_EQ, now, then));
    } else if (balance.counters != 0) {
        add_seed(quantities, balance, expr_compare(arena, OPERATOR_SLE, now, then));
        add_seed(quantities, balance, expr_compare(arena, OPERATOR_SLE, then, now));
    }
}

/* Each way to add `more` of the quantities from `first` on. The first of a sum is not negated. */
static void add_balances(Quantities *quantities, Balance balance, uint32_t first, uint32_t more)
{
    if (more == 0)
        add_balance(quantities, balance);
    for (uint32_t i = first; i < quantities->exprs.count && more > 0; i++) {
        Balance longer = balance;
        longer.counters |= (uint32_t)(i < quantities->counter_count) << i;
        for (int sign = 1; sign >= (first == 0 ? 1 : -1); sign -= 2) {
            longer.coefficients[i] = sign;
            add_balances(quantities, longer, i + 1, more - 1);
        }
    }
}

/* One quantity may move twice as fast as another. */
static void add_strides(Quantities *quantities)
{
    for (uint32_t slow = 0; slow < quantities->exprs.count; slow++) {
        for (uint32_t fast = 0; fast < quantities->exprs.count; fast++) {
            for (int sign = -1; sign <= 1 && fast != slow; sign += 2) {
                Balance balance = {.is_equation = true};
                balance.coefficients[slow] = slow < fast ? 2 : 2 * sign;
                balance.coefficients[fast] = slow < fast ? sign : 1;
                balance.counters =
                    (1U << slow | 1U << fast) & ((1U << quantities->counter_count) - 1);
                add_balance(quantities, balance);
            }
        }
    }
}

/* At a cut point, a counter in memory has often moved by a known amount since the entry. */
static void seed_drifts(Terms *terms, const Type *exact)
{
    Arena *arena = terms->arena;
    uint32_t counters = 0;
    VEC_EACH (term, terms->integers) {
        if (!term->changes || term->expr->kind != EXPR_LOAD || counters++ >= MAX_COUNTERS)
            continue;
        const Expr *now = expr_convert(arena, term->expr, exact);
        for (int64_t drift = -MAX_DRIFT; drift <= MAX_DRIFT; drift++)
            VEC_PUSH(arena, terms->vocabulary->seeds,
                     expr_compare(arena, OPERATOR_EQ, now,
                                  expr_arithmetic(arena, OPERATOR_ADD, expr_old(arena, now),
                                                  expr_constant(arena, exact, drift))));
    }
}

void seed_balances(Terms *terms)
{
    Quantities quantities = {.terms = terms};
    VEC_EACH (part, terms->body->contract_parts)
        if ((*part)->kind == EXPR_CARD)
            quantities.exact = (*part)->type;
    if (quantities.exact && terms->loop->is_cut_point)
        seed_drifts(terms, quantities.exact);
    if (!quantities.exact || terms->loop->is_cut_point)
        return;
    find_quantities(&quantities);
    for (uint32_t count = 1; count <= 3; count++)
        add_balances(&quantities, (Balance){.is_equation = true}, 0, count);
    add_strides(&quantities);
    for (uint32_t count = 1; count <= 2; count++)
        add_balances(&quantities, (Balance){.is_equation = false}, 0, count);
}

/* A row for each quantity, which is the first in it; or a row of zeros. */
typedef int64_t Echelon[MAX_QUANTITIES][MAX_QUANTITIES];

/* Says whether the sum is no combination of the rows, and then makes it one of them. */
static bool is_independent(Echelon rows, Balance sum)
{
    int64_t *row = sum.coefficients;
    for (uint32_t first = 0; first < MAX_QUANTITIES; first++) {
        int64_t factor = row[first], pivot = rows[first][first], common = 0;
        if (factor == 0)
            continue;
        if (pivot == 0) {
            memcpy(rows[first], row, sizeof rows[first]);
            return true;
        }
        for (uint32_t i = first; i < MAX_QUANTITIES; i++) {
            row[i] = row[i] * pivot - rows[first][i] * factor;
            common = greatest_common_divisor(row[i], common);
        }
        for (uint32_t i = first; i < MAX_QUANTITIES && common > 1; i++)
            row[i] /= common;
    }
    return false;
}

static bool breaks_proviso(const Vocabulary *vocabulary, uint32_t seed, const bool *is_false)
{
    VEC_EACH (proviso, vocabulary->provisos)
        if (proviso->seed == seed && is_false[proviso->other] != proviso->is_other_false)
            return true;
    return false;
}

Indices choose_seeds(Arena *arena, const Vocabulary *vocabulary, const bool *is_false)
{
    uint32_t first = vocabulary->seeds.count - vocabulary->balances.count, settled = 0;
    Echelon rows = {0};
    Indices chosen = {0};
    for (uint32_t seed = 0; seed < vocabulary->seeds.count; seed++) {
        const Balance *balance = seed < first ? NULL : &vocabulary->balances.items[seed - first];
        if (is_false[seed] || breaks_proviso(vocabulary, seed, is_false) ||
            (balance && (balance->is_equation ? !is_independent(rows, *balance)
                                              : !(balance->counters & ~settled))))
            continue;
        if (balance && balance->is_equation)
            settled |= balance->counters;
        VEC_PUSH(arena, chosen, seed);
    }
    return chosen;
}
