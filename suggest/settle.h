/* From guesses to a contract that is proved. */
#ifndef HEAPCHECK_SUGGEST_SETTLE_H
#define HEAPCHECK_SUGGEST_SETTLE_H

#include "suggest/trial.h"

typedef struct {
    bool is_proved;
    bool is_complete; /* no guess had to be given up */
    Draft draft;
    FunctionResult failure; /* if not even the `requires` alone is proved */
} Settlement;

Settlement settle_contract(Study *study, const Trial *trial);

#endif
