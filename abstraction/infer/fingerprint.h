/* Telling when the guesses at two heads say the same, each of its own variables.
 *
 * A fingerprint is a hash of a predicate in which a variable counts only by its type and its rank
 * among the head's terms. Fingerprints choose which guesses are tried, so a collision costs time
 * and no soundness. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_FINGERPRINT_H
#define HEAPCHECK_ABSTRACTION_INFER_FINGERPRINT_H

#include "abstraction/infer/vocabulary.h"

typedef uint64_t Fingerprint;

static inline Fingerprint fingerprint_mix(Fingerprint sum, uint64_t more)
{
    sum = (sum ^ more) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    return sum ^ sum >> 29;
}

/* Of all the predicates of one vocabulary. */
typedef struct Fingerprints Fingerprints;

const Fingerprints *fingerprints_new(Arena *arena, const Function *function,
                                     const Vocabulary *vocabulary);

Fingerprint fingerprint_of_all(const Fingerprints *fingerprints);
Fingerprint fingerprint_of_guess(const Fingerprints *fingerprints, const Guess *guess);

/* If they are, the two vocabularies have lists of the same lengths, whatever has collided. */
bool fingerprints_equal(const Fingerprints *a, const Fingerprints *b);

/* Turns a guess of one vocabulary into that of another. Says whether the other can say it. */
bool guess_translate(const Fingerprints *from, const Fingerprints *to, Guess *guess);

#endif
