/* The next element of an array lies behind a struct too. So what tells a header is that the address
 * behind it is used as plain data. Only declared types are looked at. */
#include "program/tails.h"

/* Through so many loads or phis. */
enum { MAX_DEPTH = 4 };

static const Type *declared_pointee(const Function *function, ValueId id, unsigned depth);

static const Type *pointee_in_cell(const Function *function, ValueId address, unsigned depth)
{
    const Instruction *move = &function->values.items[address];
    bool is_member = move->opcode == OP_OFFSET && move->type && move->number >= 0;
    const Type *holder = is_member ? move->type : declared_pointee(function, address, depth);
    const Cell *cell = holder ? type_cell_at(holder, is_member ? move->number : 0) : NULL;
    return cell && cell->kind == CELL_POINTER ? cell->type->target : NULL;
}

/* Or NULL. */
static const Type *declared_pointee(const Function *function, ValueId id, unsigned depth)
{
    const Instruction *value = &function->values.items[id];
    bool has_type = value->opcode == OP_ALLOC || value->opcode == OP_LOCAL ||
                    value->opcode == OP_CALL || (value->opcode == OP_OFFSET && value->number < 0);
    if (has_type && value->type)
        return value->type;
    if (value->opcode == OP_GLOBAL)
        return value->global->type;
    if (value->opcode == OP_PARAM && value->number < function->parameters.count)
        return function->parameters.items[value->number]->type->target;
    if (value->variable && value->variable->type->kind == TYPE_POINTER)
        return value->variable->type->target;
    if (value->opcode == OP_LOAD && depth < MAX_DEPTH)
        return pointee_in_cell(function, value->operands.items[0], depth + 1);
    return value->opcode == OP_CALL && value->function ? value->function->result->target : NULL;
}

static bool is_plain(const Type *pointee)
{
    return pointee && (pointee->kind == TYPE_VOID || type_is_number(pointee));
}

static bool counts_elements(const Function *function, ValueId id, const Type *element)
{
    const Instruction *count = &function->values.items[id];
    if (count->opcode == OP_OPERATOR && count->operator== OPERATOR_MUL)
        return counts_elements(function, count->operands.items[0], element) ||
               counts_elements(function, count->operands.items[1], element);
    return count->opcode == OP_CONSTANT && count->number % element->size == 0;
}

static bool is_used_as_data(const Function *function, ValueId id, const Type *header,
                            unsigned depth);

static bool uses_as_data(const Function *function, const Instruction *user, uint32_t position,
                         const Type *header, unsigned depth)
{
    const ValueId *operands = user->operands.items;
    switch (user->opcode) {
    case OP_TOUCH:
        return position == 0;
    case OP_INDEX:
        return user->number != header->size;
    case OP_LOAD:
        return user->width == 8;
    case OP_STORE:
        return position == 0 ? function->values.items[operands[1]].width == 8
                             : is_plain(pointee_in_cell(function, operands[0], 0));
    case OP_COPY:
    case OP_FILL:
        return !counts_elements(function, operands[2], header);
    case OP_RETURN:
        return is_plain(function->result->target);
    case OP_CALL:
        return user->function && position < user->function->parameters.count &&
               type_is_number(user->function->parameters.items[position]->type->target);
    case OP_PHI:
    case OP_SELECT:
        return depth < MAX_DEPTH &&
               is_used_as_data(function, (ValueId)(user - function->values.items), header,
                               depth + 1);
    default:
        return false;
    }
}

static bool is_used_as_data(const Function *function, ValueId id, const Type *header,
                            unsigned depth)
{
    const Variable *variable = function->values.items[id].variable;
    if (variable && variable->type->kind == TYPE_POINTER)
        return is_plain(variable->type->target);
    VEC_EACH (user, function->values)
        for (uint32_t i = 0; i < user->operands.count; i++)
            if (user->operands.items[i] == id && uses_as_data(function, user, i, header, depth))
                return true;
    return false;
}

static bool is_struct(const Type *type)
{
    return type && type->kind == TYPE_STRUCT && type->size > 0 && type->cells.count > 0;
}

/* Of a move back from plain data, as in `(struct header *)data - 1`. */
static const Type *header_before(const Function *function, ValueId id)
{
    const Type *type = declared_pointee(function, id, 0);
    VEC_EACH (user, function->values)
        if (!is_struct(type) && user->opcode == OP_OFFSET && user->operands.items[0] == id &&
            user->number > 0)
            type = user->type;
    return is_struct(type) && function->values.items[id].number == -type->size ? type : NULL;
}

/* The struct that the move shows to be a header, or NULL. */
static const Type *header_of(const Function *function, ValueId id)
{
    const Instruction *move = &function->values.items[id];
    const Instruction *start = &function->values.items[move->operands.items[0]];
    const Type *from = declared_pointee(function, move->operands.items[0], 0);
    if (move->opcode == OP_OFFSET && move->number < 0)
        return is_plain(from) ? header_before(function, id) : NULL;
    if (!is_struct(from))
        return NULL;
    bool is_header =
        move->opcode == OP_INDEX
            ? move->number == 1 && start->opcode == OP_ALLOC &&
                  function->values.items[start->operands.items[0]].opcode != OP_CONSTANT
            : move->number >= from->size && move->array_size == 0 &&
                  is_used_as_data(function, id, from, 0);
    return is_header ? from : NULL;
}

void program_add_tails(Arena *arena, const Program *program)
{
    VEC_EACH (each, program->functions) {
        for (ValueId id = 0; id < (*each)->values.count; id++) {
            Instruction *move = &(*each)->values.items[id];
            bool is_move = move->opcode == OP_OFFSET || move->opcode == OP_INDEX;
            Type *header = is_move ? (Type *)header_of(*each, id) : NULL;
            if (header && move->number < 0)
                move->type = header;
            if (header && VEC_LAST(header->cells).size < UNBOUNDED_SIZE)
                VEC_PUSH(
                    arena, header->cells,
                    (Cell){CELL_BYTES, header->size, UNBOUNDED_SIZE, program->bytes, "", false});
        }
    }
}
