/* Each literal on the branch is a limit of the simplex. Literals of one form imply each other
 * directly; all other reasoning is by contradiction. Every lemma is a sum of inequalities. */
#include "solver/circuit/arithmetic.h"

#include "solver/arithmetic/simplex.h"

enum { NOT_IN_SIMPLEX = UINT32_MAX, MAX_BRANCHING_TERMS = 256 };

/* That a variable of the simplex is at most the limit. */
typedef struct {
    Wide limit;
    Literal literal;
    uint32_t variable;
} Threshold;

/* A limit as it was before a literal. */
typedef struct {
    Limit limit;
    uint32_t variable;
    LimitSide side;
} FormerLimit;

struct Arithmetic {
    Arena *arena;
    const Circuit *circuit;
    Kernel *kernel;
    uint32_t theory;
    Simplex *simplex;
    Indices of_unknowns, of_forms; /* their variables in the simplex */
    VEC(Monomials) definitions;    /* of those variables, in unknowns */
    VEC(Threshold) thresholds;
    Indices threshold_of;     /* by variable of the kernel */
    VEC(Indices) on_variable; /* the thresholds of each variable of the simplex */
    VEC(FormerLimit) trail;
    Contradiction contradiction;
    Literals clause;
};

/* Gives the kernel the clause, whose negated literals contradict each other with these factors. */
static bool imply(Arithmetic *self, const uint32_t *factors)
{
    uint32_t tag = recorder_tag_sum(self->circuit->recorder, factors, self->clause.count);
    return kernel_imply(self->kernel, self->clause.items, self->clause.count, tag);
}

/* Says whether the branch is still open. */
static bool imply_weaker(Arithmetic *self, const Threshold *threshold, Literal literal)
{
    bool is_upper = !literal_is_negated(literal);
    VEC_EACH (index, self->on_variable.items[threshold->variable]) {
        const Threshold *other = &self->thresholds.items[*index];
        Literal weaker = other->literal ^ !is_upper;
        if ((other->limit > threshold->limit) != is_upper ||
            kernel_value(self->kernel, weaker) == TRUTH_TRUE)
            continue;
        self->clause.count = 0;
        VEC_PUSH(self->arena, self->clause, weaker);
        VEC_PUSH(self->arena, self->clause, literal_not(literal));
        if (!imply(self, (uint32_t[]){1, 1}))
            return false;
    }
    return true;
}

static void assign(void *context, Literal literal)
{
    Arithmetic *self = context;
    const Threshold *threshold =
        &self->thresholds.items[self->threshold_of.items[literal_variable(literal)]];
    LimitSide side = literal_is_negated(literal) ? LIMIT_LOWER : LIMIT_UPPER;
    Limit former = simplex_limit(self->simplex, threshold->variable, side);
    Limit limit = {true, literal, threshold->limit + (side == LIMIT_LOWER)};
    VEC_PUSH(self->arena, self->trail, (FormerLimit){former, threshold->variable, side});
    if (former.is_set && (former.limit < limit.limit) == (side == LIMIT_UPPER))
        return;
    if (imply_weaker(self, threshold, literal))
        simplex_set_limit(self->simplex, threshold->variable, side, limit);
}

static void retract(void *context, Literal literal)
{
    Arithmetic *self = context;
    FormerLimit former = VEC_POP(self->trail);
    (void)literal;
    simplex_set_limit(self->simplex, former.variable, former.side, former.limit);
}

static void saturate(void *context)
{
    Arithmetic *self = context;
    SimplexAnswer answer = simplex_check(self->simplex, &self->contradiction);
    if (answer == SIMPLEX_OVERFLOW)
        kernel_give_up(self->kernel);
    if (answer != SIMPLEX_INFEASIBLE)
        return;
    self->clause.count = 0;
    VEC_EACH (reason, self->contradiction.reasons)
        VEC_PUSH(self->arena, self->clause, literal_not(*reason));
    imply(self, self->contradiction.factors.items);
}

