/* Runs libclang on a file, and reports why it does not compile. */
#include "frontend/ast/ast.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "frontend/ast/openmp.h"
#include "frontend/flags.h"
#include "support/text.h"

enum { MAX_COMPILE_ERRORS = 5 };

/* The code that we read is the plain one of -O0, though the compiler runs at -O1 (see
 * ir/compile.c). What gcc accepts with a warning is accepted, and ctype.h gives calls in place of
 * its tables. */
static const char *const common_flags[] = {
    "-w",
    "-Wno-everything",
    "-U__OPTIMIZE__",
    "-D__NO_INLINE__=1",
    "-U_FORTIFY_SOURCE",
    "-D__NO_CTYPE=1",
    "-fbracket-depth=1024",
    ("-resource-dir=" HEAPCHECK_CLANG_RESOURCES),
    "-xc",
};

const char *ast_string(Arena *arena, CXString string)
{
    const char *text = clang_getCString(string);
    const char *copy = arena_strdup(arena, text ? text : "");
    clang_disposeString(string);
    return copy;
}

const char *ast_name(const Ast *ast, CXCursor cursor)
{
    return ast_string(ast->scratch, clang_getCursorSpelling(cursor));
}

typedef struct {
    Arena *arena;
    Cursors cursors;
} Children;

static enum CXChildVisitResult add_child(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    Children *children = data;
    VEC_PUSH(children->arena, children->cursors, cursor);
    return CXChildVisit_Continue;
}

Cursors ast_children(const Ast *ast, CXCursor cursor)
{
    Children children = {.arena = ast->scratch};
    clang_visitChildren(cursor, add_child, &children);
    return children.cursors;
}

static const char *name_of_path(Ast *ast, CXString path)
{
    const char *text = clang_getCString(path);
    const char *name = text && *text ? paths_name(&ast->paths, text) : ast->paths.main_name;
    clang_disposeString(path);
    return name;
}

Location ast_location(Ast *ast, CXSourceLocation location)
{
    CXFile file;
    unsigned line, column;
    clang_getFileLocation(location, &file, &line, &column, NULL);
    if (!file)
        return (Location){.file = ast->paths.main_name};
    return paths_location(&ast->paths, name_of_path(ast, clang_getFileName(file)), line, column);
}

Location ast_debug_location(Ast *ast, CXSourceLocation location)
{
    CXString path;
    unsigned line, column;
    clang_getPresumedLocation(location, &path, &line, &column);
    return paths_location(&ast->paths, name_of_path(ast, path), line, column);
}

CXSourceLocation ast_start(CXCursor cursor)
{
    return clang_getRangeStart(clang_getCursorExtent(cursor));
}

CXSourceLocation ast_end(CXCursor cursor)
{
    return clang_getRangeEnd(clang_getCursorExtent(cursor));
}

uint32_t ast_offset(CXSourceLocation location, CXFile *file)
{
    unsigned offset;
    clang_getFileLocation(location, file, NULL, NULL, &offset);
    return offset;
}

bool ast_integer(CXCursor cursor, int64_t *value)
{
    CXEvalResult result = clang_Cursor_Evaluate(cursor);
    if (!result)
        return false;
    bool is_integer = clang_EvalResult_getKind(result) == CXEval_Int;
    if (is_integer)
        *value = clang_EvalResult_getAsLongLong(result);
    clang_EvalResult_dispose(result);
    return is_integer;
}

int location_compare(Location a, Location b)
{
    if (a.line != b.line)
        return a.line < b.line ? -1 : 1;
    return (a.column > b.column) - (a.column < b.column);
}

static const SourceFile *file_of(const Ast *ast, Location location)
{
    VEC_EACH (file, ast->files)
        if (location.line && file->name == location.file)
            return file;
    return NULL;
}

static Indices route_to(const Ast *ast, Location location, bool is_last)
{
    Indices route = {0};
    const SourceFile *file = file_of(ast, location);
    Indices lines = !file ? route : is_last ? file->last_route : file->route;
    VEC_EACH (line, lines)
        VEC_PUSH(ast->scratch, route, *line);
    VEC_PUSH(ast->scratch, route, location.line);
    return route;
}

static bool is_earlier(Indices first, Indices second)
{
    for (uint32_t i = 0; i < first.count && i < second.count; i++)
        if (first.items[i] != second.items[i])
            return first.items[i] < second.items[i];
    return first.count < second.count;
}

