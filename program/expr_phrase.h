/* What the parts of the printer share. An Expr has lost C's sugar, so the printer tracks the C type
 * that its text would be given, and adds a cast wherever that would change the meaning. */
#ifndef HEAPCHECK_PROGRAM_EXPR_PHRASE_H
#define HEAPCHECK_PROGRAM_EXPR_PHRASE_H

#include "program/expr.h"

/* How tightly a phrase holds together. */
typedef enum {
    LEVEL_CHOICE,
    LEVEL_QUANTIFIER, /* it ends in one, which takes in whatever follows */
    LEVEL_IFF,
    LEVEL_IMPLIES,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_BIT_OR,
    LEVEL_BIT_XOR,
    LEVEL_BIT_AND,
    LEVEL_EQUALITY,
    LEVEL_RELATION,
    LEVEL_SHIFT,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_PREFIX,
    LEVEL_POSTFIX,
} Level;

typedef struct {
    const char *text;
    Level level;
    const Type *target; /* of a pointer; NULL if it is a void * */
    int64_t size;       /* of an integer, with its sign */
    bool is_signed;
} Phrase;

typedef struct {
    Arena *arena;
    const Function *function;
    bool in_body;
    ExprKind state;              /* OLD, LOOP_ENTRY or HERE */
    Strings taken;               /* names that a quantified variable must avoid */
    VEC(const Variable *) bound; /* their names are the last of `taken` */
    bool failed;
} Printer;

/* expr_print.c */
Phrase phrase_of(Printer *printer, const Expr *expr);
Phrase phrase_typed(const char *text, Level level, const Type *type);
const char *phrase_within(Printer *printer, Phrase phrase, Level level);
Phrase phrase_infix(Printer *printer, Phrase a, const char *token, Phrase b, Level level);
const char *phrase_name(Printer *printer, const char *name);

/* expr_print_pointer.c. `target` is what the pointer should point to, or NULL for anything. */
Phrase phrase_pointer(Printer *printer, const Expr *expr, const Type *target);
Phrase phrase_address(Printer *printer, const Expr *expr, const Type *hint);
Phrase phrase_load(Printer *printer, const Expr *expr);
void phrase_pointer_pair(Printer *printer, const Expr *a, const Expr *b, Phrase pair[2]);
const char *link_field_name(Arena *arena, const Type *node, int64_t offset);

/* expr_print_operator.c */
Phrase phrase_integer(Printer *printer, const Expr *expr, bool is_signed);
Phrase phrase_operator(Printer *printer, const Expr *expr);

#endif
