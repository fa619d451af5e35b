/* Weighing the points of a draft so that the facts about measures hold. */
#ifndef HEAPCHECK_SOLVER_CONTACT_MEASURE_H
#define HEAPCHECK_SOLVER_CONTACT_MEASURE_H

#include "solver/contact/draft.h"

typedef struct ContactMeasure ContactMeasure;

/* `comparisons` are facts that one term is, or is not, heavier than another. It lives as long as
 * the draft. */
ContactMeasure *measure_new(ContactDraft *draft, const Refs *comparisons);

typedef enum {
    MEASURE_FOUND,      /* the draft may have gained points for it */
    MEASURE_IMPOSSIBLE, /* in this space */
    MEASURE_RESTRICTED, /* a point of the draft can weigh nothing, and the space has lost it */
} MeasureOutcome;

/* Unless it finds weights, it blames the facts. It may be called again when the draft has grown. */
MeasureOutcome measure_weigh(ContactMeasure *measure);

/* The weights that were found for the draft's points, as whole numbers with no common factor. */
mpz_srcptr measure_weights(ContactMeasure *measure);

#endif
