/* What the disk holds. A snapshot looks at each place once, however many sources depend on it. */
#ifndef HEAPCHECK_DRIVER_WARM_SNAPSHOT_H
#define HEAPCHECK_DRIVER_WARM_SNAPSHOT_H

#include "cache/cache.h"

/* Nanoseconds on the clock that stamps files. */
typedef int64_t FileTime;

FileTime file_time_now(void);

typedef struct Snapshot Snapshot;

/* `root` is the current folder, resolved. */
Snapshot *snapshot_new(Arena *arena, const char *root);

typedef enum { PLACE_EMPTY, PLACE_FOLDER, PLACE_FILE } PlaceKind;

PlaceKind snapshot_kind(Snapshot *snapshot, const char *path);

typedef struct {
    /* Of the contents, and of where links lead, which decides `#pragma once`. It stays the same
     * when the checkout moves, unless the contents name the root. */
    CacheKey key;
    FileTime changed;     /* of the file or a link by its name, taken after reading; may be late */
    uint64_t identity[2]; /* device and inode, which hard links share */
} FileState;

/* NULL unless it is a regular file that can be read. */
const FileState *snapshot_file(Snapshot *snapshot, const char *path);

#endif
