/* What names mean. From the innermost: quantified variables, the parameters of the define at hand,
 * C's parameters and locals, defines, the rest of C, and the language's own words. */
#include <string.h>

#include "frontend/contract/checker.h"

static const Variable *find_quantified(Node node)
{
    for (const Quantified *each = node.at.quantified; each; each = each->outer)
        if (token_is(node.at.syntax->token, each->variable->name))
            return each->variable;
    return NULL;
}

/* The position of the define's parameter that the node is, or -1. */
static int parameter_position(Node node)
{
    if (node.at.syntax->kind != SYNTAX_NAME || !node.at.expansion || find_quantified(node))
        return -1;
    return define_parameter(node.at.expansion->define, node.at.syntax->token->text);
}

static Node argument(Node node, int position)
{
    node.at = node.at.expansion->call;
    node.at.syntax = node.at.syntax->items.items[position];
    return node;
}

Node argument_of(Node node)
{
    for (int position; (position = parameter_position(node)) >= 0;)
        node = argument(node, position);
    return node;
}

Node member_argument_of(Checker *checker, Node node)
{
    for (int position; (position = parameter_position(node)) >= 0; checker->size++) {
        if (define_uses_as_value(checker->defines, node.at.expansion->define, position))
            break;
        node = argument(node, position);
    }
    return node;
}

Meaning look_up(Checker *checker, Node node, const char *name)
{
    return checker->scope->lookup(checker->scope->context, name, node.at.expansion != NULL);
}

static Define *find_define(const Checker *checker, Node node)
{
    const Define *within = node.at.expansion ? node.at.expansion->define : NULL;
    return defines_find(checker->defines, within, node.at.syntax->token->text);
}

static Operand expand(Checker *checker, Node call, Define *define)
{
    const ClauseSyntax *clause = define->clause;
    const char *name = clause->name->text;
    if (clause->is_broken)
        fail(checker, call, "'%s' cannot be used until its define at %s:%u is mended", name,
             clause->name->location.file, clause->name->location.line);
    if (clause->items.count != call.at.syntax->items.count)
        fail(checker, call, "'%s' takes %u argument%s, not %u: %s", name, clause->items.count,
             clause->items.count == 1 ? "" : "s", call.at.syntax->items.count,
             spell(checker->arena, clause->name, clause->body->first - 2));
    for (const Expansion *outer = call.at.expansion; outer; outer = outer->call.expansion)
        if (outer->define == define)
            fail(checker, call,
                 "'%s' is defined in terms of itself; say it with 'reach' or 'nodes' instead",
                 name);
    Expansion expansion = {define, call.at};
    Node body = call;
    body.at = (Closure){clause->body, &expansion, NULL};
    return check_operand(checker, body);
}

static bool in_body(const Checker *checker)
{
    return checker->clause >= CLAUSE_INVARIANT;
}

static Operand scalar(Checker *checker, Node node, Expr fields)
{
    if (fields.type->kind != TYPE_INT && fields.type->kind != TYPE_POINTER)
        fail(checker, node, "'%s' is a '%s'; contracts speak only of integers and pointers",
             quote(checker, node), fields.type->name);
    return (Operand){.expr = expr_new(checker->arena, fields)};
}

static Operand check_variable(Checker *checker, Node node, Meaning meaning)
{
    if (meaning.kind == NAME_PARAMETER && (!in_body(checker) || node.state == STATE_OLD))
        return scalar(checker, node,
                      (Expr){.kind = EXPR_PARAM, .type = meaning.type, .number = meaning.number});
    Expr fields = {.kind = EXPR_LOCAL, .type = meaning.type, .variable = meaning.variable};
    if (!meaning.in_memory)
        return scalar(checker, node, fields);
    fields.kind = EXPR_ADDRESS;
    fields.type = pointer_to(checker, meaning.type);
    return lvalue_at(expr_new(checker->arena, fields), meaning.type);
}

static Operand check_c_name(Checker *checker, Node node, Meaning meaning)
{
    const char *name = node.at.syntax->token->text;
    Expr address = {.global = meaning.global, .function = meaning.function};
    switch (meaning.kind) {
    case NAME_GLOBAL:
    case NAME_FUNCTION:
        address.kind = meaning.kind == NAME_GLOBAL ? EXPR_GLOBAL : EXPR_FUNCTION;
        address.type = pointer_to(checker, meaning.type);
        return lvalue_at(expr_new(checker->arena, address), meaning.type);
    case NAME_CONSTANT:
        return (Operand){.expr = expr_constant(checker->arena, meaning.type, meaning.number)};
    case NAME_TYPE:
        fail(checker, node, "'%s' is a type; a value is needed here", name);
    case NAME_UNUSABLE:
        fail(checker, node, "'%s' %s", name, meaning.why);
    default:
        return check_variable(checker, node, meaning);
    }
}

