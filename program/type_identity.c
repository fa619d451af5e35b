/* The names of members do not count, since the C library spells them after the feature macros. A
 * struct with no name is told from its look-alikes by the member that it is the type of. */
#include "program/type_identity.h"

#include <string.h>

#include "support/map.h"

static uint64_t mix(uint64_t hash, uint64_t more)
{
    return hash_bytes((uint64_t[]){hash, more}, 2 * sizeof hash);
}

static bool is_record(const Type *type)
{
    return type->kind == TYPE_STRUCT || type->kind == TYPE_UNION;
}

bool type_is_named_record(const Type *type)
{
    return is_record(type) && !strchr(type->name, '{');
}

const Type *type_core(const Type *type)
{
    while (type->kind == TYPE_POINTER || type->kind == TYPE_ARRAY)
        type = type->target;
    return type;
}

static uint64_t layout_of(TypeIdentity *identities, const Type *type)
{
    if (identities[type->id].layout)
        return identities[type->id].layout;
    uint64_t hash = mix(type->kind, (uint64_t)type->size);
    if (is_record(type) || (type->kind == TYPE_POINTER && type_core(type)->kind != TYPE_FUNCTION))
        hash = mix(hash, identities[type->id].name);
    else if (type->kind == TYPE_ARRAY)
        hash = mix(hash, layout_of(identities, type->target));

    VEC_EACH (member, type->members) {
        hash = mix(mix(hash, (uint64_t)member->offset), layout_of(identities, member->type));
        hash = mix(hash, (uint64_t)member->bit_offset << 32 | member->bit_width);
    }
    return identities[type->id].layout = hash;
}

static void place_nameless_members(TypeIdentity *identities, bool *is_placed, const Type *outer)
{
    VEC_EACH (member, outer->members) {
        const Type *inner = type_core(member->type);
        if (!is_record(inner) || type_is_named_record(inner) || is_placed[inner->id])
            continue;
        is_placed[inner->id] = true;
        uint64_t place = mix(identities[outer->id].layout, member - outer->members.items);
        identities[inner->id].layout = mix(identities[inner->id].layout, place);
        place_nameless_members(identities, is_placed, inner);
    }
}

const TypeIdentity *type_identities(Arena *arena, const Program *program)
{
    TypeIdentity *identities = NEW_ARRAY(arena, TypeIdentity, program->types.count);
    bool *is_placed = NEW_ARRAY(arena, bool, program->types.count);
    VEC_EACH (type, program->types)
        identities[(*type)->id].name = hash_bytes((*type)->name, strlen((*type)->name));
    VEC_EACH (type, program->types)
        layout_of(identities, *type);
    VEC_EACH (type, program->types)
        if (type_is_named_record(*type))
            place_nameless_members(identities, is_placed, *type);
    return identities;
}
