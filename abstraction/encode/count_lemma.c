/* Refuting a model whose sizes do not fit its sets; count.h has the idea.
 *
 * Take from each size the named members. If some sum of what is left is negative, an unnamed node
 * must weigh less than 0. Ask whether the probe can, with all else as in the model. If it can, that
 * region explains the sum. If not, the circumstances that the refutation used imply a lower bound
 * on the sum, which the model breaks. */
#include "abstraction/encode/axioms.h"
#include "abstraction/encode/count.h"
#include "abstraction/encode/linear.h"
#include "solver/tuning.h"

typedef struct VennRegion {
    const Census *census;
    SetMask sets;
} VennRegion;

/* The sizes of some sets, less those of others. */
typedef struct {
    SetMask plus, minus;
} SignedSum;

/* What a model says of one census. */
typedef struct {
    const Census *census;
    VEC(const CountedNode *) nodes; /* the first name of each named member */
    VEC(SetMask) memberships;       /* of those */
    int64_t unnamed[MAX_COUNTED_SETS];
    VEC(SetMask) regions;
    uint32_t sums_tried;
} Headcount;

typedef struct {
    Logic *logic;
    Arena *arena;
    const Bit *assumptions;
    size_t count;
    uint64_t max_conflicts;
    Deadline deadline;
} CountQuery;

static int weight_of(SignedSum sum, SetMask sets)
{
    return __builtin_popcount(sets & sum.plus) - __builtin_popcount(sets & sum.minus);
}

static SetMask membership_of(Logic *logic, const Census *census, const CountedNode *node)
{
    SetMask sets = 0;
    for (uint32_t i = 0; i < census->sets.count; i++)
        sets |= (SetMask)circuit_value(logic->circuit, node->is_member[i]) << i;
    return sets;
}

static bool is_tallied(Logic *logic, const Headcount *tally, const CountedNode *node)
{
    VEC_EACH (other, tally->nodes)
        if (circuit_value(logic->circuit,
                          ptr_equal(&logic->pointers, node->pointer, (*other)->pointer)))
            return true;
    return false;
}

/* Regions are forgotten when the pointers' circumstances change. */
static void note_circumstances(Logic *logic)
{
    Counts *counts = logic->counts;
    while (counts->last_circumstances.count < counts->first_comparison)
        VEC_PUSH(logic->arena, counts->last_circumstances, false);
    for (uint32_t i = 0; i < counts->first_comparison; i++) {
        bool holds = circuit_value(logic->circuit, counts->circumstances.items[i]);
        if (holds != counts->last_circumstances.items[i])
            counts->regions.count = 0;
        counts->last_circumstances.items[i] = holds;
    }
}

static void note_regions(Logic *logic, Arena *arena, Headcount *tally)
{
    const CountedNode *probe = &VEC_LAST(tally->census->probes);
    VennRegion seen = {tally->census, membership_of(logic, tally->census, probe)};
    bool is_new = seen.sets != 0 && !is_tallied(logic, tally, probe);
    VEC_EACH (region, logic->counts->regions)
        is_new &= region->census != seen.census || region->sets != seen.sets;
    if (is_new)
        VEC_PUSH(logic->arena, logic->counts->regions, seen);
    VEC_EACH (region, logic->counts->regions)
        if (region->census == tally->census)
            VEC_PUSH(arena, tally->regions, region->sets);
}

static Unknown unknown_of(Logic *logic, const Census *census, uint32_t set)
{
    return linear_unknown_of_count(&logic->integers, census->sets.items[set].size);
}

static Headcount tally_of(Logic *logic, Arena *arena, const Census *census)
{
    Headcount tally = {.census = census};
    VEC_EACH (name, census->names) {
        SetMask sets = membership_of(logic, census, name);
        if (sets == 0 || is_tallied(logic, &tally, name))
            continue;
        VEC_PUSH(arena, tally.nodes, name);
        VEC_PUSH(arena, tally.memberships, sets);
    }
    for (uint32_t i = 0; i < census->sets.count; i++) {
        tally.unnamed[i] =
            (int64_t)circuit_unknown_value(logic->circuit, unknown_of(logic, census, i));
        VEC_EACH (sets, tally.memberships)
            tally.unnamed[i] -= *sets >> i & 1;
    }
    note_regions(logic, arena, &tally);
    return tally;
}

static bool is_explained(const Headcount *tally, SignedSum sum)
{
    VEC_EACH (region, tally->regions)
        if (weight_of(sum, *region) < 0)
            return true;
    return false;
}

/* Extends the sum by `more` of the sets from `first` on, to one that is negative for no reason. */
static bool extend_sum(Headcount *tally, SignedSum *sum, int64_t value, uint32_t first,
                       uint32_t more)
{
    if (more == 0)
        return ++tally->sums_tried, value < 0 && !is_explained(tally, *sum);
    for (uint32_t i = first; i < tally->census->sets.count; i++) {
        SignedSum sums[] = {{sum->plus | 1U << i, sum->minus}, {sum->plus, sum->minus | 1U << i}};
        for (int sign = 0; sign < 2 && tally->sums_tried < TUNE_SUMS_TRIED; sign++) {
            if (extend_sum(tally, &sums[sign], value + (sign ? -1 : 1) * tally->unnamed[i], i + 1,
                           more - 1)) {
                *sum = sums[sign];
                return true;
            }
        }
    }
    return false;
}

