/* Splits an annotation into tokens, dropping white space and remarks. */
#include "frontend/contract/lexer.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    const char *at, *end;
    Location location;
} Cursor;

bool token_is(const Token *token, const char *text)
{
    return strcmp(token->text, text) == 0;
}

Location token_end(const Token *token)
{
    Location end = token->location;
    end.column += (uint32_t)strlen(token->text);
    return end;
}

bool is_name_byte(char byte)
{
    return isalnum((unsigned char)byte) || byte == '_' || byte == '$' || (unsigned char)byte > 127;
}

static void advance(Cursor *cursor, size_t count)
{
    for (; count > 0; count--, cursor->at++) {
        if (*cursor->at == '\n' || (*cursor->at == '\r' && cursor->at[1] != '\n')) {
            cursor->location.line++;
            cursor->location.column = 1;
        } else {
            cursor->location.column++;
        }
    }
}

/* The length of the white space, line splice or remark at `at`; 0 if there is none. */
static size_t gap_length(const char *at)
{
    if (isspace((unsigned char)at[0]) || (at[0] == '\\' && (at[1] == '\n' || at[1] == '\r')))
        return 1;
    return strncmp(at, "//", 2) == 0 ? strcspn(at, "\r\n") : 0;
}

static size_t name_length(const char *at)
{
    size_t length = 0;
    while (is_name_byte(at[length]))
        length++;
    return length;
}

static size_t number_length(const char *at)
{
    size_t length = name_length(at);
    while (at[length] == '.' && at[length + 1] != '.')
        length += 1 + name_length(at + length + 1);
    return length;
}

/* 0 unless the quote is closed as soon as a character literal's would be. */
static size_t character_length(const char *at)
{
    for (size_t length = 1; length < 8 && isprint((unsigned char)at[length]); length++) {
        if (at[length] == '\'')
            return length + 1;
        if (at[length] == '\\' && at[length + 1])
            length++;
    }
    return 0;
}

static size_t punctuator_length(const char *at)
{
    static const char *const long_ones[] = {"<==>", "==>", "<=>", "->", "==", "!=", "<=", ">=",
                                            "&&",   "||",  "<<",  ">>", "=>", "..", "++", "--"};
    for (size_t i = 0; i < COUNT_OF(long_ones); i++)
        if (strncmp(at, long_ones[i], strlen(long_ones[i])) == 0)
            return strlen(long_ones[i]);
    return *at && strchr("()[]{}<>+-*/%&|^~!?:;,.=", *at) ? 1 : 0;
}

static TokenKind measure(const char *at, size_t *length)
{
    TokenKind kind = TOKEN_PUNCTUATOR;
    if (isdigit((unsigned char)*at)) {
        kind = TOKEN_NUMBER;
        *length = number_length(at);
    } else if (is_name_byte(*at)) {
        kind = TOKEN_NAME;
        *length = name_length(at);
    } else if (*at == '\\' && is_name_byte(at[1])) {
        kind = TOKEN_BUILTIN;
        *length = 1 + name_length(at + 1);
    } else if (*at == '\'') {
        kind = TOKEN_CHARACTER;
        *length = character_length(at);
    } else {
        *length = punctuator_length(at);
    }
    if (*length > 0)
        return kind;
    *length = 1;
    return TOKEN_STRAY;
}

Tokens lex(Arena *arena, const char *text, size_t length, Location location)
{
    Cursor cursor = {text, text + length, location};
    Tokens tokens = {0};
    bool after_space = false;
    while (cursor.at < cursor.end) {
        size_t size = gap_length(cursor.at);
        bool is_gap = size > 0;
        if (!is_gap) {
            TokenKind kind = measure(cursor.at, &size);
            VEC_PUSH(
                arena, tokens,
                (Token){kind, arena_strndup(arena, cursor.at, size), cursor.location, after_space});
        }
        after_space = is_gap;
        advance(&cursor, size);
    }
    Location end = tokens.count ? token_end(&VEC_LAST(tokens)) : location;
    VEC_PUSH(arena, tokens, (Token){TOKEN_END, "", end, false});
    return tokens;
}
