/* The parser of expressions: recursive descent, with precedence climbing for binary operators. */
#include <string.h>

#include "frontend/contract/comment.h"
#include "frontend/contract/parser.h"

enum { IMPLICATION = 2, RELATION = 9 };

static const Syntax *parse_unary(Parser *parser);

static uint32_t deeper(uint32_t depth, const Syntax *part)
{
    return part && part->depth >= depth ? part->depth + 1 : depth;
}

/* A node that spans from `first` to the token just read. */
static const Syntax *finish(Parser *parser, const Token *first, Syntax node)
{
    node.first = first;
    node.last = parser->next - 1;
    node.depth = deeper(deeper(deeper(0, node.a), node.b), node.c);
    VEC_EACH (item, node.items)
        node.depth = deeper(node.depth, *item);
    if (node.depth > MAX_DEPTH)
        parser_fail(parser, node.token->location,
                    "the clause has a chain of more than %d operators; split it", MAX_DEPTH);
    return arena_copy(parser->arena, &node, sizeof node);
}

static void nest(Parser *parser)
{
    if (++parser->nesting > MAX_NESTING)
        parser_fail(parser, parser->next->location,
                    "the clause is nested more than %d deep; split it", MAX_NESTING);
}

static void add_item(Parser *parser, Syntaxes *items, const Syntax *item)
{
    if (items->count == MAX_ARGUMENTS)
        parser_fail(parser, item->first->location, "a list may have at most %d items",
                    MAX_ARGUMENTS);
    VEC_PUSH(parser->arena, *items, item);
}

static const Syntax *parse_name(Parser *parser, const char *what)
{
    if (parser->next->kind != TOKEN_NAME)
        parser_expected(parser, what);
    const Token *token = parser->next++;
    return finish(parser, token, (Syntax){.kind = SYNTAX_NAME, .token = token});
}

static void add_new_name(Parser *parser, Syntaxes *names, const char *what)
{
    const Syntax *name = parse_name(parser, what);
    VEC_EACH (other, *names)
        if (token_is((*other)->token, name->token->text))
            parser_fail(parser, name->token->location, "'%s' is declared twice; rename one",
                        name->token->text);
    add_item(parser, names, name);
}

Syntaxes parse_names(Parser *parser, const char *what)
{
    Syntaxes names = {0};
    do
        add_new_name(parser, &names, what);
    while (parser_accept(parser, ","));
    return names;
}

/* items = [expression ("," expression)*] closer */
static Syntaxes parse_items(Parser *parser, const char *closer)
{
    Syntaxes items = {0};
    if (parser_accept(parser, closer))
        return items;
    do
        add_item(parser, &items, parse_expression(parser));
    while (parser_accept(parser, ","));
    parser_expect(parser, closer);
    return items;
}

static bool is_one_of(const Token *token, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (token_is(token, words[i]))
            return true;
    return false;
}

static bool is_tag_keyword(const Token *token)
{
    return token_is(token, "struct") || token_is(token, "union") || token_is(token, "enum");
}

static bool is_qualifier(const Token *token)
{
    return token_is(token, "const") || token_is(token, "volatile");
}

static bool is_basic_type(const Token *token)
{
    static const char *const words[] = {"void",   "char",     "short", "int",   "long",
                                        "signed", "unsigned", "_Bool", "float", "double"};
    return is_one_of(token, words, COUNT_OF(words));
}

/* A typedef's name is known for one only by what follows it: `T *)` or `T *,`. */
static bool starts_type(const Token *token)
{
    if (is_tag_keyword(token) || is_qualifier(token) || is_basic_type(token))
        return true;
    if (token->kind != TOKEN_NAME || !token_is(token + 1, "*"))
        return false;
    for (token++; token_is(token, "*"); token++)
        continue;
    return token_is(token, ")") || token_is(token, ",");
}

static void skip_qualifiers(Parser *parser)
{
    while (is_qualifier(parser->next))
        parser->next++;
}

/* type = (("struct" | "union" | "enum") name | basic-type+ | name) "*"*, with any qualifiers */
const Syntax *parse_type(Parser *parser)
{
    Syntax type = {.kind = SYNTAX_TYPE, .token = parser->next};
    skip_qualifiers(parser);
    bool is_basic = is_basic_type(parser->next);
    if (is_tag_keyword(parser->next))
        add_item(parser, &type.items, parse_name(parser, "a type"));
    do {
        add_item(parser, &type.items, parse_name(parser, "the name of a type"));
        skip_qualifiers(parser);
    } while (is_basic && is_basic_type(parser->next));
    for (; parser_accept(parser, "*"); skip_qualifiers(parser))
        if (++type.stars > MAX_ARGUMENTS)
            parser_fail(parser, type.token->location, "a type may have at most %d stars",
                        MAX_ARGUMENTS);
    return finish(parser, type.token, type);
}

