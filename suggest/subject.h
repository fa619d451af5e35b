/* The pointers that a contract for a function could speak of, as contract text: its parameters, its
 * result, its globals, and the fields that it uses behind them. */
#ifndef HEAPCHECK_SUGGEST_SUBJECT_H
#define HEAPCHECK_SUGGEST_SUBJECT_H

#include "suggest/layout.h"
#include "suggest/usage.h"

enum { MAX_SUBJECTS = 16, NO_SUBJECT = -1 };

typedef enum {
    SUBJECT_NODE,  /* it points to a linked type */
    SUBJECT_QUEUE, /* to a head of <sys/queue.h> */
    SUBJECT_END,   /* to the link at the end of a list: a field such as `T **tail` */
    SUBJECT_PLAIN, /* to anything else */
} SubjectKind;

typedef struct {
    SubjectKind kind;
    const char *text; /* "p", "*pp", "q->head", "&t->hook" */
    const char *name; /* of the variable or field alone */
    const Type *target;
    const Type *node; /* the linked type that it leads to, if any */
    int parent;       /* the subject that it is reached through */
    bool is_stored;   /* in memory, so the function may change it */
    bool is_address;  /* of a member or a global, so it is valid if its parent is */
    bool varies;      /* it needs an \old to mean its value at entry */
    bool of_result;
    bool has_children;
    bool is_tested; /* a parameter that the function compares with NULL */
} Subject;

typedef VEC(Subject) Subjects;

/* Parents come before their children, and the result last. */
Subjects subjects_of(Arena *arena, const Function *function, const Usage *usage);

/* Whether a contract can name the global. */
bool is_nameable(const Function *function, const Global *global);

/* The text of `pointer->field`, of `*pointer` and of `&lvalue`, with no needless operator. */
const char *text_field(Arena *arena, const char *pointer, const char *field);
const char *text_target(Arena *arena, const char *pointer);
const char *text_address(Arena *arena, const char *lvalue);

/* The subject's value at entry. */
const char *subject_old(Arena *arena, const Subject *subject);

#endif
