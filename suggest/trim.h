/* Taking out of a draft what it does not need. */
#ifndef HEAPCHECK_SUGGEST_TRIM_H
#define HEAPCHECK_SUGGEST_TRIM_H

#include "suggest/study.h"

/* Keeps the first few `ensures` that do not follow from the rest of the draft. */
void trim_ensures(Study *study, Draft *draft);

/* Drops or weakens each `requires` as far as no small run then breaks the draft, which so has to be
 * proved again. Returns whether it changed anything. */
bool trim_requires(Study *study, Draft *draft);

Facts facts_without(Arena *arena, const Facts *facts, uint32_t index);

#endif
