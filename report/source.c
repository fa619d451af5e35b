/* Lines end as they do for clang, at LF, CRLF or CR, so that its line numbers are ours. */
#include "report/source.h"

#include <string.h>
#include <sys/stat.h>

#include "report/unicode.h"
#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

enum { LARGEST_SOURCE = 64 << 20 };

struct ReportSources {
    Arena *arena;
    const char *folder; /* the current one */
    Map by_name;
    VEC(Strings) files;
};

ReportSources *sources_new(Arena *arena)
{
    ReportSources *sources = NEW(arena, ReportSources);
    sources->arena = arena;
    sources->folder = path_resolve(arena, ".");
    return sources;
}

static Strings read_lines(Arena *arena, const char *file)
{
    Strings lines = {0};
    Text text = {.arena = arena};
    struct stat status;
    if (stat(file, &status) != 0 || status.st_size > LARGEST_SOURCE || !file_read(file, &text))
        return lines;
    char *bytes = text.bytes;
    if (!bytes || strncmp(bytes, "\xff\xfe", 2) == 0 || strncmp(bytes, "\xfe\xff", 2) == 0)
        return lines;
    char *end = bytes + text.length;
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

Strings source_lines(ReportSources *sources, const char *file)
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

const char *source_line(ReportSources *sources, Location location)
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

uint32_t source_utf16_column(ReportSources *sources, Location location)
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

const char *portable_path(const ReportSources *sources, const char *file)
{
    const char *below = path_below(sources->folder, path_resolve(sources->arena, file));
    return below ? below : file;
}
