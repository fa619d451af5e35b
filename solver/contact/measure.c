/* Exact linear programming, with a column for each point and a row for each comparison.
 *
 * Weights can be scaled at will, so "positive" and "heavier" may as well mean "by at least 1". Each
 * point of the draft weighs 1 and an extra; other points weigh only their extra. The simplex method
 * mends one negative extra or one violated row at a time. Only the rows that hold with equality are
 * in the basis, and only the points met so far are columns: if none of them can mend the fault, the
 * space is asked for a point that can.
 *
 * If it has none, some sum of rows is positive at no point (Farkas). With a strict row among them
 * that is a contradiction. Otherwise no model has a point where the sum is negative. */
#include "solver/contact/measure.h"

#include <assert.h>

#include "solver/contact/basis.h"
#include "solver/contact/form.h"
#include "solver/tuning.h"

enum { NONE = UINT32_MAX, SLACK = UINT32_MAX - 1 };

/* The term `more` outweighs `less` by at least `margin`, which the extras have to make up. */
typedef struct {
    Ref fact;
    Ref more, less; /* as Refs into `terms` */
    long margin;
} ComparisonRow;

typedef struct {
    Point point;
    uint32_t drafted; /* its number in the draft, or NONE */
} PointColumn;

struct ContactMeasure {
    Arena *arena;
    ContactDraft *draft;
    Refs terms; /* those that are compared, after the whole space */
    VEC(ComparisonRow) rows;
    VEC(PointColumn) columns;
    uint32_t counted; /* how many of the draft's points have their weight of 1 */

    Basis basis;
    uint32_t *tight; /* the basis's rows */
    uint32_t *basic; /* its columns; SLACK for that of a violated row */
    long *vector;
    mpz_ptr extras; /* of the basic columns, over the basis's denominator, as is the next */
    mpz_ptr totals; /* the extras that lie in each term */
    mpz_ptr form;   /* for each term, what a point gains by lying in it */
    mpz_ptr sum, best;

    /* For this many steps the worst fault is mended by the best gain. That is quick but may cycle,
     * so afterwards the oldest of each is taken (Bland's rule). */
    uint32_t patience;
};

/* A term as a Ref into `terms`, whose first is the complement of node 0. */
static Ref local_term(ContactMeasure *measure, Map *numbers, Ref term)
{
    watchdog_count(1);
    uint32_t node = literal_variable(term), number = map_get(numbers, &node, sizeof node);
    if (!node)
        return literal_not(term);
    if (number == MAP_ABSENT) {
        number = measure->terms.count;
        map_put(measure->arena, numbers, &node, sizeof node, number);
        VEC_PUSH(measure->arena, measure->terms, 2 * node);
    }
    return 2 * number + literal_is_negated(term);
}

ContactMeasure *measure_new(ContactDraft *draft, const Refs *comparisons)
{
    Arena *arena = draft->arena;
    ContactMeasure *measure = NEW(arena, ContactMeasure);
    *measure = (ContactMeasure){.arena = arena, .draft = draft};
    VEC_PUSH(arena, measure->terms, LITERAL_TRUE);
    Map numbers = {0};
    VEC_EACH (fact, *comparisons) {
        const ContactNode *atom = node_of(&draft->space->formula->formulas, *fact);
        Ref left = local_term(measure, &numbers, atom->left);
        Ref right = local_term(measure, &numbers, atom->right);
        VEC_PUSH(arena, measure->rows,
                 literal_is_negated(*fact) ? (ComparisonRow){*fact, right, left, 0}
                                           : (ComparisonRow){*fact, left, right, 1});
    }
    /* Tight rows are independent, so there are no more of them than terms. */
    uint32_t terms = measure->terms.count, rows = measure->rows.count;
    uint32_t capacity = (terms < rows ? terms : rows) + 1;
    measure->basis = basis_new(arena, capacity);
    measure->tight = NEW_ARRAY(arena, uint32_t, capacity);
    measure->basic = NEW_ARRAY(arena, uint32_t, capacity);
    measure->vector = NEW_ARRAY(arena, long, capacity);
    measure->extras = integers_new(arena, capacity);
    measure->totals = integers_new(arena, terms);
    measure->form = integers_new(arena, terms);
    measure->sum = integers_new(arena, 1);
    measure->best = integers_new(arena, 1);
    return measure;
}

static bool lies_in(const ContactMeasure *measure, Point point, Ref local)
{
    return point_in(point, measure->terms.items[literal_variable(local)]) !=
           literal_is_negated(local);
}

static long coefficient(const ContactMeasure *measure, const ComparisonRow *row, Point point)
{
    return (long)lies_in(measure, point, row->more) - lies_in(measure, point, row->less);
}

static const ComparisonRow *tight_row(const ContactMeasure *measure, uint32_t place)
{
    return &measure->rows.items[measure->tight[place]];
}

