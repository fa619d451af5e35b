/* The parser of clauses, and how the parser words its errors. */
#include <ctype.h>
#include <string.h>

#include "frontend/contract/comment.h"
#include "frontend/contract/parser.h"
#include "support/text.h"

const char *spell(Arena *arena, const Token *first, const Token *last)
{
    Text text = {.arena = arena};
    for (const Token *token = first; token <= last; token++) {
        if (token > first && token->after_space)
            text_add(&text, " ");
        text_add(&text, token->text);
    }
    return text_string(&text);
}

void parser_fail(Parser *parser, Location location, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(parser->arena, format, arguments);
    va_end(arguments);
    diagnose(parser->arena, parser->errors, location, "%s", message);
    longjmp(parser->on_error, 1);
}

/* What someone who wrote this token most likely wanted. */
static const char *advice_on(const Token *token)
{
    static const char *const advice[][2] = {
        {"=", "write '==' to compare"},
        {"=>", "implication is written '==>'"},
        {"<=>", "equivalence is written '<==>'"},
        {"++", "a contract has no side effects"},
        {"--", "a contract has no side effects"},
        {"in", "membership is written '\\in'"},
        {"notin", "did you mean '\\notin'?"},
        {"and", "did you mean '&&'?"},
        {"or", "did you mean '||'?"},
        {"\"", "contracts have no strings"},
        {"'", "a character literal holds one ASCII character or escape"},
    };
    for (size_t i = 0; i < COUNT_OF(advice); i++)
        if (token_is(token, advice[i][0]))
            return advice[i][1];
    return (unsigned char)token->text[0] > 127 ? "operators are written in ASCII" : NULL;
}

void parser_expected(Parser *parser, const char *what)
{
    const Token *token = parser->next;
    if (token->kind == TOKEN_END)
        parser_fail(parser, token->location, "expected %s at the end of the annotation", what);
    if (is_clause_keyword(token) && !token_is(token - 1, ";"))
        parser_fail(parser, token_end(token - 1), "expected %s before '%s'", what, token->text);
    if (token->kind == TOKEN_STRAY && !isprint((unsigned char)token->text[0]))
        parser_fail(parser, token->location, "expected %s, found the control character 0x%02x",
                    what, token->text[0]);
    const char *advice = advice_on(token);
    parser_fail(parser, token->location, "expected %s, found '%s'%s%s", what, token->text,
                advice ? "; " : "", advice ? advice : "");
}

bool parser_accept(Parser *parser, const char *text)
{
    bool found = token_is(parser->next, text);
    parser->next += found;
    return found;
}

void parser_expect(Parser *parser, const char *text)
{
    if (!parser_accept(parser, text))
        parser_expected(parser, arena_format(parser->arena, "'%s'", text));
}

/* define = "define" name ["(" [names] ")"] "=" expression */
static void parse_define(Parser *parser, ClauseSyntax *clause)
{
    if (parser->next->kind != TOKEN_NAME)
        parser_expected(parser, "a name to define");
    clause->name = parser->next++;
    if (parser_accept(parser, "(") && !parser_accept(parser, ")")) {
        clause->items = parse_names(parser, "a parameter's name");
        if (parser->next->kind == TOKEN_NAME || token_is(parser->next, "*"))
            parser_fail(parser, VEC_LAST(clause->items)->token->location,
                        "the parameters of a define have no types; give only their names");
        parser_expect(parser, ")");
    }
    parser_expect(parser, "=");
    clause->body = parse_expression(parser);
}

static void parse_subject(Parser *parser, ClauseSyntax *clause)
{
    const char *usage =
        "a type invariant has one parameter, a pointer, as in 'ok(struct queue *q)'";
    if (!parser_accept(parser, "(") || parser->next->kind != TOKEN_NAME)
        parser_fail(parser, parser->next->location, "%s", usage);
    clause->type = parse_type(parser);
    if (parser->next->kind != TOKEN_NAME || !token_is(parser->next + 1, ")"))
        parser_fail(parser, clause->type->first->location, "%s", usage);
    clause->items = parse_names(parser, "a parameter's name");
    parser_expect(parser, ")");
}

/* invariant = ("type" "invariant" name "(" type name ")" | "global" "invariant" name)
 *             "=" expression */
static void parse_file_invariant(Parser *parser, ClauseSyntax *clause)
{
    parser_expect(parser, "invariant");
    if (parser->next->kind != TOKEN_NAME)
        parser_expected(parser, "a name for the invariant");
    clause->name = parser->next++;
    if (token_is(clause->keyword, "type"))
        parse_subject(parser, clause);
    else if (token_is(parser->next, "("))
        parser_fail(parser, parser->next->location,
                    "a global invariant has no parameters; write 'global invariant NAME = ...;'");
    parser_expect(parser, "=");
    clause->body = parse_expression(parser);
}

