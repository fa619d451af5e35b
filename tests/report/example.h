/* Results made up for the tests of reports. */
#ifndef HEAPCHECK_TESTS_REPORT_EXAMPLE_H
#define HEAPCHECK_TESTS_REPORT_EXAMPLE_H

#include "../support/scratch.h"
#include "report/report.h"

/* A function `f` with one bare finding. */
FunctionResult function_with(Arena *arena, Verdict verdict, Rule rule, Location location);

/* A violated function in the file `word`, with every string that it can have set to `word`. */
FunctionResult function_full_of(Arena *arena, const char *word);

Report *report_of(Arena *arena, FunctionResult function);

const char *rendered(const Report *report, ReportOptions options);

#endif
