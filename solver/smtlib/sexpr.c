/* Cuts the text of a script into symbols, literals and nested lists, each with its place. */
#include "solver/smtlib/sexpr.h"

#include <string.h>

#include "solver/smtlib/printable.h"
#include "support/watchdog.h"

enum { END_OF_TEXT = -1 };

typedef struct {
    Arena *arena;
    SmtSource *source;
    Diagnostic *error;
    bool starved; /* it looked beyond the end */
} Lexer;

static int peek(Lexer *lexer, size_t ahead)
{
    const SmtSource *source = lexer->source;
    if (source->offset + ahead < source->length)
        return (unsigned char)source->bytes[source->offset + ahead];
    lexer->starved = true;
    return END_OF_TEXT;
}

static void advance(Lexer *lexer)
{
    SmtSource *source = lexer->source;
    char passed = source->bytes[source->offset++];
    if (passed == '\n' || (passed == '\r' && peek(lexer, 0) != '\n')) {
        source->lines_passed++;
        source->line_start = source->offset;
    }
}

static bool refuse(Lexer *lexer, const Sexpr *at, const char *message)
{
    *lexer->error = (Diagnostic){{NULL, at->line, at->column}, message};
    return false;
}

static Sexpr here(const Lexer *lexer)
{
    const SmtSource *source = lexer->source;
    return (Sexpr){.line = source->lines_passed + 1,
                   .column = (uint32_t)(source->offset - source->line_start + 1),
                   .text = ""};
}

static bool is_digit(int byte)
{
    return byte >= '0' && byte <= '9';
}

