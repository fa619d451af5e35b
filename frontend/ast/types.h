/* The canonical AstTypes of a Program, made on demand from libclang's. Each comes back complete,
 * and so is every type that it leads to. */
#ifndef HEAPCHECK_FRONTEND_AST_TYPES_H
#define HEAPCHECK_FRONTEND_AST_TYPES_H

#include "frontend/ast/ast.h"

typedef struct AstTypes AstTypes;

/* Also sets the program's pointer size and its common types. */
AstTypes *types_new(Ast *ast, Program *program);

const Type *types_from_clang(AstTypes *types, CXType type);

/* As a parameter has it: an array or a function is a pointer. */
const Type *types_of_parameter(AstTypes *types, CXType type);

const Type *types_void(AstTypes *types);
const Type *types_integer(AstTypes *types, int64_t size, bool is_signed);
const Type *types_pointer(AstTypes *types, const Type *target);

/* `length` is 0 if it is not constant. */
const Type *types_array(AstTypes *types, const Type *element, int64_t length);

/* A new struct for one of the compiler's temporaries. It keeps `members`. */
const Type *types_temporary(AstTypes *types, Member *members, uint32_t count, int64_t size);

/* Whether a struct was too large. That has been reported, and the Program must not be used. */
bool types_are_refused(const AstTypes *types);

bool type_is_record(const Type *type);

/* Whether one value holds it: a pointer, or an integer or float of at most 64 bits. */
bool type_is_scalar(const Type *type);

#endif
