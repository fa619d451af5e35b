/* What a script has declared and asserted so far, and the reading of sorts and terms against it.
 *
 * Bad input jumps to `on_error`. What is good SMT-LIB but outside the logics is no error: it reads
 * as OUTSIDE, as does all that is built on it, and makes the queries that rest on it unknown. */
#ifndef HEAPCHECK_SOLVER_SMTLIB_CONTEXT_H
#define HEAPCHECK_SOLVER_SMTLIB_CONTEXT_H

#include "solver/smtlib/scope.h"
#include "solver/smtlib/sexpr.h"
#include "solver/term/term.h"

/* Each level of a set term may hold a copy of the members of the level below. */
enum { MAX_SET_DEPTH = 10000 };

/* Definitions that use each other can expand to exponentially many terms. */
enum { MAX_INPUT_TERMS = 4000000 };

/* The state that `pop` returns to, and how many pushes share it. */
typedef struct {
    uint32_t terms, functions, sorts, assertions;
    const Diagnostic *why_unknown, *why_not_sat;
    uint64_t pushes;
} StackLevel;

/* A term with a :named attribute. The name is bound when its command ends. */
typedef struct {
    const Sexpr *name;
    SmtTerm term;
    const Diagnostic *why_outside;
} Named;

typedef struct {
    Arena *arena;
    Arena *scratch; /* lasts for one command */
    SmtTerms *terms;
    SymbolScope functions, sorts;
    TermList assertions;
    const Diagnostic *why_unknown; /* the first assertion outside the logics */
    const Diagnostic *why_not_sat; /* the first recursive definition, which may have no solution */
    VEC(StackLevel) levels;
    bool untyped;             /* (set-logic MLSS) */
    bool global_declarations; /* they outlast `pop` */
    bool print_success;

    jmp_buf *on_error;
    Diagnostic error;
    const Diagnostic *why_outside; /* of the latest OUTSIDE */
    VEC(Named) named;              /* by :named in the present command */
} SmtContext;

_Noreturn void context_fail(SmtContext *context, const Sexpr *at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Notes that `what` lies outside the logics, and returns OUTSIDE. */
uint32_t context_outside(SmtContext *context, const Sexpr *at, const char *what);

/* Fails, and suggests the likeliest among the built-in names and those of the scope, if any. */
_Noreturn void context_fail_unknown(SmtContext *context, const Sexpr *name, const char *what,
                                    const SymbolScope *scope, const char *const *built_in,
                                    size_t count);

/* The text of a symbol; anything else fails. */
const char *read_name(SmtContext *context, const Sexpr *sexpr);

/* A numeral below 2^32. */
uint32_t read_count(SmtContext *context, const Sexpr *sexpr);

/* Fails unless it is a list with that many items. `form` shows the user how it should look. */
void expect_list(SmtContext *context, const Sexpr *sexpr, uint32_t least, uint32_t most,
                 const char *form);

SmtSort read_sort(SmtContext *context, const Sexpr *sexpr);
bool is_built_in_sort(const char *name);

/* Whether sets and tuples may be made of these: not if one is finite. Fails if they are too large.
 */
bool check_part_sorts(SmtContext *context, const Sexpr *at, const SmtSort *parts, uint32_t count);

SmtTerm read_term(SmtContext *context, const Sexpr *sexpr);

/* Whether the term has that sort; if not it fails, unless the fault is a mix of Int and Real. */
bool check_sort(SmtContext *context, const Sexpr *at, SmtTerm term, SmtSort sort);

/* A term that stands alone in a command, and so may have no closure left in it. */
SmtTerm read_whole_term(SmtContext *context, const Sexpr *sexpr);

#endif
