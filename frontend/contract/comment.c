/* Delimiters and margins are overwritten with spaces, so that each token keeps its column.
 *
 * Doxygen, Splint and others open comments as we do. Skipping a contract in silence is worse than a
 * needless error, so whatever looks like a clause, or nearly so, is taken for one. */
#include "frontend/contract/comment.h"

#include <ctype.h>
#include <string.h>

#include "frontend/contract/blanks.h"

static const char *const keywords[] = {"requires",   "ensures",   "assigns",     "trusted",
                                       "loop",       "assert",    "assume",      "define",
                                       "terminates", "decreases", "establishes", "dismantles"};

/* By themselves these words are common, in C and in other tools' comments. */
bool starts_file_invariant(const Token *token)
{
    return (token_is(token, "type") || token_is(token, "global")) &&
           token_is(token + 1, "invariant");
}

bool is_clause_keyword(const Token *token)
{
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (token_is(token, keywords[i]))
            return true;
    return starts_file_invariant(token);
}

/* In lower case, with fullwidth letters as plain ones, and a question mark for each Greek or
 * Cyrillic one, which may look like any. All else outside ASCII is dropped. */
static char *plain_letters(Arena *arena, const char *text)
{
    char *word = arena_strdup(arena, text), *end = word;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at < 128)
            *end++ = (char)tolower(*at);
        else if (at[0] == 0xef && at[1] == 0xbd && at[2] > 0x80 && at[2] <= 0x80 + 26)
            *end++ = (char)('a' + at[2] - 0x81);
        else if (at[0] >= 0xce && at[0] <= 0xd1)
            *end++ = '?';
    }
    *end = '\0';
    return word;
}

const char *intended_keyword(Arena *arena, const Token *token)
{
    static const char *const invariants[] = {"invariant", "loop_invariant"};
    if (token->kind != TOKEN_NAME && token->kind != TOKEN_BUILTIN)
        return NULL;
    const char *word = plain_letters(arena, token->text);
    if (nearest_word(word, invariants, COUNT_OF(invariants)))
        return "loop invariant";
    if (strcmp(word, "type") == 0 || strcmp(word, "global") == 0)
        return token[1].kind == TOKEN_NAME && nearest_word(token[1].text, invariants, 1)
                   ? arena_format(arena, "%s invariant", word)
                   : NULL;
    if (strcmp(word, "modifies") == 0)
        return "assigns";
    return nearest_word(word, keywords, COUNT_OF(keywords));
}

static bool is_line_end(char byte)
{
    return byte == '\n' || byte == '\r';
}

/* The first byte that is not blank on the line after that of `at`; NULL if there is no such line.
 */
static char *next_margin(char *at, const char *end)
{
    while (at < end && !is_line_end(*at))
        at++;
    while (at < end && isspace((unsigned char)*at))
        at++;
    return at < end ? at : NULL;
}

/* In `*p` the star belongs to the expression. */
static bool is_margin_star(const char *at)
{
    if (at[0] != '*')
        return false;
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        size_t length = strlen(keywords[i]);
        if (strncmp(at + 1, keywords[i], length) == 0 && !is_name_byte(at[1 + length]))
            return true;
    }
    return !is_name_byte(at[1]) && at[1] != '(' && at[1] != '\\' &&
           (at[1] != '*' || is_line_end(at[2]) || at[2] == ' ');
}

static char *blank_run(char *at, char byte)
{
    for (; *at == byte; at++)
        *at = ' ';
    return at;
}

static void blank_block_comment(char *text, char *end)
{
    end[-1] = end[-2] = ' ';
    for (char *at = end - 3; at > text + 2 && (*at == '@' || *at == '*'); at--)
        *at = ' ';
    bool starred = true;
    for (char *line = next_margin(text, end); line; line = next_margin(line, end))
        starred = starred && is_margin_star(line);
    for (char *line = next_margin(text, end); line; line = next_margin(line, end)) {
        char *rest = starred ? blank_run(line, '*') : line;
        blank_run(rest + strspn(rest, " \t"), '@');
    }
    text[0] = text[1] = ' ';
    blank_run(text + 2, '@');
}

