/* Types are made in two steps, because they refer to each other in cycles: first a shell with a
 * name and a size, which is all that a pointer needs, and then members and cells. */
#include "frontend/ast/types.h"

#include <inttypes.h>
#include <string.h>

#include "frontend/ast/bit_fields.h"
#include "frontend/ast/cells.h"
#include "frontend/ast/plain_bit_fields.h"

/* Structs that each hold the one before twice would otherwise fill any memory. */
enum { MAX_PARTS = 1000000, MAX_SPELT_OUT_TYPES = 200 };

typedef struct {
    Type *type;
    int64_t parts; /* its members at all depths, once it is complete */
    CXType record; /* of a struct or union from libclang */
    bool is_complete;
} TypeEntry;

struct AstTypes {
    Ast *ast;
    Program *program;
    Map known;              /* from a Key to an id */
    VEC(TypeEntry) entries; /* by id */
    uint32_t completed;     /* all entries before this one are complete */
    bool has_refused;
};

typedef struct {
    int64_t kind, first, second;
} Key;

bool type_is_record(const Type *type)
{
    return type->kind == TYPE_STRUCT || type->kind == TYPE_UNION;
}

bool type_is_scalar(const Type *type)
{
    return type->kind == TYPE_POINTER ||
           ((type->kind == TYPE_INT || type->kind == TYPE_FLOAT) && type->size <= 8);
}

static const Type *find(const AstTypes *types, Key key)
{
    uint32_t id = map_get(&types->known, &key, sizeof key);
    return id < types->entries.count ? types->entries.items[id].type : NULL;
}

static const Type *add(AstTypes *types, Key key, Type fields)
{
    fields.kind = (TypeKind)key.kind;
    fields.id = types->entries.count;
    Type *type = arena_copy(types->ast->arena, &fields, sizeof fields);
    VEC_PUSH(types->ast->arena, types->program->types, type);
    VEC_PUSH(types->ast->scratch, types->entries, (TypeEntry){.type = type});
    map_put(types->ast->scratch, &types->known, &key, sizeof key, type->id);
    return type;
}

static const Type *find_or_add(AstTypes *types, Key key, Type fields)
{
    const Type *type = find(types, key);
    return type ? type : add(types, key, fields);
}

static const Type *void_shell(AstTypes *types)
{
    return find_or_add(types, (Key){.kind = TYPE_VOID}, (Type){.name = "void"});
}

static const char *integer_name(const AstTypes *types, int64_t size, bool is_signed)
{
    switch (size) {
    case 1:
        return is_signed ? "char" : "unsigned char";
    case 2:
        if (types->program->pointer_size < 4)
            return is_signed ? "int" : "unsigned int";
        return is_signed ? "short" : "unsigned short";
    case 4:
        if (types->program->pointer_size < 4)
            return is_signed ? "long" : "unsigned long";
        return is_signed ? "int" : "unsigned int";
    case 8:
        if (types->program->long_size == 8)
            return is_signed ? "long" : "unsigned long";
        return is_signed ? "long long" : "unsigned long long";
    default:
        return is_signed ? "__int128" : "unsigned __int128";
    }
}

static const Type *integer_shell(AstTypes *types, int64_t size, bool is_signed)
{
    return find_or_add(
        types, (Key){TYPE_INT, size, is_signed},
        (Type){.name = integer_name(types, size, is_signed), .size = size, .is_signed = is_signed});
}

/* Where a declarator would stand in the name of a type: in "int (*)[3]" after the star. */
static int declarator_place(const char *name)
{
    size_t place = strcspn(name, "([");
    while (name[place] == '(' && name[place + 1] == '*')
        place += 1 + strspn(name + place + 1, "*");
    return (int)place;
}

static const char *derived_name(Arena *arena, const Type *from, const char *declarator)
{
    int place = declarator_place(from->name);
    bool is_tight = declarator[0] == '[' || place == 0 || strchr("* ", from->name[place - 1]);
    return arena_format(arena, "%.*s%s%s%s", place, from->name, is_tight ? "" : " ", declarator,
                        from->name + place);
}

