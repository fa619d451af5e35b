/* The tokens of the contract language. Lexing never fails: what is no token becomes a TOKEN_STRAY,
 * which the parser reports if the comment turns out to be ours. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_LEXER_H
#define HEAPCHECK_FRONTEND_CONTRACT_LEXER_H

#include <stdbool.h>

#include "support/diagnostic.h"

typedef enum {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_BUILTIN,   /* a backslash and a name */
    TOKEN_NUMBER,    /* a digit and whatever C would take with it */
    TOKEN_CHARACTER, /* with its quotes */
    TOKEN_PUNCTUATOR,
    TOKEN_STRAY,
} TokenKind;

typedef struct {
    TokenKind kind;
    const char *text;
    Location location;
    bool after_space;
} Token;

typedef VEC(Token) Tokens;

/* `text` has a NUL after its `length` bytes. The last token is a TOKEN_END just after the one
 * before it. */
Tokens lex(Arena *arena, const char *text, size_t length, Location location);

bool token_is(const Token *token, const char *text);
Location token_end(const Token *token);
bool is_name_byte(char byte);

#endif
