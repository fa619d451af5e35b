/* What heapcheck says on standard error, beside its report. */
#ifndef HEAPCHECK_CLI_TERMINAL_H
#define HEAPCHECK_CLI_TERMINAL_H

#include "cli/options.h"

/* Prints "heapcheck: KIND: ..." on a line. */
void tell(const char *kind, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A line on standard output. In this and in `tell`, users' names stay text: see report/unicode.h.
 */
void print_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A line that counts the files, rewritten in place. Only a terminal gets it. */
typedef struct {
    bool is_wanted, is_shown;
    uint32_t done, total;
    double shown_at;
} ProgressLine;

ProgressLine progress_start(const Options *options, uint32_t total);

void progress_show(ProgressLine *progress, uint32_t done, uint32_t total);

/* Wipes the line. */
void progress_end(ProgressLine *progress);

#endif
