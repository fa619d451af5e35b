/* A reference is written as the number of its object, from 1, and a string likewise. The first
 * mention of a string is followed by its text. Objects wait in a queue and follow one by one, so no
 * chain of references is too long for the stack. */
#include "program/pack.h"

#include <string.h>

enum { OF_OBJECT, OF_STRING };

static void put(Packer *packer, uint64_t number)
{
    codec_bounded(&packer->codec, number, UINT64_MAX);
}

static void pack_plain(Packer *packer, const void *value, size_t size)
{
    if (size == sizeof(uint8_t))
        put(packer, *(const uint8_t *)value);
    else if (size == sizeof(uint32_t))
        put(packer, *(const uint32_t *)value);
    else if (size == sizeof(uint64_t))
        put(packer, *(const uint64_t *)value);
    else
        text_append(&packer->codec.written, value, size);
}

/* Sets `is_new` if no equal string has had a number yet. */
static uint32_t number_string(Packer *packer, const char *string, bool *is_new)
{
    Arena *arena = packer->codec.arena;
    uint32_t number = 0;
    if (!string || table_get(&packer->number_by_address, address_key(string, OF_STRING), &number))
        return number;
    number = map_get(&packer->number_by_text, string, strlen(string));
    *is_new = number == MAP_ABSENT;
    if (*is_new) {
        number = packer->number_by_text.count + 1;
        map_put(arena, &packer->number_by_text, string, strlen(string), number);
    }
    return table_put(arena, &packer->number_by_address, address_key(string, OF_STRING), number);
}

static void pack_string(Packer *packer, const char *string)
{
    bool is_new = false;
    put(packer, number_string(packer, string, &is_new));
    if (is_new)
        codec_string(&packer->codec, &string);
}

static void pack_place(Packer *packer, Location place)
{
    uint32_t file = place.file ? (uint32_t)hash_bytes(place.file, strlen(place.file)) : 0, number;
    TableKey key = {file, place.line, place.column};
    if (!table_get(&packer->place_numbers, key, &number) ||
        place_compare(packer->places.items[number], place) != 0) {
        number = table_put(packer->codec.arena, &packer->place_numbers, key, packer->places.count);
        VEC_PUSH(packer->codec.arena, packer->places, place);
    }
    put(packer, 2 * (uint64_t)number + (place.line > 0));
}

static void pack_reference(Packer *packer, const DataLayout *layout, const void *object)
{
    uint32_t number = 0;
    TableKey key = address_key(object, OF_OBJECT);
    if (object && !table_get(&packer->number_by_address, key, &number)) {
        VEC_PUSH(packer->codec.arena, packer->objects, (PackedObject){layout, object});
        number =
            table_put(packer->codec.arena, &packer->number_by_address, key, packer->objects.count);
    }
    assert(!object || packer->objects.items[number - 1].layout == layout);
    put(packer, number);
}

static void pack_value(Packer *packer, const DataLayout *layout, const char *value, size_t size)
{
    AnyVector vector;
    switch (layout->kind) {
    case LAYOUT_DERIVED:
        break;
    case LAYOUT_ID:
    case LAYOUT_PLAIN:
        if (layout->kind == LAYOUT_PLAIN || !packer->is_abstract)
            pack_plain(packer, value, size);
        break;
    case LAYOUT_STRING:
        pack_string(packer, *(const char *const *)value);
        break;
    case LAYOUT_REFERENCE:
        pack_reference(packer, layout->part, *(const void *const *)value);
        break;
    case LAYOUT_VECTOR:
        memcpy(&vector, value, sizeof vector);
        put(packer, vector.count);
        if (layout->part == &byte_layout)
            text_append(&packer->codec.written, vector.items, vector.count);
        else
            for (size_t i = 0, step = layout->part->size; i < vector.count; i++)
                pack_value(packer, layout->part, vector.items + i * step, step);
        break;
    case LAYOUT_RECORD:
        if (layout == &location_layout && packer->is_abstract)
            pack_place(packer, *(const Location *)value);
        else
            for (const LayoutField *field = layout->fields; field->layout; field++)
                pack_value(packer, field->layout, value + field->offset, field->size);
        break;
    }
}

