/* Which functions must keep the invariants of types and globals: those that other files can call,
 * and those whose address is taken. */
#ifndef HEAPCHECK_FRONTEND_AST_KEEPERS_H
#define HEAPCHECK_FRONTEND_AST_KEEPERS_H

#include "frontend/ast/attach.h"
#include "frontend/ast/macros.h"

/* Reads the invariants into `attachments`. Each function that one of them bears on becomes a
 * keeper, and so has a contract. */
void keepers_find(Symbols *symbols, Macros *macros, Attachments *attachments);

#endif
