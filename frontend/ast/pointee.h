/* What an untyped pointer points at, judged by how the source makes and uses it. A wrong guess
 * costs no soundness: an access that does not fit the object's type is not understood. */
#ifndef HEAPCHECK_FRONTEND_AST_POINTEE_H
#define HEAPCHECK_FRONTEND_AST_POINTEE_H

#include "frontend/ast/body.h"

/* The object that a call of an allocator, or of any function that returns void *, gives. NULL if
 * that is plain bytes or there is no telling. */
const Type *pointee_of_result(const Ast *ast, AstTypes *types, const AstCall *call);

/* What an argument points at before it is converted to the parameter's type, or NULL. */
const Type *pointee_of_argument(const Ast *ast, AstTypes *types, const AstCall *call,
                                uint32_t position);

/* Whether the callee gets the argument as a void * or a char *. */
bool argument_is_bytes(AstTypes *types, const AstCall *call, uint32_t position);

/* Whether the argument is converted to a pointer to something larger. */
bool argument_is_widened(const Ast *ast, AstTypes *types, const AstCall *call, uint32_t position);

/* The struct that container_of at `location` arrives at by going `offset` bytes back, or NULL. */
const Type *pointee_of_container(const AstBody *body, Location location, int64_t offset);

#endif
