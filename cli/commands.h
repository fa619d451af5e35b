/* The commands of heapcheck. Each returns the exit status. */
#ifndef HEAPCHECK_CLI_COMMANDS_H
#define HEAPCHECK_CLI_COMMANDS_H

#include "cli/options.h"
#include "driver/check/check_sources.h"

/* As shells report a process that the signal ended. */
#define STATUS_AFTER_SIGNAL(signal) (128 + (signal))

int command_check(Arena *arena, const Options *options);
int command_scan(Arena *arena, const Options *options);
int command_suggest(Arena *arena, const Options *options);
int command_cache(Arena *arena, const Options *options);

/* What sets a scan apart from a check. */
typedef struct {
    Examiner examine;
    /* Gives an error or a remark for a run that has not found what it was to look at; or NULL. */
    const char *(*judge)(Arena *arena, const Options *options, Sources sources,
                         const RunOutcome *run, Diagnostics *errors);
} RunKind;

/* All of either, from finding the sources to the report and the gate. */
int run_and_report(Arena *arena, const Options *options, RunKind kind);

#endif
