/* What identifies a finding from one run to the next: its file, function and rule, and the
 * statement or clause that it points at, without white space and comments. Neither its line nor
 * the wording of its message counts. Baselines hold fingerprints, so a change to how they are made
 * needs a new BASELINE_VERSION. */
#ifndef HEAPCHECK_REPORT_FINGERPRINT_H
#define HEAPCHECK_REPORT_FINGERPRINT_H

#include "report/source.h"
#include "support/map.h"

enum { FINGERPRINT_DIGITS = 32 };

/* Start one as `{.arena = arena, .sources = sources}`. */
typedef struct {
    Arena *arena;
    ReportSources *sources;
    Map uses; /* how often each identity has come up */
} Fingerprinter;

/* Hexadecimal digits that this fingerprinter has not given before: twins are told apart by their
 * order. `function` may be NULL. */
const char *fingerprint(Fingerprinter *fingerprinter, Location location, const char *function,
                        const char *rule);

#endif
