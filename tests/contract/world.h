/* The C that the tests' contracts speak of, built by hand so that no compiler is needed:
 *
 *     struct hook { struct hook *next, *prev; };
 *     struct node {
 *         struct node *next, *prev;
 *         int key;
 *         unsigned small : 3; int delta : 4;     (one byte)
 *         struct { struct node *tqe_next, **tqe_prev; } link;
 *         struct hook hook;
 *         struct { struct node *left, *right; };
 *         struct node *child[2];
 *         char name[8];
 *         void *data;
 *         double weight;
 *     };
 *     struct queue { struct node *tqh_first, **tqh_last; };
 *     typedef struct node Node;  enum { LIMIT = 3 };  struct node *spare;  struct queue waiting;
 *
 *     struct node *f(struct node *p, struct node *q, struct node **pp, struct queue *h,
 *                    struct hook *r, int i, unsigned u, char c, unsigned long n)
 *     { struct node *cur, dummy, *kept; (the last two live in memory) }
 */
#ifndef HEAPCHECK_TESTS_CONTRACT_WORLD_H
#define HEAPCHECK_TESTS_CONTRACT_WORLD_H

#include "frontend/contract/annotation.h"

typedef struct {
    Arena *arena;
    Program program;
    Function function;
    AnnotationScope outer; /* without the locals, the typedef and the constant */
    const Type *node;
    Variable locals[3];
} World;

/* All that one comment came to. */
typedef struct {
    const Annotation *annotation;
    bool is_sound;
    Contract contract;
    Assertions assertions;
    LoopHead loop;
    Diagnostics errors;
} Reading;

World *world_new(Arena *arena);

/* Reads the comment as if it stood at line 1, column 1 of "t.c", wherever its clauses belong. */
Reading world_read(World *world, const char *comment, size_t length);

/* The first predicate of an `ensures`, a loop invariant or an assertion; NULL if there is none. */
const Expr *reading_predicate(const Reading *reading);

#endif
