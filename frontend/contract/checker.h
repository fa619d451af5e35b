/* The type checker, which turns Syntax into Exprs and expands defines on its way.
 *
 * Arguments are passed by name: each use of a parameter checks the argument's syntax afresh, among
 * the names of the place where it was written. That makes defines hygienic, and lets an argument be
 * a link, a member or a type. The first error jumps out of the clause. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_CHECKER_H
#define HEAPCHECK_FRONTEND_CONTRACT_CHECKER_H

#include "frontend/contract/annotation.h"
#include "frontend/contract/defines.h"
#include "program/expr.h"

enum { MAX_EXPANSION = 100000 }; /* operators and names in a clause, with its defines expanded */

typedef struct {
    Arena *arena;
    Diagnostics *errors;
    const Defines *defines;
    const AnnotationScope *scope;
    ClauseKind clause;
    Contract *contract; /* that is being read, or NULL */
    uint32_t size, depth;
    jmp_buf on_error;
} Checker;

/* One use of a define. */
typedef struct Expansion Expansion;

typedef struct Quantified {
    const Variable *variable;
    const struct Quantified *outer;
} Quantified;

/* Syntax with the names that it sees. */
typedef struct {
    const Syntax *syntax;
    const Expansion *expansion; /* NULL in the clause itself */
    const Quantified *quantified;
} Closure;

struct Expansion {
    Define *define;
    Closure call;
};

typedef enum { STATE_NOW, STATE_OLD, STATE_LOOP_ENTRY } ClauseState;

/* A closure at one of its uses. */
typedef struct {
    Closure at;
    ClauseState state;
    bool must_hold; /* the clause can only gain by its being true */
} Node;

/* A value, or with a `type` the lvalue `offset` bytes from the pointer `expr`. For `assigns`, that
 * may be a set of pointers. */
typedef struct {
    const Expr *expr;
    const Type *type;
    int64_t offset;
    int64_t size;            /* of an lvalue, or of the cell that holds a bit-field */
    const Member *bit_field; /* or NULL */
} Operand;

/* checker.c */

_Noreturn void fail(Checker *checker, Node node, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
_Noreturn void fail_at_operator(Checker *checker, Node node, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* For messages: the node as the user wrote it; "a set", "'int'"; "; did you mean 'x'?" or NULL. */
const char *quote(Checker *checker, Node node);
const char *describe(Checker *checker, const Expr *expr);
const char *did_you_mean(Checker *checker, const char *word, const Strings *candidates);

/* A part of the node that need not hold, and one that must if the node must. */
Node part(Node node, const Syntax *syntax);
Node positive_part(Node node, const Syntax *syntax);

/* Counts a step of the expansion against the limits; each is paired with a `leave`. */
void enter(Checker *checker, Node node);
void leave(Checker *checker);

Operand check_operand(Checker *checker, Node node);
const Expr *check_value(Checker *checker, Node node);
const Expr *check_predicate(Checker *checker, Node node);
const Expr *check_pointer(Checker *checker, Node node);
const Expr *check_set(Checker *checker, Node node);
const Expr *as_predicate(Checker *checker, Node node, const Expr *expr);

/* names.c */

/* If the node is a parameter of a define, its argument, and so on; else the node. */
Node argument_of(Node node);

/* The same for a node that names a member or a link. */
Node member_argument_of(Checker *checker, Node node);

Operand check_name(Checker *checker, Node node);
Operand check_call(Checker *checker, Node node);
Meaning look_up(Checker *checker, Node node, const char *name);

/* types.c */

const Type *pointer_to(Checker *checker, const Type *target);
const Type *int_type(Checker *checker);
const Type *check_type(Checker *checker, Node node);
const Expr *check_literal(Checker *checker, Node node);
const Expr *check_cast(Checker *checker, Node node);
const Expr *check_sizeof(Checker *checker, Node node);

/* lvalues.c */

Operand lvalue_at(const Expr *base, const Type *type);
const Expr *address_of(Checker *checker, Node node, Operand lvalue);
const Expr *value_of(Checker *checker, Node node, Operand operand);
Operand check_dereference(Checker *checker, Node node);
Operand check_member(Checker *checker, Node node);
Operand check_index(Checker *checker, Node node);

/* Follows `path`, as in `link.next` or `child[0]`, from an lvalue. */
Operand follow_path(Checker *checker, Node path, Operand from);

/* operators.c */

const Expr *check_unary(Checker *checker, Node node);
const Expr *check_binary(Checker *checker, Node node);
const Expr *check_choice(Checker *checker, Node node);

/* a == b, where `node` takes the blame. */
const Expr *check_equal(Checker *checker, Node node, const Expr *a, const Expr *b);

/* Fails unless these pointers or sets are of one type, as far as they have one. */
void check_same_pointers(Checker *checker, Node node, const Expr *a, const Expr *b);

/* integers.c */

/* `token` is an arithmetic operator or a comparison of C; a and b are integers or predicates. */
const Expr *integer_operation(Checker *checker, Node node, const char *token, const Expr *a,
                              const Expr *b);
const Expr *promote(Checker *checker, const Expr *a);
const Type *common_type(Checker *checker, const Expr *a, const Expr *b);

/* exact.c */

const Type *exact_type(Checker *checker);

/* An integer as a mathematical one. Its own `+`, `-`, `*`, `/` and `%` are exact too. */
const Expr *check_exact(Checker *checker, Node node);

/* Of two mathematical integers. */
const Expr *exact_arithmetic(Checker *checker, Node node, Operator operation, const Expr *a,
                             const Expr *b);

/* builtins.c */

/* NULL if the node calls no builtin. */
const Expr *check_builtin(Checker *checker, Node node);
uint64_t builtin_value_arguments(const char *name);
void list_builtins(Arena *arena, Strings *names);
const Expr *check_set_literal(Checker *checker, Node node);
const Expr *check_quantifier(Checker *checker, Node node);

/* slots.c */

/* A pointer, or a set of them that has a type. */
const Expr *check_pointers(Checker *checker, Node node);
/* `S->f`, of the lvalue that `check_member` gives. */
const Expr *slots_of_field(Checker *checker, Operand field);
/* A set as the union of its slots, or of its members one by one. Each part is a SINGLETON. */
const Expr *as_slots(Checker *checker, const Expr *set);
const Expr *check_owns(Checker *checker, Node call);

/* arrays.c */

bool is_range(Node node);
const Expr *check_range(Checker *checker, Node node);
/* `array + index`, or `array - index` if that is the node's operator. With a range it is a set. */
const Expr *check_elements(Checker *checker, Node node, const Expr *array, Node index);
/* `i \in (lo .. hi)` */
const Expr *check_within_range(Checker *checker, Node node);
/* \valid of a set that `expr_elements` has made. */
const Expr *elements_are_valid(Checker *checker, const Expr *elements);
/* EXPR_STRING or EXPR_STRLEN. */
const Expr *check_string(Checker *checker, Node call, ExprKind kind);
/* `lists` and `trees`, with the kind of one such structure. */
const Expr *check_shapes_of_slots(Checker *checker, Node call, ExprKind kind, bool one_field);

/* shapes.c */

/* The first `nodes` arguments of the call are pointers, and the others links. */
const Expr *check_shape(Checker *checker, Node call, ExprKind kind, uint32_t nodes, bool one_field);

/* The same for one root, which stands for the call's first argument. */
const Expr *check_shape_at(Checker *checker, Node call, ExprKind kind, const Expr *root,
                           bool one_field);

#endif
