/* The files that a run writes. None of them ever takes the place of a user's source. */
#ifndef HEAPCHECK_CLI_OUTPUTS_H
#define HEAPCHECK_CLI_OUTPUTS_H

#include "cache/cache.h"
#include "cli/options.h"
#include "driver/check/tally.h"

/* Makes the folders, and finds out before any work is done whether the files can be written. If
 * not, it tells the user and returns false. */
bool outputs_prepare(Arena *arena, const Options *options);

/* Whether the file is one that `write_reproducers` wrote. */
bool is_reproducer(const char *path);

void write_reproducers(Arena *arena, const char *folder, FunctionOutcomes functions,
                       Diagnostics *errors);

/* Bytes on their way to a file, which is replaced only once they are complete. */
typedef struct {
    FILE *stream;
    const char *path; /* NULL for standard output */
    char *bytes;
    size_t size;
} Output;

/* Each of these tells the user why it returns false. `is_complete` says whether all writing to the
 * stream went well. */
bool output_open(Output *output, const char *path);
bool output_close(Output *output, bool is_complete);

/* The cache that the options ask for, or NULL. `close_cache` tells the user of any trouble. */
Cache *open_cache(Arena *arena, const Options *options);
void close_cache(Arena *arena, Cache *cache);

#endif