static void blank_line_comments(char *text, const char *end)
{
    for (char *line = text; line; line = next_margin(line, end)) {
        if (strncmp(line, "//@", 3) != 0)
            continue;
        bool is_doxygen_group = (line[3] == '{' && !is_name_byte(line[4])) || line[3] == '}';
        if (!is_doxygen_group) {
            line[0] = line[1] = ' ';
            blank_run(line + 2, '@');
        }
    }
}

static bool has_semicolon(const Tokens *tokens)
{
    VEC_EACH (token, *tokens)
        if (token_is(token, ";"))
            return true;
    return false;
}

/* A colon ends a clause's name, or the head of one of ACSL's behaviours. */
static bool has_later_clause(const Tokens *tokens)
{
    for (uint32_t i = 1; i < tokens->count; i++) {
        const Token *token = &tokens->items[i];
        if (is_clause_keyword(token) && (token_is(token - 1, ";") || token_is(token - 1, ":") ||
                                         token[-1].location.line < token->location.line))
            return true;
    }
    return false;
}

/* What opens a clause of a contract in ACSL or a kindred language, and in no comment of others. */
static bool is_foreign_clause(const Token *token)
{
    static const char *const words[] = {"allocates",    "behavior",     "check", "exits",
                                        "frees",        "pre",          "post",  "writes",
                                        "precondition", "postcondition"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (token_is(token, words[i]))
            return true;
    return false;
}

/* Other tools' declarations start with two names. */
static bool is_bare_predicate(const Tokens *tokens)
{
    if (tokens->count < 2 ||
        (tokens->items[0].kind == TOKEN_NAME && tokens->items[1].kind == TOKEN_NAME))
        return false;
    VEC_EACH (token, *tokens)
        if (token_is(token, "\\valid") || token_is(token, "\\result") || token_is(token, "==>"))
            return true;
    return false;
}

/* Past any bullet, or character that should not be there. */
static const Token *first_word(Arena *arena, const Tokens *tokens)
{
    const Token *token = tokens->items;
    while (token->kind != TOKEN_END &&
           !strpbrk(plain_letters(arena, token->text), "abcdefghijklmnopqrstuvwxyz"))
        token++;
    return token;
}

typedef struct {
    bool is_glued; /* no space follows the at sign, as other tools write it */
    bool
        is_fenced; /* one closes the comment too, as in Splint, which has a `requires` of its own */
    bool is_run;   /* of line comments, of which only the first may be another tool's */
} CommentStyle;

static bool is_ours(Arena *arena, const Tokens *tokens, CommentStyle style)
{
    const Token *first = first_word(arena, tokens);
    bool semicolon = has_semicolon(tokens), is_first = first == tokens->items;
    if (is_clause_keyword(first))
        return semicolon || (is_first && (!style.is_glued || !style.is_fenced));
    if (intended_keyword(arena, first) &&
        ((is_first && !style.is_glued) || token_is(&tokens->items[tokens->count - 2], ";")))
        return true;
    if (style.is_glued)
        return semicolon && style.is_run && has_later_clause(tokens);
    return semicolon &&
           (has_later_clause(tokens) || is_foreign_clause(first) || is_bare_predicate(tokens));
}

Tokens comment_tokens(Arena *arena, const char *text, size_t length, Location location)
{
    bool is_block = length >= 5 && memcmp(text, "/*@", 3) == 0;
    if (!is_block && (length < 3 || memcmp(text, "//@", 3) != 0))
        return (Tokens){0};
    char *copy = arena_alloc(arena, length + 1, 1);
    memcpy(copy, text, length);
    blanks_to_spaces(copy, copy + length);
    if (is_block)
        blank_block_comment(copy, copy + length);
    else
        blank_line_comments(copy, copy + length);
    Tokens tokens = lex(arena, copy, length, location);
    bool glued = !isspace((unsigned char)copy[3]) && copy[2] == ' ';
    CommentStyle style = {glued, .is_fenced = is_block && text[length - 3] == '@',
                          .is_run = !is_block};
    return is_ours(arena, &tokens, style) ? tokens : (Tokens){0};
}
