/* Type names, literals, casts and sizeof. */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/contract/checker.h"

const Type *pointer_to(Checker *checker, const Type *target)
{
    return checker->scope->pointer_to(checker->scope->context, target);
}

static const Type *integer_type(Checker *checker, int64_t size, bool is_signed)
{
    return checker->scope->integer_type(checker->scope->context, size, is_signed);
}

const Type *int_type(Checker *checker)
{
    return integer_type(checker, checker->scope->int_size, true);
}

static uint32_t count_word(const Syntax *type, const char *word)
{
    uint32_t count = 0;
    VEC_EACH (item, type->items)
        count += token_is((*item)->token, word);
    return count;
}

/* NULL for a typedef's name. */
static const Type *basic_type(Checker *checker, Node node)
{
    const Syntax *type = node.at.syntax;
    if (count_word(type, "void"))
        return checker->scope->void_type;
    if (count_word(type, "float") || count_word(type, "double") || count_word(type, "_Bool"))
        fail(checker, node, "a contract cannot name the type '%s'", quote(checker, node));
    bool is_signed = !count_word(type, "unsigned");
    if (count_word(type, "char"))
        return integer_type(checker, 1,
                            count_word(type, "signed") ||
                                (is_signed && !checker->scope->is_char_unsigned));
    int64_t size = checker->scope->int_size;
    if (count_word(type, "short"))
        size = 2;
    else if (count_word(type, "long"))
        size = count_word(type, "long") == 1 ? checker->scope->long_size : 8;
    else if (!count_word(type, "int") && !count_word(type, "signed") &&
             !count_word(type, "unsigned"))
        return NULL;
    return integer_type(checker, size, is_signed);
}

static const Type *tagged_type(Checker *checker, Node node)
{
    const AnnotationScope *scope = checker->scope;
    const Syntaxes *words = &node.at.syntax->items;
    Node tag = argument_of(part(node, words->items[1]));
    const char *name = quote(checker, tag);
    const Type *type = scope->tagged_type(scope->context, name, tag.at.expansion != NULL);
    if (type)
        return type;
    if (look_up(checker, tag, name).kind == NAME_TYPE)
        fail(checker, node, "'%s' is a typedef; write it without '%s'", name,
             words->items[0]->token->text);
    fail(checker, tag, "unknown type '%s %s'", words->items[0]->token->text, name);
}

static const Type *named_type(Checker *checker, Node node)
{
    const AnnotationScope *scope = checker->scope;
    const char *name = node.at.syntax->token->text;
    Meaning meaning = look_up(checker, node, name);
    if (meaning.kind == NAME_TYPE)
        return meaning.type;
    const Type *tagged = scope->tagged_type(scope->context, name, node.at.expansion != NULL);
    if (tagged)
        fail(checker, node, "unknown type '%s'; did you mean '%s'?", name, tagged->name);
    fail(checker, node, "unknown type '%s'", name);
}

const Type *check_type(Checker *checker, Node node)
{
    node = argument_of(node);
    const Syntax *syntax = node.at.syntax;
    if (syntax->kind == SYNTAX_NAME)
        return named_type(checker, node);
    if (syntax->kind != SYNTAX_TYPE)
        fail(checker, node, "a type is needed here, such as 'struct node', not '%s'",
             quote(checker, node));
    enter(checker, node);
    bool is_tagged =
        count_word(syntax, "struct") || count_word(syntax, "union") || count_word(syntax, "enum");
    const Type *type = is_tagged && syntax->items.count == 2 ? tagged_type(checker, node)
                                                             : basic_type(checker, node);
    if (!type)
        type = check_type(checker, part(node, syntax->items.items[0]));
    for (uint32_t i = 0; i < syntax->stars; i++)
        type = pointer_to(checker, type);
    leave(checker);
    return type;
}

/* Reads the escape after a backslash; -1 if it is none of C's. */
static long escaped(const char *text, const char **end)
{
    static const char letters[] = "abfnrtv\\'\"?", meanings[] = "\a\b\f\n\r\t\v\\'\"?";
    const char *letter = strchr(letters, *text);
    *end = text + 1;
    if (letter)
        return meanings[letter - letters];
    bool is_hex = *text == 'x';
    if (!isxdigit((unsigned char)text[is_hex]))
        return -1;
    char *rest = NULL;
    long value = strtol(text + is_hex, &rest, is_hex ? 16 : 8);
    *end = rest;
    return value;
}

