/* Sizes are judged by their form, before any formula is made. */
#include "abstraction/analysis/allocation.h"

#include "abstraction/analysis/mentions.h"
#include "program/size.h"

bool size_suffices(const Function *function, ValueId size, const Type *type)
{
    const Cell *last = type->cells.count > 0 ? &VEC_LAST(type->cells) : NULL;
    const Instruction *value = &function->values.items[size];
    bool is_cut_to_fit = value->opcode == OP_OPERATOR && value->operator== OPERATOR_ADD;
    bool spares_array =
        last && last->kind == CELL_BYTES &&
        (is_cut_to_fit || last->size >= UNBOUNDED_SIZE || type->kind != TYPE_STRUCT);
    return least_size(function, size) >= (spares_array ? last->offset : type->size);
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
