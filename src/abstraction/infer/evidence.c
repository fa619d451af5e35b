/* Keeping the evidence, once each. */
#include "abstraction/infer/evidence.h"

#include <string.h>

void evidence_init(Evidence *evidence, Arena *arena, const Vocabulary *vocabulary)
{
    *evidence = (Evidence){.arena = arena,
                           .vocabulary = vocabulary,
                           .profiler = profiler_new(arena, vocabulary),
                           .seed_fails = NEW_ARRAY(arena, bool, vocabulary->seeds.count)};
}

/* Notes each row of the profile: its ground literals with those of one or two nodes. Says whether
 * any was new, which is all that a profile can add. */
static bool has_new_row(Evidence *evidence, const Profile *profile)
{
    const Vocabulary *vocabulary = evidence->vocabulary;
    uint64_t ground =
                 hash_bytes(profile->ground, words_for(&vocabulary->ground) * sizeof(uint64_t)),
             hashes[MAX_ELEMENTS];
    uint32_t before = evidence->seen.count;
    table_put(evidence->arena, &evidence->seen,
              (TableKey){(uint32_t)ground, (uint32_t)(ground >> 32), 0}, 1);
    for (uint32_t f = 0; f < vocabulary->families.count; f++) {
        const FamilyProfile *family = &profile->families[f];
        size_t words = words_for(&vocabulary->families.items[f].unary);
        for (uint32_t x = 0; x < family->count; x++) {
            hashes[x] = hash_bytes(&family->unary[x * words], words * sizeof(uint64_t));
            for (uint32_t y = 0; y <= x; y++) {
                uint64_t row[] = {ground, hashes[x] + hashes[y],
                                  family->binary[hashes[x] < hashes[y] ? x * family->count + y
                                                                       : y * family->count + x]};
                uint64_t hash = hash_bytes(row, sizeof row);
                table_put(evidence->arena, &evidence->seen,
                          (TableKey){(uint32_t)hash, (uint32_t)(hash >> 32), f + 1}, 1);
            }
        }
    }
    return evidence->seen.count > before;
}

void evidence_add(Evidence *evidence, const Profile *profile)
{
    if (has_new_row(evidence, profile))
        VEC_PUSH(evidence->arena, evidence->profiles,
                 profile_join(evidence->arena, evidence->vocabulary, profile, profile));
}

bool guesses_have(const Guesses *guesses, const Guess *guess)
{
    VEC_EACH (known, *guesses)
        if (memcmp(known, guess, sizeof *guess) == 0)
            return true;
    return false;
}
