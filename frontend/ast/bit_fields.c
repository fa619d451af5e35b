/* Groups the bit-fields of a struct into units of storage. */
#include "frontend/ast/bit_fields.h"

typedef struct {
    Fields fields;
    int64_t struct_size, word_size;
} BitFieldLayout;

/* The fields before `next`, which are accessed together. */
typedef struct {
    uint32_t next;
    int64_t size;
} Unit;

int64_t storage_piece_size(int64_t size)
{
    return size >= 8 ? 8 : size >= 4 ? 4 : size >= 2 ? 2 : 1;
}

/* Whether the field goes on where the one before it ends. */
static bool adjoins(const BitFieldLayout *layout, uint32_t index)
{
    const Field *field = &layout->fields.items[index];
    return index < layout->fields.count && field->width > 0 &&
           field->bit == field[-1].bit + field[-1].width;
}

/* The bytes from the start of field `first` to the end of the one before `next`. */
static int64_t bytes_between(const BitFieldLayout *layout, uint32_t first, uint32_t next)
{
    const Field *last = &layout->fields.items[next - 1];
    return (last->bit + last->width + 7) / 8 - layout->fields.items[first].bit / 8;
}

/* The bytes from the start of field `first` to whatever is stored from field `next` on. */
static int64_t room_between(const BitFieldLayout *layout, uint32_t first, uint32_t next)
{
    const Field *fields = layout->fields.items;
    while (next < layout->fields.count && fields[next].is_bit_field && fields[next].width == 0)
        next++;
    int64_t limit = next < layout->fields.count ? fields[next].bit / 8 : layout->struct_size;
    return limit - fields[first].bit / 8;
}

static int64_t register_size(int64_t bytes)
{
    int64_t size = 1;
    while (size < bytes)
        size += size < 8 ? size : 8;
    return size;
}

/* A unit is widened to a register's size if there is room. */
static Unit unit_of(const BitFieldLayout *layout, uint32_t first, uint32_t next)
{
    int64_t bytes = bytes_between(layout, first, next), wide = register_size(bytes);
    return (Unit){next, wide <= room_between(layout, first, next) ? wide : bytes};
}

#if HEAPCHECK_LLVM_VERSION < 19

/* A unit is a whole run of adjoining fields. */
static Unit unit_from(const BitFieldLayout *layout, uint32_t first)
{
    uint32_t next = first + 1;
    while (adjoins(layout, next))
        next++;
    return unit_of(layout, first, next);
}

#else

/* A span is a run of fields that share bytes. */
static uint32_t end_of_span(const BitFieldLayout *layout, uint32_t first)
{
    uint32_t next = first + 1;
    while (adjoins(layout, next) && layout->fields.items[next].bit % 8 != 0)
        next++;
    return next;
}

/* A unit is the longest run of spans that fills a register and has room for it, or else one span.
 */
static Unit unit_from(const BitFieldLayout *layout, uint32_t first)
{
    uint32_t next = end_of_span(layout, first);
    Unit best = unit_of(layout, first, next);
    while (next < layout->fields.count && layout->fields.items[next].width > 0) {
        next = end_of_span(layout, next);
        int64_t wide = register_size(bytes_between(layout, first, next));
        if (wide > layout->word_size)
            break;
        if (wide <= room_between(layout, first, next))
            best = (Unit){next, wide};
    }
    return best;
}

#endif

Storages bit_field_storages(Arena *arena, Fields fields, int64_t struct_size, int64_t word_size)
{
    BitFieldLayout layout = {fields, struct_size, word_size};
    Storages storages = {0};
    for (uint32_t first = 0; first < fields.count;) {
        if (fields.items[first].width == 0) {
            first++;
            continue;
        }
        Unit unit = unit_from(&layout, first);
        int64_t start = fields.items[first].bit / 8;
        for (int64_t done = 0; done < unit.size; done += VEC_LAST(storages).size)
            VEC_PUSH(
                arena, storages,
                (Storage){start + done, storage_piece_size(unit.size - done), start, unit.size});
        first = unit.next;
    }
    return storages;
}

Member member_of_field(const Field *field, Storages storages)
{
    Member member = {.name = field->name, .type = field->type, .offset = field->bit / 8};
    if (!field->is_bit_field)
        return member;
    int64_t byte = member.offset;
    member.unit_size = field->type->size;
    VEC_EACH (storage, storages)
        if (byte >= storage->offset && byte < storage->offset + storage->size) {
            member.offset = storage->offset;
            member.unit_offset = storage->unit_offset;
            member.unit_size = storage->unit_size;
        }
    member.bit_offset = (uint32_t)(field->bit - 8 * member.offset);
    member.bit_width = (uint32_t)field->width;
    return member;
}
