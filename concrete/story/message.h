/* A fault in one sentence. */
#ifndef HEAPCHECK_CONCRETE_STORY_MESSAGE_H
#define HEAPCHECK_CONCRETE_STORY_MESSAGE_H

#include "concrete/story/names.h"

/* In the words of the source, so that it stays the same whichever input shows the fault. */
const char *fault_message(Arena *arena, Machine *machine);

/* The rule as users see it. */
Rule fault_rule(const Fault *fault);

/* In terms of the failing input, as the last step of its story. */
const char *fault_step(const Names *names);

#endif
