/* Reading a formula, by operator precedence.
 *
 * A parenthesis may open a term or a formula, and which it was shows only later. So both are read
 * as one language, and each operator checks the sorts of its operands. The stacks are explicit, so
 * nesting has no limit. */
#include <string.h>

#include "solver/contact/formula.h"
#include "solver/contact/lexer.h"
#include "support/map.h"

enum { MAX_QUOTED = 40 };

typedef struct {
    Ref ref;
    bool is_term;
    ContactToken first;
} ParsedOperand;

/* `operators` also holds what is open: a parenthesis, or a predicate and then its comma. */
typedef struct {
    Arena *arena, *scratch;
    const char *file;
    Diagnostics *diagnostics;
    ContactLexer lexer;
    ContactFormula *formula;
    Map regions, terms, formulas;
    VEC(ParsedOperand) operands;
    VEC(ContactToken) operators;
} ContactReader;

static Location place(const ContactReader *reader, ContactToken token)
{
    return contact_token_location(&reader->lexer, reader->file, token);
}

static const char *describe(const ContactReader *reader, ContactToken token)
{
    if (token.kind == TOKEN_END)
        return "the end of the input";
    const char *text = reader->lexer.text + token.start;
    unsigned char byte = (unsigned char)*text;
    if (byte < ' ' || byte > '~')
        return arena_format(reader->scratch, "the byte 0x%02X (formulas are ASCII text)", byte);
    bool cut = token.length > MAX_QUOTED;
    return arena_format(reader->scratch, "'%.*s%s'%s", cut ? MAX_QUOTED : (int)token.length, text,
                        cut ? "..." : "", byte == '_' ? " (names are letters and digits)" : "");
}

static bool expected(const ContactReader *reader, const char *what, ContactToken found)
{
    diagnose(reader->arena, reader->diagnostics, place(reader, found), "expected %s, but found %s",
             what, describe(reader, found));
    return false;
}

static bool has_sort(const ContactReader *reader, ParsedOperand operand, bool term)
{
    if (operand.is_term != term)
        diagnose(reader->arena, reader->diagnostics, place(reader, operand.first), "%s",
                 term ? "expected a term, but this is a formula; terms are names other than T, F "
                        "and C, joined by '-', '*' and '+'"
                      : "expected a formula, but this is a term; '~(t=0)' says that t is not "
                        "empty, and terms are joined by '-', '*' and '+'");
    return operand.is_term == term;
}

static Ref make_node(ContactReader *reader, bool term, NodeKind kind, Ref left, Ref right)
{
    bool swapped = left > right && (kind == NODE_AND || kind == NODE_IFF || kind == NODE_CONTACT);
    ContactNode node = {kind, swapped ? right : left, swapped ? left : right};
    Nodes *nodes = term ? &reader->formula->terms : &reader->formula->formulas;
    Map *known = term ? &reader->terms : &reader->formulas;
    uint32_t number = map_get(known, &node, sizeof node);
    if (number == MAP_ABSENT) {
        number = nodes->count;
        VEC_PUSH(reader->arena, *nodes, node);
        map_put(reader->scratch, known, &node, sizeof node, number);
    }
    return 2 * number;
}

static Ref make_region(ContactReader *reader, ContactToken token)
{
    const char *name = reader->lexer.text + token.start;
    Strings *names = &reader->formula->regions;
    Ref region = map_get(&reader->regions, name, token.length);
    if (region == MAP_ABSENT) {
        region = make_node(reader, true, NODE_REGION, names->count, 0);
        VEC_PUSH(reader->arena, *names, arena_strndup(reader->arena, name, token.length));
        map_put(reader->scratch, &reader->regions, name, token.length, region);
    }
    return region;
}

