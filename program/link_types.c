/* The types of a linked program. Structs are merged by their identity, an opaque one becomes the
 * complete one of its name, and every other type is then known by what it is made of. */
#include <string.h>

#include "program/linker.h"

#define SEVERAL (MAP_ABSENT - 1)

static TypeIdentity identity_of(const ProgramLinker *linker, UnitType type)
{
    return linker->link->units.items[type.unit].identities[type.type->id];
}

static uint32_t get(const Map *map, uint64_t key)
{
    return map_get(map, &key, sizeof key);
}

static bool is_opaque(const Type *type)
{
    return type_is_named_record(type) && type->size == 0 && type->members.count == 0;
}

static void index_record(ProgramLinker *linker, UnitType record)
{
    TypeIdentity identity = identity_of(linker, record);
    uint32_t index = get(&linker->record_by_layout, identity.layout);
    if (index != MAP_ABSENT) {
        /* That of an opaque type says what the library lends from it, in the units that borrow. */
        if (is_opaque(record.type) && record.type->cells.count > 0 &&
            record.type->cells.items[0].type != record.type)
            linker->records.items[index] = record;
        return;
    }
    index = linker->records.count;
    VEC_PUSH(linker->scratch, linker->records, record);
    map_put(linker->scratch, &linker->record_by_layout, &identity.layout, sizeof(uint64_t), index);
    if (!is_opaque(record.type))
        map_put(linker->scratch, &linker->record_by_name, &identity.name, sizeof(uint64_t),
                get(&linker->record_by_name, identity.name) == MAP_ABSENT ? index : SEVERAL);
}

void linker_index_types(ProgramLinker *linker)
{
    const LinkMap *link = linker->link;
    linker->types = NEW_ARRAY(linker->scratch, const Type **, link->units.count);
    for (uint32_t unit = 0; unit < link->units.count; unit++) {
        const Program *program = link->units.items[unit].program;
        linker->types[unit] = NEW_ARRAY(linker->scratch, const Type *, program->types.count);
        VEC_EACH (type, program->types)
            if ((*type)->kind == TYPE_STRUCT || (*type)->kind == TYPE_UNION)
                index_record(linker, (UnitType){unit, *type});
    }
}

void linker_match_types(ProgramLinker *linker, UnitType declared, UnitType defined)
{
    declared.type = type_core(declared.type);
    defined.type = type_core(defined.type);
    UnitType opaque = is_opaque(declared.type) ? declared : defined;
    UnitType complete = is_opaque(declared.type) ? defined : declared;
    if (is_opaque(opaque.type) && !is_opaque(complete.type) &&
        identity_of(linker, opaque).name == identity_of(linker, complete).name)
        map_put(linker->scratch, &linker->completions, &opaque.type, sizeof opaque.type,
                get(&linker->record_by_layout, identity_of(linker, complete).layout));
}

static UnitType representative(const ProgramLinker *linker, UnitType record)
{
    TypeIdentity identity = identity_of(linker, record);
    uint32_t index = map_get(&linker->completions, &record.type, sizeof record.type);
    if (index == MAP_ABSENT && is_opaque(record.type))
        index = get(&linker->record_by_name, identity.name);
    if (index >= SEVERAL)
        index = get(&linker->record_by_layout, identity.layout);
    return linker->records.items[index];
}

static const Type *add_type(ProgramLinker *linker, uint32_t unit, const Type *original)
{
    Type *type = linker_import(linker, unit, &type_layout, original);
    type->id = linker->program->types.count;
    VEC_PUSH(linker->arena, linker->program->types, type);
    return type;
}

static const Type *import_record(ProgramLinker *linker, UnitType record)
{
    UnitType chosen = representative(linker, record);
    const Type **known = &linker->types[chosen.unit][chosen.type->id];
    if (!*known)
        *known = add_type(linker, chosen.unit, chosen.type);
    return *known;
}

static const Type *import_other(ProgramLinker *linker, uint32_t unit, const Type *type)
{
    uint64_t key[] = {type->kind,
                      (uint64_t)type->size,
                      (uint64_t)type->length,
                      2 * type->is_signed + type->is_bool,
                      type->target ? linker_type(linker, unit, type->target)->id : 0,
                      type->kind == TYPE_FUNCTION ? identity_of(linker, (UnitType){unit, type}).name
                                                  : 0};
    uint32_t id = map_get(&linker->others, key, sizeof key);
    if (id == MAP_ABSENT) {
        id = add_type(linker, unit, type)->id;
        map_put(linker->scratch, &linker->others, key, sizeof key, id);
    }
    return linker->program->types.items[id];
}

const Type *linker_type(ProgramLinker *linker, uint32_t unit, const Type *type)
{
    const Type **known = &linker->types[unit][type->id];
    if (!*known)
        *known = type->kind == TYPE_STRUCT || type->kind == TYPE_UNION
                     ? import_record(linker, (UnitType){unit, type})
                     : import_other(linker, unit, type);
    return *known;
}