static Operand check_result(Checker *checker, Node node)
{
    if (checker->clause != CLAUSE_ENSURES)
        fail(checker, node, "'\\result' has a meaning only in 'ensures'");
    if (checker->scope->result->kind == TYPE_VOID)
        fail(checker, node, "there is no '\\result', as the function returns void");
    return scalar(checker, node, (Expr){.kind = EXPR_RESULT, .type = checker->scope->result});
}

static const Expr *own_constant(Checker *checker, const Token *token)
{
    if (token_is(token, "NULL") || token_is(token, "\\null") || token_is(token, "nullptr"))
        return expr_constant(checker->arena, pointer_to(checker, checker->scope->void_type), 0);
    if (token_is(token, "true") || token_is(token, "\\true"))
        return expr_truth(checker->arena, true);
    if (token_is(token, "false") || token_is(token, "\\false"))
        return expr_truth(checker->arena, false);
    return token_is(token, "\\empty") ? expr_new(checker->arena, (Expr){.kind = EXPR_EMPTY}) : NULL;
}

static void list_language_names(Checker *checker, Strings *names)
{
    list_builtins(checker->arena, names);
    VEC_EACH (define, checker->defines->all)
        VEC_PUSH(checker->arena, *names, (*define)->clause->name->text);
}

static _Noreturn void fail_unknown_name(Checker *checker, Node node)
{
    static const char *const own[] = {"\\result", "\\empty", "\\nothing", "NULL", "true", "false"};
    Arena *arena = checker->arena;
    const AnnotationScope *scope = checker->scope;
    const char *name = node.at.syntax->token->text;
    if (strcmp(name, "\\nothing") == 0)
        fail(checker, node, "'\\nothing' stands only in 'assigns'; the empty set is '\\empty'");
    NameKind outer = scope->lookup(scope->context, name, false).kind;
    if (outer == NAME_PARAMETER || outer == NAME_LOCAL)
        fail(checker, node, "a define cannot see the function's '%s'; pass it as an argument",
             name);
    Strings names = {0};
    for (const Quantified *each = node.at.quantified; each; each = each->outer)
        VEC_PUSH(arena, names, each->variable->name);
    if (node.at.expansion)
        VEC_EACH (parameter, node.at.expansion->define->clause->items)
            VEC_PUSH(arena, names, (*parameter)->token->text);
    if (scope->list_names)
        scope->list_names(scope->context, arena, &names);
    for (size_t i = 0; i < COUNT_OF(own); i++)
        VEC_PUSH(arena, names, own[i]);
    list_language_names(checker, &names);
    VEC_EACH (known, names)
        if (strcmp(*known, name) == 0 && builtin_value_arguments(name) != 0)
            fail(checker, node, "'%s' needs its arguments, in parentheses", name);
    const char *hint =
        strcmp(name, "null") == 0 ? "; did you mean 'NULL'?" : did_you_mean(checker, name, &names);
    fail(checker, node, "unknown name '%s'%s", name, hint ? hint : "");
}

Operand check_name(Checker *checker, Node node)
{
    const Token *token = node.at.syntax->token;
    const Variable *quantified = find_quantified(node);
    if (quantified)
        return (Operand){.expr = expr_bound(checker->arena, quantified)};
    int position = parameter_position(node);
    if (position >= 0)
        return check_operand(checker, argument(node, position));
    if (token_is(token, "\\result"))
        return check_result(checker, node);
    const Expr *constant = own_constant(checker, token);
    if (constant)
        return (Operand){.expr = constant};
    Meaning meaning =
        token->kind == TOKEN_NAME ? look_up(checker, node, token->text) : (Meaning){0};
    Define *define = find_define(checker, node);
    bool is_inner = meaning.kind == NAME_PARAMETER || meaning.kind == NAME_LOCAL;
    if (define && !is_inner && (meaning.kind == NAME_UNKNOWN || !define->clause->items.count))
        return expand(checker, node, define);
    if (meaning.kind == NAME_UNKNOWN)
        fail_unknown_name(checker, node);
    return check_c_name(checker, node, meaning);
}

Operand check_call(Checker *checker, Node node)
{
    const char *name = node.at.syntax->token->text;
    Define *define = find_define(checker, node);
    if (define)
        return expand(checker, node, define);
    const Expr *builtin = check_builtin(checker, node);
    if (builtin)
        return (Operand){.expr = builtin};
    if (strcmp(name, "\\separated") == 0)
        fail(checker, node, "there is no '\\separated'; use '!=', 'disjoint' or 'outside'");
    Strings names = {0};
    list_language_names(checker, &names);
    const char *hint = did_you_mean(checker, name, &names);
    if (!hint && name[0] != '\\' && look_up(checker, node, name).kind != NAME_UNKNOWN)
        fail(checker, node, "a contract cannot call '%s'; say what it means with a 'define'", name);
    fail(checker, node, "unknown predicate '%s'%s", name,
         hint ? hint : "; introduce it with 'define'");
}
