/* C types, and the cells that an object of each type consists of.
 *
 * Types are canonical: typedefs and qualifiers are gone and an enum is its integer, so two types
 * are the same just when their addresses are. A pointer is an object and an offset. An access is
 * understood when it lands exactly on a cell of its size and kind, or within a CELL_BYTES. */
#ifndef HEAPCHECK_PROGRAM_TYPE_H
#define HEAPCHECK_PROGRAM_TYPE_H

#include <stdbool.h>

#include "support/vec.h"

typedef struct Type Type;

typedef enum {
    TYPE_VOID,
    TYPE_INT,
    TYPE_FLOAT,
    TYPE_POINTER,
    TYPE_STRUCT,
    TYPE_UNION,
    TYPE_ARRAY,
    TYPE_FUNCTION,
} TypeKind;

typedef struct {
    const char *name; /* NULL for an anonymous struct or union */
    const Type *type;
    int64_t offset; /* of a bit-field: that of the cell that holds its first bit */
    /* Within that cell, in the target's order: from the lowest bit, or if it is big-endian from the
     * highest. The width is 0 unless a bit-field. */
    uint32_t bit_offset, bit_width;
    /* The bytes that the code accesses for a bit-field: one cell, or several if their size is odd.
     */
    int64_t unit_offset, unit_size;
} Member;

typedef enum {
    CELL_POINTER,
    CELL_INT,   /* an integer, a float or double as its bits, or the storage of bit-fields */
    CELL_BYTES, /* an array, union or other data whose contents proofs do not follow */
} CellKind;

typedef struct {
    CellKind kind;
    int64_t offset, size; /* a flexible or unbounded array has the size UNBOUNDED_SIZE */
    const Type *type;
    const char *path; /* as C names it from the object: "link.tqe_next"; "" in a scalar */
    bool hides_links; /* CELL_BYTES with pointers to structs in it: no access is understood */
} Cell;

#define UNBOUNDED_SIZE (INT64_C(1) << 40)

struct Type {
    TypeKind kind;
    uint32_t id;      /* index in Program.types */
    const char *name; /* as C spells it; an untagged struct goes by its typedef */
    int64_t size;     /* 0 if incomplete */
    bool is_signed, is_bool;
    const Type *target;  /* what a pointer points to, an array holds or a function returns */
    int64_t length;      /* of an array; 0 if not constant */
    VEC(Member) members; /* of a struct or union */
    /* By offset, through embedded structs and through arrays of up to 8 elements that hold links.
     * A scalar is one cell; void, a char and an incomplete struct are one unbounded CELL_BYTES. */
    VEC(Cell) cells;
};

/* Whether it is an integer or floating-point type. NULL is neither. */
static inline bool type_is_number(const Type *type)
{
    return type && (type->kind == TYPE_INT || type->kind == TYPE_FLOAT);
}

/* The cell that covers `offset`, or NULL. */
const Cell *type_cell_at(const Type *type, int64_t offset);

/* Whether a pointer to `inner` may properly point at `offset` in an object of type `outer`: at the
 * object itself, an embedded struct, a field of that type (a signed or unsigned twin too), or the
 * start of an array of it. `inner` must not be void. */
bool type_holds_at(const Type *outer, int64_t offset, const Type *inner);

/* Sockets pass each `struct sockaddr_*` as a `struct sockaddr`, so type_holds_at allows that,
 * though only the family is a cell of both. This says whether `offset` lies in the rest of such a
 * struct, which a write to the `sa_data` of `general` may change. */
bool type_is_address_data(const Type *outer, int64_t offset, const Type *general);

/* Appends, in ascending order, each offset for which type_holds_at is true. */
typedef VEC(int64_t) Offsets;
void type_offsets_of(Arena *arena, const Type *outer, const Type *inner, Offsets *offsets);

#endif
