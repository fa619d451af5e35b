/* Writes a patch as a unified diff. Lines end at a line feed, as they do for git.
 *
 * A diff has no escapes for its lines, and may be printed to a CI log. So its context stops short
 * of any line that the log would take for a command. */
#include <string.h>

#include "suggest/patch.h"
#include "support/log_command.h"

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

/* Whether the change only puts lines above it. */
static bool stays_whole(const Line *line)
{
    const Text *changed = &line->changed;
    size_t above = changed->length - line->length;
    return changed->bytes[above - 1] == '\n' &&
           !memcmp(changed->bytes + above, line->bytes, line->length);
}

/* Returns how many lines the line becomes. */
static uint32_t add_change(Text *out, const Line *line)
{
    const Text *changed = &line->changed;
    if (changed->length == 0)
        return add_lines(out, " ", line->bytes, line->length);
    if (stays_whole(line)) {
        uint32_t added = add_lines(out, "+", changed->bytes, changed->length - line->length);
        return added + add_lines(out, " ", line->bytes, line->length);
    }
    add_lines(out, "-", line->bytes, line->length);
    return add_lines(out, "+", changed->bytes, changed->length);
}

static void add_heading(Text *out, const char *marker, const char *side, const char *path)
{
    bool is_plain = !holds_log_command(path, strlen(path));
    for (const char *at = path; *at; at++)
        is_plain = is_plain && (unsigned char)*at >= ' ' && !strchr("\"\\\x7f", *at);
    if (is_plain) {
        text_format(out, "%s %s/%s%s\n", marker, side, path, strchr(path, ' ') ? "\t" : "");
        return;
    }
    text_format(out, "%s \"%s/", marker, side);
    for (const unsigned char *at = (const unsigned char *)path; *at; at++) {
        if (*at < ' ' || strchr("\"\\\x7f[", *at))
            text_format(out, "\\%03o", *at);
        else
            text_append(out, at, 1);
    }
    text_add(out, "\"\n");
}

static bool may_be_context(const Line *line)
{
    return line->changed.length || !holds_log_command(line->bytes, line->length);
}

/* Lines from `start` to before `end`. */
typedef struct {
    uint32_t start, end;
} Hunk;

/* A hunk is taken to be at the end of the file by git if no context follows it, and by `patch` if
 * less follows it than comes before it. */
static Hunk hunk_from(const Lines *lines, uint32_t first)
{
    uint32_t last = first, end = first;
    for (;
         end < lines->count && end <= last + 2 * CONTEXT + 1 && may_be_context(&lines->items[end]);
         end++)
        if (lines->items[end].changed.length)
            last = end;
    if (end == last + 1 && end < lines->count && !stays_whole(&lines->items[last]))
        end++;
    Hunk hunk = {first, end > last + CONTEXT ? last + CONTEXT + 1 : end};
    uint32_t context = hunk.end == lines->count ? CONTEXT : hunk.end - last - 1;
    while (hunk.start > 0 && first - hunk.start < context &&
           may_be_context(&lines->items[hunk.start - 1]))
        hunk.start--;
    return hunk;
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
        Hunk extent = hunk_from(&lines, i);
        uint32_t start = extent.start, end = extent.end, length = 0;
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
