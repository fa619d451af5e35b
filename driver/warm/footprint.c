/* Makes a trace compact, and holds it against the disk. */
#include "driver/warm/footprint.h"

#include <string.h>

#include "support/map.h"
#include "support/path.h"

typedef struct {
    Arena *arena;
    Footprint *footprint;
    Map part_at, steps, opened_names; /* the last two are sets */
} Packing;

static uint32_t intern(Packing *packing, const char *part, size_t length)
{
    Strings *parts = &packing->footprint->parts;
    uint32_t index = map_get(&packing->part_at, part, length);
    if (index != MAP_ABSENT)
        return index;
    map_put(packing->arena, &packing->part_at, part, length, parts->count);
    VEC_PUSH(packing->arena, *parts, arena_strndup(packing->arena, part, length));
    return parts->count - 1;
}

static void add_step(Packing *packing, const char *path, ProbeResult result)
{
    const char *name = path_name(path);
    Footstep step = {.folder = intern(packing, path, (size_t)(name - path)), .result = result};
    step.name = intern(packing, name, strlen(name));
    if (map_get(&packing->steps, &step, sizeof step) != MAP_ABSENT)
        return;
    map_put(packing->arena, &packing->steps, &step, sizeof step, 0);
    VEC_PUSH(packing->arena, packing->footprint->steps, step);
    if (result == PROBE_OPENED)
        map_put(packing->arena, &packing->opened_names, name, strlen(name), 0);
}

bool footprint_of(Arena *arena, const char *root, FileTrace trace, Strings files_read,
                  Footprint *footprint)
{
    *footprint = (Footprint){0};
    Packing packing = {.arena = arena, .footprint = footprint};
    VEC_EACH (probe, trace.probes) {
        const char *below = probe->path[0] == '/' ? path_below(root, probe->path) : NULL;
        add_step(&packing, below ? below : probe->path, probe->result);
    }
    VEC_EACH (path, files_read) {
        const char *name = path_name(*path);
        if (map_get(&packing.opened_names, name, strlen(name)) == MAP_ABSENT)
            return false;
    }
    return trace.is_whole;
}

void codec_footprint(Codec *codec, Footprint *footprint)
{
    codec_strings(codec, &footprint->parts);
    uint32_t count = footprint->steps.count;
    codec_number(codec, &count);
    for (uint32_t i = 0; i < count && !codec->damaged; i++) {
        if (codec->reading)
            VEC_PUSH(codec->arena, footprint->steps, (Footstep){0});
        Footstep *step = &footprint->steps.items[i];
        codec_number(codec, &step->folder);
        codec_number(codec, &step->name);
        codec_number(codec, &step->result);
        if (step->folder >= footprint->parts.count || step->name >= footprint->parts.count)
            codec->damaged = true;
    }
}

/* The same number for all names of one file, since `#pragma once` goes by the file. */
static uint32_t number_of(Arena *scratch, Map *numbers, const FileState *file, uint32_t unused)
{
    uint32_t number = map_get(numbers, file->identity, sizeof file->identity);
    if (number != MAP_ABSENT)
        return number;
    map_put(scratch, numbers, file->identity, sizeof file->identity, unused);
    return unused;
}

Digest footprint_digest(Arena *scratch, const Footprint *footprint, Snapshot *snapshot)
{
    Text path = {.arena = scratch}, found = {.arena = scratch};
    FileTime newest = 0;
    Map numbers = {0};
    VEC_EACH (step, footprint->steps) {
        path.length = 0;
        text_add(&path, footprint->parts.items[step->folder]);
        text_add(&path, footprint->parts.items[step->name]);
        PlaceKind kind = snapshot_kind(snapshot, text_string(&path));
        if ((kind == PLACE_EMPTY) != (step->result == PROBE_ABSENT))
            return (Digest){0};
        text_append(&found, &(char){(char)kind}, 1);
        if (step->result != PROBE_OPENED || kind == PLACE_FOLDER)
            continue;
        const FileState *file = snapshot_file(snapshot, text_string(&path));
        if (!file)
            return (Digest){0};
        text_append(&found, &file->key, sizeof file->key);
        uint32_t number =
            number_of(scratch, &numbers, file, (uint32_t)(step - footprint->steps.items));
        text_append(&found, &number, sizeof number);
        newest = file->changed > newest ? file->changed : newest;
    }
    return (Digest){true, cache_key(found.bytes, found.length), newest};
}
