/* The tokens of contact logic. */
#ifndef HEAPCHECK_SOLVER_CONTACT_LEXER_H
#define HEAPCHECK_SOLVER_CONTACT_LEXER_H

#include "support/diagnostic.h"

/* The operators come last, from the loosest binding to the tightest. */
typedef enum {
    TOKEN_END,
    TOKEN_BAD, /* one byte that starts no token */
    TOKEN_NAME,
    TOKEN_ZERO,
    TOKEN_ONE,
    TOKEN_TRUE,
    TOKEN_FALSE,
    TOKEN_CONTACT,
    TOKEN_PART,
    TOKEN_NO_HEAVIER,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_COMMA,
    TOKEN_IMPLIES,
    TOKEN_IFF,
    TOKEN_OR,
    TOKEN_AND,
    TOKEN_NOT,
    TOKEN_EQUALS,
    TOKEN_UNION,
    TOKEN_INTERSECTION,
    TOKEN_COMPLEMENT,
} ContactTokenKind;

typedef struct {
    ContactTokenKind kind;
    uint32_t start, length; /* in the text */
} ContactToken;

typedef struct {
    const char *text;
    uint32_t length, next;
} ContactLexer;

/* Skips a UTF-8 byte order mark. */
ContactLexer contact_lexer(const char *text, uint32_t length);

/* The end stands right after the last token, where a message about it helps most. */
ContactToken contact_next_token(ContactLexer *lexer);

Location contact_token_location(const ContactLexer *lexer, const char *file, ContactToken token);

#endif
