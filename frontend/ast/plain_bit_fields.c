/* libclang's types do not tell `int` from `signed int`, so the declaration's tokens are read. */
#include "frontend/ast/plain_bit_fields.h"

#include <string.h>

#include "frontend/flags.h"

bool has_unsigned_bit_fields(const Ast *ast)
{
    return flags_turn_on(ast->flags, "-funsigned-bitfields", "-fsigned-bitfields");
}

static const char *spelling(const Ast *ast, CXToken token)
{
    return ast_string(ast->scratch, clang_getTokenSpelling(ast->unit, token));
}

/* A plain one is keywords up to the first name that it declares. */
static BitFieldSign sign_of_tokens(const Ast *ast, const CXToken *tokens, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        const char *word = spelling(ast, tokens[i]);
        CXTokenKind kind = clang_getTokenKind(tokens[i]);
        if (kind == CXToken_Keyword && strstr(word, "signed"))
            return BIT_FIELD_SIGNED;
        if (kind == CXToken_Keyword || kind == CXToken_Comment)
            continue;
        bool ends_name = i + 1 == count || strchr(":,;", *spelling(ast, tokens[i + 1]));
        return i > 0 && kind == CXToken_Identifier && ends_name ? BIT_FIELD_PLAIN
                                                                : BIT_FIELD_HIDDEN;
    }
    return BIT_FIELD_HIDDEN;
}

static BitFieldSign sign_of_declaration(const Ast *ast, CXCursor declaration, CXType type)
{
    if (type.kind == CXType_Elaborated)
        type = clang_Type_getNamedType(type);
    if (type.kind == CXType_Typedef) {
        CXCursor definition = clang_getTypeDeclaration(type);
        return sign_of_declaration(ast, definition, clang_getTypedefDeclUnderlyingType(definition));
    }
    CXToken *tokens;
    unsigned count;
    clang_tokenize(ast->unit, clang_getCursorExtent(declaration), &tokens, &count);
    BitFieldSign sign = sign_of_tokens(ast, tokens, count);
    clang_disposeTokens(ast->unit, tokens, count);
    return sign;
}

BitFieldSign bit_field_sign(const Ast *ast, CXCursor field)
{
    if (!clang_Cursor_isBitField(field))
        return BIT_FIELD_UNSIGNED;
    CXType type = clang_getCursorType(field), canonical = clang_getCanonicalType(type);
    bool is_enum = canonical.kind == CXType_Enum;
    if (is_enum)
        canonical = clang_getCanonicalType(
            clang_getEnumDeclIntegerType(clang_getTypeDeclaration(canonical)));
    if (canonical.kind >= CXType_Bool && canonical.kind <= CXType_UInt128)
        return BIT_FIELD_UNSIGNED;
    return is_enum ? BIT_FIELD_SIGNED : sign_of_declaration(ast, field, type);
}
