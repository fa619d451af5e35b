/* Reads allocated types from conversions and sizeof, and containers from casts. */
#include "frontend/ast/pointee.h"

#include <string.h>

/* The outermost sizeof of an allocation's size, and how many of them are asked for. */
typedef struct {
    bool is_found;
    int64_t size;
    const Type *type; /* NULL if libclang does not show it */
    int64_t count;    /* 0 if not constant */
} Measure;

static bool fits(const Type *type, int64_t size)
{
    return type && type->size == size;
}

/* For sizeof(T) and sizeof(T *) alike, libclang shows just the name T. */
static Measure measure_sizeof(const Ast *ast, AstTypes *types, CXCursor cursor)
{
    Measure measure = {.count = 1};
    measure.is_found = ast_integer(cursor, &measure.size);
    Cursors children = ast_children(ast, cursor);
    if (children.count != 1)
        return measure;
    const Type *shown = types_from_clang(types, clang_getCursorType(children.items[0]));
    if (fits(shown, measure.size))
        measure.type = shown;
    else if (children.items[0].kind == CXCursor_TypeRef &&
             fits(types_pointer(types, shown), measure.size))
        measure.type = types_pointer(types, shown);
    return measure;
}

static void multiply(Measure *measure, CXCursor factor)
{
    int64_t number;
    if (!ast_integer(factor, &number) || number < 0 ||
        __builtin_mul_overflow(measure->count, number, &measure->count))
        measure->count = 0;
}

/* libclang names operators only from version 17 on. Before that, the values or the text tell. */
static bool is_product(const Ast *ast, CXCursor operation, Cursors operands)
{
#if HEAPCHECK_LLVM_VERSION >= 17
    (void)ast;
    (void)operands;
    return clang_getCursorBinaryOperatorKind(operation) == CXBinaryOperator_Mul;
#else
    int64_t left, right, result;
    if (ast_integer(operands.items[0], &left) && ast_integer(operands.items[1], &right) &&
        ast_integer(operation, &result))
        return (uint64_t)result == (uint64_t)left * (uint64_t)right;
    CXFile file;
    uint32_t offset = ast_offset(ast_end(operands.items[0]), &file);
    size_t size = 0;
    const char *text = file ? clang_getFileContents(ast->unit, file, &size) : NULL;
    return offset < size && text[offset + strspn(text + offset, " \t\r\n")] != '+';
#endif
}

/* In a sum the first term that measures a struct is the object, and the rest is its tail. */
static Measure measure(const Ast *ast, AstTypes *types, CXCursor expression)
{
    CXCursor core = expression_core(ast, expression);
    if (core.kind == CXCursor_UnaryExpr)
        return measure_sizeof(ast, types, core);
    Cursors operands = ast_children(ast, core);
    if (core.kind != CXCursor_BinaryOperator || operands.count != 2)
        return (Measure){0};
    bool multiplies = is_product(ast, core, operands);
    for (uint32_t i = 0; i < 2; i++) {
        Measure term = measure(ast, types, operands.items[i]);
        if (term.is_found && multiplies)
            multiply(&term, operands.items[1 - i]);
        if (term.is_found && (multiplies || (term.type && type_is_record(term.type))))
            return term;
    }
    return (Measure){0};
}

static bool is_integer(CXCursor expression)
{
    enum CXTypeKind kind = clang_getCanonicalType(clang_getCursorType(expression)).kind;
    return kind >= CXType_Char_U && kind <= CXType_Int128;
}

/* Whether the callee takes a count beside the size, as calloc and reallocarray do. */
static bool takes_count(const char *callee)
{
    size_t length = strlen(callee);
    return strcasestr(callee, "calloc") || strcasestr(callee, "array") ||
           (length > 2 && strcmp(callee + length - 2, "_n") == 0);
}

static Measure measure_arguments(const Ast *ast, AstTypes *types, const AstCall *call)
{
    unsigned count = (unsigned)clang_Cursor_getNumArguments(call->cursor);
    for (unsigned i = count; i-- > 0;) {
        Measure found = measure(ast, types, clang_Cursor_getArgument(call->cursor, i));
        if (!found.is_found)
            continue;
        bool follows = i > 0 && is_integer(clang_Cursor_getArgument(call->cursor, i - 1));
        if (takes_count(call->callee) && (follows || i + 1 < count))
            multiply(&found, clang_Cursor_getArgument(call->cursor, follows ? i - 1 : i + 1));
        return found;
    }
    return (Measure){0};
}

