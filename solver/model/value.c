/* The store of the values in a model. Each is kept once, so comparing two is comparing numbers. */
#include "solver/model/value.h"

#include <string.h>

#include "solver/smtlib/printable.h"
#include "support/watchdog.h"

/* Heavier parts get names, which also bounds the recursion of write_inline. */
enum { INLINE_WEIGHT = 64 };

static SmtValue add_value(Values *values, ValueInfo info)
{
    VEC_PUSH(values->arena, values->all, info);
    return values->all.count - 1;
}

void values_init(Values *values, Arena *arena, const Sorts *sorts)
{
    *values = (Values){.arena = arena, .sorts = sorts};
    add_value(values, (ValueInfo){.sort = SORT_BOOL, .weight = 1, .text = "false"});
    add_value(values, (ValueInfo){.sort = SORT_BOOL, .weight = 1, .text = "true"});
}

SmtValue value_node(Values *values, SmtSort sort, const char *text)
{
    watchdog_count(8);
    SmtValue value = map_get(&values->by_text, text, strlen(text));
    if (value == MAP_ABSENT) {
        const char *copy = arena_strdup(values->arena, text);
        value = add_value(values, (ValueInfo){.sort = sort, .weight = 1, .text = copy});
        map_put(values->arena, &values->by_text, text, strlen(text), value);
    }
    return value;
}

static const char *numbered_node(const Values *values, SmtSort sort, uint32_t number)
{
    const char *name = sort_info(values->sorts, sort)->name;
    if (sort == SORT_INT || sort == SORT_REAL)
        return arena_format(values->arena, "%u%s", number, sort == SORT_REAL ? ".0" : "");
    if (sort == SORT_STRING)
        return arena_format(values->arena, "\"%u\"", number);
    return arena_format(values->arena, "(as @%s_%u %s)", name[0] == '|' ? "node" : name, number,
                        name);
}

SmtValue value_new_node(Values *values, SmtSort sort)
{
    for (;;) {
        uint32_t known = values->all.count;
        SmtValue value =
            value_node(values, sort, numbered_node(values, sort, values->nodes_made++));
        if (value == known)
            return value;
    }
}

SmtValue value_new(Values *values, SmtSort sort)
{
    const SortInfo *info = sort_info(values->sorts, sort);
    if (info->kind == SORT_KIND_NODE)
        return value_new_node(values, sort);
    SmtValue *parts = NEW_ARRAY(values->arena, SmtValue, info->count);
    for (uint32_t i = 0; i < info->count; i++)
        parts[i] = value_new(values, info->parts[i]);
    return value_compound(values, sort, (Members){parts, info->count});
}

SmtValue value_compound(Values *values, SmtSort sort, Members parts)
{
    watchdog_count(1 + parts.count);
    /* The key is only a hash, which spares a second copy of the parts. */
    size_t size = parts.count * sizeof *parts.items;
    uint64_t key = hash_bytes(parts.items, size) + sort;
    for (SmtValue known; (known = map_get(&values->by_hash, &key, sizeof key)) != MAP_ABSENT;
         key++) {
        const ValueInfo *info = value_info(values, known);
        if (info->sort == sort && info->parts.count == parts.count &&
            (size == 0 || memcmp(info->parts.items, parts.items, size) == 0))
            return known;
    }
    ValueInfo info = {sort, 1, {arena_copy(values->arena, parts.items, size), parts.count}, NULL};
    for (uint32_t i = 0; i < parts.count && info.weight <= INLINE_WEIGHT; i++)
        info.weight += value_info(values, parts.items[i])->weight;
    SmtValue value = add_value(values, info);
    map_put(values->arena, &values->by_hash, &key, sizeof key, value);
    return value;
}

static bool is_heavy(const Values *values, SmtValue value)
{
    return value_info(values, value)->weight > INLINE_WEIGHT;
}

static void write_inline(const Values *values, SmtValue value, Text *text)
{
    const ValueInfo *info = value_info(values, value);
    const SortInfo *sort = sort_info(values->sorts, info->sort);
    uint32_t count = info->parts.count;
    if (info->text || (count == 0 && info->sort == SORT_PURE)) {
        printable_add(text, info->text ? info->text : "set.empty");
        return;
    }
    if (count == 0) {
        text_add(text, "(as set.empty ");
        printable_add(text, sort->name);
        text_add(text, ")");
        return;
    }
    bool is_set = sort->kind == SORT_KIND_SET;
    text_add(text, !is_set ? "(tuple" : count > 1 ? "(set.insert" : "(set.singleton");
    for (uint32_t i = 0; i < count; i++) {
        watchdog_count(4);
        text_add(text, is_set && i > 0 && i == count - 1 ? " (set.singleton " : " ");
        if (is_heavy(values, info->parts.items[i]))
            text_format(text, "@part_%u", info->parts.items[i]);
        else
            write_inline(values, info->parts.items[i], text);
    }
    text_add(text, is_set && count > 1 ? "))" : ")");
}

/* The value and its heavy parts at any depth, each after its own parts. */
static Members with_heavy_parts(const Values *values, SmtValue value, Arena *arena)
{
    Indices found = {0};
    Map seen = {0};
    VEC_PUSH(arena, found, value);
    for (uint32_t i = 0; i < found.count; i++) {
        Members parts = value_info(values, found.items[i])->parts;
        watchdog_count(parts.count);
        for (const SmtValue *part = parts.items; part < parts.items + parts.count; part++) {
            if (is_heavy(values, *part) && map_get(&seen, part, sizeof *part) == MAP_ABSENT) {
                map_put(arena, &seen, part, sizeof *part, 0);
                VEC_PUSH(arena, found, *part);
            }
        }
    }
    return members_from(found.items, found.count);
}

void value_write(const Values *values, SmtValue value, Text *text)
{
    if (!is_heavy(values, value)) {
        write_inline(values, value, text);
        return;
    }
    Arena *scratch = arena_child(values->arena);
    Members named = with_heavy_parts(values, value, scratch);
    for (uint32_t i = 0; i + 1 < named.count; i++) {
        text_format(text, "(let ((@part_%u ", named.items[i]);
        write_inline(values, named.items[i], text);
        text_add(text, ")) ");
    }
    write_inline(values, value, text);
    for (uint32_t i = 0; i + 1 < named.count; i++)
        text_add(text, ")");
    arena_free(scratch);
}
