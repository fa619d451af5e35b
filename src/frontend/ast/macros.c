/* libclang does not evaluate macros. Most are a plain number, which we read; for the others the
 * file is parsed once more, with a variable at its end that each one initialises. */
#include "frontend/ast/macros.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "support/text.h"

#define PROBE "__heapcheck_probe_"

typedef struct {
    const char *name;
    Location location;
    const char *text; /* NULL once it has been evaluated */
    Macro macro;
} Definition;

struct Macros {
    Symbols *symbols;
    VEC(Definition) definitions; /* of the words, in order */
};

static bool is(Strings tokens, uint32_t index, const char *text)
{
    return strcmp(tokens.items[index], text) == 0;
}

/* An int, maybe negative, maybe in parentheses. */
static bool read_number(Strings tokens, int64_t *number)
{
    uint32_t first = 0, end = tokens.count;
    while (end - first > 2 && is(tokens, first, "(") && is(tokens, end - 1, ")")) {
        first++;
        end--;
    }
    bool is_negative = end - first == 2 && is(tokens, first, "-");
    if (end - first != 1U + is_negative)
        return false;
    char *rest;
    *number = strtoll(tokens.items[end - 1], &rest, 0);
    bool is_int = !*rest && *number <= SHRT_MAX;
    *number = is_negative && is_int ? -*number : *number;
    return is_int;
}

static void read_text(Macros *macros, CXCursor cursor, Definition *definition)
{
    Ast *ast = macros->symbols->ast;
    CXToken *tokens;
    unsigned count;
    clang_tokenize(ast->unit, clang_getCursorExtent(cursor), &tokens, &count);
    Strings spellings = {0};
    Text text = {.arena = ast->scratch};
    for (unsigned i = 1; i < count; i++)
        if (clang_getTokenKind(tokens[i]) != CXToken_Comment) {
            VEC_PUSH(ast->scratch, spellings,
                     ast_string(ast->scratch, clang_getTokenSpelling(ast->unit, tokens[i])));
            text_format(&text, "%s ", VEC_LAST(spellings));
        }
    clang_disposeTokens(ast->unit, tokens, count);
    if (read_number(spellings, &definition->macro.number))
        definition->macro.type = macros->symbols->program->int_type;
    else if (spellings.count == 1 && symbols_find(macros->symbols, spellings.items[0]))
        definition->macro.alias = spellings.items[0];
    else if (spellings.count && !strpbrk(text_string(&text), "{}"))
        definition->text = text_string(&text);
}

Macros *macros_new(Symbols *symbols, Strings words)
{
    Ast *ast = symbols->ast;
    Macros *macros = NEW(ast->scratch, Macros);
    macros->symbols = symbols;
    if (!words.count)
        return macros;
    Map wanted = {0};
    VEC_EACH (word, words)
        map_put(ast->scratch, &wanted, *word, strlen(*word), 0);
    VEC_EACH (cursor, symbols->macros) {
        Definition definition = {.name = ast_name(ast, *cursor)};
        if (map_get(&wanted, definition.name, strlen(definition.name)) == MAP_ABSENT ||
            clang_Cursor_isMacroFunctionLike(*cursor))
            continue;
        definition.location = ast_location(ast, clang_getCursorLocation(*cursor));
        read_text(macros, *cursor, &definition);
        VEC_PUSH(ast->scratch, macros->definitions, definition);
    }
    return macros;
}

static void read_probe(Macros *macros, CXCursor probe)
{
    const char *name = ast_name(macros->symbols->ast, probe);
    if (strncmp(name, PROBE, strlen(PROBE)) != 0)
        return;
    unsigned long index = strtoul(name + strlen(PROBE), NULL, 10);
    CXType type = clang_getCanonicalType(clang_getCursorType(probe));
    if (index >= macros->definitions.count || type.kind < CXType_UInt ||
        type.kind > CXType_LongLong || clang_Type_getSizeOf(type) > 8)
        return;
    Macro *macro = &macros->definitions.items[index].macro;
    if (ast_integer(probe, &macro->number))
        macro->type = types_from_clang(macros->symbols->types, type);
}

/* The unary plus promotes enums and narrow types, and is an error on a pointer. */
static void evaluate_all(Macros *macros)
{
    Ast *ast = macros->symbols->ast;
    Text trailer = {.arena = ast->scratch};
    for (uint32_t i = 0; i < macros->definitions.count; i++) {
        Definition *definition = &macros->definitions.items[i];
        if (definition->text)
            text_format(&trailer, "static const __typeof__(+(%s)) " PROBE "%u = (%s);\n",
                        definition->text, i, definition->text);
        definition->text = NULL;
    }
    CXTranslationUnit unit = ast_parse_with_trailer(ast, text_string(&trailer));
    if (!unit)
        return;
    Cursors declarations = ast_children(ast, clang_getTranslationUnitCursor(unit));
    VEC_EACH (declaration, declarations)
        if (declaration->kind == CXCursor_VarDecl && !clang_isInvalidDeclaration(*declaration))
            read_probe(macros, *declaration);
    clang_disposeTranslationUnit(unit);
}

const Macro *macros_find(Macros *macros, const char *name, Location place)
{
    Definition *found = NULL;
    VEC_EACH (definition, macros->definitions) {
        if (strcmp(definition->name, name) != 0)
            continue;
        if (found && definition->location.file == place.file &&
            definition->location.line > place.line)
            break;
        found = definition;
    }
    if (found && found->text)
        evaluate_all(macros);
    return found ? &found->macro : NULL;
}
