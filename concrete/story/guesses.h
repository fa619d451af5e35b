/* Preconditions that a failing input breaks: that a pointer is usable, heads a shape or lies in
 * one, or that two things are apart. */
#ifndef HEAPCHECK_CONCRETE_STORY_GUESSES_H
#define HEAPCHECK_CONCRETE_STORY_GUESSES_H

#include "concrete/state.h"

typedef VEC(const Expr *) Predicates;

/* For a replay that has failed; the likelier first. */
Predicates guess_preconditions(Arena *arena, Machine *failed);

#endif
