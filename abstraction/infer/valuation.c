/* Joining the valuations of two counter-models. A literal that is false in the join is false in
 * both, so a clause that rules out the join rules out each. */
#include "abstraction/infer/head_state.h"

static uint64_t *either(Arena *arena, const uint64_t *a, const uint64_t *b, size_t count)
{
    uint64_t *words = NEW_ARRAY(arena, uint64_t, count);
    for (size_t i = 0; i < count; i++)
        words[i] = a[i] | b[i];
    return words;
}

Valuation valuation_join(Arena *arena, const Vocabulary *vocabulary, const Valuation *a,
                         const Valuation *b)
{
    Valuation joined = {either(arena, a->ground, b->ground, words_for(&vocabulary->ground)),
                        NEW_ARRAY(arena, FamilyValuation, vocabulary->families.count)};
    for (uint32_t f = 0; f < vocabulary->families.count; f++) {
        const FamilyValuation *one = &a->families[f], *other = &b->families[f];
        size_t count = one->count, words = words_for(&vocabulary->families.items[f].unary);
        joined.families[f] =
            (FamilyValuation){one->count, either(arena, one->unary, other->unary, count * words),
                              either(arena, one->binary, other->binary, count * count),
                              NEW_ARRAY(arena, bool, count)};
        for (size_t x = 0; x < count; x++)
            joined.families[f].is_absent[x] = one->is_absent[x] || other->is_absent[x];
    }
    return joined;
}
