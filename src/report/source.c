/* Lines end as they do for clang, at LF, CRLF or CR, so that its line numbers are ours. */
#include "report/source.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report/unicode.h"
#include "support/map.h"

enum { LARGEST_SOURCE = 64 << 20 };

struct Sources {
    Arena *arena;
    const char *folder; /* the current one; "" for the root */
    Map by_name;
    VEC(Strings) files;
};

Sources *sources_new(Arena *arena)
{
    char folder[PATH_MAX];
    Sources *sources = NEW(arena, Sources);
    sources->arena = arena;
    sources->folder = getcwd(folder, sizeof folder) && folder[1] ? arena_strdup(arena, folder) : "";
    return sources;
}

/* A `#line` directive can name anything, a pipe or a device too; only plain files are read. */
static char *read_plain_file(Arena *arena, const char *file, size_t *size)
{
    struct stat status;
    if (stat(file, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > LARGEST_SOURCE)
        return NULL;
    char *bytes = arena_alloc(arena, (size_t)status.st_size + 1, 1);
    int descriptor = open(file, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    ssize_t got = read(descriptor, bytes, (size_t)status.st_size);
    close(descriptor);
    *size = (size_t)got;
    return got > 0 ? bytes : NULL;
}

static Strings read_lines(Arena *arena, const char *file)
{
    Strings lines = {0};
    size_t size = 0;
    char *bytes = read_plain_file(arena, file, &size);
    if (!bytes || strncmp(bytes, "\xff\xfe", 2) == 0 || strncmp(bytes, "\xfe\xff", 2) == 0)
        return lines;
    char *end = bytes + size;
    for (char *at = bytes + (strncmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0); at < end;) {
        VEC_PUSH(arena, lines, at);
        for (; at < end && *at != '\n' && *at != '\r'; at++)
            if (*at == '\0')
                *at = ' ';
        size_t line_end = at < end && at[0] == '\r' && at[1] == '\n' ? 2 : 1;
        *at = '\0';
        at += line_end;
    }
    return lines;
}

Strings source_lines(Sources *sources, const char *file)
{
    if (!file)
        return (Strings){0};
    uint32_t index = map_get(&sources->by_name, file, strlen(file));
    if (index == MAP_ABSENT) {
        index = sources->files.count;
        VEC_PUSH(sources->arena, sources->files, read_lines(sources->arena, file));
        map_put(sources->arena, &sources->by_name, file, strlen(file), index);
    }
    return sources->files.items[index];
}

const char *source_line(Sources *sources, Location location)
{
    if (location.line == 0)
        return NULL;
    Strings lines = source_lines(sources, location.file);
    return location.line <= lines.count ? lines.items[location.line - 1] : NULL;
}

size_t offset_in_line(const char *line, Location location)
{
    return location.column ? strnlen(line, location.column - 1) : 0;
}

uint32_t source_utf16_column(Sources *sources, Location location)
{
    const char *line = source_line(sources, location);
    if (!line || location.column == 0)
        return location.column;
    uint32_t column = 1;
    for (const char *end = line + offset_in_line(line, location); line < end;) {
        Character character = first_character(line);
        column += character.code > UINT16_MAX ? 2 : 1;
        line += character.size;
    }
    return column;
}

const char *absolute_path(const Sources *sources, const char *file)
{
    char *joined = arena_format(sources->arena, "%s/%s", *file == '/' ? "" : sources->folder, file);
    char *path = arena_alloc(sources->arena, strlen(joined) + 1, 1), *end = path, *rest = NULL;
    for (char *name = strtok_r(joined, "/", &rest); name; name = strtok_r(NULL, "/", &rest)) {
        if (strcmp(name, "..") == 0) {
            end = end > path ? strrchr(path, '/') : path;
            *end = '\0';
        } else if (strcmp(name, ".") != 0) {
            *end = '/';
            end = stpcpy(end + 1, name);
        }
    }
    return path;
}

const char *portable_path(const Sources *sources, const char *file)
{
    const char *path = absolute_path(sources, file);
    size_t length = strlen(sources->folder);
    bool below = strncmp(path, sources->folder, length) == 0 && path[length] == '/';
    return below ? path + length + 1 : file;
}
