/* The tableau is dense and has no fractions: a row says that `divisor` times its basic variable is
 * a sum over the columns. A column's variable is at a bound or at 0, so its value is an integer.
 * Pivots follow Bland's rule, which cannot cycle. */
#include "solver/arithmetic/simplex.h"

#include <assert.h>

#include "support/watchdog.h"

enum { NO_PLACE = UINT32_MAX, MAX_COLUMNS = 1 << 16 };

typedef struct {
    Limit limits[2];
    bool is_basic;
    uint32_t place; /* its row or its column */
} SimplexVariable;

typedef struct {
    uint32_t variable;
    Wide value;
} SimplexColumn;

typedef struct {
    uint32_t variable;
    int64_t divisor;
    VEC(int64_t) coefficients;
    Wide sum; /* under the columns' values */
} SimplexRow;

struct Simplex {
    Arena *arena;
    VEC(SimplexVariable) variables;
    VEC(SimplexColumn) columns;
    VEC(SimplexRow) rows;
    bool is_feasible, has_overflowed;
};

Simplex *simplex_new(Arena *arena)
{
    Simplex *simplex = NEW(arena, Simplex);
    simplex->arena = arena;
    return simplex;
}

uint32_t simplex_add_variable(Simplex *simplex)
{
    uint32_t variable = simplex->variables.count;
    VEC_PUSH(simplex->arena, simplex->variables,
             (SimplexVariable){.place = simplex->columns.count});
    VEC_PUSH(simplex->arena, simplex->columns, (SimplexColumn){variable, 0});
    VEC_EACH (row, simplex->rows)
        VEC_PUSH(simplex->arena, row->coefficients, 0);
    simplex->has_overflowed |= simplex->columns.count > MAX_COLUMNS;
    return variable;
}

/* Divides the row by what its numbers have in common, and finds its sum anew. */
static void reduce(Simplex *simplex, SimplexRow *row)
{
    int64_t common = row->divisor;
    for (uint32_t i = 0; i < row->coefficients.count && common > 1; i++)
        common = greatest_common_divisor(row->coefficients.items[i], common);
    row->divisor /= common;
    row->sum = 0;
    simplex->has_overflowed |= row->divisor > MAX_COEFFICIENT;
    for (uint32_t i = 0; i < row->coefficients.count; i++) {
        int64_t *coefficient = &row->coefficients.items[i];
        if (*coefficient == 0)
            continue;
        *coefficient /= common;
        simplex->has_overflowed |= wide_magnitude(*coefficient) > MAX_COEFFICIENT;
        if (!simplex->has_overflowed)
            row->sum += *coefficient * simplex->columns.items[i].value;
    }
}

/* Adds to the row's sum `factor` times the basic variable of another. */
static void add_multiple(Simplex *simplex, SimplexRow *row, int64_t factor, const SimplexRow *other)
{
    if (simplex->has_overflowed)
        return;
    row->divisor *= other->divisor;
    for (uint32_t i = 0; i < row->coefficients.count; i++)
        row->coefficients.items[i] =
            row->coefficients.items[i] * other->divisor + factor * other->coefficients.items[i];
    reduce(simplex, row);
}

uint32_t simplex_add_sum(Simplex *simplex, const Monomial *monomials, size_t count)
{
    SimplexRow row = {.variable = simplex->variables.count, .divisor = 1};
    assert(simplex->columns.count > 0);
    for (uint32_t i = 0; i < simplex->columns.count; i++)
        VEC_PUSH(simplex->arena, row.coefficients, 0);
    for (size_t i = 0; i < count && !simplex->has_overflowed; i++) {
        const SimplexVariable *part = &simplex->variables.items[monomials[i].variable];
        int64_t factor = monomials[i].coefficient * row.divisor;
        simplex->has_overflowed |= wide_magnitude(factor) > MAX_COEFFICIENT;
        if (part->is_basic) {
            add_multiple(simplex, &row, factor, &simplex->rows.items[part->place]);
        } else {
            row.coefficients.items[part->place] += factor;
            reduce(simplex, &row);
        }
    }
    VEC_PUSH(simplex->arena, simplex->variables,
             (SimplexVariable){.is_basic = true, .place = simplex->rows.count});
    VEC_PUSH(simplex->arena, simplex->rows, row);
    return row.variable;
}