bool ast_comes_before(const Ast *ast, Location a, Location b)
{
    return is_earlier(route_to(ast, a, false), route_to(ast, b, false));
}

bool ast_comes_before_last(const Ast *ast, Location a, Location b)
{
    return is_earlier(route_to(ast, a, false), route_to(ast, b, true));
}

bool ast_is_repeated(const Ast *ast, Location location)
{
    const SourceFile *file = file_of(ast, location);
    return file && file->inclusions > 1;
}

static Indices route_of(const Ast *ast, const CXSourceLocation *stack, unsigned depth)
{
    Indices route = {0};
    VEC_PUSH(ast->scratch, route, depth == 0 || clang_Location_isFromMainFile(stack[depth - 1]));
    while (depth-- > 0) {
        unsigned line;
        clang_getFileLocation(stack[depth], NULL, &line, NULL, NULL);
        VEC_PUSH(ast->scratch, route, line);
    }
    return route;
}

static void add_file(CXFile handle, CXSourceLocation *stack, unsigned depth, CXClientData data)
{
    Ast *ast = data;
    SourceFile file = {handle, name_of_path(ast, clang_getFileName(handle)), .inclusions = 1};
    VEC_EACH (known, ast->files)
        if (clang_File_isEqual(known->handle, handle)) {
            known->inclusions++;
            known->last_route = route_of(ast, stack, depth);
            return;
        }
    file.route = file.last_route = route_of(ast, stack, depth);
    file.contents.bytes = clang_getFileContents(ast->unit, handle, &file.contents.size);
    if (!file.contents.bytes)
        file.contents = (Bytes){"", 0};
    if (file.contents.size >= 3 && memcmp(file.contents.bytes, "\xef\xbb\xbf", 3) == 0)
        VEC_PUSH(ast->arena, ast->paths.marked, file.name);
    VEC_PUSH(ast->scratch, ast->files, file);
}

static const char *advice_on(const char *message)
{
    static const char *const of_libc[] = {"'bits/", "'gnu/stubs", "'stdlib.h'", "'string.h'",
                                          "'stdio.h'"};
    for (size_t i = 0; i < COUNT_OF(of_libc); i++)
        if (strstr(message, of_libc[i]) == message && strstr(message, "file not found"))
            return "; the target's C library is missing: install it (gcc-multilib for -m32), or "
                   "give its headers' folder with -isystem after '--'";
    if (strstr(message, "file not found"))
        return "; give its folder with -I after '--', or use a compile database";
    if (strstr(message, "byte order mark detected"))
        return "; convert it to UTF-8";
    return "";
}

static bool report_errors(Ast *ast)
{
    unsigned count = clang_getNumDiagnostics(ast->unit), errors = 0;
    for (unsigned i = 0; i < count && errors < MAX_COMPILE_ERRORS; i++) {
        CXDiagnostic diagnostic = clang_getDiagnostic(ast->unit, i);
        if (clang_getDiagnosticSeverity(diagnostic) >= CXDiagnostic_Error) {
            const char *message = ast_string(ast->scratch, clang_getDiagnosticSpelling(diagnostic));
            diagnose(ast->arena, ast->errors,
                     ast_location(ast, clang_getDiagnosticLocation(diagnostic)), "%s%s", message,
                     advice_on(message));
            errors++;
        }
        clang_disposeDiagnostic(diagnostic);
    }
    return errors > 0;
}

/* Why the file is no C text, or NULL. Without a byte order mark, UTF-16 shows by its zero bytes. */
static const char *why_unreadable(Arena *arena, const char *path)
{
    FILE *file = fopen(path, "rb");
    unsigned char start[4] = {0};
    size_t size = file ? fread(start, 1, sizeof start, file) : 0;
    int error = !file || ferror(file) ? errno : 0;
    if (file)
        (void)fclose(file);
    if (error)
        return arena_format(arena, "cannot read the file: %s", strerror(error));
    bool is_marked = memcmp(start, "\xff\xfe", 2) == 0 || memcmp(start, "\xfe\xff", 2) == 0;
    if (is_marked || (size == sizeof start && (!(start[0] | start[2]) || !(start[1] | start[3]))))
        return "the file is in UTF-16 or UTF-32, which compilers do not read; convert it to UTF-8";
    return NULL;
}

