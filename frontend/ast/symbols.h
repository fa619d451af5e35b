/* What a translation unit declares at file scope, by name, and the Functions and Globals that have
 * been made of it. Only what is asked for enters the Program. */
#ifndef HEAPCHECK_FRONTEND_AST_SYMBOLS_H
#define HEAPCHECK_FRONTEND_AST_SYMBOLS_H

#include "frontend/ast/body.h"

/* An annotation, and the declaration whose parameters it names. */
typedef struct {
    const Annotation *annotation; /* NULL if invariants alone give it a contract */
    CXCursor declaration;
} WrittenContract;

/* A function, a variable of static storage, a typedef or an enum constant. */
typedef struct {
    const char *name;
    const char *link_name; /* in the IR */
    CXCursor cursor;       /* its definition, or else its latest declaration */
    bool is_defined;
    bool is_alias; /* of another symbol; known once the file has been compiled */
    Function *function;
    Global *global;
    AstBody *body;
    VEC(WrittenContract) contracts;
    Contract *contract;        /* once they have been read, if they are good */
    bool is_keeper;            /* see keepers.h */
    Indices global_invariants; /* whose globals it leads to */
    bool has_signature;
    bool is_constructor; /* or a variable that registers one; known once exports are listed */
    bool was_sought, is_linked; /* in other units, and found there */
    bool has_inner_annotations;
    bool has_bad_annotations;
} Symbol;

typedef struct {
    Ast *ast;
    AstTypes *types;
    Program *program;
    VEC(Symbol *) all;
    Map by_name, by_link_name; /* indices in `all` */
    Cursors tags;
    Map tag_by_name;
    Cursors function_declarations;
    Cursors callable_declarations;  /* typedefs and fields */
    VEC(Symbol *) callbacks;        /* see callbacks.h; they are not in `all` */
    Cursors macros;                 /* their definitions, in order */
    VEC(Symbol *) function_symbols; /* by Function.id */
    VEC(Symbol *) global_symbols;   /* by Global.id */
} Symbols;

Symbols symbols_read(Ast *ast, AstTypes *types, Program *program);

/* These give NULL if there is none. */
Symbol *symbols_find(const Symbols *symbols, const char *name);
Symbol *symbols_find_linked(const Symbols *symbols, const char *link_name);
const Type *symbols_tagged_type(const Symbols *symbols, const char *tag);

/* The symbol of a function or of a variable with static storage, also one declared in a body. */
Symbol *symbols_declare(Symbols *symbols, CXCursor declaration);

/* The function's definition, or else the declaration that has its first contract. */
CXCursor symbol_declaration(const Symbol *symbol);

/* These make it on first use. A Function has no parameters or blocks yet, and a Global no value. */
Function *symbol_function(Symbols *symbols, Symbol *symbol);
Global *symbol_global(Symbols *symbols, Symbol *symbol);
AstBody *symbol_body(Symbols *symbols, Symbol *symbol);

/* A global that the source does not declare, under a name that no C name can clash with. */
Global *symbols_hidden_global(Symbols *symbols, const char *link_name, const Type *type);

/* The variable that stands for the macro errno. */

Global *symbols_errno(Symbols *symbols);

#endif
