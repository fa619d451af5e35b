/* It asks only the parse, since a file without contracts is not compiled. */
#include "frontend/ast/structures.h"

#include <string.h>

/* Structs that each hold the one before twice have more fields than can be visited. */
enum { MAX_FIELDS = 10000 };

typedef struct {
    CXType outer;
    bool is_linked;
    uint32_t fields;
} LinkSearch;

static CXType element_of(CXType type)
{
    while (clang_getArrayElementType(type).kind != CXType_Invalid)
        type = clang_getArrayElementType(type);
    return type;
}

static bool is_same_struct(CXType a, CXType b)
{
    return a.kind == CXType_Record &&
           clang_equalCursors(clang_getTypeDeclaration(a), clang_getTypeDeclaration(b));
}

static enum CXVisitorResult look_at_field(CXCursor field, CXClientData data)
{
    LinkSearch *search = data;
    if (++search->fields > MAX_FIELDS)
        return CXVisit_Break;
    CXType type = element_of(clang_getCanonicalType(clang_getCursorType(field)));
    CXType holder = clang_getCursorType(clang_getCursorSemanticParent(field));
    CXType target = clang_getPointeeType(type);
    if (type.kind == CXType_Record)
        clang_Type_visitFields(type, look_at_field, search);
    else
        search->is_linked = is_same_struct(target, search->outer) || is_same_struct(target, holder);
    return search->is_linked ? CXVisit_Break : CXVisit_Continue;
}

typedef struct {
    Ast *ast;
    Strings names;
} Listing;

static enum CXChildVisitResult look_at_declaration(CXCursor cursor, CXCursor parent,
                                                   CXClientData data)
{
    (void)parent;
    Listing *listing = data;
    if (cursor.kind != CXCursor_StructDecl ||
        clang_Location_isInSystemHeader(clang_getCursorLocation(cursor)) ||
        !clang_isCursorDefinition(cursor))
        return CXChildVisit_Continue;
    LinkSearch search = {.outer = clang_getCursorType(cursor)};
    clang_Type_visitFields(search.outer, look_at_field, &search);
    if (search.is_linked) {
        const char *name = ast_string(listing->ast->arena, clang_getTypeSpelling(search.outer));
        if (!strchr(name, '('))
            VEC_PUSH(listing->ast->arena, listing->names, name);
    }
    return CXChildVisit_Continue;
}

Strings linked_structures(Ast *ast)
{
    Listing listing = {.ast = ast};
    clang_visitChildren(clang_getTranslationUnitCursor(ast->unit), look_at_declaration, &listing);
    return listing.names;
}
