/* Parses every annotation and gives it to the function, loop or statement that it stands before. */
#ifndef HEAPCHECK_FRONTEND_AST_ATTACH_H
#define HEAPCHECK_FRONTEND_AST_ATTACH_H

#include "frontend/ast/comments.h"
#include "frontend/ast/symbols.h"
#include "frontend/contract/invariants.h"

/* An annotation in a body, which may have assertions and assumptions. */
typedef struct {
    const Annotation *annotation;
    Comment comment;
    Symbol *function;
    Statement statement;
} Checkpoint;

typedef struct {
    AnnotationReader *reader;      /* NULL if there are no annotations */
    VEC(Checkpoint) checkpoints;   /* in the order of the text */
    Strings words;                 /* all that looks like a name in an annotation, once each */
    DeclaredInvariants invariants; /* once keepers_find has read them */
} Attachments;

/* Contracts go to their Symbols and invariants to their Loops. The rest are errors. */
Attachments attach_annotations(Symbols *symbols);

#endif
