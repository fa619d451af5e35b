/* The results of whole files, so that a warm run parses nothing.
 *
 * An entry's key covers what is known before parsing: the tool, the settings, the flags and the
 * file itself. The entry lists each place that reading the file touched (footprint.h), and counts
 * only while all are as they were. */
#ifndef HEAPCHECK_DRIVER_WARM_FILE_CACHE_H
#define HEAPCHECK_DRIVER_WARM_FILE_CACHE_H

#include "driver/check/outcome.h"
#include "driver/settings.h"
#include "driver/warm/snapshot.h"
#include "driver/warm/trace.h"
#include "frontend/frontend.h"

typedef struct FileCache FileCache;

/* With a NULL cache it finds and keeps nothing. */
FileCache *file_cache_new(Arena *arena, const Settings *settings, Cache *cache);

/* Whether there is a stored outcome that can stand for checking the source now. */
bool file_cache_get(FileCache *files, Arena *arena, const Source *source, FileOutcome *outcome);

/* Of the reading of one source. */
typedef struct {
    FileTime started; /* just before the first file was opened */
    Trace trace;
} Observation;

/* The outcome is not kept if it has an error, if the trace is not whole, or if a file has changed
 * since reading started. */
void file_cache_put(FileCache *files, Arena *scratch, const Source *source,
                    const Observation *reading, const FileOutcome *outcome);

#endif
