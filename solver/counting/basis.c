/* Branching can follow the solutions of an equation for ever without meeting an integer. So the
 * unknowns are changed, by Euclid's algorithm, until each equation has one unknown at most that no
 * earlier one has fixed. Each step is a bijection of the integer points, so the query says the same
 * whether or not the equations hold. */
#include "solver/counting/state.h"

static bool is_fixed(const Map *fixed, Unknown unknown)
{
    return map_get(fixed, &unknown, sizeof unknown) != MAP_ABSENT;
}

/* The monomial with the least coefficient among those that are not fixed, or NULL. */
static const Monomial *find_pivot(LinearSum sum, const Map *fixed)
{
    const Monomial *least = NULL;
    VEC_EACH (monomial, sum.monomials)
        if (!is_fixed(fixed, monomial->variable) &&
            (!least || wide_magnitude(monomial->coefficient) < wide_magnitude(least->coefficient)))
            least = monomial;
    return least;
}

/* Writes `unknown + shift` for the unknown everywhere. */
static void shift_unknown(Reduction *reduction, Unknown unknown, LinearSum shift)
{
    VEC_EACH (term, reduction->used) {
        TermImage *image = image_in(reduction, *term);
        Monomials before = image->sum.monomials;
        watchdog_count(before.count);
        VEC_EACH (monomial, before)
            if (monomial->variable == unknown)
                image->sum = sum_combine(reduction, image->sum, monomial->coefficient, shift);
    }
}

/* Says whether more steps are needed. */
static bool take_step(Reduction *reduction, SmtTerm equation, Map *fixed)
{
    const SmtTerms *terms = reduction->terms;
    LinearSum sum =
        sum_combine(reduction, image_in(reduction, term_operand(terms, equation, 0))->sum, -1,
                    image_in(reduction, term_operand(terms, equation, 1))->sum);
    const Monomial *pivot = find_pivot(sum, fixed);
    LinearSum shift = {0};
    if (!pivot)
        return false;
    VEC_EACH (monomial, sum.monomials)
        if (monomial != pivot && !is_fixed(fixed, monomial->variable))
            VEC_PUSH(reduction->arena, shift.monomials,
                     (Monomial){monomial->variable, -(monomial->coefficient / pivot->coefficient)});
    if (shift.monomials.count == 0)
        map_put(reduction->arena, fixed, &pivot->variable, sizeof pivot->variable, 0);
    else
        shift_unknown(reduction, pivot->variable, shift);
    return shift.monomials.count > 0;
}

void change_basis(Reduction *reduction)
{
    Map fixed = {0};
    VEC_EACH (equation, reduction->equations)
        for (bool goes_on = true; goes_on && !reduction->why_not;)
            goes_on = take_step(reduction, *equation, &fixed);
}
