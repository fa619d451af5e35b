/* A state at a loop's head, from a concrete run or from a counter-model, in a form in which a whole
 * vocabulary is quickly evaluated. States only suggest invariants: an error here costs a proof, and
 * cannot make one. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_HEAD_STATE_H
#define HEAPCHECK_ABSTRACTION_INFER_HEAD_STATE_H

#include "abstraction/infer/vocabulary.h"
#include "concrete/machine.h"

typedef enum { MOMENT_NOW, MOMENT_LOOP_ENTRY, MOMENT_OLD, MOMENT_COUNT } Moment;

/* A model leaves open what its formula does not mention. */
typedef enum { DATUM_KNOWN, DATUM_OPEN, DATUM_UNREADABLE } Certainty;

/* A truth value, an integer, or the number of a point. */
typedef struct {
    uint64_t value;
    Certainty certainty;
} Datum;

enum { MAX_POINTS = 64, MAX_ELEMENTS = 24 };

typedef struct HeadState HeadState;

typedef struct {
    Datum (*variable)(HeadState *head_state, const Expr *variable,
                      bool at_loop_entry); /* or a global */
    Datum (*load)(HeadState *head_state, Moment moment, Value address, uint32_t width);
    Datum (*is_live)(HeadState *head_state, Moment moment, uint32_t object);
    bool (*is_on_stack)(HeadState *head_state, uint32_t object);
    const Type *(*root)(HeadState *head_state, uint32_t object);
    /* Points, as bits, that a point leads to; the others follow from those. */
    Datum (*successors)(HeadState *head_state, Moment moment, const Link *link, uint32_t point);
    /* Whether it would be among the successors of a point that leads to it. */
    bool (*can_be_reached)(HeadState *head_state, Moment moment, const Link *link, uint32_t point);
} StateSource;

struct HeadState {
    const StateSource *source;
    Value points[MAX_POINTS]; /* the different pointers that have come up */
    uint32_t point_count;
    /* For each family, the points that its variables range over. Those of a model are its names, in
     * their order, so some may be alike or no nodes at all. */
    Indices *nodes;
};

Datum head_state_point(HeadState *head_state, Value pointer);

static inline Datum known(uint64_t value)
{
    return (Datum){value, DATUM_KNOWN};
}

/* The literals that hold of one state, as bits: the proposition's, then its negation's. */
typedef struct {
    uint32_t count;   /* of elements */
    uint64_t *unary;  /* for each element */
    uint64_t *binary; /* a word for each pair */
    bool *is_absent;  /* for each element: it is no node, and everything about it is left open */
} FamilyValuation;

typedef struct {
    uint64_t *ground;
    FamilyValuation *families;
} Valuation;

static inline uint32_t words_for(const Propositions *propositions)
{
    return (2 * propositions->count + 63) / 64;
}

typedef struct VocabularyEvaluator VocabularyEvaluator;

VocabularyEvaluator *evaluator_new(Arena *arena, const Vocabulary *vocabulary);

/* A proposition that is left open has both its literals set. */
Valuation valuation_of(VocabularyEvaluator *evaluator, Arena *arena, HeadState *head_state);

/* What holds in either of two valuations with the same elements. */
Valuation valuation_join(Arena *arena, const Vocabulary *vocabulary, const Valuation *a,
                         const Valuation *b);

#endif
