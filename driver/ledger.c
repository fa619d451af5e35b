/* Files are told apart by their resolved paths, since sources spell them differently. */
#include "driver/ledger.h"

#include <stdlib.h>
#include <string.h>

#include "support/diagnostic.h"
#include "support/file.h"
#include "support/map.h"
#include "support/path.h"

typedef struct {
    Skip skip;
    uint32_t file;  /* index in `readers` */
    uint32_t times; /* that it was added */
    enum { ALWAYS, UNLESS_READ, UNLESS_ACTIVE } holds;
} Item;

struct Ledger {
    Arena *arena;
    VEC(Item) items;
    Map item_at;
    Map file_by_name, file_by_path;
    Indices readers; /* for each file, how many sources read it */
    Text key;
};

void codec_coverage(Codec *codec, Coverage *coverage)
{
    codec_strings(codec, &coverage->files_read);

    codec_diagnostics(codec, &coverage->inactive_annotations);
}

Ledger *ledger_new(Arena *arena)
{
    Ledger *ledger = NEW(arena, Ledger);
    *ledger = (Ledger){.arena = arena, .key.arena = arena};
    return ledger;
}

static uint32_t number_file(Ledger *ledger, const char *name)
{
    uint32_t file = map_get(&ledger->file_by_name, name, strlen(name));
    if (file != MAP_ABSENT)
        return file;
    const char *path = path_resolve(ledger->arena, name);
    file = map_get(&ledger->file_by_path, path, strlen(path));
    if (file == MAP_ABSENT) {
        file = ledger->readers.count;
        VEC_PUSH(ledger->arena, ledger->readers, 0);
        map_put(ledger->arena, &ledger->file_by_path, path, strlen(path), file);
    }
    map_put(ledger->arena, &ledger->file_by_name, name, strlen(name), file);
    return file;
}

static const char *file_of(const Skip *skip)
{
    return skip->location.file ? skip->location.file : "";
}

/* Of two names for its file it keeps the lesser, so the order of the workers does not show. */
static void add_item(Ledger *ledger, Item item)
{
    Skip *skip = &item.skip;
    item.file = number_file(ledger, file_of(skip));
    Text *key = &ledger->key;
    key->length = 0;
    text_format(key, "%u %u %u %s", item.file, skip->location.line, skip->location.column,
                skip->reason);
    uint32_t index = map_get(&ledger->item_at, key->bytes, key->length);
    if (index == MAP_ABSENT) {
        index = ledger->items.count;
        map_put(ledger->arena, &ledger->item_at, key->bytes, key->length, index);
        skip->reason = arena_strdup(ledger->arena, skip->reason);
        VEC_PUSH(ledger->arena, ledger->items, item);
    }
    Item *kept = &ledger->items.items[index];
    if (skip->location.file &&
        (kept->times == 0 || strcmp(file_of(skip), file_of(&kept->skip)) < 0))
        kept->skip.location.file = arena_strdup(ledger->arena, skip->location.file);
    kept->times++;
}

void ledger_add(Ledger *ledger, Skip skip)
{
    add_item(ledger, (Item){skip, .holds = ALWAYS});
}

void ledger_add_unless_read(Ledger *ledger, const char *file, const char *reason)
{
    add_item(ledger, (Item){{"file", {.file = file}, reason}, .holds = UNLESS_READ});
}

void ledger_cover(Ledger *ledger, const Coverage *coverage)
{
    VEC_EACH (name, coverage->files_read) {
        uint32_t file = number_file(ledger, *name);
        ledger->readers.items[file]++;
    }

    VEC_EACH (each, coverage->inactive_annotations)
        add_item(ledger,
                 (Item){{"annotation", each->location, each->message}, .holds = UNLESS_ACTIVE});
}

Skips ledger_flags(const Ledger *ledger)
{
    Skips flags = {0};
    VEC_EACH (item, ledger->items)
        if (strcmp(item->skip.kind, "flag") == 0)
            VEC_PUSH(ledger->arena, flags, item->skip);
    return flags;
}

static bool has_a_contract(Arena *arena, const char *header)
{
    Text text = {.arena = arena_child(arena)};
    const char *all = file_read(header, &text) ? text_string(&text) : "";
    bool has = (strstr(all, "/*@") || strstr(all, "//@")) &&
               (strstr(all, "requires") || strstr(all, "ensures") || strstr(all, "assigns"));
    arena_free(text.arena);
    return has;
}

static bool holds(const Ledger *ledger, const Item *item)
{
    uint32_t readers = ledger->readers.items[item->file];
    const char *file = file_of(&item->skip);
    if (item->holds == UNLESS_READ)
        return readers == 0 &&
               (strcmp(path_extension(file), ".h") != 0 || has_a_contract(ledger->arena, file));
    return item->holds == ALWAYS || item->times >= readers;
}

static int by_place(const void *first, const void *second)
{
    const Skip *a = first, *b = second;
    int order = place_compare(a->location, b->location);
    return order != 0 ? order : strcmp(a->reason, b->reason);
}

Skips ledger_close(Ledger *ledger)
{
    Skips skips = {0};
    VEC_EACH (item, ledger->items)
        if (holds(ledger, item))
            VEC_PUSH(ledger->arena, skips, item->skip);
    if (skips.count > 1)
        qsort(skips.items, skips.count, sizeof *skips.items, by_place);
    return skips;
}
