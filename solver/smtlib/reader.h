/* Reads an SMT-LIB script command by command. It carries out those that only change the context,
 * and leaves the rest to its caller, which is the solver or the proof checker. */
#ifndef HEAPCHECK_SOLVER_SMTLIB_READER_H
#define HEAPCHECK_SOLVER_SMTLIB_READER_H

#include "solver/smtlib/context.h"

typedef enum {
    REQUEST_NONE,    /* it changed nothing that a model rests on */
    REQUEST_CHANGED, /* the assertions changed */
    REQUEST_CHECK,   /* terms: the assertions and assumptions */
    REQUEST_MODEL,
    REQUEST_VALUES, /* terms: what the command lists */
    REQUEST_REPLY,  /* with `reply` */
    REQUEST_EXIT,
    REQUEST_END,   /* of the text so far */
    REQUEST_ERROR, /* in `problem`; the command had no effect */
} RequestKind;

/* Valid until the next command is read. */
typedef struct {
    RequestKind kind;
    Sexpr command;
    TermList terms;
    const char *reply;
    const Diagnostic *problem; /* also what puts the terms outside the logics, or NULL */
} Request;

SmtContext *context_new(Arena *arena);

/* Frees what the previous command needed. */
void context_clear_scratch(SmtContext *context);

Request read_command(SmtContext *context, SmtSource *source);

/* What a command of this name asks for; REQUEST_ERROR if there is none. */
RequestKind request_of_command(const char *name);

#endif
