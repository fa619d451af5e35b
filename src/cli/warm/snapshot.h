/* What the disk holds, as far as the preprocessor could tell: the contents of the files that it
 * read, and what lies at each place where it might have looked for one. The second part notices a
 * new header that hides another, a link that was bent, and a changed answer to __has_include.
 *
 * A snapshot looks at each file once, however many sources include it. Paths below the current
 * folder count as relative, so a checkout can move. */
#ifndef HEAPCHECK_CLI_WARM_SNAPSHOT_H
#define HEAPCHECK_CLI_WARM_SNAPSHOT_H

#include "cache/cache.h"
#include "frontend/frontend.h"

/* Nanoseconds on the clock that stamps files. */
typedef int64_t FileTime;

FileTime file_time_now(void);

/* When the file, or a link by its name, last changed, or a little later; 0 if there is none. */
FileTime file_time_of(const char *path);

typedef struct Snapshot Snapshot;

/* `root` is the current folder, resolved. */
Snapshot *snapshot_new(Arena *arena, const char *root);

/* NULL if the file cannot be read. */
const CacheKey *snapshot_contents(Snapshot *snapshot, const char *path);

typedef struct {
    bool is_known; /* not if a file cannot be read, or what it depends on cannot be told */
    CacheKey key;
    FileTime newest_header; /* among those found in the places looked at */
} Digest;

Digest snapshot_digest(Snapshot *snapshot, const Source *source, Strings files_read);

#endif
