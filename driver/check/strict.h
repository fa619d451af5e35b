/* --strict: a proof counts only if the user has vouched for all that it rests on. */
#ifndef HEAPCHECK_DRIVER_CHECK_STRICT_H
#define HEAPCHECK_DRIVER_CHECK_STRICT_H

#include "program/result.h"

/* Makes any other proof `unknown`. It takes a result of the whole run, never one to be stored. */
void strict_apply(Arena *arena, FunctionResult *function);

#endif
