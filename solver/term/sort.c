/* The store of sorts, which keeps each once and knows how SMT-LIB spells it. */
#include "solver/term/sort.h"

#include <string.h>

#include "support/text.h"

static SmtSort add_sort(Sorts *sorts, SortInfo info)
{
    VEC_PUSH(sorts->arena, sorts->all, info);
    return sorts->all.count - 1;
}

void sorts_init(Sorts *sorts, Arena *arena)
{
    static const SmtSort pure = SORT_PURE;
    *sorts = (Sorts){.arena = arena};
    add_sort(sorts, (SortInfo){SORT_KIND_BOOL, "Bool", NULL, 0, 1});
    sort_node(sorts, "Int");
    sort_node(sorts, "Real");
    sort_node(sorts, "String");
    add_sort(sorts, (SortInfo){SORT_KIND_SET, "Set", &pure, 1, 1});
}

SmtSort sort_node(Sorts *sorts, const char *name)
{
    SmtSort sort = map_get(&sorts->by_name, name, strlen(name));
    if (sort == MAP_ABSENT) {
        const char *copy = arena_strdup(sorts->arena, name);
        sort = add_sort(sorts, (SortInfo){SORT_KIND_NODE, copy, NULL, 0, 1});
        map_put(sorts->arena, &sorts->by_name, name, strlen(name), sort);
    }
    return sort;
}

static SmtSort add_compound(Sorts *sorts, SortKind kind, const SmtSort *parts, uint32_t count)
{
    Text name = {.arena = sorts->arena};
    text_add(&name, kind == SORT_KIND_SET ? "(Set" : "(Tuple");
    uint32_t size = 1;
    for (uint32_t i = 0; i < count; i++) {
        text_format(&name, " %s", sort_info(sorts, parts[i])->name);
        size += sort_info(sorts, parts[i])->size;
    }
    text_add(&name, ")");
    const SmtSort *copy = arena_copy(sorts->arena, parts, count * sizeof *parts);
    return add_sort(sorts, (SortInfo){kind, text_string(&name), copy, count, size});
}

SmtSort sort_set(Sorts *sorts, SmtSort member)
{
    if (member == SORT_PURE)
        return SORT_PURE;
    /* No tuple has such a part, so the two kinds share one table. */
    const SmtSort key[] = {MAP_ABSENT, member};
    SmtSort sort = map_get(&sorts->by_parts, key, sizeof key);
    if (sort == MAP_ABSENT) {
        sort = add_compound(sorts, SORT_KIND_SET, &member, 1);
        map_put(sorts->arena, &sorts->by_parts, key, sizeof key, sort);
    }
    return sort;
}

SmtSort sort_tuple(Sorts *sorts, const SmtSort *parts, uint32_t count)
{
    SmtSort sort = map_get(&sorts->by_parts, parts, count * sizeof *parts);
    if (sort == MAP_ABSENT) {
        sort = add_compound(sorts, SORT_KIND_TUPLE, parts, count);
        map_put(sorts->arena, &sorts->by_parts, parts, count * sizeof *parts, sort);
    }
    return sort;
}

bool sort_is_graph(const Sorts *sorts, SmtSort sort)
{
    if (sort_info(sorts, sort)->kind != SORT_KIND_SET)
        return false;
    const SortInfo *edge = sort_info(sorts, sort_info(sorts, sort)->parts[0]);
    return edge->kind == SORT_KIND_TUPLE && edge->count == 2 && edge->parts[0] == edge->parts[1];
}
