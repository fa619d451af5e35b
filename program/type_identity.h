/* When a type of one translation unit is the same as a type of another: if they have one name and
 * one layout. What a pointer leads to counts by its name alone, so it may be opaque in either. */
#ifndef HEAPCHECK_PROGRAM_TYPE_IDENTITY_H
#define HEAPCHECK_PROGRAM_TYPE_IDENTITY_H

#include "program/program.h"

/* Hashes. Two structs or unions are the same just if their `layout`s are equal. */
typedef struct {
    uint64_t name, layout;
} TypeIdentity;

/* By Type.id. */
const TypeIdentity *type_identities(Arena *arena, const Program *program);

/* Whether the type is a struct or union with a tag or a typedef. */
bool type_is_named_record(const Type *type);

/* What is left of the type without its pointers and arrays. */
const Type *type_core(const Type *type);

#endif
