/* The search for a separating clause.
 *
 * Pick up to two nodes of the state; the literals that are false of them are the candidates. A
 * clause must have a literal that is true in every row of the examples. Few rows matter. So the
 * cheapest clause for a small set of rows is found, and the hardest row that it misses joins the
 * set, until it misses none. */
#include <stdlib.h>
#include <string.h>

#include "abstraction/infer/examples.h"
#include "abstraction/infer/rows.h"
#include "solver/tuning.h"

enum { MAX_ROWS = 64, SLACK = 6, MAX_CLAUSES = 4, THIN_COST = 12 };
enum { MAX_REFUTERS = 128 };

typedef struct {
    uint32_t subject, literal, cost;
    uint64_t rows; /* in which it is true */
} Candidate;

typedef struct {
    Arena *arena;
    Examples *examples;
    const Vocabulary *vocabulary;
    const Guesses *excluded;
    uint32_t family, variables;
    uint32_t words[4];                   /* for each LiteralSubject */
    uint64_t *masks[4];                  /* the candidates */
    VEC(Candidate) by_price, candidates; /* of all literals, and of those in the masks */
    VEC(const Candidate *) useful, by_row[MAX_ROWS];
    uint32_t row_count, bound, budget;
    const Candidate *chosen[MAX_LITERALS];
    Guess best;
    bool has_best;
} ClauseSearch;

