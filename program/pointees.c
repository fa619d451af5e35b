/* One pass in the order of the values. A phi takes the type of its variable, or else of its first
 * operand that has one. */
#include "program/pointees.h"

bool type_is_character(const Type *type)
{
    return type && type->kind == TYPE_INT && type->size == 1 && !type->is_bool;
}

bool type_may_hold_pointers(const Type *type)
{
    if (type->kind == TYPE_ARRAY)
        return type_may_hold_pointers(type->target);
    VEC_EACH (member, type->members)
        if (type_may_hold_pointers(member->type))
            return true;
    return type->kind == TYPE_POINTER || type->size == 0;
}

const Instruction *address_root(const Function *function, ValueId pointer)
{
    const Instruction *value = &function->values.items[pointer];
    while (value->opcode == OP_OFFSET || value->opcode == OP_INDEX)
        value = &function->values.items[value->operands.items[0]];
    return value;
}

const Cell *pointee_cell(Pointee pointee, int64_t size, bool is_pointer)
{
    const Cell *cell = pointee.type ? type_cell_at(pointee.type, pointee.offset) : NULL;
    if (!cell || pointee.is_indexed)
        return NULL;
    if (cell->kind == CELL_BYTES)
        return is_pointer || cell->hides_links ? NULL : cell;
    bool fits = cell->offset == pointee.offset && is_pointer == (cell->kind == CELL_POINTER);
    return fits && (is_pointer || size <= cell->size) ? cell : NULL;
}

static Pointee start_of(const Type *type)
{
    while (type && type->kind == TYPE_ARRAY)
        type = type->target;
    return (Pointee){.type = type && type->kind != TYPE_VOID ? type : NULL};
}

static Pointee target_of(const Type *pointer)
{
    return start_of(pointer && pointer->kind == TYPE_POINTER ? pointer->target : NULL);
}

/* A step by whole elements leads to another of the same type. */
static Pointee moved(Pointee from, const Instruction *move)
{
    if (move->opcode == OP_OFFSET && move->type)
        return (Pointee){move->type, move->number < 0 ? 0 : move->number, false};
    if (!from.type || (from.type->size > 0 && move->number % from.type->size == 0))
        return from;
    const Cell *cell = type_cell_at(from.type, from.offset);
    if (move->opcode == OP_OFFSET)
        from.offset = move->number > -UNBOUNDED_SIZE && move->number < UNBOUNDED_SIZE
                          ? from.offset + move->number
                          : -1;
    else
        from.is_indexed |= !cell || cell->kind != CELL_BYTES;
    return from;
}

static Pointee pointee_of(const Function *function, const Instruction *value, const Pointee *known)
{
    switch (value->opcode) {
    case OP_PARAM:
        return target_of(function->parameters.items[value->number]->type);
    case OP_GLOBAL:
        return start_of(value->global->type);
    case OP_LOCAL:
    case OP_ALLOC:
        return start_of(value->type);
    case OP_OFFSET:
    case OP_INDEX:
        return moved(known[value->operands.items[0]], value);
    default:
        break;
    }
    if (value->variable && target_of(value->variable->type).type)
        return target_of(value->variable->type);
    if (value->opcode == OP_CALL)
        return value->type || !value->function ? start_of(value->type)
                                               : target_of(value->function->result);
    if (value->opcode == OP_LOAD) {
        const Cell *cell = pointee_cell(known[value->operands.items[0]], 0, true);
        return target_of(cell ? cell->type : NULL);
    }
    if (value->opcode == OP_PHI || value->opcode == OP_SELECT)
        VEC_EACH (operand, value->operands)
            if (known[*operand].type && known[*operand].offset == 0)
                return known[*operand];
    return (Pointee){0};
}

const Pointee *find_pointees(Arena *arena, const Function *function)
{
    Pointee *known = NEW_ARRAY(arena, Pointee, function->values.count);
    for (ValueId id = 0; id < function->values.count; id++)
        if (function->values.items[id].is_pointer)
            known[id] = pointee_of(function, &function->values.items[id], known);
    return known;
}
