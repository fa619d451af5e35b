/* One walk over a function's syntax tree. */
#include "frontend/ast/body.h"

#include <string.h>

typedef struct {
    Ast *ast;
    AstTypes *types;
    AstBody *body;
    AstLocal *scope;
    uint32_t blocks, loops; /* that are open */
    SourceBlock block;      /* the innermost */
    bool is_after_label;
    bool is_in_constant_switch; /* of which clang may compile one case, without its braces */
    CXSourceLocation start;     /* of the body */
} AstWalk;

/* What becomes of the value of an expression. */
typedef struct {
    const Type *taken_for;
    AstLocal *kept_in;
} ValueUse;

static void walk(AstWalk *w, CXCursor cursor, ValueUse use);

static bool is_tag_kind(enum CXCursorKind kind)
{
    return kind == CXCursor_StructDecl || kind == CXCursor_UnionDecl || kind == CXCursor_EnumDecl;
}

AstLocal *scope_find(AstLocal *scope, const char *name, bool is_tag)
{
    while (scope && (strcmp(scope->name, name) != 0 || is_tag_kind(scope->cursor.kind) != is_tag))
        scope = scope->outer;
    return scope;
}

static bool is_conversion(CXCursor cursor)
{
    return cursor.kind == CXCursor_CStyleCastExpr || cursor.kind == CXCursor_UnexposedExpr;
}

CXCursor expression_core(const Ast *ast, CXCursor expression)
{
    while (is_conversion(expression) || expression.kind == CXCursor_ParenExpr) {
        Cursors children = ast_children(ast, expression);
        if (!children.count || (expression.kind == CXCursor_UnexposedExpr && children.count > 1))
            break;
        expression = VEC_LAST(children);
    }
    return expression;
}

static AstLocal *declare(AstWalk *w, CXCursor cursor)
{
    AstLocal *local = NEW(w->ast->scratch, AstLocal);
    *local = (AstLocal){.outer = w->scope,
                        .name = ast_name(w->ast, cursor),
                        .cursor = cursor,
                        .location = ast_debug_location(w->ast, clang_getCursorLocation(cursor)),
                        .index = w->body->locals.count,
                        .block = w->block,
                        .is_in_loop = w->loops > 0 || w->is_after_label};
    VEC_PUSH(w->ast->scratch, w->body->locals, local);
    return w->scope = local;
}

static void give_variable(AstWalk *w, AstLocal *local, const Type *type)
{
    Variable variable = {arena_strdup(w->ast->arena, local->name), type,
                         ast_location(w->ast, clang_getCursorLocation(local->cursor))};
    local->variable = arena_copy(w->ast->arena, &variable, sizeof variable);
}

static bool is_untyped(const Type *target)
{
    return target->kind == TYPE_VOID || (target->kind == TYPE_INT && target->size == 1);
}

static ValueUse kept_in(AstLocal *local)
{
    const Type *type = local && local->variable ? local->variable->type : NULL;
    bool is_kept = type && type->kind == TYPE_POINTER && type->target->kind == TYPE_VOID;
    return (ValueUse){.kept_in = is_kept ? local : NULL};
}

static void walk_variable(AstWalk *w, CXCursor cursor)
{
    AstLocal *local = declare(w, cursor);
    if (clang_Cursor_hasVarDeclGlobalStorage(cursor) != 1)
        give_variable(w, local, types_from_clang(w->types, clang_getCursorType(cursor)));
    CXCursor initialiser = clang_Cursor_getVarDeclInitializer(cursor);
    if (!clang_Cursor_isNull(initialiser))
        walk(w, initialiser, kept_in(local));
}

/* C puts the tags and enum constants inside a struct in the scope around it. */
static void walk_tag(AstWalk *w, CXCursor cursor)
{
    declare(w, cursor);
    Cursors children = ast_children(w->ast, cursor);
    VEC_EACH (child, children)
        if (is_tag_kind(child->kind))
            walk_tag(w, *child);
        else if (child->kind == CXCursor_EnumConstantDecl)
            declare(w, *child);
}

static bool is_loop_kind(enum CXCursorKind kind)
{
    return kind == CXCursor_ForStmt || kind == CXCursor_WhileStmt || kind == CXCursor_DoStmt;
}