/* quantifier = ("\forall" | "\exists") (names "\in" expression | type name ("," "*" name)*)
 *              ";" expression */
static const Syntax *parse_quantifier(Parser *parser)
{
    Syntax node = {.kind = SYNTAX_QUANTIFIER, .token = parser->next++};
    const Token *first = parser->next;
    if (first->kind == TOKEN_NAME && (starts_type(first) || token_is(first + 1, "*"))) {
        node.c = parse_type(parser);
        add_new_name(parser, &node.items, "a variable");
        while (parser_accept(parser, ",")) {
            if (node.c->stars)
                parser_expect(parser, "*");
            add_new_name(parser, &node.items, "a variable");
        }
        if (token_is(parser->next, "\\in"))
            parser_fail(parser, first->location,
                        "a variable takes its type from its set; write '%s %s \\in ...'",
                        node.token->text, node.items.items[0]->token->text);
    } else {
        node.items = parse_names(parser, "a variable");
        if (!parser_accept(parser, "\\in"))
            parser_expected(parser, "'\\in' and a set");
        node.a = parse_expression(parser);
    }
    parser_expect(parser, ";");
    node.b = parse_expression(parser);
    return finish(parser, node.token, node);
}

/* union = "\union" "(" names "\in" expression ";" expression ")" */
static const Syntax *parse_union(Parser *parser)
{
    Syntax node = {.kind = SYNTAX_QUANTIFIER, .token = parser->next++};
    parser_expect(parser, "(");
    node.items = parse_names(parser, "a variable, as in '\\union(x \\in S; ...)'");
    parser_expect(parser, "\\in");
    node.a = parse_expression(parser);
    parser_expect(parser, ";");
    node.b = parse_expression(parser);
    parser_expect(parser, ")");
    return finish(parser, node.token, node);
}

/* A keyword that opens a line and is not used as a variable starts the next clause. */
static bool is_next_clause(const Token *token)
{
    return is_clause_keyword(token) && token[-1].location.line < token->location.line &&
           (token[1].kind == TOKEN_NAME || token[1].kind == TOKEN_BUILTIN) &&
           !token_is(token + 1, "\\in") && !token_is(token + 1, "\\notin");
}

/* range = expression [".." expression] */
static const Syntax *parse_range(Parser *parser)
{
    const Syntax *low = parse_expression(parser);
    Syntax node = {.kind = SYNTAX_BINARY, .token = parser->next, .a = low};
    if (!parser_accept(parser, ".."))
        return low;
    node.b = parse_expression(parser);
    return finish(parser, low->first, node);
}

/* primary = literal | name ["(" items] | "(" range ")" | "{" items | type */
static const Syntax *parse_primary(Parser *parser)
{
    const Token *token = parser->next;
    Syntax node = {.kind = SYNTAX_LITERAL, .token = token};
    if (starts_type(token))
        return parse_type(parser);
    if (token_is(token, "\\union"))
        return parse_union(parser);
    if (parser_accept(parser, "(")) {
        Syntax inner = *parse_range(parser);
        parser_expect(parser, ")");
        return finish(parser, token, inner);
    }
    if (parser_accept(parser, "{")) {
        node.kind = SYNTAX_SET;
        node.items = parse_items(parser, "}");
    } else if (token->kind == TOKEN_NUMBER || token->kind == TOKEN_CHARACTER) {
        parser->next++;
    } else if ((token->kind == TOKEN_NAME && !is_next_clause(token)) ||
               token->kind == TOKEN_BUILTIN) {
        parser->next++;
        node.kind = parser_accept(parser, "(") ? SYNTAX_CALL : SYNTAX_NAME;
        if (node.kind == SYNTAX_CALL)
            node.items = parse_items(parser, ")");
    } else {
        parser_expected(parser, "an expression");
    }
    return finish(parser, token, node);
}

/* postfix = primary (("->" | ".") name | "[" (range | "..") "]")* */
static const Syntax *parse_postfix(Parser *parser)
{
    const Syntax *left = parse_primary(parser);
    for (;;) {
        Syntax node = {.kind = SYNTAX_MEMBER, .token = parser->next, .a = left};
        if (parser_accept(parser, "->") || parser_accept(parser, ".")) {
            node.b = parse_name(parser, "a member's name");
        } else if (parser_accept(parser, "[")) {
            node.kind = SYNTAX_INDEX;
            node.b = parser_accept(parser, "..") ? NULL : parse_range(parser);
            parser_expect(parser, "]");
        } else {
            return left;
        }
        left = finish(parser, left->first, node);
    }
}

