/* Turns values back into the C that computed them, as far as names and types tell. */
#include <string.h>

#include "concrete/story/names.h"

static const Instruction *operand_of(const Function *function, const Instruction *instruction)
{
    return &function->values.items[instruction->operands.items[0]];
}

static const Variable *variable_of(const Function *function, const Instruction *value)
{
    if (value->opcode == OP_PARAM)
        return function->parameters.items[value->number];
    return value->opcode == OP_CONSTANT ? NULL : value->variable;
}

static const Cell *cell_behind(const Function *function, ValueId address);

/* Strips member offsets from an address, and tells what the pointer under them points to. */
static const Instruction *strip_offsets(const Function *function, ValueId address, int64_t *offset,
                                        const Type **type)
{
    const Instruction *base = &function->values.items[address];
    while (base->opcode == OP_OFFSET && base->number >= 0 && !base->variable) {
        *offset += base->number;
        *type = base->type;
        base = operand_of(function, base);
    }
    const Variable *variable = variable_of(function, base);
    if (base->opcode == OP_GLOBAL || makes_local(base))
        *type = base->global ? base->global->type : base->type;
    else if (!*type && variable && variable->type->kind == TYPE_POINTER)
        *type = variable->type->target;
    const Cell *source =
        !*type && base->opcode == OP_LOAD ? cell_behind(function, base->operands.items[0]) : NULL;
    if (source && source->kind == CELL_POINTER)
        *type = source->type->target;
    return base;
}

static const Cell *cell_behind(const Function *function, ValueId address)
{
    int64_t offset = 0;
    const Type *type = NULL;
    strip_offsets(function, address, &offset, &type);
    return type ? type_cell_at(type, offset) : NULL;
}

static ValueId id_of(const Function *function, const Instruction *value)
{
    return (ValueId)(value - function->values.items);
}

const char *source_place(Arena *arena, const Function *function, ValueId address)
{
    int64_t offset = 0;
    const Type *type = NULL;
    const Instruction *base = strip_offsets(function, address, &offset, &type);
    const Cell *cell = type ? type_cell_at(type, offset) : NULL;
    if (!cell)
        return NULL;
    if (base->opcode == OP_GLOBAL || makes_local(base)) {
        const char *name = base->global ? base->global->name : base->text;
        const char *dot = *cell->path && *cell->path != '[' ? "." : "";
        return name ? arena_format(arena, "%s%s%s", name, dot, cell->path) : NULL;
    }
    const char *pointer = source_text(arena, function, id_of(function, base));
    if (!pointer)
        return NULL;
    if (!*cell->path)
        return arena_format(arena, "*%s", pointer);
    return arena_format(arena, strchr("*&", *pointer) ? "(%s)->%s" : "%s->%s", pointer, cell->path);
}

const char *source_base(Arena *arena, const Function *function, ValueId address)
{
    int64_t offset = 0;
    const Type *type = NULL;
    return source_text(arena, function,
                       id_of(function, strip_offsets(function, address, &offset, &type)));
}

const char *source_text(Arena *arena, const Function *function, ValueId id)
{
    const Instruction *value = &function->values.items[id];
    const Variable *variable = variable_of(function, value);
    if (variable)
        return variable->name;
    if (value->opcode == OP_LOAD)
        return source_place(arena, function, value->operands.items[0]);
    if (value->opcode == OP_CALL && value->function)
        return arena_format(arena, "%s(...)", value->function->name);
    const char *name = makes_local(value)           ? value->text
                       : value->opcode == OP_GLOBAL ? value->global->name
                                                    : NULL;
    return name ? arena_format(arena, "&%s", name) : NULL;
}
