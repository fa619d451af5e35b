/* The contract language: from the text of a comment to typed Clauses and Contracts.
 *
 * Nothing here knows of libclang. The caller finds the comments and what they stand before, and
 * answers questions about C's names through a AnnotationScope. It works in two passes, since a
 * define may be used above its place: annotation_parse on every comment of the translation unit,
 * and then one of the annotation_read functions on each annotation that has a `place`. */
#ifndef HEAPCHECK_FRONTEND_CONTRACT_ANNOTATION_H
#define HEAPCHECK_FRONTEND_CONTRACT_ANNOTATION_H

#include "program/program.h"

typedef enum {
    NAME_UNKNOWN,
    NAME_PARAMETER, /* at position `number`; in a body also `variable` and `in_memory` */
    NAME_LOCAL,     /* `variable` and `in_memory` */
    NAME_GLOBAL,    /* `global`; a static local too */
    NAME_FUNCTION,  /* `function` */
    NAME_CONSTANT,  /* `number`: an enum constant, or a macro that stands for an integer */
    NAME_TYPE,      /* a typedef of `type` */
    NAME_UNUSABLE,  /* declared, but "'x' " + `why` says why a contract cannot name it */
} NameKind;

/* What an identifier means. */
typedef struct {
    NameKind kind;
    const Type *type; /* as declared, a parameter's after decay; a function's is a TYPE_FUNCTION */
    int64_t number;
    const Variable *variable;
    bool in_memory; /* it is read through EXPR_ADDRESS, not as an EXPR_LOCAL */
    const Global *global;
    const Function *function;
    const char *why;
} Meaning;

/* The C that an annotation can see. Every callback gets `context` first. With `file_scope` they
 * ignore parameters and whatever a body declares: the inside of a define asks so. */
typedef struct {
    void *context;
    Meaning (*lookup)(void *context, const char *name, bool file_scope);
    /* `struct tag`, `union tag` or `enum tag`, or NULL. C keeps all three in one name space. */
    const Type *(*tagged_type)(void *context, const char *tag, bool file_scope);
    /* The canonical types. `size` is 1, 2, 4 or 8 bytes, or EXACT_SIZE. */
    const Type *(*pointer_to)(void *context, const Type *target);
    const Type *(*integer_type)(void *context, int64_t size, bool is_signed);
    const Type *void_type;
    int64_t int_size, long_size;
    bool is_big_endian, is_char_unsigned;
    /* Appends names that `lookup` knows, for "did you mean". Called only on an error; may be NULL.
     */
    void (*list_names)(void *context, Arena *arena, Strings *names);
    const Type *result; /* of the function that the annotation stands before or in */
    /* The callback that `\obeys(pointer, name)` means. Or NULL, and "'name' " + `why` says why.
     * This may be NULL itself where there are no callbacks. */
    const Function *(*callback)(void *context, const char *name, const Expr *pointer,
                                const char **why);
} AnnotationScope;

/* The defines of one translation unit, the prelude's among them. Its errors go to `errors`. */
typedef struct AnnotationReader AnnotationReader;
AnnotationReader *annotation_reader_new(Arena *arena, Diagnostics *errors);

typedef enum {
    PLACE_NONE,      /* only defines and their kin: there is nothing to attach */
    PLACE_FUNCTION,  /* requires, ensures, assigns and the like */
    PLACE_LOOP,      /* loop invariant or variant, maybe after asserts and assumes */
    PLACE_STATEMENT, /* assert, assume */
} AnnotationPlace;

typedef struct {
    AnnotationPlace place; /* what it must stand before */
    Location location;     /* of its first clause that is no define */
    /* It has a syntax error, already reported. Attach it all the same: reading it then fails, so
     * that its function is not checked against half a contract. */
    bool is_broken;
    const struct ClauseList *clauses;
} Annotation;

/* `text` is a whole block comment with its delimiters, or a run of line comments that each start
 * with two slashes and an at sign, from the first slash to the end of the last, with the white
 * space between them. `location` is that of its first byte. Returns NULL if it is no annotation of
 * ours, as with a plain comment or another tool's. A define is an error if `in_function`. */
const Annotation *annotation_parse(AnnotationReader *reader, const char *text, size_t length,
                                   Location location, bool in_function);

/* Reports that the annotation does not stand before what its `place` asks for. */
void annotation_misplaced(AnnotationReader *reader, const Annotation *annotation);

/* Adds the clauses of a PLACE_FUNCTION to `contract`, which starts zeroed and may collect those of
 * several annotations and declarations. False if there were errors, all of them reported. */
bool annotation_read_contract(AnnotationReader *reader, const Annotation *annotation,
                              const AnnotationScope *scope, Contract *contract);

typedef struct {
    Clause clause;
    bool is_assumed;
} Assertion;

typedef VEC(Assertion) Assertions;

/* These two append, in the order written, and return false likewise. A PLACE_LOOP needs both: the
 * scope of its invariants includes what a `for` declares, and its assertions come before the loop.
 */
bool annotation_read_assertions(AnnotationReader *reader, const Annotation *annotation,
                                const AnnotationScope *scope, Assertions *assertions);
bool annotation_read_loop(AnnotationReader *reader, const Annotation *annotation,
                          const AnnotationScope *scope, LoopHead *loop);

#endif
