/* Sizes are judged by their form, before any formula is made. */
#include "abstraction/flow/allocation.h"

#include "abstraction/flow/mentions.h"

enum { MAX_DEPTH = 6 };

static int64_t capped(uint64_t size)
{
    return size < INT32_MAX ? (int64_t)size : INT32_MAX;
}

/* The least that a size can be, if its unknown terms are not negative. Overflow is not checked. */
static int64_t least_size(const Function *function, ValueId size, unsigned depth)
{
    const Instruction *value = &function->values.items[size];
    if (value->opcode == OP_CONSTANT)
        return value->number > 0 ? capped((uint64_t)value->number) : 0;
    bool is_choice = value->opcode == OP_PHI || value->opcode == OP_SELECT;
    if (depth == MAX_DEPTH || (!is_choice && value->opcode != OP_OPERATOR))
        return 0;
    int64_t least = least_size(function, VEC_LAST(value->operands), depth + 1);
    for (uint32_t i = value->opcode == OP_SELECT; i + 1 < value->operands.count; i++) {
        int64_t other = least_size(function, value->operands.items[i], depth + 1);
        if (is_choice)
            least = other < least ? other : least;
        else
            least =
                capped((uint64_t)(value->operator== OPERATOR_MUL ? least * other : least + other));
    }
    Operator operation = value->operator;
    bool is_known = is_choice || operation == OPERATOR_ADD || operation == OPERATOR_MUL ||
                    operation == OPERATOR_ZEXT || operation == OPERATOR_SEXT;
    return is_known ? least : 0;
}

bool size_suffices(const Function *function, ValueId size, const Type *type)
{
    const Cell *last = type->cells.count > 0 ? &VEC_LAST(type->cells) : NULL;
    const Instruction *value = &function->values.items[size];
    bool is_cut_to_fit = value->opcode == OP_OPERATOR && value->operator== OPERATOR_ADD;
    bool spares_array =
        last && last->kind == CELL_BYTES &&
        (is_cut_to_fit || last->size >= UNBOUNDED_SIZE || type->kind != TYPE_STRUCT);
    return least_size(function, size, 0) >= (spares_array ? last->offset : type->size);
}

bool calls_allocator(const Instruction *call)
{
    const Type *result = call->function->result;
    if (call->type && result->kind == TYPE_POINTER && result->target->kind == TYPE_VOID)
        VEC_EACH (clause, call->function->contract->ensures)
            if (expr_has(clause->predicate, KIND(EXPR_FRESH)))
                return true;
    return false;
}

/* Of several integers, only one that equals the type's size is taken to be the size. */
const Type *call_allocates(const Function *function, const Instruction *call)
{
    uint32_t integers = 0;
    bool suffices = false;
    if (!calls_allocator(call))
        return NULL;
    VEC_EACH (operand, call->operands) {
        const Instruction *argument = &function->values.items[*operand];
        if (argument->opcode == OP_CONSTANT && argument->number == call->type->size)
            return call->type;
        if (!argument->is_pointer) {
            integers++;
            suffices = size_suffices(function, *operand, call->type);
        }
    }
    return integers == 1 && suffices && call->type->kind == TYPE_STRUCT ? call->type : NULL;
}