static int64_t lines_skipped(const AstWalk *w, CXSourceLocation location)
{
    unsigned line;
    clang_getExpansionLocation(location, NULL, &line, NULL, NULL);
    return (int64_t)ast_debug_location(w->ast, location).line - line;
}

static void note_numbering(AstWalk *w, CXSourceLocation location)
{
    w->body->is_renumbered |=
        lines_skipped(w, location) != lines_skipped(w, w->start) ||
        ast_debug_location(w->ast, location).file != ast_debug_location(w->ast, w->start).file;
}

/* A statement that starts where its first loop does is that loop, or a macro around it. */
static void walk_statement(AstWalk *w, CXCursor cursor, bool in_block, ValueUse use)
{
    uint32_t index = w->body->statements.count, first_loop = w->body->loops.count;
    CXSourceLocation start = ast_start(cursor);
    VEC_PUSH(w->ast->scratch, w->body->statements,
             (Statement){
                 ast_offset(start, NULL), w->scope, in_block || cursor.kind == CXCursor_DeclStmt,
                 cursor.kind == CXCursor_CaseStmt || cursor.kind == CXCursor_DefaultStmt, NO_LOOP});
    note_numbering(w, start);
    note_numbering(w, ast_end(cursor));
    walk(w, cursor, use);
    if (first_loop < w->body->loops.count &&
        location_compare(w->body->loops.items[first_loop].start,
                         ast_debug_location(w->ast, start)) == 0)
        w->body->statements.items[index].loop = first_loop;
}

static SourceExtent extent_of(const AstWalk *w, CXCursor cursor)
{
    return (SourceExtent){ast_debug_location(w->ast, ast_start(cursor)),
                          ast_debug_location(w->ast, ast_end(cursor))};
}

static bool starts_in_macro(const AstWalk *w, CXCursor cursor)
{
    CXFile file;
    uint32_t offset = ast_offset(ast_start(cursor), &file);
    return !clang_equalLocations(ast_start(cursor),
                                 clang_getLocationForOffset(w->ast->unit, file, offset));
}

/* `part` is the statement itself, or one that it governs. */
static SourceBlock block_of(const AstWalk *w, CXCursor statement, CXCursor part)
{
    bool has_scope = statement.kind == CXCursor_CompoundStmt
                         ? !w->is_in_constant_switch
                         : statement.kind == CXCursor_IfStmt || statement.kind == CXCursor_ForStmt;
    return (SourceBlock){extent_of(w, part),
                         starts_in_macro(w, statement) && starts_in_macro(w, part), !has_scope};
}

/* The last statement gives the value of a statement expression. */
static void walk_block(AstWalk *w, CXCursor cursor, ValueUse use)
{
    AstLocal *outer = w->scope;
    Cursors children = ast_children(w->ast, cursor);
    SourceBlock around = w->block;
    if (w->blocks++ > 0)
        w->block = block_of(w, cursor, cursor);
    else
        w->start = ast_start(cursor);
    VEC_EACH (child, children)
        walk_statement(w, *child, true, child == &VEC_LAST(children) ? use : (ValueUse){0});
    VEC_PUSH(w->ast->scratch, w->body->statements,
             (Statement){ast_offset(ast_end(cursor), NULL) - 1, w->scope, true, false, NO_LOOP});
    w->blocks--;
    w->block = around;
    w->scope = outer;
}

static bool repeats(CXCursor cursor, Cursors children)
{
    int64_t condition;
    if (cursor.kind == CXCursor_DoStmt && ast_integer(VEC_LAST(children), &condition))
        return condition != 0;
    return is_loop_kind(cursor.kind) || cursor.kind == CXCursor_LabelStmt;
}

static bool is_substatement(CXCursor cursor, uint32_t index, uint32_t count)
{
    if (cursor.kind == CXCursor_DoStmt)
        return index == 0;
    return cursor.kind == CXCursor_IfStmt ? index > 0 : index == count - 1;
}