static Point basic_point(const ContactMeasure *measure, uint32_t place)
{
    return measure->columns.items[measure->basic[place]].point;
}

static void count_next_point(ContactMeasure *measure)
{
    watchdog_count(measure->rows.count);
    Point point = measure->draft->points.items[measure->counted];
    VEC_PUSH(measure->arena, measure->columns, (PointColumn){point, measure->counted++});
    VEC_EACH (row, measure->rows)
        row->margin -= coefficient(measure, row, point);
}

static void compute_extras(ContactMeasure *measure)
{
    Basis *basis = &measure->basis;
    for (uint32_t i = 0; i < basis->size; i++)
        measure->vector[i] = tight_row(measure, i)->margin;
    basis_solve(basis, measure->vector);
    for (uint32_t i = 0; i < basis->size; i++)
        mpz_swap(measure->extras + i, basis->image + i);
}

static bool is_worse(const ContactMeasure *measure, uint32_t place, uint32_t other)
{
    return measure->patience ? mpz_cmp(measure->extras + place, measure->extras + other) < 0
                             : measure->basic[place] < measure->basic[other];
}

/* The place of a basic column whose extra is negative. */
static uint32_t find_negative_extra(const ContactMeasure *measure)
{
    uint32_t found = NONE;
    for (uint32_t i = 0; i < measure->basis.size; i++)
        if (mpz_sgn(measure->extras + i) < 0 && (found == NONE || is_worse(measure, i, found)))
            found = i;
    return found;
}

static void add_total(ContactMeasure *measure, Ref local, long sign)
{
    if (literal_is_negated(local))
        add_multiple(measure->sum, measure->totals, sign);
    add_multiple(measure->sum, measure->totals + literal_variable(local),
                 literal_is_negated(local) ? -sign : sign);
}

static uint32_t find_violated_row(ContactMeasure *measure)
{
    for (uint32_t term = 0; term < measure->terms.count; term++) {
        watchdog_count(1 + measure->basis.size);
        mpz_set_ui(measure->totals + term, 0);
        for (uint32_t i = 0; i < measure->basis.size; i++)
            if (lies_in(measure, basic_point(measure, i), 2 * term))
                mpz_add(measure->totals + term, measure->totals + term, measure->extras + i);
    }
    uint32_t found = NONE;
    mpz_set_ui(measure->best, 0);
    for (uint32_t i = 0; i < measure->rows.count; i++) {
        const ComparisonRow *row = &measure->rows.items[i];
        watchdog_count(1);
        mpz_mul_si(measure->sum, measure->basis.denominator, -row->margin);
        add_total(measure, row->more, 1);
        add_total(measure, row->less, -1);
        if (mpz_cmp(measure->sum, measure->best) < 0) {
            found = i;
            mpz_swap(measure->sum, measure->best);
            if (!measure->patience)
                break;
        }
    }
    return found;
}

/* The place in the basis of a column that is negative, or NONE if the weights are a solution. */
static uint32_t find_fault(ContactMeasure *measure)
{
    compute_extras(measure);
    uint32_t place = find_negative_extra(measure);
    uint32_t row = place == NONE ? find_violated_row(measure) : NONE;
    if (row == NONE)
        return place;
    place = measure->basis.size;
    for (uint32_t i = 0; i < place; i++)
        measure->vector[i] =
            coefficient(measure, &measure->rows.items[row], basic_point(measure, i));
    basis_extend(&measure->basis, measure->vector);
    measure->tight[place] = row;
    measure->basic[place] = SLACK;
    return place;
}

static void add_to_form(ContactMeasure *measure, Ref local, mpz_srcptr weight, long sign)
{
    if (literal_is_negated(local))
        add_multiple(measure->form, weight, sign);
    add_multiple(measure->form + literal_variable(local), weight,
                 literal_is_negated(local) ? -sign : sign);
}

/* By how much a point's extra would raise the faulty column. */
static LinearForm gain_for(ContactMeasure *measure, uint32_t fault)
{
    for (uint32_t term = 0; term < measure->terms.count; term++)
        mpz_set_ui(measure->form + term, 0);
    for (uint32_t i = 0; i < measure->basis.size; i++) {
        mpz_srcptr dual = measure->basis.duals[fault] + i;
        add_to_form(measure, tight_row(measure, i)->more, dual, -1);
        add_to_form(measure, tight_row(measure, i)->less, dual, 1);
    }
    return (LinearForm){measure->terms.items, measure->form, measure->terms.count};
}

static uint32_t find_gaining_column(ContactMeasure *measure, LinearForm gain)
{
    uint32_t found = NONE;
    mpz_set_ui(measure->best, 0);
    for (uint32_t column = 0; column < measure->columns.count; column++) {
        watchdog_count(gain.count);
        mpz_set_ui(measure->sum, 0);
        for (uint32_t i = 0; i < gain.count; i++)
            if (mpz_sgn(gain.weights + i) &&
                point_in(measure->columns.items[column].point, gain.terms[i]))
                mpz_add(measure->sum, measure->sum, gain.weights + i);
        if (mpz_cmp(measure->sum, measure->best) > 0) {
            found = column;
            mpz_swap(measure->sum, measure->best);
            if (!measure->patience)
                break;
        }
    }
    return found;
}

