/* The names by which reports know files. libclang and the debug information each spell a path in
 * their own way; both come through here, so one file has one name and names compare by address. */
#ifndef HEAPCHECK_FRONTEND_PATHS_H
#define HEAPCHECK_FRONTEND_PATHS_H

#include "frontend/frontend.h"
#include "support/map.h"

typedef struct {
    Arena *arena;
    const char *current;   /* the current folder */
    const char *directory; /* where the build's relative paths start */
    const char *main_path, *main_name;
    Map known; /* from a spelling to its index in `names` */
    Strings names;
    Strings marked; /* the names of files that start with a byte order mark */
} Paths;

Paths paths_new(Arena *arena, const Source *source);

/* The absolute form of a path that starts in `directory`. */
const char *paths_absolute(const Paths *paths, const char *directory, const char *path);

/* The name for a path as the compiler spells it. */
const char *paths_name(Paths *paths, const char *path);

/* A place as clang counts it, less the byte order mark that its columns include. */
Location paths_location(const Paths *paths, const char *name, uint32_t line, uint32_t column);

/* The folder of the headers that come with heapcheck, which lies beside the frontend's module. */
const char *paths_own_headers(Arena *arena);

#endif
