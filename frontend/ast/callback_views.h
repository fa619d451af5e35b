/* Where code sees a callback under a type that does not have its contract: `void (**)(int)` for a
 * `visit_fn *`, say, or plain bytes. What is stored or passed through such a view is not checked.
 *
 * Each question gives a callback that is at stake, or NULL. */
#ifndef HEAPCHECK_FRONTEND_AST_CALLBACK_VIEWS_H
#define HEAPCHECK_FRONTEND_AST_CALLBACK_VIEWS_H

#include "frontend/ast/callbacks.h"

/* The callbacks in the type of a function or variable, as a text that is equal for declarations
 * that agree on them. NULL if there are none. */
const char *callbacks_spelt_in(const Symbols *symbols, CXCursor declaration);

/* Of converting the value to the type: a callback in what it points to, takes or returns. */
const Symbol *callback_respelt(Symbols *symbols, CXCursor value, CXType type);

/* Of the same: one in a struct that is seen as bytes or as another struct from then on. */
const Symbol *callback_exposed(const Symbols *symbols, CXCursor value, CXType type);

/* Of a call that may copy bytes over one. A target that has no type may hold the `exposed` one. */
const Symbol *callback_overwritten(const Symbols *symbols, CXCursor call, const Symbol *exposed);

/* Of a member of a union, which another member may have been stored over. */
const Symbol *callback_overlaid(const Symbols *symbols, CXCursor field);

/* Whether it is a call of the likes of free, calloc or memcpy, which keep no view of an object. */
bool call_only_handles_bytes(const Ast *ast, CXCursor expression);

#endif
