/* A file as libclang parses it, and small helpers over libclang's interface. */
#ifndef HEAPCHECK_FRONTEND_AST_AST_H
#define HEAPCHECK_FRONTEND_AST_AST_H

#include <clang-c/Index.h>

#include "frontend/compiler.h"
#include "frontend/paths.h"

typedef VEC(CXCursor) Cursors;

typedef struct {
    CXFile handle;
    const char *name; /* as reports name it */
    Bytes contents;
    uint32_t inclusions;
    /* The lines that first include it, from the outermost. A line of the main file comes after a 1,
     * and one of the command line after a 0. */
    Indices route;
    Indices last_route; /* the same for its last inclusion */
} SourceFile;

typedef struct {
    Arena *arena;   /* for what the Program keeps */
    Arena *scratch; /* for what is needed only while it is read */
    Diagnostics *errors;
    Diagnostics
        inactive_annotations; /* those that the preprocessor skips, once comments are found */
    Paths paths;
    Strings flags; /* the build's, and those that make the parse and the compiler agree */
    CXIndex index;
    CXTranslationUnit unit;
    VEC(SourceFile) files; /* the main file first */
    bool has_overlays;
    Strings parallel_functions; /* see openmp.h */
} Ast;

/* Parses the source, with the overlays in place of the files that they name. False, with errors,
 * if it does not compile; `files` is filled even so. */
bool ast_parse(Ast *ast, const Source *source, Overlays overlays);

/* A second parse, without bodies and whatever its errors, of the file with `trailer` at its end.
 * The caller disposes of it. May be NULL. */
CXTranslationUnit ast_parse_with_trailer(const Ast *ast, const char *trailer);

void ast_close(Ast *ast);

/* Disposes of the string and returns a copy. */
const char *ast_string(Arena *arena, CXString string);

/* The cursor's name in the scratch arena; "" if it has none. */
const char *ast_name(const Ast *ast, CXCursor cursor);

Cursors ast_children(const Ast *ast, CXCursor cursor);

/* Where something is written; within a macro, where the macro is used. */
Location ast_location(Ast *ast, CXSourceLocation location);

/* The same as debug information gives it, which follows #line. */
Location ast_debug_location(Ast *ast, CXSourceLocation location);

CXSourceLocation ast_start(CXCursor cursor);
CXSourceLocation ast_end(CXCursor cursor);

/* The offset in its file, which goes to `file` unless that is NULL. An argument of a macro is
 * where it is written, and the rest of a macro where it is used. */
uint32_t ast_offset(CXSourceLocation location, CXFile *file);

/* False unless the expression, or the variable's initialiser, is an integer constant. */
bool ast_integer(CXCursor cursor, int64_t *value);

/* Whether the preprocessor comes to `a` first. Line 0 is the command line. */
bool ast_comes_before(const Ast *ast, Location a, Location b);

/* The same for the last time that it comes to `b`, which may be in a file included several times.
 */
bool ast_comes_before_last(const Ast *ast, Location a, Location b);
bool ast_is_repeated(const Ast *ast, Location location);

/* Orders by line and column: negative, zero or positive. */
int location_compare(Location a, Location b);

#endif
