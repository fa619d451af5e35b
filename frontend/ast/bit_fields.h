/* Which bytes clang loads and stores to reach each bit-field.
 *
 * The ABI leaves that to the compiler and libclang does not tell, so this follows the rules of
 * clang's CGRecordLayoutBuilder, which changed in version 19. Where the two should differ, an
 * access lands on no cell and the verdict is `unknown`. */
#ifndef HEAPCHECK_FRONTEND_AST_BIT_FIELDS_H
#define HEAPCHECK_FRONTEND_AST_BIT_FIELDS_H

#include "program/type.h"

typedef struct {
    const char *name; /* or NULL */
    const Type *type;
    int64_t bit; /* its offset in bits */
    bool is_bit_field;
    int64_t width;
} Field;

typedef VEC(Field) Fields;

/* Of 1, 2, 4 or 8 bytes. A unit of another size is cut into such pieces, largest first. */
typedef struct {
    int64_t offset, size;
    int64_t unit_offset, unit_size; /* of the unit that it is cut from */
} Storage;

typedef VEC(Storage) Storages;

Storages bit_field_storages(Arena *arena, Fields fields, int64_t struct_size, int64_t word_size);

/* A bit-field in none of the storages is in a union, at its start. */
Member member_of_field(const Field *field, Storages storages);

/* The size of the first piece that is cut from `size` bytes. */
int64_t storage_piece_size(int64_t size);

#endif
