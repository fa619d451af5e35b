/* The linked structures that a file declares, for a first run that finds no contract. */
#ifndef HEAPCHECK_FRONTEND_AST_STRUCTURES_H
#define HEAPCHECK_FRONTEND_AST_STRUCTURES_H

#include "frontend/ast/ast.h"

/* The user's structs that point to their own kind or embed one that does, as C spells them. */
Strings linked_structures(Ast *ast);

#endif
