/* Only sums, products and choices are looked into, and only a few deep. */
#include "program/size.h"

enum { MAX_DEPTH = 6 };

static int64_t capped(uint64_t size)
{
    return size < INT32_MAX ? (int64_t)size : INT32_MAX;
}

static int64_t least_within(const Function *function, ValueId size, unsigned depth)
{
    const Instruction *value = &function->values.items[size];
    if (value->opcode == OP_CONSTANT)
        return value->number > 0 ? capped((uint64_t)value->number) : 0;
    bool is_choice = value->opcode == OP_PHI || value->opcode == OP_SELECT;
    if (depth == MAX_DEPTH || (!is_choice && value->opcode != OP_OPERATOR))
        return 0;
    int64_t least = least_within(function, VEC_LAST(value->operands), depth + 1);
    for (uint32_t i = value->opcode == OP_SELECT; i + 1 < value->operands.count; i++) {
        int64_t other = least_within(function, value->operands.items[i], depth + 1);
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

int64_t least_size(const Function *function, ValueId size)
{
    return least_within(function, size, 0);
}