static const Type *pointer_shell(AstTypes *types, const Type *target)
{
    Key key = {TYPE_POINTER, target->id, 0};
    const Type *type = find(types, key);
    if (type)
        return type;
    bool binds_tighter = target->kind == TYPE_ARRAY || target->kind == TYPE_FUNCTION;
    return add(types, key,
               (Type){.name = derived_name(types->ast->arena, target, binds_tighter ? "(*)" : "*"),
                      .size = types->program->pointer_size,
                      .target = target});
}

static const Type *array_shell(AstTypes *types, const Type *element, int64_t length)
{
    if (element->size > 0 && length >= UNBOUNDED_SIZE / element->size)
        length = 0;
    Key key = {TYPE_ARRAY, element->id, length};
    const Type *type = find(types, key);
    if (type)
        return type;
    const char *bound = length ? arena_format(types->ast->scratch, "[%" PRId64 "]", length) : "[]";
    return add(types, key,
               (Type){.name = derived_name(types->ast->arena, element, bound),
                      .size = element->size * length,
                      .target = element,
                      .length = length});
}

static int64_t size_of(CXType type)
{
    long long size = clang_Type_getSizeOf(type);
    return size > 0 ? size : 0;
}

static const char *spelling_of(const AstTypes *types, CXType type)
{
    return ast_string(types->ast->arena, clang_getTypeSpelling(type));
}

/* libclang names a struct with neither tag nor typedef by its place, in brackets. */
static const Type *record_shell(AstTypes *types, CXType qualified)
{
    CXCursor declaration = clang_getTypeDeclaration(qualified);
    CXType record = clang_getCanonicalType(clang_getCursorType(declaration));
    bool is_union = clang_getCursorKind(declaration) == CXCursor_UnionDecl;
    Key key = {is_union ? TYPE_UNION : TYPE_STRUCT, (intptr_t)record.data[0], 0};
    const Type *type = find(types, key);
    if (type)
        return type;
    const char *name = spelling_of(types, record);
    if (strchr(name, '('))
        name = is_union ? "union {...}" : "struct {...}";
    type = add(types, key, (Type){.name = name, .size = size_of(record)});
    types->entries.items[type->id].record = record;
    return type;
}

static const Type *shell(AstTypes *types, CXType type);

/* Counts the types that are spelt out in the name of this one against `*fuel`. */
static bool has_short_name(CXType type, int *fuel)
{
    if (--*fuel < 0)
        return false;
    if (type.kind == CXType_Pointer)
        return has_short_name(clang_getPointeeType(type), fuel);
    if (clang_getArrayElementType(type).kind != CXType_Invalid)
        return has_short_name(clang_getArrayElementType(type), fuel);
    for (int i = 0; i < clang_getNumArgTypes(type); i++)
        if (!has_short_name(clang_getArgType(type, (unsigned)i), fuel))
            return false;
    return clang_getNumArgTypes(type) < 0 || has_short_name(clang_getResultType(type), fuel);
}

static const Type *function_shell(AstTypes *types, CXType function)
{
    Key key = {TYPE_FUNCTION, (intptr_t)function.data[0], 0};
    const Type *type = find(types, key);
    if (type)
        return type;
    const Type *result = shell(types, clang_getResultType(function));
    int fuel = MAX_SPELT_OUT_TYPES;
    const char *name = has_short_name(function, &fuel)
                           ? spelling_of(types, function)
                           : derived_name(types->ast->arena, result, "(...)");
    return add(types, key, (Type){.name = name, .target = result});
}

static const Type *float_shell(AstTypes *types, CXType type)
{
    Key key = {TYPE_FLOAT, size_of(type), 0};
    const char *name = key.first == 4 ? "float" : key.first == 8 ? "double" : "long double";
    return find_or_add(types, key,
                       (Type){.name = key.first < 4 ? "_Float16" : name, .size = key.first});
}

