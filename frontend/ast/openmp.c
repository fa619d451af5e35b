/* A directive that clang rejects is not in the tree, so an error in a function counts as one. */
#include "frontend/ast/openmp.h"

#include <string.h>

typedef struct {
    const Ast *ast;
    bool is_parallel;
} OpenmpSearch;

/* A `simd` with a clause may give variables copies of their own. */
static bool is_idle(const Ast *ast, CXCursor directive)
{
    return directive.kind == CXCursor_OMPCriticalDirective ||
           directive.kind == CXCursor_OMPAtomicDirective ||
           directive.kind == CXCursor_OMPBarrierDirective ||
           directive.kind == CXCursor_OMPFlushDirective ||
           (directive.kind == CXCursor_OMPSimdDirective && ast_children(ast, directive).count == 1);
}

static enum CXChildVisitResult find_directive(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    OpenmpSearch *search = data;
    if (clang_isStatement(cursor.kind) && !is_idle(search->ast, cursor)) {
        const char *kind =
            ast_string(search->ast->scratch, clang_getCursorKindSpelling(cursor.kind));
        search->is_parallel |= strncmp(kind, "OMP", strlen("OMP")) == 0;
    }
    return search->is_parallel ? CXChildVisit_Break : CXChildVisit_Recurse;
}

static bool has_error(CXTranslationUnit unit, CXCursor function)
{
    CXFile file, other;
    uint32_t start = ast_offset(ast_start(function), &file),
             end = ast_offset(ast_end(function), NULL);
    bool has = false;
    for (unsigned i = 0; i < clang_getNumDiagnostics(unit) && !has; i++) {
        CXDiagnostic diagnostic = clang_getDiagnostic(unit, i);
        uint32_t at = ast_offset(clang_getDiagnosticLocation(diagnostic), &other);
        has = clang_getDiagnosticSeverity(diagnostic) >= CXDiagnostic_Error &&
              clang_File_isEqual(file, other) && at >= start && at <= end;
        clang_disposeDiagnostic(diagnostic);
    }
    return has;
}

Strings openmp_parallel_functions(const Ast *ast, CXTranslationUnit unit)
{
    Strings names = {0};
    Cursors declarations = ast_children(ast, clang_getTranslationUnitCursor(unit));
    VEC_EACH (each, declarations) {
        if (each->kind != CXCursor_FunctionDecl || !clang_isCursorDefinition(*each))
            continue;
        OpenmpSearch search = {ast, has_error(unit, *each)};
        clang_visitChildren(*each, find_directive, &search);
        if (search.is_parallel)
            VEC_PUSH(ast->scratch, names, ast_name(ast, *each));
    }
    return names;
}
