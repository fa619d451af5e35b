/* libclang does not evaluate macros. Most are a plain number, which we read; for the others the
 * file is parsed once more, with a variable at its end that each one initialises. */
#include "frontend/ast/macros.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/ast/macro_stack.h"
#include "support/text.h"

#define PROBE "__heapcheck_probe_"

typedef struct {
    CXCursor cursor;
    uint32_t earlier; /* the definition of the same name before this one, or MAP_ABSENT */
    uint32_t visit;   /* the last search that came by */
    const char *text; /* while it waits to be evaluated */
    Macro macro;
} Definition;

struct Macros {
    Symbols *symbols;
    VEC(Definition) definitions; /* in order */
    Map last_by_name;
    MacroStack stack;
    uint32_t visits;
};

static Definition *definition_at(const Macros *macros, uint32_t index)
{
    return index == MAP_ABSENT ? NULL : &macros->definitions.items[index];
}

static Definition *last_definition(const Macros *macros, const char *name)
{
    return definition_at(macros, map_get(&macros->last_by_name, name, strlen(name)));
}

static Location place_of(const Macros *macros, const Definition *definition)
{
    return ast_location(macros->symbols->ast, clang_getCursorLocation(definition->cursor));
}

static bool is_above(const Macros *macros, const Definition *definition, Location place)
{
    return ast_comes_before(macros->symbols->ast, place_of(macros, definition), place);
}

/* The definition in force at `*place`, or failing that the first. If a pop has brought it back,
 * `*place` moves up to the push. */
static Definition *definition_for(const Macros *macros, const char *name, Location *place)
{
    for (Definition *found = last_definition(macros, name); found;) {
        while (found->earlier != MAP_ABSENT && !is_above(macros, found, *place))
            found = definition_at(macros, found->earlier);
        const Location *source = macro_stack_source(macros->symbols->ast, &macros->stack, name,
                                                    place_of(macros, found), *place);
        if (!source)
            return found;
        *place = *source;
    }
    return NULL;
}

/* Those after its name. */
static Strings tokens_of(const Macros *macros, const Definition *definition)
{
    Ast *ast = macros->symbols->ast;
    CXToken *tokens;
    unsigned count;
    clang_tokenize(ast->unit, clang_getCursorExtent(definition->cursor), &tokens, &count);
    Strings spellings = {0};
    for (unsigned i = 1; i < count; i++)
        if (clang_getTokenKind(tokens[i]) != CXToken_Comment)
            VEC_PUSH(ast->scratch, spellings,
                     ast_string(ast->scratch, clang_getTokenSpelling(ast->unit, tokens[i])));
    clang_disposeTokens(ast->unit, tokens, count);
    return spellings;
}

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

static bool is_name(const char *token)
{
    return (isalpha((unsigned char)*token) || *token == '_') && !strpbrk(token, "'\"");
}

static void read_text(Macros *macros, Definition *definition)
{
    Strings tokens = tokens_of(macros, definition);
    Text text = {.arena = macros->symbols->ast->scratch};
    VEC_EACH (token, tokens)
        text_format(&text, "%s ", *token);
    if (read_number(tokens, &definition->macro.number))
        definition->macro.type = macros->symbols->program->int_type;
    else if (tokens.count == 1 && is_name(tokens.items[0]) &&
             (!last_definition(macros, tokens.items[0]) ||
              symbols_find(macros->symbols, tokens.items[0])))
        definition->macro.alias = tokens.items[0];
    else if (tokens.count && !strpbrk(text_string(&text), "{}"))
        definition->text = text_string(&text);
}

