/* Callbacks: typedefs and fields of function type that have a contract, and prototypes that an
 * \obeys names. Each is a Symbol whose Function has the role ROLE_CALLBACK. */
#ifndef HEAPCHECK_FRONTEND_AST_CALLBACKS_H
#define HEAPCHECK_FRONTEND_AST_CALLBACKS_H

#include "frontend/ast/symbols.h"

/* Whether it is a function or a pointer to one. */
bool is_callable(CXType type);

/* These three take the declaration of a function, or a typedef or a field that is callable. A
 * parameter that has no declaration of its own is a null cursor. */
Cursors declared_parameters(const Ast *ast, CXCursor declaration);
CXType declared_result(CXCursor declaration);
/* The type of the function that is or is pointed at, with its typedefs. */
CXType called_type(CXType callable);

/* The callback of that declaration, which is made if there is none. */
Symbol *callback_declare(Symbols *symbols, CXCursor declaration);

/* These give NULL if there is none. The first is for \obeys. */
Symbol *callback_named(Symbols *symbols, const char *name);
Symbol *callback_of_type(const Symbols *symbols, CXType type);
Symbol *callback_of_field(const Symbols *symbols, CXCursor field);
/* That of the field which the expression reads, or of its type. */
Symbol *callback_of_expression(const Symbols *symbols, CXCursor expression);

/* The expression within parentheses, implicit conversions, and a `*` or `&` on a function. */
CXCursor callable_core(const Ast *ast, CXCursor expression);

#endif
