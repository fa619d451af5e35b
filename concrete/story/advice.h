/* The `requires` that is missing, when a failure comes from a NULL or an alias that the contract
 * allows. */
#ifndef HEAPCHECK_CONCRETE_STORY_ADVICE_H
#define HEAPCHECK_CONCRETE_STORY_ADVICE_H

#include "concrete/state.h"

/* A predicate in the contract language that rules out the machine's failing input and with which a
 * short search finds no other; or NULL. */
const char *missing_requires(Arena *arena, Machine *machine);

#endif
