/* What the source says about a function's body that its IR does not: which names are in scope
 * where, its loops and statements, and the types that its untyped pointers are taken for.
 * Locations here are those of the debug information, by which the IR is matched. */
#ifndef HEAPCHECK_FRONTEND_AST_BODY_H
#define HEAPCHECK_FRONTEND_AST_BODY_H

#include "frontend/ast/types.h"
#include "frontend/contract/annotation.h"

typedef struct {
    Location start, end;
} SourceExtent;

/* A block as C counts them: also a loop, `if` or `switch`, and the statement that it governs. */
typedef struct {
    SourceExtent extent; /* none for the function's outermost */
    bool is_in_macro;    /* so that what surrounds it may have the same place */
    bool has_no_scope;   /* of its own in the debug information */
} SourceBlock;

/* A name that a function declares. A scope is its latest AstLocal, or NULL. */
typedef struct AstLocal AstLocal;
struct AstLocal {
    AstLocal *outer;
    const char *name;
    CXCursor cursor;
    Location location;
    const Variable *variable; /* of a parameter or an automatic variable, else NULL */
    uint32_t index;           /* in AstBody.locals */
    SourceBlock block;        /* that declares it */
    bool is_in_loop;          /* or after a label */
    const Type *taken_for;    /* of a void *: the first pointer type's target it is converted to */
    /* Once the IR has been read: */
    void *address; /* its LLVMValueRef; NULL if the compiler gave it no place */
    bool in_memory;
};

typedef VEC(const Annotation *) Annotations;

/* A loop statement other than `do ... while (0)`, or a label. */
typedef struct {
    Location start, end;
    bool is_label;
    AstLocal *scope; /* at its head */
    Annotations annotations;
} AstLoop;

/* A place where an annotation may stand: before a statement or a closing brace. */
typedef struct {
    uint32_t offset; /* in the file */
    AstLocal *scope;
    bool in_block; /* another statement can be put before it */
    bool is_case;
    uint32_t loop; /* index in AstBody.loops of the loop that it is or expands to, or NO_LOOP */
} Statement;

#define NO_LOOP UINT32_MAX

typedef struct {
    CXCursor cursor;
    Location location;
    const char *callee;      /* "" for a call through a pointer */
    const Type *taken_for;   /* the target of the pointer type that its result is converted to */
    const AstLocal *kept_in; /* the void * variable that takes its result */
} AstCall;

/* A conversion of an untyped address, computed between `start` and `end`, to a struct's. */
typedef struct {
    Location start, end;
    const Type *target;
} Cast;

/* A compound literal, and the block that it dies with. */
typedef struct {
    SourceExtent extent;
    SourceBlock block;
} AstLiteral;

typedef struct {
    VEC(AstLocal *) locals; /* as written, the parameters first */
    VEC(AstLoop) loops;     /* as written */
    VEC(Statement) statements;
    VEC(AstCall) calls; /* in the order of evaluation */
    VEC(Cast) casts;
    VEC(AstLiteral) literals;
    Cursors externals;  /* the functions and globals that it names */
    bool is_renumbered; /* by #line or #include within it, so that places have no order */
} AstBody;

AstBody *body_read(Ast *ast, AstTypes *types, CXCursor definition);

/* The innermost variable, function, typedef or enum constant of that name, or with `is_tag` the
 * struct, union or enum. NULL if the function declares none. */
AstLocal *scope_find(AstLocal *scope, const char *name, bool is_tag);

/* The expression within any parentheses and conversions. */
CXCursor expression_core(const Ast *ast, CXCursor expression);

#endif