Limit simplex_limit(const Simplex *simplex, uint32_t variable, LimitSide side)
{
    return simplex->variables.items[variable].limits[side];
}

static void move_column(Simplex *simplex, uint32_t column, Wide value)
{
    Wide change = value - simplex->columns.items[column].value;
    simplex->columns.items[column].value = value;
    VEC_EACH (row, simplex->rows)
        if (row->coefficients.items[column] != 0)
            row->sum += row->coefficients.items[column] * change;
}

/* Whether `sum / divisor` lies on the wrong side of the limit. */
static bool breaks(Limit limit, LimitSide side, Wide sum, int64_t divisor)
{
    return limit.is_set &&
           (side == LIMIT_UPPER ? sum > limit.limit * divisor : sum < limit.limit * divisor);
}

void simplex_set_limit(Simplex *simplex, uint32_t variable, LimitSide side, Limit limit)
{
    SimplexVariable *limited = &simplex->variables.items[variable];
    assert(wide_magnitude(limit.limit) <= MAX_LIMIT + 1);
    assert(!limit.is_set || !breaks(limited->limits[!side], !side, limit.limit, 1));
    limited->limits[side] = limit;
    if (simplex->has_overflowed)
        return;
    if (limited->is_basic) {
        const SimplexRow *row = &simplex->rows.items[limited->place];
        simplex->is_feasible &= !breaks(limit, side, row->sum, row->divisor);
    } else if (breaks(limit, side, simplex->columns.items[limited->place].value, 1)) {
        move_column(simplex, limited->place, limit.limit);
        simplex->is_feasible = false;
    }
}

/* The row's variable takes the column with the given value, and the column's variable the row. */
static void pivot(Simplex *simplex, SimplexRow *row, uint32_t column, Wide value)
{
    uint32_t leaving = row->variable, entering = simplex->columns.items[column].variable;
    int64_t element = row->coefficients.items[column];
    row->coefficients.items[column] = -row->divisor;
    row->divisor = element < 0 ? -element : element;
    VEC_EACH (coefficient, row->coefficients)
        *coefficient = element < 0 ? *coefficient : -*coefficient;
    row->variable = entering;
    simplex->columns.items[column] = (SimplexColumn){leaving, value};
    simplex->variables.items[entering].is_basic = true;
    simplex->variables.items[entering].place = (uint32_t)(row - simplex->rows.items);
    simplex->variables.items[leaving].is_basic = false;
    simplex->variables.items[leaving].place = column;
    reduce(simplex, row);
    VEC_EACH (other, simplex->rows) {
        int64_t factor = other->coefficients.items[column];
        if (other == row || factor == 0)
            continue;
        other->coefficients.items[column] = 0;
        add_multiple(simplex, other, factor, row);
    }
}

/* The row of the oldest variable that breaks a limit, or NULL. */
static SimplexRow *find_broken(Simplex *simplex, LimitSide *side)
{
    VEC_EACH (variable, simplex->variables) {
        SimplexRow *row = variable->is_basic ? &simplex->rows.items[variable->place] : NULL;
        for (*side = LIMIT_LOWER; row && *side <= LIMIT_UPPER; ++*side)
            if (breaks(variable->limits[*side], *side, row->sum, row->divisor))
                return row;
    }
    return NULL;
}

/* The limit towards which the column must move to mend that side of the row. */
static Limit limit_ahead(const Simplex *simplex, const SimplexRow *row, LimitSide side,
                         uint32_t column)
{
    return simplex_limit(simplex, simplex->columns.items[column].variable,
                         row->coefficients.items[column] > 0 ? !side : side);
}

