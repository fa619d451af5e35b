/* Finds the places for the comments and lays them out. */
#include "suggest/patch.h"

#include <stdlib.h>
#include <string.h>

#include "suggest/study.h"

typedef struct {
    const char *line_end;
    bool uses_tabs;
} Style;

static bool ends_line(const char *at)
{
    return at[0] == '\n' || (at[0] == '\r' && at[1] != '\n');
}

static Style style_of(const char *bytes, size_t size)
{
    size_t feeds = 0, pairs = 0, returns = 0, tabbed = 0, spaced = 0;
    for (const char *at = bytes; at < bytes + size; at++) {
        if (!ends_line(at))
            continue;
        bool is_pair = *at == '\n' && at > bytes && at[-1] == '\r';
        pairs += is_pair;
        feeds += *at == '\n' && !is_pair;
        returns += *at == '\r';
        tabbed += at[1] == '\t';
        spaced += at[1] == ' ' && at[2] == ' ';
    }
    return (Style){pairs > feeds ? "\r\n" : returns > feeds ? "\r" : "\n", tabbed > spaced};
}

static size_t first_byte(const char *bytes)
{
    return strncmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

static size_t line_start(const char *bytes, size_t offset)
{
    while (offset > first_byte(bytes) && !ends_line(bytes + offset - 1))
        offset--;
    return offset;
}

static size_t offset_of(const char *bytes, size_t size, Location location)
{
    size_t offset = 0;
    for (uint32_t line = 1; line < location.line && offset < size; offset++)
        line += ends_line(bytes + offset);
    offset += location.column - 1;
    return offset < first_byte(bytes) ? first_byte(bytes) : offset < size ? offset : size;
}

static const char *comment(Arena *arena, Style style, const char *margin, const char *clauses)
{
    Text text = {.arena = arena};
    size_t length = strcspn(clauses, "\n");
    if (!clauses[length + 1]) {
        const char *gap = strchr(clauses, ' '), *rest = gap + strspn(gap, " ");
        return arena_format(arena, "%s/*@ %.*s %.*s */%s", margin, (int)(gap - clauses), clauses,
                            (int)(clauses + length - rest), rest, style.line_end);
    }
    text_format(&text, "%s/*@", margin);
    for (const char *line = clauses; *line; line += length + 1) {
        length = strcspn(line, "\n");
        if (line == clauses && !style.uses_tabs)
            text_add(&text, " ");
        else
            text_format(&text, "%s%s%s", style.line_end, margin, style.uses_tabs ? "\t" : "    ");
        text_append(&text, line, length);
    }
    text_format(&text, "%s%s*/%s", style.line_end, margin, style.line_end);
    return text_string(&text);
}

/* The start of the comment that stands directly above the line at `offset`; else that offset. */
static size_t above_comment(const char *bytes, size_t offset)
{
    for (size_t line = offset, start = offset; line > first_byte(bytes);) {
        size_t end = line;
        line = line_start(bytes, line - 1);
        const char *text = bytes + line + strspn(bytes + line, " \t");
        bool is_inside = start != end;
        const char *opening = memmem(text, (size_t)(bytes + end - text), "/*", 2);
        if (opening == text || (!is_inside && strncmp(text, "//", 2) == 0))
            offset = start = line;
        else if (opening || (!is_inside && !memmem(text, (size_t)(bytes + end - text), "*/", 2)))
            break;
    }
    return offset;
}

/* The defines that the clauses use and that are in neither the file nor `said`. */
static const char *new_defines(Arena *arena, const char *bytes, const char *clauses, bool *said)
{
    Text defines = {.arena = arena};
    for (size_t i = 0; i < SUGGESTED_DEFINE_COUNT; i++) {
        const char *define = SUGGESTED_DEFINES[i];
        const char *heading = arena_strndup(arena, define, strcspn(define, "(") + 1);
        if (said[i] || !strstr(clauses, strchr(heading, ' ')) || strstr(bytes, heading))
            continue;
        said[i] = true;
        text_format(&defines, "%s\n", define);
    }
    return defines.length ? text_string(&defines) : NULL;
}

static int by_place(const void *a, const void *b)
{
    Location x = ((const Placement *)a)->start, y = ((const Placement *)b)->start;
    return x.line != y.line ? (x.line > y.line) - (x.line < y.line)
                            : (x.column > y.column) - (x.column < y.column);
}

Patch patch_new(Arena *arena, const Text *original, Placements placements)
{
    const char *bytes = text_string(original);
    Style style = style_of(bytes, original->length);
    Patch patch = {.original = original};
    bool *said = NEW_ARRAY(arena, bool, SUGGESTED_DEFINE_COUNT);
    if (placements.count > 0)
        qsort(placements.items, placements.count, sizeof(Placement), by_place);
    VEC_EACH (placement, placements) {
        size_t offset = offset_of(bytes, original->length, placement->start);
        size_t line = line_start(bytes, offset);
        bool opens_line = line + strspn(bytes + line, " \t") >= offset;
        const char *margin = arena_strndup(arena, bytes + line, opens_line ? offset - line : 0);
        offset = opens_line ? line : offset;
        const char *defines = new_defines(arena, bytes, placement->clauses, said);
        if (defines)
            VEC_PUSH(arena, patch.insertions,
                     (Insertion){opens_line ? above_comment(bytes, offset) : offset,
                                 arena_format(arena, "%s%s", comment(arena, style, margin, defines),
                                              style.line_end)});
        VEC_PUSH(arena, patch.insertions,
                 (Insertion){offset, comment(arena, style, margin, placement->clauses)});
    }
    return patch;
}

Text patch_apply(Arena *arena, const Patch *patch)
{
    const char *bytes = text_string(patch->original);
    Text text = {.arena = arena};
    size_t done = 0;
    VEC_EACH (insertion, patch->insertions) {
        text_append(&text, bytes + done, insertion->offset - done);
        text_add(&text, insertion->text);
        done = insertion->offset;
    }
    text_append(&text, bytes + done, patch->original->length - done);
    return text;
}

Location patch_move(const Patch *patch, Location location)
{
    const char *bytes = text_string(patch->original);
    size_t offset = offset_of(bytes, patch->original->length, location);
    VEC_EACH (insertion, patch->insertions) {
        if (insertion->offset > offset)
            break;
        for (const char *at = insertion->text; *at; at++)
            location.line += ends_line(at);
        if (insertion->offset > line_start(bytes, offset))
            location.column = (uint32_t)(offset - insertion->offset) + 1;
    }
    return location;
}

Location patch_move_back(Arena *arena, const Patch *patch, Location location)
{
    Text changed = patch_apply(arena, patch);
    size_t offset = offset_of(text_string(&changed), changed.length, location);
    VEC_EACH (insertion, patch->insertions) {
        if (insertion->offset > offset)
            break;
        size_t beyond = offset - insertion->offset, length = strlen(insertion->text);
        offset -= beyond < length ? beyond : length;
    }
    const char *bytes = text_string(patch->original);
    location.line = 1;
    for (size_t at = 0; at < offset; at++)
        location.line += ends_line(bytes + at);
    location.column = (uint32_t)(offset - line_start(bytes, offset)) + 1;
    return location;
}
