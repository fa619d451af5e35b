/* A violation as a C program. It includes the user's file, builds the failing input, calls the
 * function and checks its contract. Built with -fsanitize=address it exits non-zero while the fault
 * is there, and 0 once it is mended. */
#ifndef HEAPCHECK_REPORT_REPRODUCER_H
#define HEAPCHECK_REPORT_REPRODUCER_H

#include "concrete/search.h"

/* How each reproducer starts, which tells it from a file of the user's. */
#define REPRODUCER_MARK "/* A reproducer written by heapcheck."

typedef struct {
    const char *path; /* absolute */
    Strings flags;
} ReproducedFile;

/* Where the failing program came from. */
typedef struct {
    VEC(ReproducedFile) files; /* by Function.unit */
    const Program *own;        /* the first of them, by itself */
} ReproducedCode;

const char *reproducer_text(Arena *arena, const Failure *failure, const ReproducedCode *code);

#endif
