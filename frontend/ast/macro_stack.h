/* Finds each `#pragma push_macro` and `#pragma pop_macro`, of which libclang keeps no record. */
#ifndef HEAPCHECK_FRONTEND_AST_MACRO_STACK_H
#define HEAPCHECK_FRONTEND_AST_MACRO_STACK_H

#include "frontend/ast/ast.h"

typedef struct {
    const char *name; /* NULL if it is not spelt out */
    Location location;
    bool is_pop;
    /* It acts once, at its place: it is no _Pragma, and in no file that is included twice. */
    bool is_plain;
} StackPragma;

typedef VEC(StackPragma) MacroStack;

/* Those that the preprocessor does not skip, in its order. */
MacroStack macro_stack_read(Ast *ast);

/* Whether the function below can be believed about the macro. */
bool macro_stack_is_plain(const MacroStack *stack, const char *name);

/* If a pop between `since` and `place` has given the macro an earlier meaning, the place at which
 * that was pushed; otherwise NULL. */
const Location *macro_stack_source(const Ast *ast, const MacroStack *stack, const char *name,
                                   Location since, Location place);

#endif
