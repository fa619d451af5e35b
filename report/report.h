/* The outcome of a whole run, in each format that people and their tools read.
 *
 * Reports quote users' source, which they read from the files that the locations name; a file that
 * cannot be read is just not quoted. Everything lives in the arena given to `report_new`. */
#ifndef HEAPCHECK_REPORT_REPORT_H
#define HEAPCHECK_REPORT_REPORT_H

#include <stdio.h>

#include "program/result.h"

typedef VEC(FunctionResult) FunctionResults;

typedef struct {
    uint32_t functions[VERDICT_ASSUMED + 1]; /* how many have each verdict */
    uint32_t proved_with_assumptions;
    uint64_t obligations, cache_hits;
    uint32_t known; /* findings that the baseline holds */
} ReportSummary;

/* A finding, and what identifies it from one run to the next. */
typedef struct {
    const FunctionResult *function;
    const Finding *finding;
    const char *fingerprint; /* unique in the report; survives moved lines and reformatting */
    bool known;              /* the baseline holds it */
} Entry;

/* Something that the run passed over. */
typedef struct {
    const char *kind; /* "file", "function": see docs/command-line.md */
    Location location;
    const char *reason;
} Skip;

typedef VEC(Skip) Skips;

typedef struct {
    Arena *arena;
    FunctionResults functions; /* by file and line */
    Diagnostics errors;        /* by file and line, each once */
    VEC(Entry) entries;        /* all findings of the functions, in their order */
    Skips skips;               /* the caller's to set */
    ReportSummary summary;
    bool has_baseline;
    bool is_scan;     /* then `functions` has only the violated ones; the caller's to set */
    uint32_t scanned; /* how many external functions a scan has called */
    struct ReportSources *sources;
} Report;

/* Sorts both vectors in place, so the order in which workers finished does not show, and drops
 * repeated errors. The caller has already made sure that each function is there once. */
Report *report_new(Arena *arena, FunctionResults functions, Diagnostics errors);

/* Whether some function has this verdict for a reason that the baseline, if any, does not hold. */
bool report_has_new(const Report *report, Verdict verdict);

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_SARIF, FORMAT_GITLAB, FORMAT_HTML } ReportFormat;

/* From the word that users type. False if there is no such format. */
bool report_format_named(const char *name, ReportFormat *format);

typedef struct {
    ReportFormat format;
    bool colour;          /* in text; see `report_wants_colour` */
    bool show_invariants; /* in text; JSON and HTML always have them */
    bool show_skipped;    /* in text; JSON always has them */
    bool timings;         /* in JSON; without them, equal runs give equal bytes */
} ReportOptions;

/* Whether the stream is a terminal that takes colour, and NO_COLOR is not set. */
bool report_wants_colour(FILE *stream);

/* Errors are part of every format. False if writing failed; errno then says why. */
bool report_write(const Report *report, const ReportOptions *options, FILE *stream);

/* The text format's findings alone. */
void report_write_findings(const Report *report, bool colour, FILE *stream);

/* The text format's errors alone, for standard error when the report goes elsewhere. */
void report_write_errors(const Report *report, bool colour, FILE *stream);

/* The text format's last line alone, for the same purpose. */
void report_write_summary(const Report *report, bool colour, FILE *stream);

#endif