Arithmetic *arithmetic_new(const Circuit *circuit, Kernel *kernel)
{
    Arena *arena = circuit->arena;
    Arithmetic *self = NEW(arena, Arithmetic);
    *self = (Arithmetic){arena, circuit, kernel, .simplex = simplex_new(arena)};
    self->theory = kernel_add_theory(kernel, (Theory){self, assign, retract, saturate, NULL});
    return self;
}

static uint32_t *entry_of(Arithmetic *self, Indices *list, uint32_t index)
{
    while (list->count <= index)
        VEC_PUSH(self->arena, *list, NOT_IN_SIMPLEX);
    return &list->items[index];
}

static uint32_t variable_of_form(Arithmetic *self, uint32_t form)
{
    uint32_t *known = entry_of(self, &self->of_forms, form);
    Monomials sum = {0};
    if (*known != NOT_IN_SIMPLEX)
        return *known;
    VEC_EACH (monomial, self->circuit->forms.items[form]) {
        uint32_t *variable = entry_of(self, &self->of_unknowns, monomial->variable);
        if (*variable == NOT_IN_SIMPLEX) {
            *variable = simplex_add_variable(self->simplex);
            VEC_PUSH(self->arena, self->definitions, (Monomials){0});
            VEC_PUSH(self->arena, VEC_LAST(self->definitions), (Monomial){monomial->variable, 1});
        }
        VEC_PUSH(self->arena, sum, (Monomial){*variable, monomial->coefficient});
    }
    assert(sum.count > 1 || (sum.count == 1 && sum.items[0].coefficient == 1));
    if (sum.count == 1)
        return *known = sum.items[0].variable;
    VEC_PUSH(self->arena, self->definitions, self->circuit->forms.items[form]);
    return *known = simplex_add_sum(self->simplex, sum.items, sum.count);
}

Literal arithmetic_literal(Arithmetic *self, const Gate *gate)
{
    Threshold threshold = {self->circuit->limits.items[gate->limit],
                           kernel_new_variable(self->kernel), variable_of_form(self, gate->form)};
    while (self->on_variable.count <= threshold.variable)
        VEC_PUSH(self->arena, self->on_variable, (Indices){0});
    VEC_PUSH(self->arena, self->on_variable.items[threshold.variable], self->thresholds.count);
    *entry_of(self, &self->threshold_of, literal_variable(threshold.literal)) =
        self->thresholds.count;
    VEC_PUSH(self->arena, self->thresholds, threshold);
    kernel_observe(self->kernel, self->theory, threshold.literal);
    return threshold.literal;
}

/* Says whether the coefficients stay small enough to be added up. */
static bool expand(const Arithmetic *self, Monomial part, Monomials *sum)
{
    VEC_EACH (monomial, self->definitions.items[part.variable]) {
        int64_t product = (int64_t)monomial->coefficient * part.coefficient;
        if (wide_magnitude(product) >= MAX_COEFFICIENT / MAX_BRANCHING_TERMS ||
            sum->count == MAX_BRANCHING_TERMS)
            return false;
        VEC_PUSH(self->arena, *sum, (Monomial){monomial->variable, (int32_t)product});
    }
    return true;
}

Monomials arithmetic_read_model(const Arithmetic *self, Wide *values, Wide *floor)
{
    Monomials of_variables = {0}, sum = {0};
    for (Unknown unknown = 0; unknown < self->of_unknowns.count; unknown++)
        if (self->of_unknowns.items[unknown] != NOT_IN_SIMPLEX)
            values[unknown] = simplex_value(self->simplex, self->of_unknowns.items[unknown]);
    if (!simplex_find_fraction(self->simplex, &of_variables, floor) ||
        wide_magnitude(*floor) >= MAX_LIMIT)
        return sum;
    VEC_EACH (part, of_variables) {
        if (expand(self, *part, &sum))
            continue;
        /* The first variable is a fraction by itself, and as the oldest such it is an unknown. */
        *floor = simplex_value(self->simplex, of_variables.items[0].variable);
        sum.count = wide_magnitude(*floor) < MAX_LIMIT;
        break;
    }
    return sum;
}
