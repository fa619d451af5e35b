/* Strings, numbers and types as C. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "report/reproducer/writer.h"
#include "report/unicode.h"

const char *c_string(Arena *arena, const char *text)
{
    Text literal = {.arena = arena};
    text_add(&literal, "\"");
    for (const unsigned char *next = (const unsigned char *)text; *next; next++) {
        bool is_trigraph = *next == '?' && next > (const unsigned char *)text && next[-1] == '?';
        if (*next < ' ' || *next > '~')
            text_format(&literal, "\\%03o", *next);
        else
            text_format(&literal, *next == '"' || *next == '\\' || is_trigraph ? "\\%c" : "%c",
                        *next);
    }
    text_add(&literal, "\"");
    return text_string(&literal);
}

/* Whether these two characters would end a comment, seem to open one, or start a trigraph. */
static bool must_be_parted(const char *pair)
{
    return strncmp(pair, "*/", 2) == 0 || strncmp(pair, "/*", 2) == 0 ||
           strncmp(pair, "??", 2) == 0;
}

const char *c_comment(Arena *arena, const char *text)
{
    Text visible = {.arena = arena}, comment = {.arena = arena};
    text_add_visible(&visible, text);
    for (const char *next = text_string(&visible); *next; next++)
        text_format(&comment, must_be_parted(next) ? "%c " : "%c", *next);
    return text_string(&comment);
}

const char *shell_word_in_comment(Arena *arena, const char *word)
{
    bool is_plain = *word;
    Text quoted = {.arena = arena};
    for (const char *next = word; *next; next++) {
        unsigned char byte = (unsigned char)*next;
        is_plain = is_plain && (isalnum(byte) || !isascii(byte) || strchr("%+,-./:=@_", byte));
        if (byte == '\'')
            text_add(&quoted, "'\\''");
        else if (iscntrl(byte))
            text_format(&quoted, "'$'\\%03o''", byte);
        else
            text_format(&quoted, must_be_parted(next) ? "%c''" : "%c", byte);
    }
    return is_plain ? word : arena_format(arena, "'%s'", text_string(&quoted));
}

const char *c_number(Arena *arena, Value value, const Type *type)
{
    uint64_t bits = value.object == TERM ? 0 : (uint64_t)value.number;
    int64_t number = (int64_t)bits;
    if (type && type->is_signed && type->size > 0 && type->size < 8)
        number = sign_extend(8 * (uint32_t)type->size, bits);
    if (number > -INT32_MAX && number <= INT32_MAX)
        return arena_format(arena, "%" PRId64, number);
    return arena_format(arena, "%#" PRIx64 "ULL", bits);
}

const char *c_scalar_type(const Type *type)
{
    if (type->kind == TYPE_POINTER)
        return "void *";
    if (type->kind == TYPE_FLOAT)
        return type->size == 4 ? "float " : "double ";
    return type->size > 4 ? "hc_word " : "unsigned ";
}

const char *c_word(Arena *arena, const char *code, const Type *type)
{
    if (type->kind == TYPE_POINTER)
        return arena_format(arena, "HC_WORD(%s)", code);
    if (type->kind == TYPE_FLOAT)
        return arena_format(arena, "hc_cut(%d, HC_BITS(%s, %s))", 8 * (int)type->size,
                            c_scalar_type(type), code);
    return arena_format(arena, "hc_cut(%d, %s)", 8 * (int)type->size, code);
}
