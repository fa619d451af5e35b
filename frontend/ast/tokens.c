/* A thin layer over clang_tokenize. */
#include "frontend/ast/tokens.h"

#include <string.h>

static Span span_of_range(CXSourceRange range)
{
    return (Span){ast_offset(clang_getRangeStart(range), NULL),
                  ast_offset(clang_getRangeEnd(range), NULL)};
}

static void find_skipped(FileTokens *tokens)
{
    CXSourceRangeList *ranges = clang_getAllSkippedRanges(tokens->ast->unit);
    for (unsigned i = 0; i < ranges->count; i++) {
        CXFile file;
        (void)ast_offset(clang_getRangeStart(ranges->ranges[i]), &file);
        if (clang_File_isEqual(file, tokens->file->handle))
            VEC_PUSH(tokens->ast->scratch, tokens->skipped, span_of_range(ranges->ranges[i]));
    }
    clang_disposeSourceRangeList(ranges);
}

FileTokens tokens_read(Ast *ast, const SourceFile *file)
{
    FileTokens tokens = {.ast = ast, .file = file};
    find_skipped(&tokens);
    CXSourceRange whole = clang_getRange(
        clang_getLocationForOffset(ast->unit, file->handle, 0),
        clang_getLocationForOffset(ast->unit, file->handle, (unsigned)file->contents.size));
    clang_tokenize(ast->unit, whole, &tokens.items, &tokens.count);
    return tokens;
}

void tokens_dispose(FileTokens *tokens)
{
    clang_disposeTokens(tokens->ast->unit, tokens->items, tokens->count);
}

Span tokens_span(const FileTokens *tokens, unsigned token)
{
    return span_of_range(clang_getTokenExtent(tokens->ast->unit, tokens->items[token]));
}

Location tokens_location(const FileTokens *tokens, unsigned token)
{
    return ast_location(tokens->ast,
                        clang_getTokenLocation(tokens->ast->unit, tokens->items[token]));
}

bool tokens_start_with(const FileTokens *tokens, Span span, const char *prefix)
{
    size_t length = strlen(prefix);
    return span.end - span.start >= length &&
           memcmp(tokens->file->contents.bytes + span.start, prefix, length) == 0;
}

bool tokens_are_skipped(const FileTokens *tokens, Span span)
{
    uint32_t times = 0;
    VEC_EACH (range, tokens->skipped)
        times += span.start >= range->start && span.start < range->end;
    return times >= tokens->file->inclusions;
}
