/* The caret's place is counted while the line is copied, so the two cannot disagree. */
#include "report/excerpt.h"

#include "report/unicode.h"

enum { TAB_CELLS = 8, BYTES_EACH_SIDE = 120 };

Excerpt excerpt_at(Arena *arena, ReportSources *sources, Location location)
{
    const char *line = source_line(sources, location);
    if (!line)
        return (Excerpt){0};
    const char *caret = line + offset_in_line(line, location), *at = line;
    while (caret - at > BYTES_EACH_SIDE)
        at += first_character(at).size;

    Text text = {.arena = arena};
    text_add(&text, at > line ? "..." : "");
    uint32_t cells = (uint32_t)text.length, caret_cell = cells;
    for (; *at && at - caret < BYTES_EACH_SIDE; at += first_character(at).size) {
        if (*at == '\t') {
            uint32_t spaces = TAB_CELLS - cells % TAB_CELLS;
            text_format(&text, "%*s", (int)spaces, "");
            cells += spaces;
        } else {
            cells += text_add_visible_character(&text, at);
        }
        if (at < caret)
            caret_cell = cells;
    }
    text_add(&text, *at ? "..." : "");
    return (Excerpt){text_string(&text), caret_cell};
}