static bool find_broken_sum(Headcount *tally, SignedSum *sum)
{
    *sum = (SignedSum){0};
    for (uint32_t summands = 1; summands <= TUNE_SUMMANDS; summands++)
        if (extend_sum(tally, sum, 0, 0, summands))
            return true;
    return false;
}

static Bit weighs_at_least(Circuit *circuit, const CountedNode *node, SignedSum sum, int weight)
{
    if (weight <= -__builtin_popcount(sum.minus))
        return BIT_TRUE;
    if (weight > __builtin_popcount(sum.plus))
        return BIT_FALSE;
    uint32_t set = (uint32_t)__builtin_ctz(sum.plus | sum.minus);
    SignedSum rest = {sum.plus & ~(1U << set), sum.minus & ~(1U << set)};
    Bit inside = weighs_at_least(circuit, node, rest, weight - weight_of(sum, 1U << set));
    return bit_choose(circuit, node->is_member[set], inside,
                      weighs_at_least(circuit, node, rest, weight));
}

/* If the premises hold and no probe is light, the sum is at least `least`. */
typedef struct {
    SignedSum sum;
    int64_t least;
    Indices premises;
    Bit has_light_probe; /* it weighs less than 0, and is none of the exceptions */
} CountLemma;

/* The exceptions are the named nodes that weigh less than 0. To count one twice does no harm. */
static void add_exceptions(const CountQuery *query, const Headcount *tally, CountLemma *lemma)
{
    Logic *logic = query->logic;
    Circuit *circuit = logic->circuit;
    Ptrs exceptions = {0};
    for (uint32_t i = 0; i < tally->nodes.count; i++) {
        int weight = weight_of(lemma->sum, tally->memberships.items[i]);
        if (weight >= 0)
            continue;
        VEC_PUSH(query->arena, exceptions, tally->nodes.items[i]->pointer);
        VEC_PUSH(query->arena, lemma->premises,
                 weighs_at_least(circuit, tally->nodes.items[i], lemma->sum, weight));
        lemma->least += weight;
    }
    VEC_EACH (probe, tally->census->probes) {
        Bit is_light = bit_not(weighs_at_least(circuit, probe, lemma->sum, 0));
        VEC_EACH (exception, exceptions)
            is_light = bit_and(circuit, is_light,
                               bit_not(ptr_equal(&logic->pointers, probe->pointer, *exception)));
        lemma->has_light_probe = bit_or(circuit, lemma->has_light_probe, is_light);
    }
}

/* Raises the bound by distinct named nodes, just until it passes the model's value. */
static void add_heavy_nodes(const CountQuery *query, const Headcount *tally, CountLemma *lemma,
                            int64_t value)
{
    Logic *logic = query->logic;
    Ptrs heavy = {0};
    for (uint32_t i = 0; i < tally->nodes.count && lemma->least <= value; i++) {
        const CountedNode *node = tally->nodes.items[i];
        int weight = weight_of(lemma->sum, tally->memberships.items[i]);
        if (weight <= 0)
            continue;
        VEC_PUSH(query->arena, lemma->premises,
                 weighs_at_least(logic->circuit, node, lemma->sum, weight));
        VEC_EACH (other, heavy)
            VEC_PUSH(query->arena, lemma->premises,
                     bit_not(ptr_equal(&logic->pointers, node->pointer, *other)));
        VEC_PUSH(query->arena, heavy, node->pointer);
        lemma->least += weight;
    }
    assert(lemma->least > value);
}

static Monomials monomials_of(const CountQuery *query, const Census *census, SignedSum sum)
{
    Monomials monomials = {0};
    for (uint32_t i = 0; i < census->sets.count; i++)
        if (weight_of(sum, 1U << i) != 0)
            VEC_PUSH(query->arena, monomials,
                     (Monomial){unknown_of(query->logic, census, i), weight_of(sum, 1U << i)});
    return monomials;
}

/* The bit, the query's assumptions, and then the circumstances as the model has them. */
static Indices question_about(const CountQuery *query, Bit bit)
{
    Indices question = {0};
    VEC_PUSH(query->arena, question, bit);
    for (size_t i = 0; i < query->count; i++)
        VEC_PUSH(query->arena, question, query->assumptions[i]);
    VEC_EACH (circumstance, query->logic->counts->circumstances)
        VEC_PUSH(query->arena, question,
                 *circumstance ^ !circuit_value(query->logic->circuit, *circumstance));
    return question;
}

/* Keeps the first `fixed` bits, and of the rest those that the last refutation used. */
static void keep_core(Circuit *circuit, Indices *question, uint32_t fixed)
{
    uint32_t kept = fixed;
    for (uint32_t i = fixed; i < question->count; i++)
        if (circuit_core_has(circuit, question->items[i]))
            question->items[kept++] = question->items[i];
    question->count = kept;
}

