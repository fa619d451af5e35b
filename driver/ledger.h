/* The account of what a run passes over, so that a gate cannot pass on code that nobody checked
 * without saying so. Some of it is known only at the end: a file may be included by another, and an
 * annotation that one way of compiling skips may be read by the next. */
#ifndef HEAPCHECK_DRIVER_LEDGER_H
#define HEAPCHECK_DRIVER_LEDGER_H

#include "report/codec.h"
#include "report/report.h"

/* What reading one source covered. */
typedef struct {
    Strings files_read;

    Diagnostics inactive_annotations; /* those that the preprocessor skipped */
} Coverage;

void codec_coverage(Codec *codec, Coverage *coverage);

typedef struct Ledger Ledger;

Ledger *ledger_new(Arena *arena);

/* It copies the strings, and keeps each skip once. */
void ledger_add(Ledger *ledger, Skip skip);

/* A file that is skipped unless some source reads it. A header counts only if it has a contract. */
void ledger_add_unless_read(Ledger *ledger, const char *file, const char *reason);

void ledger_cover(Ledger *ledger, const Coverage *coverage);

/* The compiler flags that are not followed. */
Skips ledger_flags(const Ledger *ledger);

/* By file and line. */
Skips ledger_close(Ledger *ledger);

#endif
