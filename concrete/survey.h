/* What a function can come to use: the globals that its input may point at, the integers that
 * are worth trying, and the shapes that may share no node. */
#ifndef HEAPCHECK_CONCRETE_SURVEY_H
#define HEAPCHECK_CONCRETE_SURVEY_H

#include "concrete/state.h"

const Survey *survey_function(Arena *arena, const Function *function, const SearchLimits *limits);

bool is_addressed(const Survey *survey, const Global *global);

#endif
