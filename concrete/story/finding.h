/* The part of a finding that needs no contract. */
#ifndef HEAPCHECK_CONCRETE_STORY_FINDING_H
#define HEAPCHECK_CONCRETE_STORY_FINDING_H

#include "concrete/state.h"

/* The story and the notes of the outermost call of a replay that has failed, without advice. */
Finding failure_account(Arena *arena, Machine *machine, const char *message);

#endif
