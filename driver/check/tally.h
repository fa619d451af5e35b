/* Gathers the outcomes of all files into one result for each function. The order in which they are
 * added makes no difference. */
#ifndef HEAPCHECK_DRIVER_CHECK_TALLY_H
#define HEAPCHECK_DRIVER_CHECK_TALLY_H

#include "driver/check/outcome.h"

typedef struct Tally Tally;

Tally *tally_new(Arena *arena);

/* Takes all functions of one source, and copies what it keeps. Of a function that several sources
 * hold, that is the worst verdict. `source` numbers the file, and breaks ties. */
void tally_add(Tally *tally, uint32_t source, FunctionOutcomes functions);

/* By file and line, each proof with all that it rests on. A prototype is left out if the run has
 * checked a body against its contract. This ends the tally. */
FunctionOutcomes tally_functions(Tally *tally);

#endif
