/* Makes paths absolute and plain, and then relative to the current folder where that is short. */
#include "frontend/paths.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/path.h"
#include "support/text.h"

enum { BYTE_ORDER_MARK_SIZE = 3 };

static const char *without_idle_parts(Arena *arena, const char *path)
{
    Text plain = {.arena = arena};
    while (*(path += strspn(path, "/"))) {
        size_t length = strcspn(path, "/");
        if (length != 1 || *path != '.') {
            text_add(&plain, "/");
            text_append(&plain, path, length);
        }
        path += length;
    }
    return plain.length ? text_string(&plain) : "/";
}

/* Only the file system knows where ".." leads after a symbolic link. */
static const char *without_parents(Arena *arena, const char *path)
{
    const char *last = NULL;
    for (const char *at = path; (at = strstr(at, "/../")); at++)
        last = at + strlen("/..");
    char real[PATH_MAX];
    if (!last || !realpath(arena_strndup(arena, path, (size_t)(last - path)), real))
        return path;
    return arena_format(arena, "%s%s", real[1] ? real : "", last);
}

const char *paths_absolute(const Paths *paths, const char *directory, const char *path)
{
    if (path[0] != '/')
        path = arena_format(paths->arena, "%s/%s", directory, path);
    return without_parents(paths->arena, without_idle_parts(paths->arena, path));
}

Paths paths_new(Arena *arena, const Source *source)
{
    char current[PATH_MAX];
    Paths paths = {.arena = arena, .main_name = arena_strdup(arena, source->file)};
    paths.current = getcwd(current, sizeof current) ? arena_strdup(arena, current) : "/";
    paths.directory = source->directory ? paths_absolute(&paths, paths.current, source->directory)
                                        : paths.current;
    paths.main_path = paths_absolute(&paths, paths.current, source->file);
    return paths;
}

static const char *shortened(const Paths *paths, const char *absolute)
{
    size_t length = strlen(paths->current);
    if (strcmp(absolute, paths->main_path) == 0)
        return paths->main_name;
    if (strncmp(absolute, paths->current, length) == 0 && absolute[length] == '/')
        return absolute + length + 1;
    return absolute;
}

const char *paths_name(Paths *paths, const char *path)
{
    uint32_t index = map_get(&paths->known, path, strlen(path));
    if (index != MAP_ABSENT)
        return paths->names.items[index];
    const char *absolute = paths_absolute(paths, paths->directory, path);
    index = map_get(&paths->known, absolute, strlen(absolute));
    if (index == MAP_ABSENT) {
        index = paths->names.count;
        VEC_PUSH(paths->arena, paths->names, shortened(paths, absolute));
        map_put(paths->arena, &paths->known, absolute, strlen(absolute), index);
    }
    map_put(paths->arena, &paths->known, path, strlen(path), index);
    return paths->names.items[index];
}

Location paths_location(const Paths *paths, const char *name, uint32_t line, uint32_t column)
{
    if (line == 1 && column > BYTE_ORDER_MARK_SIZE)
        VEC_EACH (marked, paths->marked)
            if (*marked == name)
                return (Location){name, line, column - BYTE_ORDER_MARK_SIZE};
    return (Location){name, line, column};
}

const char *paths_own_headers(Arena *arena)
{
    static const char name[] = "heapcheck-headers";
    Dl_info module;
    const char *folder = dladdr(name, &module) ? path_folder(arena, module.dli_fname) : ".";
    return path_join(arena, path_resolve(arena, folder), name);
}
