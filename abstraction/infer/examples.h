/* The positive examples of one loop: states that really occur at its head, and that its
 * invariants must therefore allow. Also the search for a clause that is true in all of them and
 * false in one other state, which is how an invariant is guessed. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_EXAMPLES_H
#define HEAPCHECK_ABSTRACTION_INFER_EXAMPLES_H

#include "abstraction/infer/head_state.h"
#include "concrete/search.h"

typedef VEC(Guess) Guesses;

/* One of the valuations, with a choice of two of its nodes. */
typedef struct {
    uint32_t valuation, x, y;
} Choice;

/* The latest choices in which a likely clause was false. They tend to refute the next too. */
typedef struct {
    VEC(Choice) choices;
    uint32_t oldest;
} Refuters;

typedef struct {
    Arena *arena;
    const Vocabulary *vocabulary;
    VocabularyEvaluator *evaluator;
    VEC(Valuation) valuations;
    Table seen;
    uint32_t *ground_misses,
        **unary_misses; /* for each literal, the valuations where it can fail */
    Refuters
        *refuters;    /* of clauses with no variable; then for each family, with one and with two */
    bool *seed_fails; /* for each seed: it is false in some state */
} Examples;

void examples_init(Examples *examples, Arena *arena, const Vocabulary *vocabulary);
/* Keeps a copy of the valuation if it shows anything new. */
void examples_add(Examples *examples, const Valuation *valuation);

/* Adds what runs on small heaps show at each loop, and says whether one of them faulted. `examples`
 * has an entry for each loop, which is NULL if none are wanted. */
bool gather_samples(Arena *arena, const Body *body, const SearchLimits *limits, uint32_t runs,
                    Examples *const *examples);

/* Whether the literal fails somewhere, but so seldom that any clause with it would seem to hold. */
bool examples_is_thin(const Examples *examples, uint32_t family, LiteralSubject subject,
                      uint32_t literal);

/* Whether the guess holds, or may hold, in each example from that one on. */
bool examples_allows(const Examples *examples, const Guess *guess, uint32_t first_valuation);

typedef struct {
    const Valuation *state;
    const Guesses *excluded;
    uint32_t max_cost;
    bool with_open; /* what the state leaves open counts as false */
} Separation;

/* The cheapest few clauses that hold in all the examples and not in the state, cheapest first. */
Guesses separate(Arena *scratch, Examples *examples, Separation separation);

bool guesses_have(const Guesses *guesses, const Guess *guess);

#endif
