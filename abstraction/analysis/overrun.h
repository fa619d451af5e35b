/* Structs that a callee gets as plain data.
 *
 * The callee takes such a pointer to lead into an array, and its frame covers that array. In the
 * caller's struct that would be one field, though the writes may go on over the others. */
#ifndef HEAPCHECK_ABSTRACTION_ANALYSIS_OVERRUN_H
#define HEAPCHECK_ABSTRACTION_ANALYSIS_OVERRUN_H

#include "abstraction/analysis/body.h"

/* Marks those arguments in the site, and adds their cells to what it writes. */
void add_overruns(const Body *body, const Instruction *call, CallSite *site);

#endif
