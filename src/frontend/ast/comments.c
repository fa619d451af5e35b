/* Comments come from libclang's lexer, so strings and line splices cannot fool us. Few files have
 * an at sign after a comment's opening, and only those are tokenized. */
#include "frontend/ast/comments.h"

#include <string.h>

typedef struct {
    uint32_t start, end;
} Span;

typedef struct {
    Ast *ast;
    const SourceFile *file;
    CXToken *tokens;
    unsigned count;
    VEC(Span) skipped;
} Scan;

/* Whether a space, a keyword and, within the comment, a semicolon come next. */
static bool is_clause(const char *at, const char *end)
{
    static const char *const keywords[] = {" requires ", " ensures ",       " assigns ",
                                           " trusted;",  " assert ",        " assume ",
                                           " define ",   " loop invariant "};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if ((size_t)(end - at) >= strlen(keywords[i]) &&
            memcmp(at, keywords[i], strlen(keywords[i])) == 0)
            return memchr(at, ';', (size_t)(end - at)) != NULL;
    return false;
}

bool comments_may_be_in(Bytes text)
{
    const char *end = text.bytes + text.size;
    for (const char *at = text.bytes; (at = memchr(at, '@', (size_t)(end - at))); at++)
        if ((at - text.bytes >= 2 && at[-2] == '/' && (at[-1] == '*' || at[-1] == '/')) ||
            (at - text.bytes >= 3 && at[-3] == '/' && strchr(" */", at[-1]) &&
             is_clause(at + 1, end)))
            return true;
    return false;
}

static Span span_of_range(CXSourceRange range)
{
    return (Span){ast_offset(clang_getRangeStart(range), NULL),
                  ast_offset(clang_getRangeEnd(range), NULL)};
}

static Span span_of(const Scan *scan, unsigned token)
{
    return span_of_range(clang_getTokenExtent(scan->ast->unit, scan->tokens[token]));
}

static bool starts_with(const Scan *scan, Span span, const char *prefix)
{
    size_t length = strlen(prefix);
    return span.end - span.start >= length &&
           memcmp(scan->file->contents.bytes + span.start, prefix, length) == 0;
}

/* In a file that is included more than once, only what is skipped each time. */
static bool is_skipped(const Scan *scan, Span span)
{
    uint32_t times = 0;
    VEC_EACH (range, scan->skipped)
        times += span.start >= range->start && span.start < range->end;
    return times >= scan->file->inclusions;
}

static bool is_comment(const Scan *scan, unsigned token)
{
    return clang_getTokenKind(scan->tokens[token]) == CXToken_Comment;
}

static uint32_t end_of_directive(Bytes text, uint32_t at)
{
    for (; at < text.size && text.bytes[at] != '\n' && text.bytes[at] != '\r'; at++)
        if (text.bytes[at] == '\\')
            at += at + 2 < text.size && memcmp(text.bytes + at + 1, "\r\n", 2) == 0 ? 2 : 1;
    return at;
}

/* A contract may be followed by conditionals, but if they skip a whole declaration it was that
 * one's, and so it was a macro's if a #define follows. */
static void find_what_follows(const Scan *scan, unsigned token, Comment *comment)
{
    bool skipped_declaration = false;
    uint32_t directive_end = 0;
    comment->next = comment->fence = (uint32_t)scan->file->contents.size;
    for (; token < scan->count; token++) {
        Span span = span_of(scan, token);
        if (is_comment(scan, token) || span.start < directive_end)
            continue;
        bool is_fence = strchr(";{}", scan->file->contents.bytes[span.start]) != NULL;
        if (starts_with(scan, span, "#") && token + 1 < scan->count) {
            Span word = span_of(scan, token + 1);
            directive_end = end_of_directive(scan->file->contents, span.start);
            is_fence = starts_with(scan, word, "endif")
                           ? skipped_declaration
                           : !is_skipped(scan, span) && (starts_with(scan, word, "define") ||
                                                         starts_with(scan, word, "include"));
        } else if (is_skipped(scan, span)) {
            skipped_declaration |= is_fence;
            continue;
        } else if (span.start < comment->next) {
            comment->next = span.start;
        }
        if (is_fence && span.start < comment->fence)
            comment->fence = span.start;
        if (comment->fence <= span.start && comment->next <= span.start)
            return;
    }
}

/* Doxygen's groups open and close with a brace after the at sign. */
static bool is_annotation_line(const Scan *scan, Span span)
{
    return starts_with(scan, span, "//@") && !starts_with(scan, span, "//@{") &&
           !starts_with(scan, span, "//@}");
}

static bool continues_run(const Scan *scan, uint32_t end, unsigned token)
{
    if (token >= scan->count || !is_comment(scan, token))
        return false;
    Span span = span_of(scan, token);
    uint32_t line_ends = 0;
    for (uint32_t at = end; at < span.start; at++)
        line_ends += scan->file->contents.bytes[at] == '\n';
    return line_ends <= 1 && is_annotation_line(scan, span);
}

/* clang-format, for one, puts a space after the slashes. */
static bool is_misspelt_annotation(const Scan *scan, Span span)
{
    const char *text = scan->file->contents.bytes;
    return span.end - span.start > 4 && strchr(" */", text[span.start + 2]) &&
           text[span.start + 3] == '@' && is_clause(text + span.start + 4, text + span.end);
}

static void scan_tokens(const Scan *scan, Comments *comments)
{
    for (unsigned token = 0; token < scan->count; token++) {
        if (!is_comment(scan, token))
            continue;
        Span span = span_of(scan, token);
        bool is_line = is_annotation_line(scan, span);
        bool is_misspelt = is_misspelt_annotation(scan, span);
        if ((!is_line && !is_misspelt && !starts_with(scan, span, "/*@")) || is_skipped(scan, span))
            continue;
        CXSourceLocation place = clang_getTokenLocation(scan->ast->unit, scan->tokens[token]);
        Comment comment = {scan->file, span.start, span.end,
                           .location = ast_location(scan->ast, place), .is_misspelt = is_misspelt};
        while (is_line && continues_run(scan, comment.end, token + 1))
            comment.end = span_of(scan, ++token).end;
        find_what_follows(scan, token + 1, &comment);
        VEC_PUSH(scan->ast->scratch, *comments, comment);
    }
}

static void find_skipped(Scan *scan)
{
    CXSourceRangeList *ranges = clang_getAllSkippedRanges(scan->ast->unit);
    for (unsigned i = 0; i < ranges->count; i++) {
        CXFile file;
        (void)ast_offset(clang_getRangeStart(ranges->ranges[i]), &file);
        if (clang_File_isEqual(file, scan->file->handle))
            VEC_PUSH(scan->ast->scratch, scan->skipped, span_of_range(ranges->ranges[i]));
    }
    clang_disposeSourceRangeList(ranges);
}

Comments comments_find(Ast *ast)
{
    Comments comments = {0};
    VEC_EACH (file, ast->files) {
        if (!comments_may_be_in(file->contents))
            continue;
        Scan scan = {.ast = ast, .file = file};
        find_skipped(&scan);
        CXSourceRange whole = clang_getRange(
            clang_getLocationForOffset(ast->unit, file->handle, 0),
            clang_getLocationForOffset(ast->unit, file->handle, (unsigned)file->contents.size));
        clang_tokenize(ast->unit, whole, &scan.tokens, &scan.count);
        scan_tokens(&scan, &comments);
        clang_disposeTokens(ast->unit, scan.tokens, scan.count);
    }
    return comments;
}
