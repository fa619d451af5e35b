/* The operators on scalars, which code and contracts share. Integers wrap. */
#ifndef HEAPCHECK_PROGRAM_OPERATOR_H
#define HEAPCHECK_PROGRAM_OPERATOR_H

typedef enum {
    /* two operands of one width, and a result of that width */
    OPERATOR_ADD,
    OPERATOR_SUB,
    OPERATOR_MUL,
    OPERATOR_UDIV,
    OPERATOR_SDIV,
    OPERATOR_UREM,
    OPERATOR_SREM,
    OPERATOR_AND,
    OPERATOR_OR,
    OPERATOR_XOR,
    OPERATOR_SHL,
    OPERATOR_LSHR,
    OPERATOR_ASHR,
    /* two integers of one width or two pointers, and a result of one bit; > is a swapped < */
    OPERATOR_EQ,
    OPERATOR_NE,
    OPERATOR_ULT,
    OPERATOR_ULE,
    OPERATOR_SLT,
    OPERATOR_SLE,
    /* one operand, and a result of another width */
    OPERATOR_ZEXT,
    OPERATOR_SEXT,
    OPERATOR_TRUNC,
} Operator;

#endif