static _Noreturn void fail_unknown_clause(Parser *parser)
{
    const Token *token = parser->next;
    const char *intended = intended_keyword(parser->arena, token);
    if (intended)
        parser_fail(parser, token->location, "unknown clause '%s'; did you mean '%s'?", token->text,
                    intended);
    parser_fail(parser, token->location,
                "unknown clause '%s'; a clause starts with 'requires', 'ensures', 'assigns', "
                "'terminates', 'decreases', 'establishes', 'dismantles', 'trusted', 'loop', "
                "'assert', 'assume', 'define', 'type invariant' or 'global invariant'",
                token->text);
}

static ClauseKind parse_keyword(Parser *parser)
{
    static const char *const keywords[] = {
        [CLAUSE_REQUIRES] = "requires",       [CLAUSE_ENSURES] = "ensures",
        [CLAUSE_ASSIGNS] = "assigns",         [CLAUSE_TRUSTED] = "trusted",
        [CLAUSE_INVARIANT] = "loop",          [CLAUSE_ASSERT] = "assert",
        [CLAUSE_ASSUME] = "assume",           [CLAUSE_DEFINE] = "define",
        [CLAUSE_TERMINATES] = "terminates",   [CLAUSE_DECREASES] = "decreases",
        [CLAUSE_ESTABLISHES] = "establishes", [CLAUSE_DISMANTLES] = "dismantles"};
    if (starts_file_invariant(parser->next)) {
        parser->next++;
        return CLAUSE_DEFINE;
    }
    for (size_t kind = 0; kind < COUNT_OF(keywords); kind++)
        if (keywords[kind] && parser_accept(parser, keywords[kind]))
            return kind == CLAUSE_INVARIANT && parser_accept(parser, "variant") ? CLAUSE_VARIANT
                                                                                : (ClauseKind)kind;
    fail_unknown_clause(parser);
}

static void parse_invariant_keyword(Parser *parser)
{
    const Token *token = parser->next;
    if (token_is(token, "assigns"))
        parser_fail(parser, token->location,
                    "there is no 'loop assigns'; remove it, as a loop takes only 'loop invariant' "
                    "and 'loop variant'");
    if (token->kind == TOKEN_NAME && !token_is(token, "invariant"))
        parser_fail(parser, token->location,
                    "unknown clause 'loop %s'; did you mean 'loop invariant'?", token->text);
    parser_expect(parser, "invariant");
}

/* clause = ("requires" | "ensures" | "decreases" | "assert" | "assume") expression ";"
 *        | "loop" ("invariant" | "variant") expression ";"
 *        | "assigns" expression ("," expression)* ";" | ("establishes" | "dismantles") names ";"
 *        | ("trusted" | "terminates" | define | invariant) ";" */
static void parse_clause(Parser *parser, ClauseList *list)
{
    const Token *keyword = parser->next;
    ClauseKind kind = parse_keyword(parser);
    VEC_PUSH(parser->arena, list->all,
             (ClauseSyntax){.kind = kind, .keyword = keyword, .is_broken = true});
    ClauseSyntax *clause = &VEC_LAST(list->all);
    if (kind == CLAUSE_INVARIANT)
        parse_invariant_keyword(parser);
    if (kind == CLAUSE_DEFINE) {
        (starts_file_invariant(keyword) ? parse_file_invariant : parse_define)(parser, clause);
    } else if (kind == CLAUSE_ESTABLISHES || kind == CLAUSE_DISMANTLES) {
        clause->items = parse_names(parser, "the name of a parameter or of a global invariant");
    } else if (kind == CLAUSE_TERMINATES) {
        if (parser->next->kind != TOKEN_END && !token_is(parser->next, ";") &&
            !is_clause_keyword(parser->next))
            parser_fail(parser, parser->next->location,
                        "'terminates' takes no condition; write 'terminates;', and put the "
                        "condition into the 'requires'");
    } else if (kind == CLAUSE_ASSIGNS) {
        do
            VEC_PUSH(parser->arena, clause->items, parse_expression(parser));
        while (parser_accept(parser, ","));
    } else if (kind != CLAUSE_TRUSTED) {
        clause->body = parse_expression(parser);
    }
    parser_expect(parser, ";");
    clause->is_broken = false;
}

static bool try_clause(Parser *parser, ClauseList *list)
{
    parser->nesting = 0;
    if (setjmp(parser->on_error))
        return false;
    parse_clause(parser, list);
    return true;
}

static bool starts_clause(const Token *token)
{
    return is_clause_keyword(token) &&
           (token_is(token - 1, ";") || token[-1].location.line < token->location.line);
}

ClauseList parse_clauses(Arena *arena, Diagnostics *errors, const Tokens *tokens)
{
    Parser parser = {.arena = arena, .errors = errors, .next = tokens->items};
    ClauseList list = {0};
    while (parser.next->kind != TOKEN_END) {
        const Token *start = parser.next;
        if (parser_accept(&parser, ";") || try_clause(&parser, &list))
            continue;
        list.is_broken = true;
        parser.next = start + 1;
        while (parser.next->kind != TOKEN_END && !starts_clause(parser.next))
            parser.next++;
    }
    return list;
}