/* Without an instruction for it, which not every target has, the compiler's own is a slow call. */
static uint32_t count_bits(uint64_t word)
{
    word -= word >> 1 & UINT64_C(0x5555555555555555);
    word = (word & UINT64_C(0x3333333333333333)) + (word >> 2 & UINT64_C(0x3333333333333333));
    word = (word + (word >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    return (uint32_t)(word * UINT64_C(0x0101010101010101) >> 56);
}

static uint32_t count_candidates(const ClauseSearch *s, Row row, LiteralSubject subject)
{
    if (s->words[subject] == 0)
        return 0;
    const uint64_t *bits = bits_of(s->vocabulary, s->family, row, subject);
    uint32_t count = 0;
    for (uint32_t i = 0; i < s->words[subject]; i++)
        count += count_bits(bits[i] & s->masks[subject][i]);
    return count;
}

typedef struct {
    Row row;
    uint32_t choices; /* the candidates that are true in it */
} Missed;

static void consider_failures(const ClauseSearch *s, const Valuation *valuation,
                              const Failures *failures, Missed *missed)
{
    uint32_t ground = count_candidates(s, (Row){valuation, 0, 0}, OF_NONE);
    for (uint32_t xs = failures->xs; xs && ground < missed->choices; xs &= xs - 1) {
        Row row = {valuation, (uint32_t)__builtin_ctz(xs), 0};
        uint32_t of_x = ground + count_candidates(s, row, OF_X);
        for (uint32_t ys = failures->ys[row.x]; ys && of_x < missed->choices; ys &= ys - 1) {
            row.y = (uint32_t)__builtin_ctz(ys);
            uint32_t all =
                of_x + count_candidates(s, row, OF_Y) + count_candidates(s, row, OF_BOTH);
            if (all < missed->choices)
                *missed = (Missed){row, all};
        }
    }
}

/* Of the rows in which the clause is false, one with the fewest true candidates. */
static Missed find_missed_anywhere(const ClauseSearch *s, const Guess *clause)
{
    Missed missed = {.choices = UINT32_MAX};
    Failures failures;
    VEC_EACH (valuation, s->examples->valuations)
        if (find_failures(s->vocabulary, valuation, clause, s->family, s->variables, &failures))
            consider_failures(s, valuation, &failures, &missed);
    return missed;
}

static Missed find_missed_among(const ClauseSearch *s, const Guess *clause,
                                const Refuters *refuters)
{
    Missed missed = {.choices = UINT32_MAX};
    VEC_EACH (choice, refuters->choices) {
        Row row = {&s->examples->valuations.items[choice->valuation], choice->x, choice->y};
        uint32_t i = 0, choices = 0;
        while (i < clause->count &&
               !has_bit(bits_of(s->vocabulary, s->family, row, clause->literals[i].subject),
                        clause->literals[i].literal))
            i++;
        for (uint32_t subject = OF_NONE; subject <= OF_BOTH && i == clause->count; subject++)
            choices += count_candidates(s, row, subject);
        if (i == clause->count && choices < missed.choices)
            missed = (Missed){row, choices};
    }
    return missed;
}

static Missed find_missed(const ClauseSearch *s, const Guess *clause)
{
    Examples *examples = s->examples;
    Refuters *refuters = &examples->refuters[s->variables ? 2 * s->family + s->variables : 0];
    Missed missed = find_missed_among(s, clause, refuters);
    if (missed.choices != UINT32_MAX)
        return missed;
    missed = find_missed_anywhere(s, clause);
    if (missed.choices == UINT32_MAX)
        return missed;
    Choice choice = {(uint32_t)(missed.row.valuation - examples->valuations.items), missed.row.x,
                     missed.row.y};
    if (refuters->choices.count < MAX_REFUTERS)
        VEC_PUSH(examples->arena, refuters->choices, choice);
    else
        refuters->choices.items[refuters->oldest++ % MAX_REFUTERS] = choice;
    return missed;
}

static int by_number(const void *a, const void *b)
{
    const uint32_t *one = a, *other = b;
    return one[0] != other[0] ? (one[0] < other[0] ? -1 : 1)
                              : (one[1] > other[1]) - (one[1] < other[1]);
}

static void take(ClauseSearch *s, uint32_t count, uint32_t cost)
{
    Guess clause = {.seed = NO_SEED, .count = count};
    for (uint32_t i = 0; i < count; i++) {
        clause.literals[i].subject = s->chosen[i]->subject;
        clause.literals[i].literal = s->chosen[i]->literal;
        clause.family = s->chosen[i]->subject == OF_NONE ? clause.family : s->family;
    }
    guess_sort(&clause);
    s->best = clause;
    s->has_best = true;
    s->bound = cost - 1;
}

/* Branches on the missed row with the fewest candidates, which come cheapest first. */
static void cover(ClauseSearch *s, uint64_t missed, uint32_t count, uint32_t cost)
{
    if (missed == 0) {
        take(s, count, cost);
        return;
    }
    if (count == MAX_LITERALS || cost + PLAIN_COST > s->bound || s->budget == 0)
        return;
    s->budget--;
    uint32_t row = (uint32_t)__builtin_ctzll(missed);
    for (uint64_t rest = missed; rest; rest &= rest - 1)
        if (s->by_row[__builtin_ctzll(rest)].count < s->by_row[row].count)
            row = (uint32_t)__builtin_ctzll(rest);
    VEC_EACH (candidate, s->by_row[row]) {
        uint32_t total = cost + (*candidate)->cost;
        if (total > s->bound)
            break;
        s->chosen[count] = *candidate;
        if ((missed & ~(*candidate)->rows) == 0 || total + PLAIN_COST <= s->bound)
            cover(s, missed & ~(*candidate)->rows, count + 1, total);
    }
}

/* Leaves out each candidate that one no dearer outdoes. */
static void add_row(ClauseSearch *s, Row row)
{
    VEC_EACH (candidate, s->candidates)
        candidate->rows |=
            (uint64_t)has_bit(bits_of(s->vocabulary, s->family, row, candidate->subject),
                              candidate->literal)
            << s->row_count;
    s->row_count++;
    s->useful.count = 0;
    for (uint32_t i = 0; i < s->row_count; i++)
        s->by_row[i].count = 0;
    VEC_EACH (candidate, s->candidates) {
        bool is_outdone = candidate->rows == 0;
        for (uint32_t i = 0; i < s->useful.count && !is_outdone; i++)
            is_outdone = (candidate->rows & ~s->useful.items[i]->rows) == 0;
        if (is_outdone)
            continue;
        VEC_PUSH(s->arena, s->useful, candidate);
        for (uint64_t rest = candidate->rows; rest; rest &= rest - 1)
            VEC_PUSH(s->arena, s->by_row[__builtin_ctzll(rest)], candidate);
    }
}

static const Propositions *propositions_of(const ClauseSearch *s, uint32_t subject)
{
    if (subject == OF_NONE)
        return &s->vocabulary->ground;
    const Family *family = &s->vocabulary->families.items[s->family];
    return subject == OF_BOTH ? &family->binary : &family->unary;
}

static int by_cost(const void *a, const void *b)
{
    const Candidate *one = a, *other = b;
    return one->cost != other->cost ? (one->cost < other->cost ? -1 : 1) : -by_number(a, b);
}

static bool is_used(const ClauseSearch *s, uint32_t subject)
{
    return subject == OF_NONE || s->variables == 2 || (s->variables == 1 && subject == OF_X);
}

static void find_masks(ClauseSearch *s, Row target, bool with_open)
{
    static const uint64_t EVEN = UINT64_C(0x5555555555555555);
    for (uint32_t subject = OF_NONE; subject <= OF_BOTH; subject++) {
        s->words[subject] = is_used(s, subject) ? words_for(propositions_of(s, subject)) : 0;
        s->masks[subject] = NEW_ARRAY(s->arena, uint64_t, s->words[subject]);
        for (uint32_t i = 0; i < s->words[subject]; i++) {
            uint64_t bits = bits_of(s->vocabulary, s->family, target, subject)[i];
            uint64_t negations = (bits >> 1 & EVEN) | (bits & EVEN) << 1;
            s->masks[subject][i] = with_open ? negations : negations & ~bits;
        }
    }
}

static void order_literals(ClauseSearch *s)
{
    s->by_price.count = 0;
    for (uint32_t subject = OF_NONE; subject <= OF_BOTH; subject++) {
        uint32_t count = is_used(s, subject) ? 2 * propositions_of(s, subject)->count : 0;
        for (uint32_t literal = 0; literal < count; literal++) {
            uint32_t cost = propositions_of(s, subject)->items[literal / 2].cost;
            if (examples_is_thin(s->examples, s->family, subject, literal))
                cost += THIN_COST;
            VEC_PUSH(s->arena, s->by_price, (Candidate){subject, literal, cost, 0});
        }
    }
    if (s->by_price.count > 0)
        qsort(s->by_price.items, s->by_price.count, sizeof *s->by_price.items, by_cost);
}

static void list_candidates(ClauseSearch *s, uint32_t bound)
{
    s->candidates.count = 0;
    VEC_EACH (literal, s->by_price)
        if (literal->cost <= bound && has_bit(s->masks[literal->subject], literal->literal))
            VEC_PUSH(s->arena, s->candidates, *literal);
}

static bool is_tautology(const Guess *clause)
{
    for (uint32_t i = 1; i < clause->count; i++)
        if (clause->literals[i].subject == clause->literals[i - 1].subject &&
            clause->literals[i].literal / 2 == clause->literals[i - 1].literal / 2)
            return true;
    return false;
}

/* An excluded clause is ruled out for good by forgetting its dearest literal. */
static void forget_dearest(ClauseSearch *s, const Guess *clause)
{
    for (uint32_t i = s->candidates.count; i-- > 0;) {
        Candidate *candidate = &s->candidates.items[i];
        for (uint32_t j = 0; j < clause->count; j++) {
            if (clause->literals[j].subject == candidate->subject &&
                clause->literals[j].literal == candidate->literal) {
                s->masks[candidate->subject][candidate->literal / 64] &=
                    ~(UINT64_C(1) << candidate->literal % 64);
                memmove(candidate, candidate + 1, (--s->candidates.count - i) * sizeof *candidate);
                return;
            }
        }
    }
}

/* The cost of the cheapest clause up to the bound, which is then in `best`; or 0. */
static uint32_t search_at(ClauseSearch *s, Row target, bool with_open, uint32_t bound)
{
    find_masks(s, target, with_open);
    s->best = (Guess){.seed = NO_SEED};
    s->row_count = 0;
    s->budget = TUNE_CLAUSE_SEARCH_NODES;
    Missed missed = find_missed(s, &s->best);
    if (missed.choices == 0)
        return 0;
    if (missed.choices == UINT32_MAX)
        return !guesses_have(s->excluded, &s->best);
    list_candidates(s, bound);
    for (Missed last = missed; s->row_count < MAX_ROWS && missed.choices > 0;) {
        add_row(s, (missed.choices == UINT32_MAX ? last : missed).row);
        s->has_best = false;
        s->bound = bound;
        cover(s, s->row_count == 64 ? UINT64_MAX : (UINT64_C(1) << s->row_count) - 1, 0, 0);
        if (!s->has_best)
            return 0;
        missed = find_missed(s, &s->best);
        if (missed.choices != UINT32_MAX)
            continue;
        if (!is_tautology(&s->best) && !guesses_have(s->excluded, &s->best))
            return s->bound + 1;
        forget_dearest(s, &s->best);
    }
    return 0;
}

typedef struct {
    Guess clause;
    uint32_t cost;
} Found;

typedef struct {
    Found items[MAX_CLAUSES];
    uint32_t count, max_cost;
} Shortlist;

static void consider(ClauseSearch *s, Row target, bool with_open, Shortlist *list)
{
    uint32_t surcharge = s->variables == 2 ? BINARY_COST : s->variables == 1 ? UNARY_COST : 0;
    uint32_t limit = list->count == 0 ? list->max_cost : list->items[0].cost + SLACK;
    if (list->count == MAX_CLAUSES && VEC_LAST(*list).cost <= limit)
        limit = VEC_LAST(*list).cost - 1;
    uint32_t cost = limit >= surcharge + PLAIN_COST * (s->variables ? s->variables : 1)
                        ? search_at(s, target, with_open, limit - surcharge)
                        : 0;
    if (cost == 0)
        return;
    for (uint32_t i = 0; i < list->count; i++)
        if (memcmp(&list->items[i].clause, &s->best, sizeof s->best) == 0)
            return;
    uint32_t at = list->count < MAX_CLAUSES ? list->count++ : MAX_CLAUSES - 1;
    for (; at > 0 && list->items[at - 1].cost > cost + surcharge; at--)
        list->items[at] = list->items[at - 1];
    list->items[at] = (Found){s->best, cost + surcharge};
}

/* Whether the node differs in no literal from an earlier one, or has none that is false. */
static bool adds_nothing(const ClauseSearch *s, const Valuation *state, uint32_t x)
{
    const FamilyValuation *family = &state->families[s->family];
    size_t words = words_for(&s->vocabulary->families.items[s->family].unary);
    for (uint32_t other = 0; other < x; other++)
        if (memcmp(&family->unary[x * words], &family->unary[other * words],
                   words * sizeof(uint64_t)) == 0 &&
            family->binary[x * family->count + other] == family->binary[x * family->count + x])
            return true;
    return family->is_absent[x];
}

static void consider_family(ClauseSearch *s, Separation separation, Shortlist *list)
{
    const Valuation *state = separation.state;
    Indices nodes = {0};
    order_literals(s);
    for (uint32_t x = 0; x < state->families[s->family].count; x++)
        if (!adds_nothing(s, state, x))
            VEC_PUSH(s->arena, nodes, x);
    for (uint32_t i = 0; i < nodes.count; i++)
        for (uint32_t j = 0; j < (s->variables == 1 ? 1 : i); j++)
            consider(s, (Row){state, nodes.items[i], nodes.items[j]}, separation.with_open, list);
}

Guesses separate(Arena *scratch, Examples *examples, Separation separation)
{
    ClauseSearch *s = NEW(scratch, ClauseSearch);
    Shortlist list = {.max_cost = separation.max_cost};
    Guesses clauses = {0};
    *s = (ClauseSearch){.arena = scratch,
                        .examples = examples,
                        .vocabulary = examples->vocabulary,
                        .excluded = separation.excluded};
    order_literals(s);
    consider(s, (Row){separation.state, 0, 0}, separation.with_open, &list);
    for (s->variables = 1; s->variables <= 2; s->variables++)
        for (s->family = 0; s->family < s->vocabulary->families.count; s->family++)
            consider_family(s, separation, &list);
    for (uint32_t i = 0; i < list.count && list.items[i].cost <= list.items[0].cost + SLACK; i++)
        VEC_PUSH(scratch, clauses, list.items[i].clause);
    return clauses;
}
