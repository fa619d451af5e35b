/* Bugs in code without contracts. A file's external functions are called in random sequences from
 * the start of the program, so each input is one that the code itself has built. What those states
 * have in common is taken for each structure's invariant. docs/scan.md says what is reported. */
#ifndef HEAPCHECK_SCAN_SCAN_H
#define HEAPCHECK_SCAN_SCAN_H

#include "concrete/search.h"

typedef struct {
    bool alloc_succeeds;
    double timeout; /* in CPU seconds for each function that can be called */
} ScanOptions;

typedef struct {
    const Function *function; /* that is to blame */
    Finding finding;
    const Failure *failure;
} ScanFinding;

typedef struct {
    VEC(ScanFinding) findings;
    Strings scanned;
    Diagnostics unscanned; /* the external functions that no call got through, and why */
    bool is_cut_short;     /* by the timeout */
} ScanOutcome;

/* Scans the functions of the program's first unit. */
ScanOutcome scan_program(Arena *arena, const Program *program, const ScanOptions *options);

#endif