static void walk_control(AstWalk *w, CXCursor cursor)
{
    AstLocal *outer = w->scope;
    Cursors children = ast_children(w->ast, cursor);
    uint32_t loop = w->body->loops.count;
    bool is_repeated = repeats(cursor, children);
    w->loops += is_repeated;
    if (is_repeated)
        VEC_PUSH(w->ast->scratch, w->body->loops,
                 (AstLoop){.start = ast_debug_location(w->ast, ast_start(cursor)),
                           .end = ast_debug_location(w->ast, ast_end(cursor)),
                           .is_label = cursor.kind == CXCursor_LabelStmt,
                           .scope = outer});
    w->is_after_label |= cursor.kind == CXCursor_LabelStmt;
    SourceBlock around = w->block;
    bool was_constant = w->is_in_constant_switch;
    bool makes_blocks = is_loop_kind(cursor.kind) || cursor.kind == CXCursor_IfStmt ||
                        cursor.kind == CXCursor_SwitchStmt;
    int64_t value;
    if (makes_blocks)
        w->is_in_constant_switch =
            cursor.kind == CXCursor_SwitchStmt && ast_integer(children.items[0], &value);
    for (uint32_t i = 0; i < children.count; i++) {
        bool is_statement = is_substatement(cursor, i, children.count);
        if (makes_blocks)
            w->block = block_of(w, cursor, is_statement ? children.items[i] : cursor);
        if (is_statement)
            walk_statement(w, children.items[i], false, (ValueUse){0});
        else
            walk(w, children.items[i], (ValueUse){0});
        if (cursor.kind == CXCursor_ForStmt && i == 0)
            w->body->loops.items[loop].scope = w->scope;
    }
    w->block = around;
    w->is_in_constant_switch = was_constant;
    w->loops -= is_repeated;
    if (cursor.kind == CXCursor_ForStmt)
        w->scope = outer;
}

static void walk_children(AstWalk *w, CXCursor cursor, ValueUse use)
{
    Cursors children = ast_children(w->ast, cursor);
    VEC_EACH (child, children)
        walk(w, *child, use);
}

static const Type *target_of(AstWalk *w, CXCursor expression)
{
    CXType type = clang_getCanonicalType(clang_getCursorType(expression));
    return type.kind == CXType_Pointer ? types_from_clang(w->types, type)->target : NULL;
}

static bool may_be_arithmetic(AstWalk *w, CXCursor operand)
{
    const Type *target = target_of(w, operand);
    enum CXCursorKind kind = expression_core(w->ast, operand).kind;
    return (!target || is_untyped(target)) &&
           (kind == CXCursor_BinaryOperator || kind == CXCursor_UnaryOperator);
}

static void walk_conversion(AstWalk *w, CXCursor cursor, ValueUse use)
{
    Cursors children = ast_children(w->ast, cursor);
    if (!children.count)
        return;
    const Type *target = target_of(w, cursor);
    if (!target || target->kind == TYPE_FUNCTION)
        use = (ValueUse){0};
    else if (!is_untyped(target))
        use = (ValueUse){.taken_for = target};
    if (target && type_is_record(target) && may_be_arithmetic(w, VEC_LAST(children)))
        VEC_PUSH(w->ast->scratch, w->body->casts,
                 (Cast){ast_debug_location(w->ast, ast_start(cursor)),
                        ast_debug_location(w->ast, ast_end(cursor)), target});
    /* The other children of a cast are its type, which typeof may give unevaluated code. */
    uint32_t first = cursor.kind == CXCursor_CStyleCastExpr ? children.count - 1 : 0;
    for (uint32_t i = first; i < children.count; i++)
        walk(w, children.items[i], use);
}

static AstLocal *local_named_by(AstWalk *w, CXCursor reference)
{
    if (reference.kind != CXCursor_DeclRefExpr)
        return NULL;
    return scope_find(w->scope, ast_name(w->ast, reference), false);
}

static void walk_reference(AstWalk *w, CXCursor cursor, ValueUse use)
{
    CXCursor named = clang_getCursorReferenced(cursor);
    if (named.kind == CXCursor_FunctionDecl ||
        (named.kind == CXCursor_VarDecl && clang_Cursor_hasVarDeclExternalStorage(named) == 1))
        VEC_PUSH(w->ast->scratch, w->body->externals, named);
    AstLocal *local = use.taken_for ? kept_in(local_named_by(w, cursor)).kept_in : NULL;
    if (local && !local->taken_for)
        local->taken_for = use.taken_for;
}

