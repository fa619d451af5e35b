/* The tokens of one file as it is written, comments and directives among them. They come from
 * libclang's lexer, so strings and line splices cannot fool a reader. */
#ifndef HEAPCHECK_FRONTEND_AST_TOKENS_H
#define HEAPCHECK_FRONTEND_AST_TOKENS_H

#include "frontend/ast/ast.h"

typedef struct {
    uint32_t start, end; /* offsets */
} Span;

typedef struct {
    Ast *ast;
    const SourceFile *file;
    CXToken *items;
    unsigned count;
    VEC(Span) skipped;
} FileTokens;

FileTokens tokens_read(Ast *ast, const SourceFile *file);
void tokens_dispose(FileTokens *tokens);

Span tokens_span(const FileTokens *tokens, unsigned token);
Location tokens_location(const FileTokens *tokens, unsigned token);
bool tokens_start_with(const FileTokens *tokens, Span span, const char *prefix);

/* Whether the preprocessor skips the span, each time that the file is included. */
bool tokens_are_skipped(const FileTokens *tokens, Span span);

#endif
