/* What reading each file gave, so that a warm run parses nothing.
 *
 * An entry's key covers what is known before parsing: the tool, the models, the flags and the
 * file itself. The entry lists each place that reading the file touched (footprint.h), and counts
 * only while all are as they were. */
#ifndef HEAPCHECK_DRIVER_WARM_FILE_CACHE_H
#define HEAPCHECK_DRIVER_WARM_FILE_CACHE_H

#include "driver/settings.h"
#include "driver/warm/snapshot.h"
#include "driver/warm/trace.h"
#include "frontend/frontend.h"

typedef struct FileCache FileCache;

/* With a NULL cache it finds and keeps nothing. */
FileCache *file_cache_new(Arena *arena, const Settings *settings, Cache *cache);

/* How much of a file is read: what its annotations need, or all that other files can use. */
typedef enum { EXTENT_ANNOTATED, EXTENT_WHOLE } ReadingExtent;

/* Whether there are stored bytes that can stand for reading the source now. */
bool file_cache_get(FileCache *files, Arena *arena, const Source *source, ReadingExtent extent,
                    Bytes *reading);

/* Of the reading of one source. */
typedef struct {
    FileTime started; /* just before the first file was opened */
    FileTrace trace;
} Observation;

/* The bytes are not kept if the trace is not whole, or if a file has changed since reading started.
 */
void file_cache_put(FileCache *files, Arena *scratch, const Source *source, ReadingExtent extent,
                    const Observation *observation, Strings files_read, Bytes reading);

#endif
