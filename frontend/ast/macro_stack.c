/* Few files have the words in them, and only those are tokenized. */
#include "frontend/ast/macro_stack.h"

#include <ctype.h>
#include <string.h>

#include "frontend/ast/tokens.h"

static bool mentions(Bytes text, const char *word)
{
    return memmem(text.bytes, text.size, word, strlen(word)) != NULL;
}

/* The name within `("NAME")`, whose quotes are escaped in a _Pragma; or NULL. */
static const char *name_after(Arena *arena, const char *at, const char *end)
{
    while (at < end && (isspace((unsigned char)*at) || *at == '(' || *at == '\\'))
        at++;
    if (at == end || *at != '"')
        return NULL;
    const char *start = ++at;
    while (at < end && *at != '"' && *at != '\\')
        at++;
    return at > start ? arena_strndup(arena, start, (size_t)(at - start)) : NULL;
}

static bool follows_pragma(const FileTokens *tokens, unsigned token)
{
    return token >= 2 && tokens_start_with(tokens, tokens_span(tokens, token - 1), "pragma") &&
           tokens_start_with(tokens, tokens_span(tokens, token - 2), "#");
}

static void insert(Ast *ast, MacroStack *stack, StackPragma pragma)
{
    VEC_PUSH(ast->scratch, *stack, pragma);
    StackPragma *at = &VEC_LAST(*stack);
    for (; at > stack->items && ast_comes_before(ast, pragma.location, at[-1].location); at--)
        *at = at[-1];
    *at = pragma;
}

static void read_token(const FileTokens *tokens, unsigned token, MacroStack *stack)
{
    Span span = tokens_span(tokens, token);
    Bytes text = tokens->file->contents;
    uint32_t start = span.start + tokens_start_with(tokens, span, "\"");
    while (start < span.end && isspace((unsigned char)text.bytes[start]))
        start++;
    bool is_pop = tokens_start_with(tokens, (Span){start, span.end}, "pop_macro");
    if ((!is_pop && !tokens_start_with(tokens, (Span){start, span.end}, "push_macro")) ||
        tokens_are_skipped(tokens, span))
        return;
    const char *rest = text.bytes + start + strlen(is_pop ? "pop_macro" : "push_macro");
    insert(tokens->ast, stack,
           (StackPragma){name_after(tokens->ast->scratch, rest, text.bytes + text.size),
                         tokens_location(tokens, token), is_pop,
                         follows_pragma(tokens, token) && tokens->file->inclusions == 1});
}

MacroStack macro_stack_read(Ast *ast)
{
    MacroStack stack = {0};
    VEC_EACH (file, ast->files) {
        if (!mentions(file->contents, "pop_macro") && !mentions(file->contents, "push_macro"))
            continue;
        FileTokens tokens = tokens_read(ast, file);
        for (unsigned token = 0; token < tokens.count; token++)
            read_token(&tokens, token, &stack);
        tokens_dispose(&tokens);
    }
    return stack;
}

static bool may_be_about(const StackPragma *pragma, const char *name)
{
    return !pragma->name || strcmp(pragma->name, name) == 0;
}

bool macro_stack_is_plain(const MacroStack *stack, const char *name)
{
    VEC_EACH (pragma, *stack)
        if (may_be_about(pragma, name) && (!pragma->is_plain || !pragma->name))
            return false;
    return true;
}

/* A pop with nothing pushed does nothing. */
const Location *macro_stack_source(const Ast *ast, const MacroStack *stack, const char *name,
                                   Location since, Location place)
{
    VEC(const Location *) pushes = {0};
    const Location *source = NULL;
    VEC_EACH (pragma, *stack) {
        if (!may_be_about(pragma, name) || !ast_comes_before(ast, pragma->location, place))
            continue;
        if (!pragma->is_pop) {
            VEC_PUSH(ast->scratch, pushes, &pragma->location);
        } else if (pushes.count) {
            const Location *push = VEC_POP(pushes);
            source = ast_comes_before(ast, since, pragma->location) ? push : NULL;
        }
    }
    return source;
}
