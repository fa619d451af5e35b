/* Divides a type into the cells that program/type.h describes. */
#ifndef HEAPCHECK_FRONTEND_AST_CELLS_H
#define HEAPCHECK_FRONTEND_AST_CELLS_H

#include "program/type.h"

/* Its members or elements must have their cells. Bit-fields are left out. A union that is
 * `from_library` is plain data whatever it holds. */
void cells_lay_out(Arena *arena, Type *type, bool from_library);

/* Adds a cell that holds bit-fields of the struct. */
void cells_add_storage(Arena *arena, Type *type, int64_t offset, const Type *integer);

/* Whether an object of the type has pointers to structs in it. */
bool cells_hold_links(const Type *type);

#endif
