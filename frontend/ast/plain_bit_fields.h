/* Under gcc's -funsigned-bitfields a bit-field is unsigned unless it, or a typedef of its type, is
 * declared with the word `signed`. clang ignores the flag. */
#ifndef HEAPCHECK_FRONTEND_AST_PLAIN_BIT_FIELDS_H
#define HEAPCHECK_FRONTEND_AST_PLAIN_BIT_FIELDS_H

#include "frontend/ast/ast.h"

typedef enum {
    BIT_FIELD_UNSIGNED, /* to clang too; or it is no bit-field */
    BIT_FIELD_SIGNED,
    BIT_FIELD_PLAIN,  /* signed to clang, and unsigned to the build */
    BIT_FIELD_HIDDEN, /* one of the last two: a macro or the like hides which */
} BitFieldSign;

bool has_unsigned_bit_fields(const Ast *ast);

/* Of a member's declaration, if the flag is in force. */
BitFieldSign bit_field_sign(const Ast *ast, CXCursor field);

#endif
