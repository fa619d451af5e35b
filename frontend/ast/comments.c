/* Few files have something like an annotation in their text, and only those are tokenized. */
#include "frontend/ast/comments.h"

#include <string.h>

#include "frontend/ast/misspelling.h"
#include "frontend/ast/tokens.h"
#include "frontend/contract/blanks.h"

bool comments_may_be_in(Bytes text)
{
    return memmem(text.bytes, text.size, "/*@", 3) || memmem(text.bytes, text.size, "//@", 3) ||
           misspelling_may_be_in(text);
}

static bool is_comment(const FileTokens *tokens, unsigned token)
{
    return clang_getTokenKind(tokens->items[token]) == CXToken_Comment;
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
static void find_what_follows(const FileTokens *tokens, unsigned token, Comment *comment)
{
    bool skipped_declaration = false;
    uint32_t directive_end = 0;
    comment->next = comment->fence = (uint32_t)tokens->file->contents.size;
    for (; token < tokens->count; token++) {
        Span span = tokens_span(tokens, token);
        if (is_comment(tokens, token) || span.start < directive_end)
            continue;
        bool is_fence = strchr(";{}", tokens->file->contents.bytes[span.start]) != NULL;
        if (tokens_start_with(tokens, span, "#") && token + 1 < tokens->count) {
            Span word = tokens_span(tokens, token + 1);
            directive_end = end_of_directive(tokens->file->contents, span.start);
            is_fence = tokens_start_with(tokens, word, "endif")
                           ? skipped_declaration
                           : !tokens_are_skipped(tokens, span) &&
                                 (tokens_start_with(tokens, word, "define") ||
                                  tokens_start_with(tokens, word, "include"));
        } else if (tokens_are_skipped(tokens, span)) {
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
static bool is_annotation_line(const FileTokens *tokens, Span span)
{
    return tokens_start_with(tokens, span, "//@") && !tokens_start_with(tokens, span, "//@{") &&
           !tokens_start_with(tokens, span, "//@}");
}

static bool continues_run(const FileTokens *tokens, uint32_t end, unsigned token)
{
    if (token >= tokens->count || !is_comment(tokens, token))
        return false;
    Span span = tokens_span(tokens, token);
    uint32_t line_ends = 0;
    for (uint32_t at = end; at < span.start; at++)
        line_ends += tokens->file->contents.bytes[at] == '\n';
    return line_ends <= 1 && is_annotation_line(tokens, span);
}

static Bytes text_of(const FileTokens *tokens, Span span)
{
    return (Bytes){tokens->file->contents.bytes + span.start, span.end - span.start};
}

/* Whether a block annotation that has been turned into line comments goes on after this one. */
static bool is_commented_out(Bytes comment, bool was_open)
{
    return comment.bytes[1] == '/' && !memmem(comment.bytes, comment.size, "*/", 2) &&
           (was_open || memmem(comment.bytes, comment.size, "/*@", 3));
}

/* Blanks outside ASCII are tokens to clang's raw lexer, though its parser passes over them. */
static void drop_blanks(FileTokens *tokens)
{
    unsigned kept = 0;
    for (unsigned token = 0; token < tokens->count; token++) {
        bool is_blank = clang_getTokenKind(tokens->items[token]) == CXToken_Punctuation;
        if (is_blank) {
            Bytes text = text_of(tokens, tokens_span(tokens, token));
            is_blank = blanks_skip(text.bytes, text.bytes + text.size) == text.bytes + text.size;
        }
        if (!is_blank)
            tokens->items[kept++] = tokens->items[token];
    }
    tokens->count = kept;
}

/* Other tools' comments start alike, but have no clause that ends in a semicolon. */
static void note_inactive(const FileTokens *tokens, const Comment *comment)
{
    Bytes text = text_of(tokens, (Span){comment->start, comment->end});
    if (memchr(text.bytes, ';', text.size))
        diagnose(tokens->ast->arena, &tokens->ast->inactive_annotations, comment->location,
                 "the preprocessor leaves this annotation out under the flags of this run");
}

static void scan_tokens(const FileTokens *tokens, Comments *comments)
{
    bool is_in_disabled = false;
    for (unsigned token = 0; token < tokens->count; token++) {
        if (!is_comment(tokens, token)) {
            is_in_disabled = false;
            continue;
        }
        Span span = tokens_span(tokens, token);
        bool is_line = is_annotation_line(tokens, span);
        bool is_proper = is_line || tokens_start_with(tokens, span, "/*@");
        uint32_t misspelt =
            is_proper || is_in_disabled ? 0 : misspelling_find(text_of(tokens, span));
        is_in_disabled = is_commented_out(text_of(tokens, span), is_in_disabled);
        if (!is_proper && !misspelt)
            continue;
        Comment comment = {tokens->file, span.start, span.end,
                           .location = tokens_location(tokens, token), .misspelt = misspelt};
        while (is_line && continues_run(tokens, comment.end, token + 1))
            comment.end = tokens_span(tokens, ++token).end;
        if (tokens_are_skipped(tokens, span)) {
            note_inactive(tokens, &comment);
            continue;
        }
        find_what_follows(tokens, token + 1, &comment);
        VEC_PUSH(tokens->ast->scratch, *comments, comment);
    }
}

Comments comments_find(Ast *ast)
{
    Comments comments = {0};
    VEC_EACH (file, ast->files) {
        if (!comments_may_be_in(file->contents))
            continue;
        FileTokens tokens = tokens_read(ast, file);
        drop_blanks(&tokens);
        scan_tokens(&tokens, &comments);
        tokens_dispose(&tokens);
    }
    return comments;
}
