/* Finds a point at which a weighted sum of regions has a wanted sign, or shows that there is none.
 */
#include "solver/contact/form.h"

#include "solver/tuning.h"
#include "support/map.h"

typedef struct {
    Literal here, there;
    mpz_ptr weight; /* positive, or 0 once it has been rewritten away */
} FormSummand;

/* A form as a constant and literals with positive weights. */
typedef struct {
    Arena *arena;
    Space *space;
    VEC(FormSummand) summands;
    Map places; /* of the summands, by their literals `here` */
    mpz_ptr constant;
    mpz_ptr greatest; /* the value if all literals were true */
    Literal defined;  /* selects the definitions of new literals */
    Literals wanted;
    Indices core;
} Sum;

static void add_summand(Sum *sum, Literal here, Literal there, mpz_srcptr weight)
{
    FormSummand summand = {here, there, integers_new(sum->arena, 1)};
    mpz_abs(summand.weight, weight);
    map_put(sum->arena, &sum->places, &here, sizeof here, sum->summands.count);
    VEC_PUSH(sum->arena, sum->summands, summand);
}

static Sum sum_of(Space *space, LinearForm form)
{
    Arena *arena = arena_child(space->arena);
    Sum sum = {.arena = arena,
               .space = space,
               .constant = integers_new(arena, 1),
               .greatest = integers_new(arena, 1)};
    mpz_set(sum.constant, form.weights);
    mpz_set(sum.greatest, form.weights);
    for (uint32_t i = 1; i < form.count; i++) {
        int sign = mpz_sgn(form.weights + i);
        if (!sign)
            continue;
        Ref term = sign < 0 ? literal_not(form.terms[i]) : form.terms[i];
        add_summand(&sum, term, space_there(space, term), form.weights + i);
        mpz_ptr changed = sign < 0 ? sum.constant : sum.greatest;
        mpz_add(changed, changed, form.weights + i);
    }
    return sum;
}

/* The selector implies that the sum is at least `bound`, at one of the two points. */
static void require_at_least(const Sum *sum, Literal selector, bool there, unsigned bound)
{
    uint32_t count = sum->summands.count;
    Literal *literals = NEW_ARRAY(sum->arena, Literal, count + 1);
    mpz_ptr weights = integers_new(sum->arena, count + 1);
    literals[0] = LITERAL_TRUE;
    mpz_set(weights, sum->constant);
    for (uint32_t i = 0; i < count; i++) {
        const FormSummand *summand = &sum->summands.items[i];
        literals[i + 1] = there ? summand->there : summand->here;
        mpz_set(weights + i + 1, summand->weight);
    }
    inequalities_add(sum->space->inequalities, selector, literals, weights, count + 1, bound);
}

/* A new literal that implies `a` or `b`, or else both. Only its being true is ever of use. */
static Literal new_gate(const Sum *sum, bool both, Literal a, Literal b)
{
    Kernel *kernel = sum->space->kernel;
    Literal gate = kernel_new_optional_variable(kernel), off = literal_not(sum->defined);
    kernel_add_clause(kernel, (Literal[]){literal_not(gate), a, off, b}, both ? 3 : 4);
    if (both)
        kernel_add_clause(kernel, (Literal[]){literal_not(gate), b, off}, 3);
    return gate;
}

/* For literals that cannot all be true, x1 + x2 + x3 + ... is (x1 or x2) + (x1 and x2 or x3) + ...
 * The least of their weights is rewritten so, and the rest stays. */
static void rewrite_core(Sum *sum)
{
    mpz_ptr least = integers_new(sum->arena, 1);
    FormSummand all = sum->summands.items[sum->core.items[0]];
    mpz_set(least, all.weight);
    VEC_EACH (place, sum->core)
        if (mpz_cmp(sum->summands.items[*place].weight, least) < 0)
            mpz_set(least, sum->summands.items[*place].weight);
    mpz_sub(sum->greatest, sum->greatest, least);
    for (uint32_t i = 0; i < sum->core.count; i++) {
        FormSummand next = sum->summands.items[sum->core.items[i]];
        mpz_sub(next.weight, next.weight, least);
        if (i == 0)
            continue;
        Literal here = new_gate(sum, false, all.here, next.here);
        add_summand(sum, here, new_gate(sum, false, all.there, next.there), least);
        if (i + 1 < sum->core.count) {
            all.here = new_gate(sum, true, all.here, next.here);
            all.there = new_gate(sum, true, all.there, next.there);
        }
    }
}

/* Asks for a point where the first so many summands all count. If there is none, `core` has the
 * places of some that cannot. */
static KernelAnswer seek_core(Sum *sum, uint32_t count)
{
    sum->wanted.count = sum->core.count = 0;
    VEC_PUSH(sum->arena, sum->wanted, sum->defined);
    for (uint32_t i = 0; i < count; i++)
        if (mpz_sgn(sum->summands.items[i].weight))
            VEC_PUSH(sum->arena, sum->wanted, sum->summands.items[i].here);
    watchdog_count(count);
    KernelAnswer answer =
        space_search(sum->space, sum->wanted.items, sum->wanted.count, TUNE_CONFLICTS_PER_CORE);
    size_t size = 0;
    const Literal *core = answer == KERNEL_UNSAT ? kernel_core(sum->space->kernel, &size) : NULL;
    for (size_t i = 0; i < size; i++) {
        uint32_t place = map_get(&sum->places, &core[i], sizeof *core);
        if (place != MAP_ABSENT)
            VEC_PUSH(sum->arena, sum->core, place);
    }
    return answer;
}

/* Rewrites until the sum cannot be positive, or takes its greatest value at some point. New
 * literals wait until the older ones have no core left, which keeps cores small. */
static void rewrite(Sum *sum, Literal defined)
{
    sum->defined = defined;
    uint32_t count = sum->summands.count;
    for (size_t left = (size_t)TUNE_CORES_PER_TERM * count; left > 0 && mpz_sgn(sum->greatest) > 0;
         left--) {
        KernelAnswer answer = seek_core(sum, count);
        if (answer == KERNEL_SAT && count < sum->summands.count)
            count = sum->summands.count;
        else if (sum->core.count > 0)
            rewrite_core(sum);
        else
            return;
    }
}

static KernelAnswer seek_positive(const Sum *sum, uint64_t max_conflicts)
{
    Space *space = sum->space;
    Literal selectors[] = {space_new_selector(space), sum->defined};
    require_at_least(sum, selectors[0], false, 1);
    space_lean_toward(space, NULL);
    KernelAnswer answer = space_search(space, selectors, sum->defined ? 2 : 1, max_conflicts);
    space_retire(space, selectors[0]);
    return answer;
}

bool form_find_positive(Space *space, LinearForm form)
{
    Sum sum = sum_of(space, form);
    KernelAnswer answer = seek_positive(&sum, TUNE_CONFLICTS_BEFORE_REWRITING);
    if (answer == KERNEL_UNDECIDED) {
        rewrite(&sum, space_new_selector(space));
        answer = seek_positive(&sum, 0);
        space_retire(space, sum.defined);
    }
    arena_free(sum.arena);
    return answer == KERNEL_SAT;
}

void form_restrict_space(Space *space, LinearForm form)
{
    Sum sum = sum_of(space, form);
    Literal selector = space_new_selector(space);
    rewrite(&sum, selector);
    require_at_least(&sum, selector, false, 0);
    require_at_least(&sum, selector, true, 0);
    space_restrict(space, selector);
    arena_free(sum.arena);
}
