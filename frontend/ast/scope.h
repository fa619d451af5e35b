/* Answers the contract reader's questions about C's names. */
#ifndef HEAPCHECK_FRONTEND_AST_SCOPE_H
#define HEAPCHECK_FRONTEND_AST_SCOPE_H

#include "frontend/ast/macros.h"

/* Where an annotation stands. */
typedef struct {
    Symbols *symbols;
    Macros *macros;
    Location location;
    CXCursor declaration; /* of the function that it stands before or in, or the null cursor */
    Cursors parameters;   /* of that declaration */
    /* For each parameter as written, its place in Function.parameters, or NO_POSITION. */
    Indices positions;
    bool in_body;
    AstLocal *locals;
} Viewpoint;

#define NO_POSITION UINT32_MAX

/* The scope refers to the viewpoint, and follows changes to it. */
AnnotationScope scope_from(Viewpoint *viewpoint);

#endif
