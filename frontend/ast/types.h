/* The canonical Types of a Program, made on demand from libclang's. Each comes back complete, and
 * so is every type that it leads to. */
#ifndef HEAPCHECK_FRONTEND_AST_TYPES_H
#define HEAPCHECK_FRONTEND_AST_TYPES_H

#include "frontend/ast/ast.h"

typedef struct Types Types;

/* Also sets the program's pointer size and its common types. */
Types *types_new(Ast *ast, Program *program);

const Type *types_from_clang(Types *types, CXType type);

/* As a parameter has it: an array or a function is a pointer. */
const Type *types_of_parameter(Types *types, CXType type);

const Type *types_void(Types *types);
const Type *types_integer(Types *types, int64_t size, bool is_signed);
const Type *types_pointer(Types *types, const Type *target);

/* `length` is 0 if it is not constant. */
const Type *types_array(Types *types, const Type *element, int64_t length);

/* A new struct for one of the compiler's temporaries. It keeps `members`. */
const Type *types_temporary(Types *types, Member *members, uint32_t count, int64_t size);

/* Whether a struct was too large. That has been reported, and the Program must not be used. */
bool types_are_refused(const Types *types);

bool type_is_record(const Type *type);

/* Whether one value holds it: a pointer, or an integer or float of at most 64 bits. */
bool type_is_scalar(const Type *type);

#endif