/* A variable that is an operand with no conversion around it is being assigned to. */
static void walk_binary(AstWalk *w, CXCursor cursor, ValueUse use)
{
    Cursors operands = ast_children(w->ast, cursor);
    if (operands.count != 2)
        return;
    CXCursor left = operands.items[0];
    while (left.kind == CXCursor_ParenExpr)
        left = ast_children(w->ast, left).items[0];
    ValueUse assigned = kept_in(local_named_by(w, left));
    assigned.taken_for = use.taken_for;
    walk(w, operands.items[0], (ValueUse){0});
    walk(w, operands.items[1], assigned.kept_in ? assigned : (ValueUse){0});
}

static void walk_call(AstWalk *w, CXCursor cursor, ValueUse use)
{
    walk_children(w, cursor, (ValueUse){0});
    Cursors children = ast_children(w->ast, cursor);
    CXCursor callee = clang_getCursorReferenced(expression_core(w->ast, children.items[0]));
    bool is_direct = callee.kind == CXCursor_FunctionDecl;
    VEC_PUSH(w->ast->scratch, w->body->calls,
             (AstCall){cursor, ast_debug_location(w->ast, ast_start(cursor)),
                       is_direct ? ast_name(w->ast, callee) : "", use.taken_for, use.kept_in});
}

static void walk(AstWalk *w, CXCursor cursor, ValueUse use)
{
    switch (cursor.kind) {
    case CXCursor_VarDecl:
        walk_variable(w, cursor);
        break;
    case CXCursor_StructDecl:
    case CXCursor_UnionDecl:
    case CXCursor_EnumDecl:
        walk_tag(w, cursor);
        break;
    case CXCursor_TypedefDecl:
    case CXCursor_FunctionDecl:
        declare(w, cursor);
        break;
    case CXCursor_CompoundStmt:
        walk_block(w, cursor, use);
        break;
    case CXCursor_IfStmt:
    case CXCursor_SwitchStmt:
    case CXCursor_CaseStmt:
    case CXCursor_DefaultStmt:
    case CXCursor_LabelStmt:
    case CXCursor_WhileStmt:
    case CXCursor_DoStmt:
    case CXCursor_ForStmt:
        walk_control(w, cursor);
        break;
    case CXCursor_CStyleCastExpr:
    case CXCursor_UnexposedExpr:
        walk_conversion(w, cursor, use);
        break;
    case CXCursor_ParenExpr:
    case CXCursor_StmtExpr:
    case CXCursor_ConditionalOperator:
        walk_children(w, cursor, use);
        break;
    case CXCursor_DeclRefExpr:
        walk_reference(w, cursor, use);
        break;
    case CXCursor_BinaryOperator:
        walk_binary(w, cursor, use);
        break;
    case CXCursor_CallExpr:
        walk_call(w, cursor, use);
        break;
    case CXCursor_CompoundLiteralExpr:
        VEC_PUSH(w->ast->scratch, w->body->literals, (AstLiteral){extent_of(w, cursor), w->block});
        walk_children(w, cursor, (ValueUse){0});
        break;
    case CXCursor_UnaryExpr: /* sizeof does not run its operand */
        break;
    default:
        walk_children(w, cursor, (ValueUse){0});
    }
}

AstBody *body_read(Ast *ast, AstTypes *types, CXCursor definition)
{
    AstWalk w = {.ast = ast, .types = types, .body = NEW(ast->scratch, AstBody)};
    for (int i = 0; i < clang_Cursor_getNumArguments(definition); i++) {
        CXCursor parameter = clang_Cursor_getArgument(definition, (unsigned)i);
        give_variable(&w, declare(&w, parameter),
                      types_of_parameter(types, clang_getCursorType(parameter)));
    }
    Cursors children = ast_children(ast, definition);
    if (children.count && VEC_LAST(children).kind == CXCursor_CompoundStmt)
        walk_block(&w, VEC_LAST(children), (ValueUse){0});
    return w.body;
}
