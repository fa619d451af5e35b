/* Finds what a file defines for others from its parse alone, so that a file need be compiled only
 * if something in it is wanted. */
#ifndef HEAPCHECK_FRONTEND_AST_EXPORTS_H
#define HEAPCHECK_FRONTEND_AST_EXPORTS_H

#include "frontend/ast/symbols.h"
#include "frontend/interface.h"

/* Whether it is defined here, outside the system's headers, and other units can use it. */
bool symbol_is_exported(const Symbol *symbol);

/* Fills in `exports`, `has_constructor` and `has_destructor`, and marks the constructors among the
 * symbols. */
void exports_list(Symbols *symbols, Interface *interface);

#endif