static const Type *shell(AstTypes *types, CXType type)
{
    type = clang_getCanonicalType(type);
    if (type.kind >= CXType_Char_U && type.kind <= CXType_Int128)
        return integer_shell(types, size_of(type), type.kind >= CXType_Char_S);
    switch (type.kind) {
    case CXType_Void:
        return void_shell(types);
    case CXType_Bool:
        return find_or_add(types, (Key){TYPE_INT, 0, 0},
                           (Type){.name = "_Bool", .size = 1, .is_bool = true});
    case CXType_Enum: {
        CXType integer = clang_getEnumDeclIntegerType(clang_getTypeDeclaration(type));
        return integer.kind == CXType_Invalid ? types->program->int_type : shell(types, integer);
    }
    case CXType_Half:
    case CXType_Float16:
    case CXType_Float:
    case CXType_Double:
    case CXType_LongDouble:
    case CXType_Float128:
        return float_shell(types, type);
    case CXType_Pointer:
        return pointer_shell(types, shell(types, clang_getPointeeType(type)));
    case CXType_Record:
        return record_shell(types, type);
    case CXType_Atomic:
        return shell(types, clang_Type_getValueType(type));
    case CXType_ConstantArray:
        return array_shell(types, shell(types, clang_getElementType(type)),
                           clang_getArraySize(type));
    case CXType_IncompleteArray:
    case CXType_VariableArray:
        return array_shell(types, shell(types, clang_getArrayElementType(type)), 0);
    case CXType_FunctionProto:
    case CXType_FunctionNoProto:
        return function_shell(types, type);
    default: /* complex numbers, vectors, _BitInt: plain data */
        return array_shell(types, types->program->bytes, size_of(type));
    }
}

static void complete(AstTypes *types, const Type *type);

typedef struct {
    AstTypes *types;
    Fields fields;
    Cursors cursors; /* in step with them */
} FieldList;

static enum CXVisitorResult add_field(CXCursor cursor, CXClientData data)
{
    FieldList *list = data;
    const char *name = ast_string(list->types->ast->arena, clang_getCursorSpelling(cursor));
    bool is_bit_field = clang_Cursor_isBitField(cursor);
    Field field = {.name = *name && !strchr(name, '(') ? name : NULL,
                   .type = shell(list->types, clang_getCursorType(cursor)),
                   .is_bit_field = is_bit_field,
                   .width = is_bit_field ? clang_getFieldDeclBitWidth(cursor) : 0};
    const Ast *ast = list->types->ast;
    if (is_bit_field && has_unsigned_bit_fields(ast) &&
        bit_field_sign(ast, cursor) == BIT_FIELD_PLAIN)
        field.type = integer_shell(list->types, field.type->size, false);
    VEC_PUSH(ast->scratch, list->fields, field);
    VEC_PUSH(ast->scratch, list->cursors, cursor);
    return CXVisit_Continue;
}

static int64_t *parts_of(const AstTypes *types, const Type *type)
{
    return &types->entries.items[type->id].parts;
}

/* The outer structs are too large for the same reason, so only the first is reported. */
static bool has_room_for(AstTypes *types, const Type *type, CXType record, Fields fields)
{
    int64_t parts = 0, cells = 0;
    VEC_EACH (field, fields) {
        complete(types, field->type);
        parts += 1 + *parts_of(types, field->type);
        cells += field->type->cells.count;
    }
    bool has_room = parts <= MAX_PARTS && cells <= MAX_PARTS;
    *parts_of(types, type) = has_room ? parts : MAX_PARTS;
    if (!has_room && !types->has_refused)
        diagnose(
            types->ast->arena, types->ast->errors,
            ast_location(types->ast, clang_getCursorLocation(clang_getTypeDeclaration(record))),
            "'%s' has over %d members, counting those of the structs in it; that is more than "
            "heapcheck can follow",
            type->name, MAX_PARTS);
    types->has_refused |= !has_room;
    return has_room;
}

bool types_are_refused(const AstTypes *types)
{
    return types->has_refused;
}

/* For each offset libclang walks all the parts, so those are counted first. */
static void complete_record(AstTypes *types, Type *type, CXType record)
{
    Arena *arena = types->ast->arena;
    FieldList list = {.types = types};
    if (type->size > 0)
        clang_Type_visitFields(record, add_field, &list);
    if (!has_room_for(types, type, record, list.fields))
        list.fields.count = 0;
    for (uint32_t i = 0; i < list.fields.count; i++)
        list.fields.items[i].bit = clang_Cursor_getOffsetOfField(list.cursors.items[i]);
    Storages storages = {0};
    if (type->kind == TYPE_STRUCT)
        storages = bit_field_storages(types->ast->scratch, list.fields, type->size,
                                      types->program->pointer_size);
    VEC_EACH (field, list.fields)
        if (field->name || !field->is_bit_field)
            VEC_PUSH(arena, type->members, member_of_field(field, storages));
    /* The lists inside a pthread_mutex_t are the library's business. */
    CXSourceLocation place = clang_getCursorLocation(clang_getTypeDeclaration(record));
    cells_lay_out(arena, type, clang_Location_isInSystemHeader(place));
    VEC_EACH (storage, storages)
        cells_add_storage(arena, type, storage->offset, integer_shell(types, storage->size, false));
}

