/* Steers random runs towards what is rare, as a fuzzer does. A run that takes some branch more
 * often than any before it on as many objects is kept, and later runs are variations of the kept
 * ones. So a fault that needs six right choices in a row is reached one choice at a time. */
#ifndef HEAPCHECK_CONCRETE_GUIDE_H
#define HEAPCHECK_CONCRETE_GUIDE_H

#include "concrete/state.h"

typedef struct Guide Guide;

/* For runs of the machine on up to `max_objects`. It lives in the machine's arena. */
Guide *new_guide(Machine *machine, uint32_t max_objects);

/* Turns the random run that has been set up into a variation of a kept one, if there is any. */
void vary_kept_run(Guide *guide);

/* After each random run: keeps it if it set a record, or if it `is_precious`. */
void review_run(Guide *guide, bool is_precious);

#endif