/* The driver's own -working-directory would change the folder of our whole process. */
static void choose_flags(Ast *ast, const Source *source)
{
    ast->flags = flags_for_clang(ast->scratch, source->flags);
    if (flags_turn_on(source->flags, "-fopenmp", "-fno-openmp"))
        VEC_PUSH(ast->scratch, ast->flags,
                 arena_format(ast->scratch, "-idirafter%s", paths_own_headers(ast->scratch)));
    for (size_t i = 0; i < COUNT_OF(common_flags); i++)
        VEC_PUSH(ast->scratch, ast->flags, common_flags[i]);
    if (!strchr(ast->paths.current, '=')) /* __FILE__ does not tell where the checkout is */
        VEC_PUSH(ast->scratch, ast->flags,
                 arena_format(ast->scratch, "-fmacro-prefix-map=%s/=", ast->paths.current));
    VEC_PUSH(ast->scratch, ast->flags, "-Xclang");
    VEC_PUSH(ast->scratch, ast->flags,
             arena_format(ast->scratch, "-working-directory=%s", ast->paths.directory));
}

/* Under the compiler's own name, libclang searches the same folders for headers. */
static CXTranslationUnit parse(const Ast *ast, Overlays overlays, unsigned options)
{
    VEC(struct CXUnsavedFile) files = {0};
    VEC_EACH (overlay, overlays)
        VEC_PUSH(
            ast->scratch, files,
            (struct CXUnsavedFile){paths_absolute(&ast->paths, ast->paths.current, overlay->path),
                                   overlay->contents.bytes, overlay->contents.size});
    Strings command = {0};
    VEC_PUSH(ast->scratch, command, HEAPCHECK_CLANG);
    VEC_EACH (flag, ast->flags)
        VEC_PUSH(ast->scratch, command, *flag);
    VEC_PUSH(ast->scratch, command, "-ferror-limit=0");
    VEC_PUSH(ast->scratch, command, ast->paths.main_path);
    CXTranslationUnit unit = NULL;
    clang_parseTranslationUnit2FullArgv(ast->index, NULL, command.items, (int)command.count,
                                        files.items, files.count, options, &unit);
    return unit;
}

/* False if there is no such parse. */
static bool find_parallel_functions(Ast *ast, const Source *source, Overlays overlays)
{
    bool has_all = flags_turn_on(source->flags, "-fopenmp", "-fno-openmp");
    if (!has_all && !flags_turn_on(source->flags, "-fopenmp-simd", "-fno-openmp-simd"))
        return true;
    VEC_PUSH(ast->scratch, ast->flags, has_all ? "-fopenmp" : "-fopenmp-simd");
    CXTranslationUnit unit = parse(ast, overlays, CXTranslationUnit_None);
    if (!unit)
        return false;
    ast->flags.count--;
    ast->parallel_functions = openmp_parallel_functions(ast, unit);
    clang_disposeTranslationUnit(unit);
    return true;
}

bool ast_parse(Ast *ast, const Source *source, Overlays overlays)
{
    ast->has_overlays = overlays.count > 0;
    ast->paths = paths_new(ast->arena, source);
    Location whole_file = {.file = ast->paths.main_name};
    const char *why = why_unreadable(ast->scratch, ast->paths.main_path);
    if (why) {
        diagnose(ast->arena, ast->errors, whole_file, "%s", why);
        return false;
    }
    choose_flags(ast, source);
    ast->index = clang_createIndex(0, 0);
    ast->unit = parse(ast, overlays, CXTranslationUnit_DetailedPreprocessingRecord);
    if (!ast->unit || !find_parallel_functions(ast, source, overlays)) {
        diagnose(ast->arena, ast->errors, whole_file, "clang could not parse the file: %s",
                 compiler_objection(ast->scratch, ast->flags, ast->paths.main_path));
        return false;
    }
    clang_getInclusions(ast->unit, add_file, ast);
    return !report_errors(ast);
}

CXTranslationUnit ast_parse_with_trailer(const Ast *ast, const char *trailer)
{
    Text text = {.arena = ast->scratch};
    text_append(&text, ast->files.items[0].contents.bytes, ast->files.items[0].contents.size);
    text_format(&text, "\n\n%s", trailer);
    Overlay file = {ast->paths.main_path, {text_string(&text), text.length}};
    return parse(ast, (Overlays){&file, 1, 1}, CXTranslationUnit_SkipFunctionBodies);
}

void ast_close(Ast *ast)
{
    if (ast->unit)
        clang_disposeTranslationUnit(ast->unit);
    if (ast->index)
        clang_disposeIndex(ast->index);
}
