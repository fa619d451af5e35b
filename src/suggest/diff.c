/* Writes a patch as a unified diff. Lines end at a line feed, as they do for git. */
#include <string.h>

#include "suggest/patch.h"

enum { CONTEXT = 3 };

/* A line of the original, with what it becomes. */
typedef struct {
    const char *bytes;
    size_t length;
    Text changed; /* empty if it stays */
} Line;

typedef VEC(Line) Lines;

static size_t line_length(const char *bytes, size_t size)
{
    const char *end = memchr(bytes, '\n', size);
    return end ? (size_t)(end - bytes) + 1 : size;
}

static Lines lines_of(Arena *arena, const Patch *patch)
{
    const char *bytes = text_string(patch->original);
    Lines lines = {0};
    uint32_t next = 0;
    for (size_t start = 0, size = patch->original->length; start < size;) {
        Line line = {bytes + start, line_length(bytes + start, size - start), {.arena = arena}};
        size_t end = start + line.length, done = start;
        for (; next < patch->insertions.count && patch->insertions.items[next].offset < end;
             next++) {
            const Insertion *insertion = &patch->insertions.items[next];
            text_append(&line.changed, bytes + done, insertion->offset - done);
            text_add(&line.changed, insertion->text);
            done = insertion->offset;
        }
        if (line.changed.length)
            text_append(&line.changed, bytes + done, end - done);
        VEC_PUSH(arena, lines, line);
        start = end;
    }
    return lines;
}

/* Returns how many lines it added. */
static uint32_t add_lines(Text *out, const char *sign, const char *bytes, size_t size)
{
    uint32_t count = 0;
    for (size_t done = 0, length; done < size; done += length, count++) {
        length = line_length(bytes + done, size - done);
        text_add(out, sign);
        text_append(out, bytes + done, length);
    }
    if (size > 0 && bytes[size - 1] != '\n')
        text_add(out, "\n\\ No newline at end of file\n");
    return count;
}

/* Returns how many lines the line becomes. */
static uint32_t add_change(Text *out, const Line *line)
{
    const Text *changed = &line->changed;
    if (changed->length == 0)
        return add_lines(out, " ", line->bytes, line->length);
    size_t above = changed->length - line->length;
    if (changed->bytes[above - 1] == '\n' &&
        !memcmp(changed->bytes + above, line->bytes, line->length)) {
        uint32_t added = add_lines(out, "+", changed->bytes, above);
        return added + add_lines(out, " ", line->bytes, line->length);
    }
    add_lines(out, "-", line->bytes, line->length);
    return add_lines(out, "+", changed->bytes, changed->length);
}

static void add_heading(Text *out, const char *marker, const char *side, const char *path)
{
    bool is_plain = true;
    for (const char *at = path; *at; at++)
        is_plain = is_plain && (unsigned char)*at >= ' ' && !strchr("\"\\\x7f", *at);
    if (is_plain) {
        text_format(out, "%s %s/%s%s\n", marker, side, path, strchr(path, ' ') ? "\t" : "");
        return;
    }
    text_format(out, "%s \"%s/", marker, side);
    for (const unsigned char *at = (const unsigned char *)path; *at; at++) {
        if (*at < ' ' || strchr("\"\\\x7f", *at))
            text_format(out, "\\%03o", *at);
        else
            text_append(out, at, 1);
    }
    text_add(out, "\"\n");
}

/* Past the last line of the hunk whose first change is at line `first`. */
static uint32_t hunk_end(const Lines *lines, uint32_t first)
{
    uint32_t last = first;
    for (uint32_t i = first; i < lines->count && i <= last + 2 * CONTEXT + 1; i++)
        if (lines->items[i].changed.length)
            last = i;
    return last + CONTEXT < lines->count ? last + CONTEXT + 1 : lines->count;
}

void patch_diff(const Patch *patch, const char *path, Text *diff)
{
    if (patch->insertions.count == 0)
        return;
    Lines lines = lines_of(diff->arena, patch);
    add_heading(diff, "---", "a", path);
    add_heading(diff, "+++", "b", path);
    uint32_t growth = 0;
    for (uint32_t i = 0; i < lines.count; i++) {
        if (!lines.items[i].changed.length)
            continue;
        uint32_t start = i > CONTEXT ? i - CONTEXT : 0, end = hunk_end(&lines, i), length = 0;
        Text hunk = {.arena = diff->arena};
        for (uint32_t j = start; j < end; j++)
            length += add_change(&hunk, &lines.items[j]);
        text_format(diff, "@@ -%u,%u +%u,%u @@\n", start + 1, end - start, start + 1 + growth,
                    length);
        text_append(diff, hunk.bytes, hunk.length);
        growth += length - (end - start);
        i = end - 1;
    }
}
