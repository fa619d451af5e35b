/* What the parts of the linker share. Private to link*.c. */
#ifndef HEAPCHECK_PROGRAM_LINKER_H
#define HEAPCHECK_PROGRAM_LINKER_H

#include "program/layout.h"
#include "program/link.h"
#include "support/map.h"

/* A copy whose references still lead into the unit that it came from. */
typedef struct {
    const DataLayout *layout;
    void *object;
    uint32_t unit;
} Import;

typedef struct {
    uint32_t unit;
    const Type *type;
} UnitType;

typedef struct {
    Arena *arena, *scratch;
    const LinkMap *link;
    Program *program;
    void **made; /* the Function or Global of each target */
    VEC(Import) imports;
    Table import_of;       /* by the address of the original */
    const Type ***types;   /* by unit and id, once they are imported */
    VEC(UnitType) records; /* one of each identity, the complete ones from the start */
    Map record_by_layout, record_by_name, completions, others;
} ProgramLinker;

/* link.c: a copy of the object, whose references are redirected later. */
void *linker_import(ProgramLinker *linker, uint32_t unit, const DataLayout *layout,
                    const void *object);

/* link_types.c */
void linker_index_types(ProgramLinker *linker);
/* Where a declaration has an opaque type and its definition a complete one, that is the one. */
void linker_match_types(ProgramLinker *linker, UnitType declared, UnitType defined);
const Type *linker_type(ProgramLinker *linker, uint32_t unit, const Type *type);

/* link_library.c: once all is imported. */
void linker_settle_library_state(ProgramLinker *linker);

/* Adds to contracts the global invariants that callees in other units have. */
void linker_spread_invariants(ProgramLinker *linker);

/* Gives a caveat to the unit's functions that use a declaration whose callbacks are not those of
 * the definition. */
void linker_compare_callbacks(ProgramLinker *linker, uint32_t unit);

#endif