Macros *macros_new(Symbols *symbols, Strings words)
{
    Ast *ast = symbols->ast;
    Macros *macros = NEW(ast->scratch, Macros);
    macros->symbols = symbols;
    if (!words.count)
        return macros;
    VEC_EACH (cursor, symbols->macros) {
        const char *name = ast_name(ast, *cursor);
        uint32_t earlier = map_get(&macros->last_by_name, name, strlen(name));
        map_put(ast->scratch, &macros->last_by_name, name, strlen(name), macros->definitions.count);
        VEC_PUSH(ast->scratch, macros->definitions, (Definition){*cursor, .earlier = earlier});
    }
    macros->stack = macro_stack_read(ast);
    VEC_EACH (word, words)
        for (Definition *at = last_definition(macros, *word); at;
             at = definition_at(macros, at->earlier))
            if (!clang_Cursor_isMacroFunctionLike(at->cursor))
                read_text(macros, at);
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

static bool read_alike(const Macros *macros, const Definition *a, const Definition *b)
{
    Strings first = tokens_of(macros, a), second = tokens_of(macros, b);
    bool is_same = first.count == second.count;
    for (uint32_t i = 0; is_same && i < first.count; i++)
        is_same = is(first, i, second.items[i]);
    return is_same;
}

static bool may_be_popped_unseen(const Macros *macros, const char *name)
{
    return last_definition(macros, name)->earlier != MAP_ABSENT &&
           !macro_stack_is_plain(&macros->stack, name);
}

/* A place in a file that is included several times stands for the first inclusion. */
static bool varies_by_inclusion(const Macros *macros, const char *name, const Definition *found,
                                Location place)
{
    const Ast *ast = macros->symbols->ast;
    bool is_repeated = ast_is_repeated(ast, place_of(macros, found));
    for (const Definition *other = last_definition(macros, name);
         other && ast_is_repeated(ast, place); other = definition_at(macros, other->earlier)) {
        Location at = place_of(macros, other);
        bool is_between = !is_above(macros, other, place) && ast_comes_before_last(ast, at, place);
        if ((is_between || (is_repeated && ast_is_repeated(ast, at))) &&
            !read_alike(macros, found, other))
            return true;
    }
    return false;
}

/* Whether the macros that it uses mean at the end of the file what they do at the place. */
static bool keeps_its_meaning(Macros *macros, Definition *definition, Location place)
{
    definition->visit = macros->visits;
    Strings tokens = tokens_of(macros, definition);
    VEC_EACH (token, tokens) {
        Location here = place, end = {macros->symbols->ast->files.items[0].name, UINT32_MAX, 0};
        Definition *used = definition_for(macros, *token, &here);
        if (!used || used->visit == macros->visits)
            continue;
        if (used != definition_for(macros, *token, &end) || may_be_popped_unseen(macros, *token) ||
            varies_by_inclusion(macros, *token, used, place) ||
            !keeps_its_meaning(macros, used, place))
            return false;
    }
    return true;
}

/* libclang keeps no record of #undef, so this goes by the text, skipped or not. */
static bool may_be_undefined(const Ast *ast, const char *name)
{
    size_t length = strlen(name);
    VEC_EACH (file, ast->files) {
        const char *at = file->contents.bytes, *end = at + file->contents.size;
        while ((at = memmem(at, (size_t)(end - at), "undef", strlen("undef")))) {
            for (at += strlen("undef"); at < end && isblank((unsigned char)*at);)
                at++;
            if ((size_t)(end - at) > length && memcmp(at, name, length) == 0 &&
                !isalnum((unsigned char)at[length]) && at[length] != '_')
                return true;
        }
    }
    return false;
}

Macro macros_find(Macros *macros, const char *name, Location place)
{
    Location source = place;
    Definition *found = definition_for(macros, name, &source);
    bool is_declared = symbols_find(macros->symbols, name) != NULL;
    if (found && (may_be_popped_unseen(macros, name) ||
                  (is_declared && !macro_stack_is_plain(&macros->stack, name))))
        return (Macro){.fault = "is a macro that a pop_macro in a _Pragma, or in a file that is "
                                "included twice, may have changed"};
    if (found && varies_by_inclusion(macros, name, found, place))
        return (Macro){.fault = "is a macro that is defined anew between inclusions of this file"};
    if (!found || clang_Cursor_isMacroFunctionLike(found->cursor) ||
        (is_declared && !is_above(macros, found, source)) ||
        (found->macro.alias && strcmp(found->macro.alias, name) == 0))
        return (Macro){0};
    if (is_declared && may_be_undefined(macros->symbols->ast, name))
        return (Macro){.fault = "is declared, and also a macro that #undef may have removed"};
    macros->visits++;
    if (!keeps_its_meaning(macros, found, place))
        return (Macro){.fault = "is a macro that uses one which is defined anew further on"};
    if (found->text)
        evaluate_all(macros);
    if (!found->macro.type && !found->macro.alias)
        return (Macro){.fault = "is a macro that does not stand for an integer constant"};
    return found->macro;
}
