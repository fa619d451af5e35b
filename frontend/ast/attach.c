/* Matches comments with declarations and statements by their offsets in the file. */
#include "frontend/ast/attach.h"

#include <ctype.h>

#include "frontend/ast/callbacks.h"

typedef struct {
    CXCursor cursor;
    uint32_t start, name, end;
    bool is_definition;
} Declaration;

typedef struct {
    Symbols *symbols;
    Attachments result;
    Map words;
    const SourceFile *file;
    VEC(Declaration) declarations; /* of the functions and callbacks in `file` */
} Attacher;

static void add_declarations(Attacher *a, const SourceFile *file, Cursors cursors)
{
    VEC_EACH (cursor, cursors) {
        CXFile handle;
        uint32_t name = ast_offset(clang_getCursorLocation(*cursor), &handle);
        if (clang_File_isEqual(handle, file->handle))
            VEC_PUSH(a->symbols->ast->scratch, a->declarations,
                     (Declaration){*cursor, ast_offset(ast_start(*cursor), NULL), name,
                                   ast_offset(ast_end(*cursor), NULL),
                                   cursor->kind == CXCursor_FunctionDecl &&
                                       clang_isCursorDefinition(*cursor)});
    }
}

static void enter_file(Attacher *a, const SourceFile *file)
{
    if (a->file == file)
        return;
    a->file = file;
    a->declarations.count = 0;
    add_declarations(a, file, a->symbols->function_declarations);
    add_declarations(a, file, a->symbols->callable_declarations);
}

static bool is_word_byte(char byte)
{
    return isalnum((unsigned char)byte) || byte == '_';
}

static void collect_words(Attacher *a, const Comment *comment)
{
    Arena *scratch = a->symbols->ast->scratch;
    const char *text = comment->file->contents.bytes;
    for (uint32_t start = comment->start, end; start < comment->end; start = end + 1) {
        for (end = start; end < comment->end && is_word_byte(text[end]);)
            end++;
        if (end > start && map_get(&a->words, text + start, end - start) == MAP_ABSENT) {
            map_put(scratch, &a->words, text + start, end - start, 0);
            VEC_PUSH(scratch, a->result.words, arena_strndup(scratch, text + start, end - start));
        }
    }
}

static bool encloses(const Declaration *declaration, const Comment *comment)
{
    return declaration->is_definition && declaration->name < comment->start &&
           comment->start < declaration->end;
}

/* A file that is included several times declares a function at the same place each time. */
static bool attach_contract(Attacher *a, const Comment *comment, const Annotation *annotation)
{
    const Declaration *first = NULL;
    VEC_EACH (declaration, a->declarations) {
        if (declaration->name < comment->end || declaration->start >= comment->fence)
            continue;
        if (first && (comment->file->inclusions == 1 || declaration->name != first->name))
            continue;
        first = declaration;
        Symbol *symbol = declaration->cursor.kind == CXCursor_FunctionDecl
                             ? symbols_declare(a->symbols, declaration->cursor)
                             : callback_declare(a->symbols, declaration->cursor);
        VEC_PUSH(a->symbols->ast->scratch, symbol->contracts,
                 (WrittenContract){annotation, declaration->cursor});
    }
    return first != NULL;
}

static const Statement *statement_at(const AstBody *body, uint32_t offset)
{
    VEC_EACH (statement, body->statements)
        if (statement->offset == offset)
            return statement;
    return NULL;
}

static void attach_within(Attacher *a, const Comment *comment, const Annotation *annotation,
                          Symbol *function)
{
    Ast *ast = a->symbols->ast;
    AstBody *body = symbol_body(a->symbols, function);
    const Statement *statement = statement_at(body, comment->next);
    function->has_inner_annotations = true;
    if (!statement || annotation->place == PLACE_FUNCTION ||
        (annotation->place == PLACE_LOOP && statement->loop == NO_LOOP)) {
        annotation_misplaced(a->result.reader, annotation);
        function->has_bad_annotations = true;
    } else if (statement->is_case) {
        diagnose(ast->arena, ast->errors, annotation->location,
                 "a jump to the case label would pass this annotation by; put it after the label");
        function->has_bad_annotations = true;
    } else {
        if (annotation->place == PLACE_LOOP)
            VEC_PUSH(ast->scratch, body->loops.items[statement->loop].annotations, annotation);
        VEC_PUSH(ast->scratch, a->result.checkpoints,
                 (Checkpoint){annotation, *comment, function, *statement});
    }
}

/* It is read all the same, so that nothing is proved without it. */
static const char *text_of(Attacher *a, const Comment *comment)
{
    Ast *ast = a->symbols->ast;
    const char *text = comment->file->contents.bytes + comment->start;
    if (!comment->misspelt)
        return text;
    if (comment->misspelt == 4 && isprint((unsigned char)text[2]))
        diagnose(ast->arena, ast->errors, comment->location,
                 "an annotation starts with '%.2s@', not '%.4s'", text, text);
    else
        diagnose(ast->arena, ast->errors, comment->location,
                 "an annotation starts with '%.2s@', in ASCII and with nothing in between", text);
    char *mended = arena_copy(ast->scratch, text, comment->end - comment->start);
    for (uint32_t i = 3; i < comment->misspelt; i++)
        mended[i] = mended[i] == '\n' ? '\n' : ' ';
    mended[2] = '@';
    return mended;
}

static void attach(Attacher *a, const Comment *comment)
{
    enter_file(a, comment->file);
    bool in_function = false;
    VEC_EACH (declaration, a->declarations)
        in_function |= encloses(declaration, comment);
    const Annotation *annotation =
        annotation_parse(a->result.reader, text_of(a, comment), comment->end - comment->start,
                         comment->location, in_function);
    if (!annotation)
        return;
    collect_words(a, comment);
    if (annotation->place == PLACE_NONE)
        return;
    VEC_EACH (declaration, a->declarations)
        if (encloses(declaration, comment))
            attach_within(a, comment, annotation, symbols_declare(a->symbols, declaration->cursor));
    if (!in_function &&
        (annotation->place != PLACE_FUNCTION || !attach_contract(a, comment, annotation)))
        annotation_misplaced(a->result.reader, annotation);
}

Attachments attach_annotations(Symbols *symbols)
{
    Attacher a = {.symbols = symbols};
    Comments comments = comments_find(symbols->ast);
    if (comments.count)
        a.result.reader = annotation_reader_new(symbols->ast->arena, symbols->ast->errors);
    VEC_EACH (comment, comments)
        attach(&a, comment);
    return a.result;
}
