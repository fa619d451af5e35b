/* Gathers the outcomes of all files into one result for each function. The order in which they are
 * added makes no difference. */
#ifndef HEAPCHECK_CLI_CHECK_TALLY_H
#define HEAPCHECK_CLI_CHECK_TALLY_H

#include "cli/check/outcome.h"

typedef struct Tally Tally;
typedef VEC(FunctionOutcome) FunctionOutcomes;

Tally *tally_new(Arena *arena);

/* It copies what it keeps. Of a function that several sources hold, that is the worst verdict.
 * `source` numbers the file, and breaks ties. */
void tally_add(Tally *tally, uint32_t source, const FunctionOutcome *outcome);

/* By file and line. A prototype is left out if its contract was also seen with the body. */
FunctionOutcomes tally_functions(Tally *tally);

#endif