void pack(Packer *packer, const DataLayout *layout, const void *value)
{
    pack_value(packer, layout, value, layout->size);
    while (packer->finished < packer->objects.count) {
        PackedObject next = packer->objects.items[packer->finished++];
        bool is_listed = next.layout == &type_layout || next.layout == &function_layout ||
                         next.layout == &global_layout;
        if (!packer->is_shallow || !is_listed)
            pack_value(packer, next.layout, next.object, next.layout->size);
    }
}

typedef struct {
    Codec codec;
    Arena *scratch;
    Strings strings;
    VEC(PackedObject) objects;
} Unpacker;

static void unpack_plain(Codec *codec, void *value, size_t size)
{
    if (size == sizeof(uint8_t))
        *(uint8_t *)value = (uint8_t)codec_bounded(codec, 0, UINT8_MAX);
    else if (size == sizeof(uint32_t))
        codec_number(codec, value);
    else if (size == sizeof(uint64_t))
        *(uint64_t *)value = codec_bounded(codec, 0, UINT64_MAX);
    else
        codec_bytes(codec, value, size);
}

static const char *unpack_string(Unpacker *unpacker)
{
    uint64_t number = codec_bounded(&unpacker->codec, 0, unpacker->strings.count + 1);
    if (number > unpacker->strings.count) {
        VEC_PUSH(unpacker->scratch, unpacker->strings, NULL);
        codec_required_string(&unpacker->codec, &VEC_LAST(unpacker->strings));
    }
    return number ? unpacker->strings.items[number - 1] : NULL;
}

static const void *unpack_reference(Unpacker *unpacker, const DataLayout *layout)
{
    uint64_t number = codec_bounded(&unpacker->codec, 0, unpacker->objects.count + 1);
    if (number == 0)
        return NULL;
    if (number > unpacker->objects.count)
        VEC_PUSH(unpacker->scratch, unpacker->objects,
                 (PackedObject){layout, arena_alloc(unpacker->codec.arena, 1, layout->size)});
    unpacker->codec.damaged |= unpacker->objects.items[number - 1].layout != layout;
    return unpacker->objects.items[number - 1].object;
}

static void unpack_value(Unpacker *unpacker, const DataLayout *layout, char *value, size_t size)
{
    Codec *codec = &unpacker->codec;
    AnyVector vector = {0};
    switch (layout->kind) {
    case LAYOUT_DERIVED:
        break;
    case LAYOUT_ID:
    case LAYOUT_PLAIN:
        unpack_plain(codec, value, size);
        break;
    case LAYOUT_STRING:
        *(const char **)value = unpack_string(unpacker);
        break;
    case LAYOUT_REFERENCE:
        *(const void **)value = unpack_reference(unpacker, layout->part);
        break;
    case LAYOUT_VECTOR:
        vector.count = vector.capacity = (uint32_t)codec_bounded(codec, 0, codec->unread_size);
        if (vector.count > 0)
            vector.items = arena_alloc(codec->arena, vector.count, layout->part->size);
        if (layout->part == &byte_layout && vector.count > 0)
            codec_bytes(codec, vector.items, vector.count);
        else
            for (size_t i = 0, step = layout->part->size; i < vector.count; i++)
                unpack_value(unpacker, layout->part, vector.items + i * step, step);
        memcpy(value, &vector, sizeof vector);
        break;
    case LAYOUT_RECORD:
        for (const LayoutField *field = layout->fields; field->layout; field++)
            unpack_value(unpacker, field->layout, value + field->offset, field->size);
        break;
    }
}

bool unpack(Arena *arena, const DataLayout *layout, const void *bytes, size_t size, void *value)
{
    Unpacker unpacker = {.codec = codec_reader(arena, bytes, size), .scratch = arena_child(arena)};
    unpack_value(&unpacker, layout, value, layout->size);
    for (uint32_t i = 0; i < unpacker.objects.count && !unpacker.codec.damaged; i++) {
        PackedObject next = unpacker.objects.items[i];
        unpack_value(&unpacker, next.layout, (char *)next.object, next.layout->size);
    }
    arena_free(unpacker.scratch);
    return codec_finished(&unpacker.codec);
}
