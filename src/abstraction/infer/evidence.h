/* States that a loop's invariants must allow, and the search for a clause that tells another state
 * from all of them. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_EVIDENCE_H
#define HEAPCHECK_ABSTRACTION_INFER_EVIDENCE_H

#include "abstraction/infer/world.h"
#include "concrete/search.h"

typedef VEC(Guess) Guesses;

typedef struct {
    Arena *arena;
    const Vocabulary *vocabulary;
    Profiler *profiler;
    VEC(Profile) profiles;
    Table seen;
    bool *seed_fails; /* for each seed: it is false in some state */
} Evidence;

void evidence_init(Evidence *evidence, Arena *arena, const Vocabulary *vocabulary);
void evidence_add(Evidence *evidence, World *world);

/* Adds what runs on small heaps show at each loop. `evidence` has an entry for each. */
void gather_samples(Arena *arena, const Body *body, const SearchLimits *limits, uint32_t runs,
                    Evidence *evidence);

/* Whether the clause holds in the profile, or may. */
bool profile_allows(const Vocabulary *vocabulary, const Profile *profile, const Guess *clause);

/* The cheapest few clauses that hold of all evidence and not of the state, none of them among the
 * `excluded`. What the state leaves open counts as false only `with_open`. */
Guesses separate(Arena *scratch, const Evidence *evidence, const Profile *state,
                 const Guesses *excluded, bool with_open);

bool guesses_have(const Guesses *guesses, const Guess *guess);

#endif