/* `(T) x` is a cast, since nothing else could put an operand there. */
static bool starts_cast(const Token *token)
{
    if (!token_is(token, "("))
        return false;
    if (starts_type(token + 1))
        return true;
    if (token[1].kind != TOKEN_NAME || !token_is(token + 2, ")"))
        return false;
    const Token *after = token + 3;
    return (after->kind == TOKEN_NAME && !is_clause_keyword(after)) ||
           after->kind == TOKEN_NUMBER || after->kind == TOKEN_CHARACTER ||
           (after->kind == TOKEN_BUILTIN && !token_is(after, "\\in") &&
            !token_is(after, "\\notin")) ||
           token_is(after, "(") || token_is(after, "~") || token_is(after, "!");
}

/* prefixed = ("!" | "-" | "+" | "~" | "*" | "&") unary | "(" type ")" unary
 *          | "sizeof" ("(" expression ")" | unary) | quantifier | postfix */
static const Syntax *parse_prefixed(Parser *parser)
{
    static const char *const prefixes[] = {"!", "-", "+", "~", "*", "&"};
    const Token *token = parser->next;
    Syntax node = {.kind = SYNTAX_UNARY, .token = token};
    if (token_is(token, "\\forall") || token_is(token, "\\exists"))
        return parse_quantifier(parser);
    if (is_one_of(token, prefixes, COUNT_OF(prefixes))) {
        parser->next++;
        node.a = parse_unary(parser);
    } else if (parser_accept(parser, "sizeof")) {
        node.kind = SYNTAX_SIZEOF;
        node.a = token_is(parser->next, "(") ? parse_postfix(parser) : parse_unary(parser);
    } else if (starts_cast(token)) {
        parser->next++;
        node.kind = SYNTAX_CAST;
        node.a = parse_type(parser);
        parser_expect(parser, ")");
        node.b = parse_unary(parser);
    } else {
        return parse_postfix(parser);
    }
    return finish(parser, token, node);
}

static const Syntax *parse_unary(Parser *parser)
{
    nest(parser);
    const Syntax *unary = parse_prefixed(parser);
    parser->nesting--;
    return unary;
}

/* From 1 for the loosest binary operator; 0 for any other token. */
static int precedence(const Token *token)
{
    static const struct {
        const char *text;
        int level;
    } levels[] = {{"<==>", 1},      {"==>", IMPLICATION},
                  {"||", 3},        {"&&", 4},
                  {"|", 5},         {"^", 6},
                  {"&", 7},         {"==", 8},
                  {"!=", 8},        {"<", RELATION},
                  {"<=", RELATION}, {">", RELATION},
                  {">=", RELATION}, {"\\in", RELATION},
                  {"<<", 10},       {"\\notin", RELATION},
                  {">>", 10},       {"+", 11},
                  {"-", 11},        {"*", 12},
                  {"/", 12},        {"%", 12}};
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        if (token_is(token, levels[i].text))
            return levels[i].level;
    return 0;
}

/* binary = unary (operator unary)*, with no operator looser than `loosest` */
static const Syntax *parse_binary(Parser *parser, int loosest)
{
    const Syntax *left = parse_unary(parser);
    for (int level, before = 0; (level = precedence(parser->next)) >= loosest; before = level) {
        Syntax node = {.kind = SYNTAX_BINARY, .token = parser->next++, .a = left};
        if (level == RELATION && before == RELATION)
            parser_fail(parser, node.token->location,
                        "comparisons do not chain; join the two with '&&'");
        nest(parser);
        node.b = parse_binary(parser, level == IMPLICATION ? level : level + 1);
        parser->nesting--;
        left = finish(parser, left->first, node);
    }
    return left;
}

/* expression = binary ["?" expression ":" expression] */
const Syntax *parse_expression(Parser *parser)
{
    const Syntax *condition = parse_binary(parser, 1);
    Syntax node = {.kind = SYNTAX_CHOICE, .token = parser->next, .a = condition};
    if (!parser_accept(parser, "?"))
        return condition;
    nest(parser);
    node.b = parse_expression(parser);
    parser_expect(parser, ":");
    node.c = parse_expression(parser);
    parser->nesting--;
    return finish(parser, condition->first, node);
}
