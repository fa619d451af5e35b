/* What the user is told of a function that gets no contract. */
#ifndef HEAPCHECK_SUGGEST_OBSTACLE_H
#define HEAPCHECK_SUGGEST_OBSTACLE_H

#include "suggest/trial.h"

/* For a trial that is not safe: a likely bug with its heap, or a precondition beyond our guesses.
 */
FunctionResult explain_faults(Study *study, const Trial *trial);

/* For one whose safety was not proved. */
FunctionResult explain_lack_of_proof(Study *study, const FunctionResult *failure);

#endif