/* The place of the first tight row whose loosening would raise the faulty column. */
static uint32_t find_gaining_row(const ContactMeasure *measure, uint32_t fault)
{
    uint32_t found = NONE;
    for (uint32_t i = 0; i < measure->basis.size; i++)
        if (mpz_sgn(measure->basis.duals[fault] + i) > 0 &&
            (found == NONE || measure->tight[i] < measure->tight[found]))
            found = i;
    return found;
}

static void bring_in_column(ContactMeasure *measure, uint32_t fault, uint32_t column)
{
    Point point = measure->columns.items[column].point;
    for (uint32_t i = 0; i < measure->basis.size; i++)
        measure->vector[i] = coefficient(measure, tight_row(measure, i), point);
    basis_solve(&measure->basis, measure->vector);
    basis_pivot(&measure->basis, fault);
    measure->basic[fault] = column;
}

static void loosen_row(ContactMeasure *measure, uint32_t fault, uint32_t place)
{
    Basis *basis = &measure->basis;
    for (uint32_t i = 0; i < basis->size; i++)
        measure->vector[i] = -(long)(i == place);
    basis_solve(basis, measure->vector);
    basis_pivot(basis, fault);
    basis_reduce(basis, fault, place);
    measure->basic[fault] = measure->basic[basis->size];
    measure->tight[place] = measure->tight[basis->size];
}

static bool mend(ContactMeasure *measure, uint32_t fault)
{
    Space *space = measure->draft->space;
    LinearForm gain = gain_for(measure, fault);
    uint32_t column = find_gaining_column(measure, gain);
    if (column == NONE) {
        uint32_t place = find_gaining_row(measure, fault);
        if (place != NONE) {
            loosen_row(measure, fault, place);
            return true;
        }
        if (!form_find_positive(space, gain))
            return false;
        column = measure->columns.count;
        VEC_PUSH(measure->arena, measure->columns,
                 (PointColumn){space_point_here(space, measure->arena), NONE});
    }
    bring_in_column(measure, fault, column);
    return true;
}

static MeasureOutcome conclude(ContactMeasure *measure, uint32_t fault)
{
    Space *space = measure->draft->space;
    bool strict = false;
    for (uint32_t i = 0; i < measure->basis.size; i++) {
        if (mpz_sgn(measure->basis.duals[fault] + i)) {
            space_blame(space, tight_row(measure, i)->fact);
            strict |= !literal_is_negated(tight_row(measure, i)->fact);
        }
    }
    if (strict)
        return MEASURE_IMPOSSIBLE;
    form_restrict_space(space, gain_for(measure, fault));
    return MEASURE_RESTRICTED;
}

/* The points that have only an extra join the draft. Their weights stay as they are: the next
 * weighing counts them, should there be one. */
static void draft_basic_points(ContactMeasure *measure)
{
    for (uint32_t i = 0; i < measure->basis.size; i++) {
        PointColumn *column = &measure->columns.items[measure->basic[i]];
        if (mpz_sgn(measure->extras + i))
            column->drafted = draft_add_point(measure->draft, column->point);
    }
}

MeasureOutcome measure_weigh(ContactMeasure *measure)
{
    const ContactDraft *draft = measure->draft;
    while (measure->counted < draft->points.count)
        count_next_point(measure);
    measure->patience = TUNE_PIVOTS_PER_ROW * measure->rows.count;
    for (uint32_t fault; (fault = find_fault(measure)) != NONE;) {
        measure->patience -= measure->patience > 0;
        if (!mend(measure, fault))
            return conclude(measure, fault);
    }
    draft_basic_points(measure);
    return MEASURE_FOUND;
}

mpz_srcptr measure_weights(ContactMeasure *measure)
{
    uint32_t count = measure->draft->points.count;
    mpz_ptr weights = integers_new(measure->arena, count);
    for (uint32_t i = 0; i < measure->counted; i++)
        mpz_set(weights + i, measure->basis.denominator);
    for (uint32_t i = 0; i < measure->basis.size; i++) {
        uint32_t drafted = measure->columns.items[measure->basic[i]].drafted;
        if (drafted != NONE)
            mpz_add(weights + drafted, weights + drafted, measure->extras + i);
    }
    mpz_set_ui(measure->sum, 0);
    for (uint32_t i = 0; i < count; i++)
        mpz_gcd(measure->sum, measure->sum, weights + i);
    for (uint32_t i = 0; i < count; i++)
        mpz_divexact(weights + i, weights + i, measure->sum);
    return weights;
}
