/* Baselines: the findings that a team has accepted for now, so that a gate fails only on new ones.
 * A baseline is a JSON file that is meant to be committed and read in reviews. */
#ifndef HEAPCHECK_REPORT_BASELINE_H
#define HEAPCHECK_REPORT_BASELINE_H

#include "report/report.h"

typedef struct Baseline Baseline;

/* NULL, with an error that names the cause, if the file is missing or malformed. */
const Baseline *baseline_read(Arena *arena, const char *path, Diagnostics *errors);

/* Marks the report's entries that the baseline holds. */
void baseline_apply(const Baseline *baseline, Report *report);

/* Writes all findings of the report. False if writing failed; errno then says why. */
bool baseline_write(const Report *report, FILE *stream);

#endif
