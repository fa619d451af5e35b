/* What the form of an expression tells of the size that it computes. */
#ifndef HEAPCHECK_PROGRAM_SIZE_H
#define HEAPCHECK_PROGRAM_SIZE_H

#include "program/program.h"

/* The least that it can be, if its unknown terms are not negative and nothing wraps. */
int64_t least_size(const Function *function, ValueId size);

#endif