/* A pointer to its first member may receive a larger struct. */
static const Type *element_type(const Type *taken_for, Measure measured)
{
    if (!taken_for)
        return measured.type;
    bool is_derived = measured.type && type_is_record(measured.type) &&
                      type_holds_at(measured.type, 0, taken_for);
    return is_derived ? measured.type : taken_for;
}

const Type *pointee_of_result(const Ast *ast, AstTypes *types, const AstCall *call)
{
    const Type *taken_for = call->taken_for;
    if (!taken_for && call->kept_in)
        taken_for = call->kept_in->taken_for;
    Measure measured = measure_arguments(ast, types, call);
    const Type *element = element_type(taken_for, measured);
    if (!element || (element->kind == TYPE_INT && element->size == 1 && !element->is_bool))
        return NULL;
    if (measured.is_found && element->size == measured.size)
        return measured.count == 1 ? element : types_array(types, element, measured.count);
    bool is_sized_elsewhere = !type_is_record(element) && strcasestr(call->callee, "alloc");
    return is_sized_elsewhere ? types_array(types, element, 0) : element;
}

/* clang wraps the argument for a transparent union, as glibc's `accept` takes, in a literal. */
static CXCursor argument_core(const Ast *ast, CXCursor argument)
{
    CXCursor core = expression_core(ast, argument);
    bool is_wrapper =
        (core.kind == CXCursor_CompoundLiteralExpr || core.kind == CXCursor_InitListExpr) &&
        clang_getTypeDeclaration(clang_getCanonicalType(clang_getCursorType(core))).kind ==
            CXCursor_UnionDecl;
    Cursors children = is_wrapper ? ast_children(ast, core) : (Cursors){0};
    return children.count ? argument_core(ast, VEC_LAST(children)) : core;
}

bool argument_is_bytes(AstTypes *types, const AstCall *call, uint32_t position)
{
    if ((int)position >= clang_Cursor_getNumArguments(call->cursor))
        return false;
    const Type *type = types_from_clang(
        types, clang_getCursorType(clang_Cursor_getArgument(call->cursor, position)));
    return type->kind == TYPE_POINTER &&
           (type->target->kind == TYPE_VOID ||
            (type->target->kind == TYPE_INT && type->target->size == 1));
}

const Type *pointee_of_argument(const Ast *ast, AstTypes *types, const AstCall *call,
                                uint32_t position)
{
    if ((int)position >= clang_Cursor_getNumArguments(call->cursor))
        return NULL;
    CXCursor core = argument_core(ast, clang_Cursor_getArgument(call->cursor, position));
    const Type *type = types_from_clang(types, clang_getCursorType(core));
    if (type->kind == TYPE_ARRAY)
        return type;
    return type->kind == TYPE_POINTER ? type->target : NULL;
}

bool argument_is_widened(const Ast *ast, AstTypes *types, const AstCall *call, uint32_t position)
{
    const Type *own = pointee_of_argument(ast, types, call, position);
    if (!own || own->size == 0)
        return false;
    const Type *passed = types_from_clang(
        types, clang_getCursorType(clang_Cursor_getArgument(call->cursor, position)));
    return passed->kind == TYPE_POINTER && passed->target->size > own->size;
}

static bool has_member_at(const Type *type, int64_t offset)
{
    const Cell *cell = type_cell_at(type, offset);
    return cell && cell->offset == offset;
}

/* Within a macro all casts have one place, and only the offset tells them apart. */
const Type *pointee_of_container(const AstBody *body, Location location, int64_t offset)
{
    const Cast *innermost = NULL;
    bool is_ambiguous = false;
    VEC_EACH (cast, body->casts) {
        if (location_compare(cast->start, location) > 0 ||
            location_compare(location, cast->end) > 0 || !has_member_at(cast->target, offset))
            continue;
        int order = innermost ? location_compare(cast->start, innermost->start) : 1;
        if (order > 0) {
            innermost = cast;
            is_ambiguous = false;
        } else if (order == 0 && cast->target != innermost->target) {
            is_ambiguous = true;
        }
    }
    return innermost && !is_ambiguous ? innermost->target : NULL;
}
