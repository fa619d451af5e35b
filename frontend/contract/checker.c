/* The checker's dispatch on syntax, its limits, and how it places and words an error. */
#include "frontend/contract/checker.h"

#include <string.h>

enum { LONGEST_QUOTE = 60 };

static bool in_prelude(const Closure *closure)
{
    return closure->expansion && closure->expansion->define->in_prelude;
}

/* An error inside the prelude is the fault of the user's call, and is shown there. */
static _Noreturn void report(Checker *checker, Closure at, Location location, const char *message)
{
    if (in_prelude(&at)) {
        while (in_prelude(&at))
            at = at.expansion->call;
        location = at.syntax->token->location;
        message = arena_format(checker->arena, "the arguments do not fit '%s': %s",
                               at.syntax->token->text, message);
    }
    if (at.expansion) {
        const char *name = at.expansion->define->clause->name->text;
        while (at.expansion)
            at = at.expansion->call;
        Location use = at.syntax->token->location;
        message = arena_format(checker->arena, "%s (in '%s', as used at %s:%u)", message, name,
                               use.file, use.line);
    }
    diagnose(checker->arena, checker->errors, location, "%s", message);
    longjmp(checker->on_error, 1);
}

void fail(Checker *checker, Node node, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(checker->arena, format, arguments);
    va_end(arguments);
    Closure at = argument_of(node).at;
    report(checker, at, at.syntax->first->location, message);
}

void fail_at_operator(Checker *checker, Node node, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(checker->arena, format, arguments);
    va_end(arguments);
    report(checker, node.at, node.at.syntax->token->location, message);
}

const char *quote(Checker *checker, Node node)
{
    const Syntax *syntax = argument_of(node).at.syntax;
    const Token *last = syntax->first;
    for (size_t length = 0; last < syntax->last && length < LONGEST_QUOTE; last++)
        length += strlen(last->text);
    const char *text = spell(checker->arena, syntax->first, last);
    return last < syntax->last ? arena_format(checker->arena, "%s ...", text) : text;
}

const char *describe(Checker *checker, const Expr *expr)
{
    if (expr->sort == SORT_PREDICATE)
        return "a predicate";
    if (expr_is_exact(expr))
        return "a mathematical integer";
    if (expr->sort != SORT_SET)
        return arena_format(checker->arena, "'%s'", expr->type->name);
    return expr->type ? arena_format(checker->arena, "a set of '%s'", expr->type->name) : "a set";
}

const char *did_you_mean(Checker *checker, const char *word, const Strings *candidates)
{
    const char *nearest = nearest_word(word, candidates->items, candidates->count);
    return nearest ? arena_format(checker->arena, "; did you mean '%s'?", nearest) : NULL;
}

Node positive_part(Node node, const Syntax *syntax)
{
    node.at.syntax = syntax;
    return node;
}

Node part(Node node, const Syntax *syntax)
{
    node.must_hold = false;
    return positive_part(node, syntax);
}

void enter(Checker *checker, Node node)
{
    checker->size++;
    checker->depth++;
    if (checker->size <= MAX_EXPANSION && checker->depth <= MAX_DEPTH + 1)
        return;
    while (node.at.expansion)
        node.at = node.at.expansion->call;
    if (checker->size > MAX_EXPANSION)
        fail(checker, node, "the clause expands to more than %d operators and names; split it",
             MAX_EXPANSION);
    fail(checker, node, "the clause expands to a chain of more than %d operators; split it",
         MAX_DEPTH);
}

void leave(Checker *checker)
{
    checker->depth--;
}

static const Expr *check_rvalue(Checker *checker, Node node)
{
    switch (node.at.syntax->kind) {
    case SYNTAX_LITERAL:
        return check_literal(checker, node);
    case SYNTAX_SET:
        return check_set_literal(checker, node);
    case SYNTAX_UNARY:
        return check_unary(checker, node);
    case SYNTAX_BINARY:
        return check_binary(checker, node);
    case SYNTAX_CHOICE:
        return check_choice(checker, node);
    case SYNTAX_QUANTIFIER:
        return check_quantifier(checker, node);
    case SYNTAX_CAST:
        return check_cast(checker, node);
    case SYNTAX_SIZEOF:
        return check_sizeof(checker, node);
    default:
        fail(checker, node, "'%s' is a type; a value is needed here", quote(checker, node));
    }
}

Operand check_operand(Checker *checker, Node node)
{
    const Syntax *syntax = node.at.syntax;
    Operand operand = {0};
    enter(checker, node);
    if (syntax->kind == SYNTAX_NAME)
        operand = check_name(checker, node);
    else if (syntax->kind == SYNTAX_CALL)
        operand = check_call(checker, node);
    else if (syntax->kind == SYNTAX_MEMBER)
        operand = check_member(checker, node);
    else if (syntax->kind == SYNTAX_INDEX)
        operand = check_index(checker, node);
    else if (syntax->kind == SYNTAX_UNARY && token_is(syntax->token, "*"))
        operand = check_dereference(checker, node);
    else
        operand.expr = check_rvalue(checker, node);
    leave(checker);
    return operand;
}

const Expr *check_value(Checker *checker, Node node)
{
    return value_of(checker, node, check_operand(checker, node));
}

const Expr *as_predicate(Checker *checker, Node node, const Expr *expr)
{
    if (expr->sort == SORT_SET)
        fail(checker, node, "'%s' is a set, not a predicate; compare it, as with '!= \\empty'",
             quote(checker, node));
    return expr_nonzero(checker->arena, expr);
}

const Expr *check_predicate(Checker *checker, Node node)
{
    return as_predicate(checker, node, check_value(checker, node));
}

const Expr *check_pointer(Checker *checker, Node node)
{
    Operand operand = check_operand(checker, node);
    if (operand.type && operand.type->kind == TYPE_STRUCT)
        fail(checker, node, "'%s' is a '%s', not a pointer; did you mean '&%s'?",
             quote(checker, node), operand.type->name, quote(checker, node));
    const Expr *expr = value_of(checker, node, operand);
    if (expr->sort == SORT_INT && expr->kind == EXPR_CONSTANT && expr->number == 0)
        return expr_constant(checker->arena, pointer_to(checker, checker->scope->void_type), 0);
    if (expr->sort != SORT_POINTER)
        fail(checker, node, "a pointer is needed here, but '%s' is %s", quote(checker, node),
             describe(checker, expr));
    return expr;
}

const Expr *check_set(Checker *checker, Node node)
{
    const Expr *expr = check_value(checker, node);
    const char *text = expr->sort == SORT_SET ? NULL : quote(checker, node);
    if (expr->sort == SORT_POINTER)
        fail(checker, node,
             "a set is needed here, but '%s' is a pointer; write '{%s}' or 'nodes(%s, ...)'", text,
             text, text);
    if (expr->sort != SORT_SET)
        fail(checker, node, "a set is needed here, but '%s' is %s", text, describe(checker, expr));
    return expr;
}
