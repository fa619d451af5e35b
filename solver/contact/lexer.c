/* Cutting the text into tokens. Space and comments, from `#`, `;` or `//` to the end of the line,
 * may stand between any two. A place is worked out only when an error needs it. */
#include "solver/contact/lexer.h"

#include <stdbool.h>
#include <string.h>

#include "support/watchdog.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

/* Where one starts with another, the longer comes first. */
static const struct {
    const char *spelling;
    ContactTokenKind kind;
} SYMBOLS[] = {
    {"(", TOKEN_OPEN},         {")", TOKEN_CLOSE},    {",", TOKEN_COMMA},
    {"&", TOKEN_AND},          {"|", TOKEN_OR},       {"~", TOKEN_NOT},
    {"+", TOKEN_UNION},        {"->", TOKEN_IMPLIES}, {"-", TOKEN_COMPLEMENT},
    {"*", TOKEN_INTERSECTION}, {"=", TOKEN_EQUALS},   {"<->", TOKEN_IFF},
    {"<=m", TOKEN_NO_HEAVIER}, {"<=", TOKEN_PART},
};

static bool looking_at(const ContactLexer *lexer, const char *spelling)
{
    size_t length = strlen(spelling);
    return lexer->length - lexer->next >= length &&
           !memcmp(lexer->text + lexer->next, spelling, length);
}

ContactLexer contact_lexer(const char *text, uint32_t length)
{
    ContactLexer lexer = {text, length, 0};
    if (looking_at(&lexer, BYTE_ORDER_MARK))
        return (ContactLexer){text + strlen(BYTE_ORDER_MARK), length - strlen(BYTE_ORDER_MARK), 0};
    return lexer;
}

static void skip_space(ContactLexer *lexer)
{
    for (bool in_comment = false; lexer->next < lexer->length; lexer->next++) {
        char c = lexer->text[lexer->next];
        if (c == '\n' || c == '\r')
            in_comment = false;
        else if (c == '#' || c == ';' || (c == '/' && looking_at(lexer, "//")))
            in_comment = true;
        else if (!in_comment && c != ' ' && c != '\t' && c != '\f' && c != '\v')
            return;
    }
}

static bool is_name_character(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
}

static ContactTokenKind kind_of_letter(char letter)
{
    switch (letter) {
    case '0':
        return TOKEN_ZERO;
    case '1':
        return TOKEN_ONE;
    case 'T':
        return TOKEN_TRUE;
    case 'F':
        return TOKEN_FALSE;
    case 'C':
        return TOKEN_CONTACT;
    default:
        return TOKEN_NAME;
    }
}

static ContactToken token_here(const ContactLexer *lexer)
{
    const char *text = lexer->text + lexer->next;
    uint32_t length = 0;
    while (length < lexer->length - lexer->next && is_name_character(text[length]))
        length++;
    if (length)
        return (ContactToken){length == 1 ? kind_of_letter(*text) : TOKEN_NAME, lexer->next,
                              length};
    for (size_t i = 0; i < COUNT_OF(SYMBOLS); i++)
        if (*text == *SYMBOLS[i].spelling && looking_at(lexer, SYMBOLS[i].spelling))
            return (ContactToken){SYMBOLS[i].kind, lexer->next, strlen(SYMBOLS[i].spelling)};
    return (ContactToken){TOKEN_BAD, lexer->next, 1};
}

ContactToken contact_next_token(ContactLexer *lexer)
{
    watchdog_count(1);
    uint32_t after_last = lexer->next;
    skip_space(lexer);
    if (lexer->next == lexer->length)
        return (ContactToken){TOKEN_END, after_last, 0};
    ContactToken token = token_here(lexer);
    lexer->next += token.length;
    return token;
}

Location contact_token_location(const ContactLexer *lexer, const char *file, ContactToken token)
{
    Location location = {file, 1, 1};
    for (uint32_t i = 0; i < token.start; i++) {
        char c = lexer->text[i];
        bool ends_line =
            c == '\n' || (c == '\r' && (i + 1 == lexer->length || lexer->text[i + 1] != '\n'));
        location.line += ends_line;
        location.column = ends_line ? 1 : location.column + 1;
    }
    return location;
}
