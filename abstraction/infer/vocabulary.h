/* What the invariants of one loop can speak of. It depends on the code and the contracts alone,
 * never on names or on runs, so a clause can be stored as the numbers of its atoms. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_VOCABULARY_H
#define HEAPCHECK_ABSTRACTION_INFER_VOCABULARY_H

#include "abstraction/vc/vc.h"

/* A predicate that can always be read. Of two clauses that would do, the cheaper is taken. */
typedef struct {
    const Expr *predicate;
    uint32_t cost;
} Proposition;

typedef VEC(Proposition) Propositions;

/* A clause costs what its propositions do, and more for one variable or two. */
enum { PLAIN_COST = 10, UNARY_COST = 2, BINARY_COST = 14, SEED_COST = 15, MAX_BINARY = 32 };

/* The propositions about all nodes of one type. */
typedef struct {
    const Type *type;
    const Variable *x, *y;
    Propositions unary;  /* of x */
    Propositions binary; /* of x and y */
} Family;

/* A seed is worth assuming only if some other is false, such as a stronger one; or only if not. */
typedef struct {
    uint32_t seed, other;
    bool is_other_false;
} Proviso;

typedef struct {
    LoopFacts facts; /* with nothing inferred */
    Propositions ground;
    VEC(Family) families;
    Exprs seeds; /* whole predicates, mostly the contract's, that are worth a try */
    VEC(Proviso) provisos;
    VEC(struct Balance) balances; /* the last seeds are these; see balances.h */
    Places used;                  /* the cells that the code or a contract accesses */
    uint32_t named_count;         /* of the bindings, so many are the source's own */
} Vocabulary;

const Vocabulary *vocabulary_new(Arena *arena, const Body *body, uint32_t loop, uint32_t effort);

/* A literal is twice a proposition's number, plus one if negated, and says which variable it is
 * of. */
typedef enum { OF_NONE, OF_X, OF_Y, OF_BOTH } LiteralSubject;

enum { MAX_LITERALS = 5, NO_SEED = UINT32_MAX };

/* Without padding, and zero where unused, to be compared and stored as bytes. */
typedef struct {
    uint32_t seed; /* or NO_SEED for a clause */
    uint32_t family, count;
    struct {
        uint32_t subject, literal;
    } literals[MAX_LITERALS];
} Guess;

/* The predicate, or NULL if the numbers are not this vocabulary's. */
const Expr *guess_predicate(Arena *arena, const Vocabulary *vocabulary, const Guess *guess);

uint32_t guess_cost(const Vocabulary *vocabulary, const Guess *guess);

/* Puts the literals in their order, by subject and then by number. */
void guess_sort(Guess *guess);

#endif