static const Expr *check_character(Checker *checker, Node node)
{
    const char *text = node.at.syntax->token->text, *end = text + 2;
    long value = text[1] == '\\' ? escaped(text + 2, &end) : text[1];
    if (value < 0 || strcmp(end, "'") != 0)
        fail(checker, node, "%s is not one character", text);
    if (value > 127)
        fail(checker, node, "the value of %s depends on the target; write it as a number", text);
    return expr_constant(checker->arena, int_type(checker), value);
}

/* The size that a suffix asks for at least, or 0 if it is no suffix of C. */
static int64_t suffix_size(Checker *checker, const char *suffix, bool *is_unsigned)
{
    *is_unsigned = tolower((unsigned char)*suffix) == 'u';
    suffix += *is_unsigned;
    size_t longs = strspn(suffix, "lL");
    suffix += longs;
    if (!*is_unsigned && tolower((unsigned char)*suffix) == 'u') {
        *is_unsigned = true;
        suffix++;
    }
    if (*suffix || longs > 2)
        return 0;
    const int64_t sizes[] = {checker->scope->int_size, checker->scope->long_size, 8};
    return sizes[longs];
}

static uint64_t largest(int64_t size, bool is_signed)
{
    return UINT64_MAX >> (64 - 8 * size + is_signed);
}

const Expr *check_literal(Checker *checker, Node node)
{
    if (node.at.syntax->token->kind == TOKEN_CHARACTER)
        return check_character(checker, node);
    const char *text = node.at.syntax->token->text;
    bool is_binary = text[0] == '0' && tolower((unsigned char)text[1]) == 'b' && text[2];
    char *suffix = NULL;
    errno = 0;
    uint64_t value = is_binary ? strtoull(text + 2, &suffix, 2) : strtoull(text, &suffix, 0);
    if (errno == ERANGE)
        fail(checker, node, "%s does not fit in 64 bits", quote(checker, node));
    bool is_unsigned = false, is_decimal = text[0] != '0';
    int64_t size = suffix_size(checker, suffix, &is_unsigned);
    if (!size)
        fail(checker, node, "'%s' is not an integer; contracts have no other numbers", text);
    while (size < 8 && value > largest(size, is_decimal && !is_unsigned))
        size *= 2;
    bool is_signed = !is_unsigned && value <= largest(size, true);
    return expr_constant(checker->arena, integer_type(checker, size, is_signed), (int64_t)value);
}

/* As in ACSL, unless the program has a type of that name. */
static bool names_exact_type(Checker *checker, Node type)
{
    return strcmp(quote(checker, type), "integer") == 0 &&
           look_up(checker, argument_of(type), "integer").kind != NAME_TYPE;
}

const Expr *check_cast(Checker *checker, Node node)
{
    Node name = part(node, node.at.syntax->a);
    const Type *type =
        names_exact_type(checker, name) ? exact_type(checker) : check_type(checker, name);
    const Expr *value = check_value(checker, part(node, node.at.syntax->b));
    bool is_number = value->sort == SORT_INT || value->sort == SORT_PREDICATE;
    if (type->kind == TYPE_INT && is_number && (type->size <= 8 || type->is_signed))
        return expr_convert(checker->arena, value, type);
    if (type->kind == TYPE_POINTER && value->kind == EXPR_CONSTANT)
        return expr_constant(checker->arena, type, expr_constant_value(value));
    if (type->kind != TYPE_POINTER || value->sort != SORT_POINTER)
        fail(checker, node, "a contract cannot cast %s to '%s'", describe(checker, value),
             type->name);
    return expr_offset(checker->arena, value, 0, type);
}

const Expr *check_sizeof(Checker *checker, Node node)
{
    Node inner = argument_of(part(node, node.at.syntax->a));
    const Syntax *syntax = inner.at.syntax;
    const Type *type = NULL;
    if (syntax->kind == SYNTAX_TYPE ||
        (syntax->kind == SYNTAX_NAME &&
         look_up(checker, inner, syntax->token->text).kind == NAME_TYPE)) {
        type = check_type(checker, inner);
    } else {
        Operand operand = check_operand(checker, inner);
        if (operand.expr->sort != SORT_SET && !operand.bit_field)
            type = operand.type ? operand.type : operand.expr->type;
    }
    if (!type || type->size <= 0 || type->size >= UNBOUNDED_SIZE)
        fail(checker, inner, "'%s' has no known size", quote(checker, inner));
    int64_t size = pointer_to(checker, checker->scope->void_type)->size;
    return expr_constant(checker->arena, integer_type(checker, size, false), type->size);
}
