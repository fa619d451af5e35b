/* Sharing what inference learns among the many heads of a function with cut points.
 *
 * A lemma that a proof has used at one cut point is offered to all the others. And a piece borrows
 * the proof of an item from its twin (see twins.h) without asking the solver, by taking the same
 * lemmas at its own heads. So inference costs about as much for fifty operations as for one of each
 * kind. Both are guesses, which the final queries check. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_SHARING_H
#define HEAPCHECK_ABSTRACTION_INFER_SHARING_H

#include "abstraction/infer/worklist.h"

typedef struct Sharing Sharing;

typedef struct {
    uint32_t loop;
    Guess guess;
} LemmaOffer;

typedef VEC(LemmaOffer) LemmaOffers;

/* There is a vocabulary for each loop. The worklist must have its pieces before the next call. */
Sharing *sharing_new(Arena *arena, const Body *body, const Vocabulary *const *vocabularies,
                     const Worklist *worklist);

/* For each loop, the first of its kind that has the same vocabulary. */
const uint32_t *sharing_list_alike(const Sharing *sharing);

/* Call it when the solver has shown the item, and when the lemma is refuted. */
void sharing_note_proof(Sharing *sharing, uint32_t item);
void sharing_note_refuted(Sharing *sharing, uint32_t lemma);

/* The lemmas of other cut points that those on the piece's way have not been offered yet. */
LemmaOffers sharing_list_news(Sharing *sharing, Arena *arena, uint32_t piece);

/* Says whether a twin's like item is proved. If so, sets what the item's proof would rest on. */
bool sharing_borrow(Sharing *sharing, Arena *arena, uint32_t item, LemmaOffers *support);

#endif