static uint32_t find_movable(const Simplex *simplex, const SimplexRow *row, LimitSide side)
{
    const SimplexColumn *columns = simplex->columns.items;
    uint32_t oldest = NO_PLACE;
    for (uint32_t i = 0; i < simplex->columns.count; i++) {
        if (row->coefficients.items[i] == 0)
            continue;
        Limit ahead = limit_ahead(simplex, row, side, i);
        if ((!ahead.is_set || ahead.limit != columns[i].value) &&
            (oldest == NO_PLACE || columns[i].variable < columns[oldest].variable))
            oldest = i;
    }
    return oldest;
}

static void blame(Simplex *simplex, Contradiction *contradiction, Limit limit, int64_t factor)
{
    VEC_PUSH(simplex->arena, contradiction->reasons, limit.reason);
    VEC_PUSH(simplex->arena, contradiction->factors, (uint32_t)wide_magnitude(factor));
}

static void explain(Simplex *simplex, const SimplexRow *row, LimitSide side,
                    Contradiction *contradiction)
{
    contradiction->reasons.count = contradiction->factors.count = 0;
    blame(simplex, contradiction, simplex_limit(simplex, row->variable, side), row->divisor);
    for (uint32_t i = 0; i < simplex->columns.count; i++)
        if (row->coefficients.items[i] != 0)
            blame(simplex, contradiction, limit_ahead(simplex, row, side, i),
                  row->coefficients.items[i]);
}

SimplexAnswer simplex_check(Simplex *simplex, Contradiction *contradiction)
{
    while (!simplex->has_overflowed) {
        LimitSide side = LIMIT_LOWER;
        SimplexRow *row = simplex->is_feasible ? NULL : find_broken(simplex, &side);
        simplex->is_feasible = !row;
        if (!row)
            return SIMPLEX_FEASIBLE;
        uint32_t column = find_movable(simplex, row, side);
        if (column == NO_PLACE) {
            explain(simplex, row, side, contradiction);
            return SIMPLEX_INFEASIBLE;
        }
        watchdog_count(1 + simplex->rows.count / 8);
        pivot(simplex, row, column, simplex_limit(simplex, row->variable, side).limit);
    }
    return SIMPLEX_OVERFLOW;
}

Wide simplex_value(const Simplex *simplex, uint32_t variable)
{
    const SimplexVariable *asked = &simplex->variables.items[variable];
    if (!asked->is_basic)
        return simplex->columns.items[asked->place].value;
    const SimplexRow *row = &simplex->rows.items[asked->place];
    return row->divisor == 1 ? row->sum : wide_floor_quotient(row->sum, row->divisor);
}

static bool is_fixed(const Simplex *simplex, uint32_t column)
{
    const Limit *limits = simplex->variables.items[simplex->columns.items[column].variable].limits;
    return limits[0].is_set && limits[1].is_set && limits[0].limit == limits[1].limit;
}

/* The row's variable less its whole multiples of columns has the same fraction. A branch on that
 * cannot be escaped by moving those columns, as one on the variable alone could for ever. */
bool simplex_find_fraction(const Simplex *simplex, Monomials *sum, Wide *floor)
{
    const SimplexRow *oldest = NULL;
    VEC_EACH (row, simplex->rows)
        if (row->divisor > 1 && row->sum % row->divisor != 0 &&
            (!oldest || row->variable < oldest->variable))
            oldest = row;
    if (!oldest)
        return false;
    VEC_PUSH(simplex->arena, *sum, (Monomial){oldest->variable, 1});
    *floor = simplex_value(simplex, oldest->variable);
    for (uint32_t i = 0; i < simplex->columns.count; i++) {
        int64_t coefficient = oldest->coefficients.items[i];
        if (coefficient == 0 || coefficient % oldest->divisor != 0 || is_fixed(simplex, i))
            continue;
        int32_t multiple = (int32_t)(coefficient / oldest->divisor);
        VEC_PUSH(simplex->arena, *sum, (Monomial){simplex->columns.items[i].variable, -multiple});
        *floor -= multiple * simplex->columns.items[i].value;
    }
    return true;
}
