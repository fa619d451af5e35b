/* Storing the examples of one loop. A state is kept only if it has a combination of literals
 * that no earlier one had, since no other can rule out a clause. */
#include "abstraction/infer/examples.h"

#include <string.h>

#include "abstraction/infer/rows.h"

enum { THIN_SHARE = 24 };

void examples_init(Examples *examples, Arena *arena, const Vocabulary *vocabulary)
{
    *examples = (Examples){.arena = arena,
                           .vocabulary = vocabulary,
                           .evaluator = evaluator_new(arena, vocabulary),
                           .seed_fails = NEW_ARRAY(arena, bool, vocabulary->seeds.count)};
    examples->refuters = NEW_ARRAY(arena, Refuters, 1 + 2 * (size_t)vocabulary->families.count);
    examples->ground_misses = NEW_ARRAY(arena, uint32_t, 2 * (size_t)vocabulary->ground.count);
    examples->unary_misses = NEW_ARRAY(arena, uint32_t *, vocabulary->families.count);
    for (uint32_t f = 0; f < vocabulary->families.count; f++)
        examples->unary_misses[f] =
            NEW_ARRAY(arena, uint32_t, 2 * (size_t)vocabulary->families.items[f].unary.count);
}

/* Notes each row of the valuation: its ground literals with those of one or two nodes. Says whether
 * any was new, which is all that a valuation can add. */
static bool has_new_row(Examples *examples, const Valuation *valuation)
{
    const Vocabulary *vocabulary = examples->vocabulary;
    uint64_t ground =
                 hash_bytes(valuation->ground, words_for(&vocabulary->ground) * sizeof(uint64_t)),
             hashes[MAX_ELEMENTS];
    uint32_t before = examples->seen.count;
    table_put(examples->arena, &examples->seen,
              (TableKey){(uint32_t)ground, (uint32_t)(ground >> 32), 0}, 1);
    for (uint32_t f = 0; f < vocabulary->families.count; f++) {
        const FamilyValuation *family = &valuation->families[f];
        size_t words = words_for(&vocabulary->families.items[f].unary);
        for (uint32_t x = 0; x < family->count; x++) {
            hashes[x] = hash_bytes(&family->unary[x * words], words * sizeof(uint64_t));
            for (uint32_t y = 0; y <= x; y++) {
                uint64_t row[] = {ground, hashes[x] + hashes[y],
                                  family->binary[hashes[x] < hashes[y] ? x * family->count + y
                                                                       : y * family->count + x]};
                uint64_t hash = hash_bytes(row, sizeof row);
                table_put(examples->arena, &examples->seen,
                          (TableKey){(uint32_t)hash, (uint32_t)(hash >> 32), f + 1}, 1);
            }
        }
    }
    return examples->seen.count > before;
}

static void count_misses(const Propositions *propositions, const uint64_t *rows, uint32_t count,
                         uint32_t *misses)
{
    size_t words = words_for(propositions);
    for (size_t word = 0; word < words; word++) {
        uint64_t in_all = UINT64_MAX;
        for (size_t row = 0; row < count; row++)
            in_all &= rows[row * words + word];
        for (size_t bit = 0; bit < 64 && 64 * word + bit < 2 * (size_t)propositions->count; bit++)
            misses[64 * word + bit] += !(in_all >> bit & 1);
    }
}

void examples_add(Examples *examples, const Valuation *valuation)
{
    const Vocabulary *vocabulary = examples->vocabulary;
    if (!has_new_row(examples, valuation))
        return;
    VEC_PUSH(examples->arena, examples->valuations,
             valuation_join(examples->arena, vocabulary, valuation, valuation));
    count_misses(&vocabulary->ground, valuation->ground, 1, examples->ground_misses);
    for (uint32_t f = 0; f < vocabulary->families.count; f++)
        count_misses(&vocabulary->families.items[f].unary, valuation->families[f].unary,
                     valuation->families[f].count, examples->unary_misses[f]);
}

bool examples_is_thin(const Examples *examples, uint32_t family, LiteralSubject subject,
                      uint32_t literal)
{
    if (subject == OF_BOTH)
        return false;
    uint32_t misses =
        (subject == OF_NONE ? examples->ground_misses : examples->unary_misses[family])[literal];
    return misses > 0 && misses <= examples->valuations.count / THIN_SHARE;
}

bool examples_allows(const Examples *examples, const Guess *guess, uint32_t first_valuation)
{
    if (guess->seed != NO_SEED)
        return !examples->seed_fails[guess->seed];
    uint32_t last = guess->count > 0 ? guess->literals[guess->count - 1].subject : OF_NONE;
    uint32_t variables = last == OF_NONE ? 0 : last == OF_X ? 1 : 2;
    Failures failures;
    for (uint32_t i = first_valuation; i < examples->valuations.count; i++)
        if (find_failures(examples->vocabulary, &examples->valuations.items[i], guess,
                          guess->family, variables, &failures))
            return false;
    return true;
}

bool guesses_have(const Guesses *guesses, const Guess *guess)
{
    VEC_EACH (known, *guesses)
        if (memcmp(known, guess, sizeof *guess) == 0)
            return true;
    return false;
}
