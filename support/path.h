/* Names of files. A result may point into an argument. */
#ifndef HEAPCHECK_SUPPORT_PATH_H
#define HEAPCHECK_SUPPORT_PATH_H

#include <stdbool.h>

#include "support/arena.h"

/* `path` as seen from `folder`: itself if it is absolute, or if the folder is NULL or ".". */
const char *path_join(Arena *arena, const char *folder, const char *path);

/* What is before the last slash, or "."; and what is after it. */
const char *path_folder(Arena *arena, const char *path);
const char *path_name(const char *path);

/* From the name's last dot on, or "". */
const char *path_extension(const char *path);

/* The absolute path without links, "." or "..", or the path itself if it leads nowhere. */
const char *path_resolve(Arena *arena, const char *path);

/* What is left of `path` below `folder` ("." for the folder itself), or NULL if it is not there.
 * This compares text alone. */
const char *path_below(const char *folder, const char *path);

#endif
