/* Joins the facts about one thing with &&, as far as a line has room. */
#include "suggest/render.h"

#include <string.h>

#include "support/text.h"

enum { ROOM = 86 }; /* of a line of 100, after the margin and the keyword */

static const char CONTINUATION[] = "\n             ";

/* The last place within the room to break the text, after one of `marks`; 0 if there is none. */
static size_t break_before(const char *text, size_t room)
{
    static const char *const marks[] = {"; ", " ==> ", " || ", " && ", " == ", ", "};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        size_t best = 0;
        for (const char *at = text; (at = strstr(at, marks[i])) && (size_t)(at - text) < room - 4;)
            best = (size_t)(++at - text) + strlen(marks[i]) - 2;
        if (best > 0 && (strlen(text) - best < room || i > 1))
            return best;
    }
    return 0;
}

static void add_clause(Text *out, const char *keyword, const char *text)
{
    text_format(out, "%-8s ", keyword);
    for (size_t room = ROOM, end; strlen(text) > room && (end = break_before(text, room));) {
        text_format(out, "%.*s%s", (int)end, text, CONTINUATION);
        text += end + 1;
        room = ROOM - 4;
    }
    text_format(out, "%s;\n", text);
}

static bool go_together(const Fact *a, const Fact *b)
{
    if (a->guard || b->guard)
        return a->guard && b->guard && strcmp(a->guard, b->guard) == 0;
    return a->group == b->group;
}

/* Facts of `requires` keep their order, since one may make the next readable. */
static void add_facts(Text *out, const char *keyword, const Facts *facts, bool may_reorder)
{
    Arena *arena = out->arena;
    bool *is_said = NEW_ARRAY(arena, bool, facts->count);
    for (uint32_t i = 0; i < facts->count; i++) {
        if (is_said[i])
            continue;
        const Fact *first = &facts->items[i];
        const char *text = fact_text(arena, first);
        const char *open = text_conjunct(arena, first->text);
        if (first->guard)
            open = arena_format(arena, "%s ==> %s", first->guard, open);
        for (uint32_t j = i + 1; j < facts->count; j++) {
            const char *longer =
                arena_format(arena, "%s && %s", open, text_conjunct(arena, facts->items[j].text));
            if (!is_said[j] && go_together(first, &facts->items[j]) && strlen(longer) <= ROOM) {
                text = open = longer;
                is_said[j] = true;
            } else if (!may_reorder) {
                break;
            }
        }
        add_clause(out, keyword, text);
    }
}

const char *render_clauses(Arena *arena, const Draft *draft)
{
    Text out = {.arena = arena}, items = {.arena = arena};
    add_facts(&out, "requires", &draft->requires, false);
    VEC_EACH (item, draft->assigns)
        text_format(&items, "%s%s", items.length ? ", " : "", *item);
    if (items.length)
        add_clause(&out, "assigns", text_string(&items));
    add_facts(&out, "ensures", &draft->ensures, true);
    return text_string(&out);
}
