/* Lists the layouts of a type from its links, and knows the lists of <sys/queue.h> by their fields.
 */
#include "suggest/layout.h"

#include <string.h>

#include "support/text.h"

enum { MOST_LINKS = 4 };

bool is_link(const Type *type, const Cell *cell)
{
    return type->kind == TYPE_STRUCT && cell->kind == CELL_POINTER && cell->type->target == type;
}

static bool mentions(const char *name, const char *const *words)
{
    for (; *words; words++)
        if (strcasestr(name, *words))
            return true;
    return false;
}

static bool leads_back(const char *name)
{
    static const char *const words[] = {"prev", "prv", "pred", "back", "blink", "before", NULL};
    return mentions(name, words);
}

static bool leads_up(const char *name)
{
    static const char *const words[] = {"parent", "father", "owner", NULL};
    return mentions(name, words) || strcmp(name, "up") == 0;
}

static bool leads_on(const char *name)
{
    static const char *const words[] = {"next", "nxt", "succ", "link", NULL};
    return mentions(name, words);
}

bool names_an_end(const char *name)
{
    static const char *const words[] = {"tail", "last", "end", "rear", "back", "lru", NULL};
    return mentions(name, words) && !strcasestr(name, "pend") && !strcasestr(name, "send");
}

static void add(Arena *arena, Layouts *layouts, Shape shape, Strings forward, const char *back,
                int cost)
{
    Text link = {.arena = arena};
    VEC_EACH (field, forward)
        text_format(&link, "%s%s", link.length ? "|" : "", *field);
    VEC_PUSH(arena, *layouts, (Layout){0});
    uint32_t position = layouts->count - 1;
    for (; position > 0 && layouts->items[position - 1].cost > cost; position--)
        layouts->items[position] = layouts->items[position - 1];
    layouts->items[position] = (Layout){shape, forward, text_string(&link), back, cost};
}

static void add_chains(Arena *arena, Layouts *layouts, const char *next, const char *back, int cost)
{
    Strings forward = {0};
    VEC_PUSH(arena, forward, next);
    add(arena, layouts, SHAPE_LIST, forward, back, cost);
    add(arena, layouts, SHAPE_RING, forward, back, cost + 1);
}

static void add_trees(Arena *arena, Layouts *layouts, Strings forward, const char *up)
{
    bool all_lead_on = true;
    VEC_EACH (field, forward)
        all_lead_on = all_lead_on && leads_on(*field);
    int cost = all_lead_on ? 14 : 0;
    if (up)
        add(arena, layouts, SHAPE_TREE, forward, up, cost);
    cost += up ? 12 : 0;
    add(arena, layouts, SHAPE_TREE, forward, NULL, cost);
    add(arena, layouts, SHAPE_DAG, forward, NULL, cost + 3);
    if (forward.count == 2 && !up) {
        add_chains(arena, layouts, forward.items[0], forward.items[1], 6);
        add_chains(arena, layouts, forward.items[1], forward.items[0], 7);
    }
}

Layouts layouts_of(Arena *arena, const Type *type)
{
    Strings forward = {0};
    const char *back = NULL, *up = NULL;
    VEC_EACH (cell, type->cells) {
        if (!is_link(type, cell))
            continue;
        if (!back && leads_back(cell->path))
            back = cell->path;
        else if (!up && leads_up(cell->path))
            up = cell->path;
        else if (forward.count < MOST_LINKS && !leads_back(cell->path))
            VEC_PUSH(arena, forward, cell->path);
    }
    Layouts layouts = {0};
    if (forward.count > 1 && !back)
        add_trees(arena, &layouts, forward, up);
    bool is_branching = layouts.count > 0 && layouts.items[0].cost == 0;
    VEC_EACH (next, forward) {
        if (back)
            add_chains(arena, &layouts, *next, back, leads_on(*next) ? 0 : 2);
        add_chains(arena, &layouts, *next, NULL, back || is_branching ? 14 : 0);
    }
    if (up || (back && forward.count == 0))
        add_chains(arena, &layouts, up ? up : back, NULL, forward.count ? 16 : 0);
    return layouts;
}

const QueueKind *queue_kind_of(const Type *head)
{
    static const QueueKind kinds[] = {{"slist", "slh_first", "sle_next"},
                                      {"stailq", "stqh_first", "stqe_next"},
                                      {"bsd_list", "lh_first", "le_next"},
                                      {"tailq", "tqh_first", "tqe_next"}};
    if (head->kind != TYPE_STRUCT || head->members.count == 0)
        return NULL;
    const Member *first = &head->members.items[0];
    for (size_t i = 0; first->name && first->type->kind == TYPE_POINTER && i < COUNT_OF(kinds); i++)
        if (strcmp(first->name, kinds[i].first) == 0)
            return &kinds[i];
    return NULL;
}

Strings queue_entries(Arena *arena, const Type *node, const QueueKind *kind)
{
    Strings entries = {0};
    VEC_EACH (cell, node->cells) {
        const char *dot = strrchr(cell->path, '.');
        if (is_link(node, cell) && dot && strcmp(dot + 1, kind->next) == 0)
            VEC_PUSH(arena, entries, arena_strndup(arena, cell->path, (size_t)(dot - cell->path)));
    }
    return entries;
}