/* After a refutation: does without each circumstance where that is easy, the most special first.
 * Returns the bits that are still needed. */
static Indices generalise(const CountQuery *query, Indices question)
{
    Circuit *circuit = query->logic->circuit;
    uint32_t fixed = 1 + (uint32_t)query->count;
    Indices needed = {0};
    for (uint32_t untried = question.count;;) {
        needed = question;
        needed.items = arena_copy(query->arena, question.items, question.count * sizeof(Bit));
        keep_core(circuit, &needed, 1);
        uint32_t tried = question.count - untried;
        keep_core(circuit, &question, fixed);
        untried = question.count > fixed + tried ? question.count - tried : fixed;
        Indices fewer = {0};
        do {
            if (untried-- == fixed)
                return needed;
            fewer.count = 0;
            for (uint32_t i = 0; i < question.count; i++)
                if (i != untried)
                    VEC_PUSH(query->arena, fewer, question.items[i]);
        } while (circuit_solve(circuit, fewer.items, fewer.count, TUNE_COUNT_CONFLICTS,
                               query->deadline) != CIRCUIT_UNSAT);
        question = fewer;
    }
}

static CircuitAnswer solve(const CountQuery *query, const Bit *assumptions, size_t count)
{
    return circuit_solve(query->logic->circuit, assumptions, count, query->max_conflicts,
                         query->deadline);
}

/* Returns the answer for the next model, which has a new region or keeps a new lemma. */
static CircuitAnswer examine(const CountQuery *query, const Headcount *tally, SignedSum sum)
{
    Circuit *circuit = query->logic->circuit;
    CountLemma lemma = {.sum = sum, .has_light_probe = BIT_FALSE};
    Monomials monomials = monomials_of(query, tally->census, sum);
    int64_t value = 0;
    VEC_EACH (monomial, monomials)
        value +=
            monomial->coefficient * (int64_t)circuit_unknown_value(circuit, monomial->variable);
    add_exceptions(query, tally, &lemma);
    add_heavy_nodes(query, tally, &lemma, value);
    Bit holds = bit_all(circuit, lemma.premises.items, lemma.premises.count);
    if (lemma.has_light_probe != BIT_FALSE) {
        Indices question = question_about(query, lemma.has_light_probe);
        CircuitAnswer answer = solve(query, question.items, question.count);
        if (answer != CIRCUIT_UNSAT)
            return answer;
        Indices needed = generalise(query, question);
        holds = bit_and(circuit, holds, bit_all(circuit, needed.items + 1, needed.count - 1));
    }
    ASSERT_INSTANCE(
        circuit, AXIOM_SUM_OF_WEIGHTS, bit_not(holds),
        bit_not(bit_at_most(circuit, monomials.items, monomials.count, lemma.least - 1)));
    return solve(query, query->assumptions, query->count);
}

/* Says whether the model had a fault, and then sets the next answer. */
static bool refine(const CountQuery *query, CircuitAnswer *answer)
{
    note_circumstances(query->logic);
    VEC_EACH (census, query->logic->counts->censuses) {
        Headcount tally = tally_of(query->logic, query->arena, census);
        SignedSum sum;
        if (find_broken_sum(&tally, &sum)) {
            *answer = examine(query, &tally, sum);
            return true;
        }
    }
    return false;
}

CircuitAnswer logic_solve(Logic *logic, const Bit *assumptions, size_t count,
                          uint64_t max_conflicts, Deadline deadline)
{
    CountQuery query = {logic, NULL, assumptions, count, max_conflicts, deadline};
    CircuitAnswer answer = solve(&query, assumptions, count);
    if (!logic->counts)
        return answer;
    logic->counts->regions.count = 0;
    bool goes_on = true;
    for (uint32_t round = 0; goes_on && answer == CIRCUIT_SAT && round < TUNE_COUNT_ROUNDS;
         round++) {
        query.arena = arena_child(logic->arena);
        goes_on = refine(&query, &answer);
        arena_free(query.arena);
    }
    return answer;
}

bool counts_show_region(Logic *logic, const Bit *assumptions, size_t count, uint32_t index,
                        Deadline deadline)
{
    const Counts *counts = logic->counts;
    if (!counts || index >= counts->regions.count)
        return false;
    VennRegion region = counts->regions.items[index];
    Indices question = {0};
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(logic->arena, question, assumptions[i]);
    for (uint32_t i = 0; i < counts->first_comparison; i++)
        VEC_PUSH(logic->arena, question,
                 counts->circumstances.items[i] ^ !counts->last_circumstances.items[i]);
    for (uint32_t i = 0; i < region.census->sets.count; i++)
        VEC_PUSH(logic->arena, question,
                 VEC_LAST(region.census->probes).is_member[i] ^ !(region.sets >> i & 1));
    return circuit_solve(logic->circuit, question.items, question.count, TUNE_COUNT_CONFLICTS,
                         deadline) == CIRCUIT_SAT;
}