static Ref make_binary(ContactReader *reader, ContactTokenKind kind, Ref a, Ref b)
{
    switch (kind) {
    case TOKEN_INTERSECTION:
    case TOKEN_AND:
        return make_node(reader, kind == TOKEN_INTERSECTION, NODE_AND, a, b);
    case TOKEN_UNION:
    case TOKEN_OR:
        return literal_not(
            make_node(reader, kind == TOKEN_UNION, NODE_AND, literal_not(a), literal_not(b)));
    case TOKEN_IMPLIES:
        return literal_not(make_node(reader, false, NODE_AND, a, literal_not(b)));
    case TOKEN_IFF:
        return make_node(reader, false, NODE_IFF, a, b);
    case TOKEN_CONTACT:
        return make_node(reader, false, NODE_CONTACT, a, b);
    case TOKEN_NO_HEAVIER:
        return literal_not(make_node(reader, false, NODE_HEAVIER, a, b));
    default: {
        Ref outside = make_node(reader, true, NODE_AND, a, literal_not(b));
        return literal_not(make_node(reader, false, NODE_NONEMPTY, outside, 0));
    }
    }
}

static bool is_predicate(ContactTokenKind kind)
{
    return kind == TOKEN_CONTACT || kind == TOKEN_PART || kind == TOKEN_NO_HEAVIER;
}

/* Replaces the topmost operands by the result of an operator or predicate. */
static bool apply(ContactReader *reader, ContactToken token)
{
    bool gives_term = token.kind >= TOKEN_UNION;
    bool takes_terms = token.kind >= TOKEN_EQUALS || is_predicate(token.kind);
    ParsedOperand last = VEC_POP(reader->operands),
                  result = {.is_term = gives_term, .first = token};
    if (token.kind == TOKEN_NOT || token.kind == TOKEN_COMPLEMENT) {
        result.ref = literal_not(last.ref);
    } else if (token.kind == TOKEN_EQUALS) {
        result.ref = literal_not(make_node(reader, false, NODE_NONEMPTY, last.ref, 0));
        result.first = last.first;
    } else {
        ParsedOperand first = VEC_POP(reader->operands);
        if (!has_sort(reader, first, takes_terms))
            return false;
        result.ref = make_binary(reader, token.kind, first.ref, last.ref);
        result.first = is_predicate(token.kind) ? token : first.first;
    }
    VEC_PUSH(reader->scratch, reader->operands, result);
    return has_sort(reader, last, takes_terms);
}

/* Applies the waiting operators that bind at least as tightly as this one. */
static bool reduce(ContactReader *reader, ContactTokenKind kind)
{
    ContactTokenKind loosest = kind == TOKEN_IFF ? TOKEN_IMPLIES : kind;
    while (VEC_LAST(reader->operators).kind >= loosest)
        if (!apply(reader, VEC_POP(reader->operators)))
            return false;
    return true;
}

/* operand: ('~' | '-' | '(' | predicate '(')* (name | '0' | '1' | 'T' | 'F') */
static bool read_operand(ContactReader *reader)
{
    for (;;) {
        ContactToken token = contact_next_token(&reader->lexer);
        ContactTokenKind kind = token.kind;
        if (kind >= TOKEN_NAME && kind <= TOKEN_FALSE) {
            Ref ref = kind == TOKEN_NAME ? make_region(reader, token)
                                         : kind == TOKEN_ONE || kind == TOKEN_TRUE;
            VEC_PUSH(reader->scratch, reader->operands,
                     (ParsedOperand){ref, kind <= TOKEN_ONE, token});
            return true;
        }
        if (is_predicate(kind)) {
            ContactToken next = contact_next_token(&reader->lexer);
            if (next.kind != TOKEN_OPEN)
                return expected(reader,
                                kind == TOKEN_CONTACT ? "'(', since C is no region's name" : "'('",
                                next);
        } else if (kind != TOKEN_NOT && kind != TOKEN_COMPLEMENT && kind != TOKEN_OPEN) {
            return expected(reader, "a term or a formula", token);
        }
        VEC_PUSH(reader->scratch, reader->operators, token);
    }
}

