/* Finds the comments that may be annotations, and what follows each. */
#ifndef HEAPCHECK_FRONTEND_AST_COMMENTS_H
#define HEAPCHECK_FRONTEND_AST_COMMENTS_H

#include "frontend/ast/ast.h"

/* A block comment that starts with an at sign, or a run of such line comments. */
typedef struct {
    const SourceFile *file;
    uint32_t start, end; /* offsets */
    Location location;
    uint32_t next;     /* the offset of the next token of code */
    uint32_t fence;    /* that of the first thing that parts it from a later declaration */
    uint32_t misspelt; /* if it opens in the wrong way, the bytes before its first clause; else 0 */
} Comment;

typedef VEC(Comment) Comments;

/* In the order of the files and of their text, less those that the preprocessor skips. */
Comments comments_find(Ast *ast);

/* Whether the text has something that starts like such a comment. */
bool comments_may_be_in(Bytes text);

#endif