static bool is_symbol_byte(int byte)
{
    if (((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') || is_digit(byte))
        return true;
    return byte > ')' ? byte < 0x7f && strchr("~@^*_-+=<>.?/", byte)
                      : byte == '!' || (byte >= '$' && byte <= '&');
}

static void skip_blanks(Lexer *lexer)
{
    for (;;) {
        int byte = peek(lexer, 0);
        if (byte == ';') {
            while (peek(lexer, 0) != '\n' && peek(lexer, 0) != '\r' && !lexer->starved)
                lexer->source->offset++;
        } else if (byte == ' ' || (byte >= '\t' && byte <= '\r')) {
            advance(lexer);
        } else if (byte == 0xef && peek(lexer, 1) == 0xbb && peek(lexer, 2) == 0xbf) {
            /* A byte order mark takes no column. Joined files have one in the middle. */
            lexer->source->offset += 3;
            lexer->source->line_start += 3;
        } else {
            return;
        }
    }
}

static bool is_plain_symbol(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (!is_symbol_byte((unsigned char)text[i]))
            return false;
    return length > 0 && !is_digit(text[0]);
}

/* quoted = '|' (not '|')* '|' | '"' (not '"' | '""')* '"' */
static bool quoted(Lexer *lexer, Sexpr *atom)
{
    const char *start = lexer->source->bytes + lexer->source->offset;
    int quote = peek(lexer, 0);
    do {
        advance(lexer);
        while (peek(lexer, 0) != quote) {
            if (peek(lexer, 0) <= 0)
                return refuse(lexer, atom,
                              quote == '|' ? "this '|' is never closed"
                                           : "this string is never closed");
            advance(lexer);
        }
        advance(lexer);
    } while (quote == '"' && peek(lexer, 0) == '"');
    size_t length = (size_t)(lexer->source->bytes + lexer->source->offset - start);
    size_t bars = quote == '|' && is_plain_symbol(start + 1, length - 2);
    atom->kind = quote == '|' ? SEXPR_SYMBOL : SEXPR_STRING;
    atom->text = arena_strndup(lexer->arena, start + bars, length - 2 * bars);
    return true;
}

/* number = digit+ ('.' digit+)? */
static bool number(Lexer *lexer, Sexpr *atom)
{
    const char *digits = "0123456789", *rest = atom->text + strspn(atom->text, digits);
    atom->kind = SEXPR_NUMERAL;
    if (rest[0] == '.' && is_digit(rest[1])) {
        atom->kind = SEXPR_DECIMAL;
        rest += 1 + strspn(rest + 1, digits);
    }
    return !*rest || refuse(lexer, atom, "this is no number, and no name may start with a digit");
}

static const char *stray_byte(Lexer *lexer)
{
    int byte = peek(lexer, 0);
    if (byte == 0 || byte >= 0xfe)
        return "the text is binary or UTF-16; save it as UTF-8";
    if (byte > ' ' && byte < 0x7f)
        return arena_format(lexer->arena, "unexpected character '%c'", byte);
    return arena_format(lexer->arena,
                        "unexpected byte 0x%02x; outside comments, strings and |names| the text "
                        "must be ASCII",
                        (unsigned)byte);
}

/* atom = quoted | number | (':' | '#')? symbol_byte+ */
static bool atom(Lexer *lexer, Sexpr *result)
{
    int first = peek(lexer, 0);
    if (first == '|' || first == '"')
        return quoted(lexer, result);
    size_t prefix = first == ':' || first == '#', length = prefix;
    while (is_symbol_byte(peek(lexer, length)))
        length++;
    if (length == prefix)
        return refuse(lexer, result, stray_byte(lexer));
    SmtSource *source = lexer->source;
    result->text = arena_strndup(lexer->arena, source->bytes + source->offset, length);
    result->kind = first == ':' ? SEXPR_KEYWORD : first == '#' ? SEXPR_BITS : SEXPR_SYMBOL;
    source->offset += length;
    return !is_digit(first) || number(lexer, result);
}

/* expression = atom | '(' expression* ')' */
static bool expression(Lexer *lexer, Sexpr *result)
{
    VEC(Sexpr) stack = {0};
    Indices open = {0}; /* where the unfinished lists are on the stack */
    do {
        watchdog_count(1);
        skip_blanks(lexer);
        Sexpr next = here(lexer);
        int byte = peek(lexer, 0);
        if (byte == END_OF_TEXT && open.count > 0)
            return refuse(lexer, &stack.items[0], "this '(' is never closed");
        if (byte == ')' && open.count == 0)
            return refuse(lexer, &next, "this ')' closes nothing");
        if (byte == ')') {
            uint32_t start = VEC_POP(open);
            Sexpr *list = &stack.items[start];
            list->count = stack.count - start - 1;
            list->items = arena_copy(lexer->arena, list + 1, list->count * sizeof *list);
            stack.count = start + 1;
            advance(lexer);
            continue;
        }
        if (byte == '(') {
            VEC_PUSH(lexer->arena, open, stack.count);
            advance(lexer);
        } else if (!atom(lexer, &next)) {
            return false;
        }
        VEC_PUSH(lexer->arena, stack, next);
    } while (open.count > 0);
    *result = stack.items[0];
    return true;
}

SexprStatus sexpr_read(Arena *arena, SmtSource *source, Sexpr *result, Diagnostic *error)
{
    SmtSource before = *source;
    Lexer lexer = {arena, source, error, false};
    skip_blanks(&lexer);
    SexprStatus status = SEXPR_END;
    if (peek(&lexer, 0) != END_OF_TEXT)
        status = expression(&lexer, result) ? SEXPR_READ : SEXPR_MALFORMED;
    if (lexer.starved && source->more_may_come) {
        *source = before;
        return SEXPR_END;
    }
    return status;
}

bool sexpr_is(const Sexpr *sexpr, const char *symbol)
{
    return sexpr->kind == SEXPR_SYMBOL && strcmp(sexpr->text, symbol) == 0;
}

void sexpr_write(const Sexpr *sexpr, Text *text)
{
    VEC(const Sexpr *) pending = {0}; /* NULL stands for a ')' */
    VEC_PUSH(text->arena, pending, sexpr);
    for (bool spaced = false; pending.count > 0;) {
        const Sexpr *next = VEC_POP(pending);
        if (next && spaced)
            text_add(text, " ");
        spaced = !next || next->kind != SEXPR_LIST;
        if (spaced) {
            printable_add(text, next ? next->text : ")");
            continue;
        }
        text_add(text, "(");
        VEC_PUSH(text->arena, pending, NULL);
        for (uint32_t i = next->count; i-- > 0;)
            VEC_PUSH(text->arena, pending, &next->items[i]);
    }
}