/* Ends all that waits since the innermost opening, which must be one that this token may follow. */
static bool reach_opening(ContactReader *reader, ContactToken token)
{
    if (!reduce(reader, TOKEN_IMPLIES))
        return false;
    ContactToken opening = VEC_LAST(reader->operators);
    if (opening.kind == TOKEN_END)
        return token.kind == TOKEN_END ||
               expected(reader, "an operator or the end of the input", token);
    if (is_predicate(opening.kind))
        return token.kind == TOKEN_COMMA || expected(reader, "',' and a second term", token);
    if (token.kind == TOKEN_CLOSE)
        return true;
    if (opening.kind == TOKEN_COMMA)
        opening = reader->operators.items[reader->operators.count - 2];
    Location start = place(reader, opening);
    return expected(reader,
                    arena_format(reader->scratch, "')' to close the %s at %u:%u",
                                 describe(reader, opening), start.line, start.column),
                    token);
}

static bool read_closing(ContactReader *reader, ContactToken token)
{
    if (!reach_opening(reader, token))
        return false;
    ContactToken opening = VEC_POP(reader->operators);
    if (opening.kind == TOKEN_COMMA)
        return apply(reader, VEC_POP(reader->operators));
    VEC_LAST(reader->operands).first = opening;
    return true;
}

static bool read_equals_zero(ContactReader *reader, ContactToken token)
{
    ContactToken zero = contact_next_token(&reader->lexer);
    if (zero.kind != TOKEN_ZERO)
        return expected(reader, "'0' ('<=(a, b) & <=(b, a)' says that a equals b)", zero);
    return reduce(reader, TOKEN_EQUALS) && apply(reader, token);
}

static bool is_infix(ContactTokenKind kind)
{
    return kind >= TOKEN_IMPLIES && kind != TOKEN_NOT && kind != TOKEN_COMPLEMENT;
}

/* formula: operand (')' | '=' '0')* ((infix | ',') formula)? */
static bool read_formula(ContactReader *reader)
{
    VEC_PUSH(reader->scratch, reader->operators, (ContactToken){.kind = TOKEN_END});
    while (read_operand(reader)) {
        ContactToken token = contact_next_token(&reader->lexer);
        while (token.kind == TOKEN_CLOSE || token.kind == TOKEN_EQUALS) {
            if (!(token.kind == TOKEN_CLOSE ? read_closing : read_equals_zero)(reader, token))
                return false;
            token = contact_next_token(&reader->lexer);
        }
        if (!is_infix(token.kind) && token.kind != TOKEN_COMMA && token.kind != TOKEN_END)
            return expected(reader, "an operator", token);
        if (!(is_infix(token.kind) ? reduce(reader, token.kind) : reach_opening(reader, token)))
            return false;
        if (token.kind == TOKEN_END)
            return has_sort(reader, VEC_LAST(reader->operands), false);
        VEC_PUSH(reader->scratch, reader->operators, token);
    }
    return false;
}

static bool is_utf16(const char *text, size_t length)
{
    return length >= 2 &&
           (!memcmp(text, "\xff\xfe", 2) || !memcmp(text, "\xfe\xff", 2) || !text[0] != !text[1]);
}

const ContactFormula *contact_read(Arena *arena, const char *file, const char *text, size_t length,
                                   Diagnostics *diagnostics)
{
    if (length > CONTACT_MAX_BYTES) {
        diagnose(arena, diagnostics, (Location){file, 1, 1},
                 "the formula is longer than the limit of %d MiB", CONTACT_MAX_BYTES >> 20);
        return NULL;
    }
    if (is_utf16(text, length)) {
        diagnose(arena, diagnostics, (Location){file, 1, 1},
                 "the text looks like UTF-16; save it as UTF-8");
        return NULL;
    }
    ContactReader reader = {.arena = arena,
                            .scratch = arena_child(arena),
                            .file = file,
                            .diagnostics = diagnostics,
                            .lexer = contact_lexer(text, (uint32_t)length),
                            .formula = NEW(arena, ContactFormula)};
    make_node(&reader, true, NODE_NOTHING, 0, 0);
    make_node(&reader, false, NODE_NOTHING, 0, 0);
    bool read = read_formula(&reader);
    if (read)
        reader.formula->root = VEC_LAST(reader.operands).ref;
    arena_free(reader.scratch);
    return read ? reader.formula : NULL;
}
