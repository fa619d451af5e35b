/* Answers the checker's questions from a Program. */
#include "frontend/contract/program_scope.h"

#include <string.h>

typedef struct {
    Arena *arena;
    Program *program;
    const Function *function;
} ScopeContext;

static bool is_named(const char *name, const char *wanted)
{
    return name && strcmp(name, wanted) == 0;
}

static Meaning lookup(void *opaque, const char *name, bool file_scope)
{
    const ScopeContext *context = opaque;
    for (uint32_t i = 0; !file_scope && i < context->function->parameters.count; i++) {
        const Variable *parameter = context->function->parameters.items[i];
        if (is_named(parameter->name, name))
            return (Meaning){.kind = NAME_PARAMETER,
                             .type = parameter->type,
                             .number = i,
                             .variable = parameter};
    }
    VEC_EACH (global, context->program->globals)
        if (is_named((*global)->name, name))
            return (Meaning){.kind = NAME_GLOBAL, .type = (*global)->type, .global = *global};
    VEC_EACH (type, context->program->types)
        if ((*type)->kind == TYPE_STRUCT && is_named((*type)->name, name))
            return (Meaning){.kind = NAME_TYPE, .type = *type};
    return (Meaning){0};
}

static const Type *tagged_type(void *opaque, const char *tag, bool file_scope)
{
    (void)file_scope;
    const ScopeContext *context = opaque;
    VEC_EACH (type, context->program->types) {
        bool is_record = (*type)->kind == TYPE_STRUCT || (*type)->kind == TYPE_UNION;
        const char *space = is_record ? strchr((*type)->name, ' ') : NULL;
        if (space && is_named(space + 1, tag))
            return *type;
    }
    return NULL;
}

static const Type *scalar_type(const ScopeContext *context, Type wanted)
{
    Program *program = context->program;
    VEC_EACH (each, program->types) {
        const Type *type = *each;
        if (type->kind == wanted.kind && type->size == wanted.size && !type->is_bool &&
            type->is_signed == wanted.is_signed && type->target == wanted.target)
            return type;
    }
    Type *type = arena_copy(context->arena, &wanted, sizeof wanted);
    type->id = program->types.count;
    if (type->target)
        type->name = arena_format(context->arena, "%s%s", type->target->name,
                                  type->target->kind == TYPE_POINTER ? "*" : " *");
    else
        type->name = arena_format(context->arena, "%sint%d_t", type->is_signed ? "" : "u",
                                  8 * (int)type->size);
    VEC_PUSH(context->arena, type->cells,
             (Cell){type->target ? CELL_POINTER : CELL_INT, 0, type->size, type, "", false});
    VEC_PUSH(context->arena, program->types, type);
    return type;
}

static const Type *pointer_type(void *opaque, const Type *target)
{
    const ScopeContext *context = opaque;
    return scalar_type(
        context,
        (Type){.kind = TYPE_POINTER, .size = context->program->pointer_size, .target = target});
}

static const Type *integer_type(void *opaque, int64_t size, bool is_signed)
{
    return scalar_type(opaque, (Type){.kind = TYPE_INT, .size = size, .is_signed = is_signed});
}

AnnotationScope program_scope(Arena *arena, Program *program, const Function *function)
{
    ScopeContext *context = NEW(arena, ScopeContext);
    *context = (ScopeContext){arena, program, function};
    return (AnnotationScope){.context = context,
                             .lookup = lookup,
                             .tagged_type = tagged_type,
                             .pointer_to = pointer_type,
                             .integer_type = integer_type,
                             .void_type = program->void_pointer->target,
                             .int_size = program->int_type->size,
                             .long_size = program->long_size,
                             .is_big_endian = program->is_big_endian,
                             .is_char_unsigned = program->is_char_unsigned,
                             .result = function->result};
}