static void complete(AstTypes *types, const Type *type)
{
    TypeEntry entry = types->entries.items[type->id];
    if (entry.is_complete)
        return;
    types->entries.items[type->id].is_complete = true;
    if (type->kind == TYPE_ARRAY)
        complete(types, type->target);
    if (entry.record.kind == CXType_Record)
        complete_record(types, entry.type, entry.record);
    else
        cells_lay_out(types->ast->arena, entry.type, false);
    if (type->kind == TYPE_ARRAY)
        *parts_of(types, type) = 1 + *parts_of(types, type->target);
}

static const Type *completed(AstTypes *types, const Type *type)
{
    for (; types->completed < types->entries.count; types->completed++)
        complete(types, types->entries.items[types->completed].type);
    return type;
}

const Type *types_from_clang(AstTypes *types, CXType type)
{
    return completed(types, shell(types, type));
}

const Type *types_of_parameter(AstTypes *types, CXType type)
{
    const Type *declared = types_from_clang(types, type);
    if (clang_getArrayElementType(clang_getCanonicalType(type)).kind != CXType_Invalid)
        return types_pointer(types, declared->target);
    return declared->kind == TYPE_FUNCTION ? types_pointer(types, declared) : declared;
}

const Type *types_void(AstTypes *types)
{
    return completed(types, void_shell(types));
}

const Type *types_integer(AstTypes *types, int64_t size, bool is_signed)
{
    return completed(types, integer_shell(types, size, is_signed));
}

const Type *types_pointer(AstTypes *types, const Type *target)
{
    return completed(types, pointer_shell(types, target));
}

const Type *types_array(AstTypes *types, const Type *element, int64_t length)
{
    return completed(types, array_shell(types, element, length));
}

const Type *types_temporary(AstTypes *types, Member *members, uint32_t count, int64_t size)
{
    Key key = {TYPE_STRUCT, 0, types->entries.count};
    Type fields = {.name = "struct {...}", .size = size, .members = {members, count, count}};
    return completed(types, add(types, key, fields));
}

/* libclang tells these traits only by predefined macros. __STDC_HOSTED__ comes after the target's,
 * and before the user's. */
static enum CXChildVisitResult read_target_macro(CXCursor cursor, CXCursor parent,
                                                 CXClientData data)
{
    (void)parent;
    AstTypes *types = data;
    const char *name = ast_name(types->ast, cursor);
    types->program->is_big_endian |= strcmp(name, "__BIG_ENDIAN__") == 0;
    types->program->is_char_unsigned |= strcmp(name, "__CHAR_UNSIGNED__") == 0;
    if (strcmp(name, "_WIN64") == 0)
        types->program->long_size = 4;
    return strcmp(name, "__STDC_HOSTED__") == 0 ? CXChildVisit_Break : CXChildVisit_Continue;
}

AstTypes *types_new(Ast *ast, Program *program)
{
    AstTypes *types = NEW(ast->scratch, AstTypes);
    *types = (AstTypes){.ast = ast, .program = program};
    CXTargetInfo target = clang_getTranslationUnitTargetInfo(ast->unit);
    program->pointer_size = clang_TargetInfo_getPointerWidth(target) / 8;
    clang_TargetInfo_dispose(target);
    program->long_size = program->pointer_size == 8 ? 8 : 4;
    clang_visitChildren(clang_getTranslationUnitCursor(ast->unit), read_target_macro, types);
    program->bytes = types_integer(types, 1, true);
    program->int_type = types_integer(types, program->pointer_size < 4 ? 2 : 4, true);
    program->void_pointer = types_pointer(types, types_void(types));
    return types;
}
