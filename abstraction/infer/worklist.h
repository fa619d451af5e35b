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
    uint32_t valuations_seen; /* of its loop's examples: so many are known to allow it */
    bool is_needed, is_refuted;
    uint32_t first_item, end_item; /* that show it at each arrival; made once it is needed */
} Lemma;

enum { NO_LEMMA = UINT32_MAX, NO_ITEM = UINT32_MAX };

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
    bool is_borrowed;       /* it was done without the solver, as sharing.h says */
    Indices support;        /* the lemmas that its proof used */
    uint32_t blind_guesses; /* made about what its counter-models left open */
} WorkItem;

typedef struct {
    Arena *arena;
    VEC(Lemma) lemmas;
    VEC(WorkItem) items; /* the user's goals come first */
    VEC(Arrival) arrivals;
    VEC(Indices) ways; /* for each piece, the loops whose lemmas it assumes */
    bool needs_all;    /* every lemma that is not refuted counts as needed */

    /* Kept up to date as items are done, and found anew when one is reopened: */
    bool is_current;
    uint32_t next_goal; /* all before it are done */
    Indices pending;    /* has the open items of the needed lemmas */
} Worklist;

/* Adds the goals and arrivals of the next piece. */
void worklist_add_piece(Worklist *worklist, const Vc *vc);

/* Returns its number. */
uint32_t worklist_add_lemma(Worklist *worklist, Lemma lemma);

/* Brings `is_needed` up to date, and picks the item to take next, or NO_ITEM. */
uint32_t worklist_next_item(Worklist *worklist);

/* Marks the item as done, on the support that it has. */
void worklist_finish(Worklist *worklist, uint32_t item);

void worklist_reopen(Worklist *worklist, uint32_t item);

/* Reopens the items that rested on it. */
void worklist_refute(Worklist *worklist, uint32_t lemma);

void worklist_need_all(Worklist *worklist);

#endif
