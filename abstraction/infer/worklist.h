/* What inference has guessed, and what is left to show of it.
 *
 * A guess need not be shown to hold unless the proof of a goal of the user's rests on it, directly
 * or through other guesses. So a guess that turns out useless costs next to nothing, and does not
 * end up among the invariants. */
#ifndef HEAPCHECK_ABSTRACTION_INFER_WORKLIST_H
#define HEAPCHECK_ABSTRACTION_INFER_WORKLIST_H

#include "abstraction/infer/vocabulary.h"

/* A guess at one loop. */
typedef struct {
    uint32_t loop;
    Guess guess;
    const Expr *predicate;
    uint32_t cost;
    uint32_t valuations_seen; /* of its loop's evidence: so many are known to allow it */
    bool is_needed, is_refuted, has_items;
} Lemma;

enum { NO_LEMMA = UINT32_MAX };

/* Where a piece ends at a loop's head. */
typedef struct {
    uint32_t piece, index; /* among the piece's arrivals */
    uint32_t loop;
    bool is_entering;
} Arrival;

/* To show a goal of the user's, or a lemma at an arrival. */
typedef struct {
    uint32_t piece, index; /* of the goal or the arrival */
    uint32_t lemma;        /* or NO_LEMMA */
    bool is_entering, is_done;
    Indices support;        /* the lemmas that its proof used */
    uint32_t blind_guesses; /* made about what its counter-models left open */
} WorkItem;

typedef struct {
    Arena *arena;
    VEC(Lemma) lemmas;
    VEC(WorkItem) items;
    VEC(Arrival) arrivals;
    bool needs_all; /* every lemma that is not refuted counts as needed */
} Worklist;

enum { NO_ITEM = UINT32_MAX };

/* Adds the goals and arrivals of a piece. */
void worklist_add_piece(Worklist *worklist, uint32_t piece, const Vc *vc);

/* Brings `is_needed` up to date, and picks the item to take next, or NO_DUTY. */
uint32_t worklist_next_item(Worklist *worklist);

/* Reopens the items that rested on it. */
void worklist_refute(Worklist *worklist, uint32_t lemma);

#endif
