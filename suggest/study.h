/* The work on one function, and the means to try a contract on it. Guesses are made as contract
 * text and go through the ordinary parser, so what is proved is what will be written. */
#ifndef HEAPCHECK_SUGGEST_STUDY_H
#define HEAPCHECK_SUGGEST_STUDY_H

#include "driver/decide.h"
#include "frontend/contract/annotation.h"
#include "suggest/subject.h"
#include "support/map.h"

/* A predicate of a contract. Neighbours of one group and guard are written as one clause. */
typedef struct {
    const char *text;
    const char *guard;  /* of an `ensures`: it holds if this does; or NULL */
    const char *weaker; /* of a `requires`: what to try in its place; or NULL */
    int group;
} Fact;

typedef VEC(Fact) Facts;

typedef struct {
    Facts requires, ensures;
    Strings assigns; /* no clause if empty; "\nothing" is an item */
} Draft;

typedef struct {
    Arena *arena;
    const Program *program;
    Function *function; /* its contract is whatever was last put on it */
    CheckOptions options;
    Deadline deadline;
    Usage usage;
    Subjects subjects;
    const Usage *file_usage;
    AnnotationScope scope;
    AnnotationReader *reader;
    Diagnostics errors;
    Map parsed; /* from texts to indices in `predicates` */
    VEC(const Expr *) predicates;
} Study;

#define STUDY_TEXT(study, ...) arena_format((study)->arena, __VA_ARGS__)

/* The file that a tried contract is in. Its `ensures` number n is at line n + 1. */
#define DRAFT_FILE "(suggestion)"

/* The types that contracts add to the program go in `program_arena`. */
Study *study_new(Arena *arena, Arena *program_arena, Program *program, Function *function,
                 const CheckOptions *options);

/* As an `ensures` reads it, or NULL if it is ill-typed, which a guess may be. */
const Expr *study_predicate(Study *study, const char *text);

/* NULL if the comment has an error. */
const Contract *study_read(Study *study, const char *comment);

Contract *study_contract(Study *study, const Draft *draft);

/* These put the draft on the function. The first gives a small input that breaks it, or NULL. */
const Failure *study_refute(Study *study, const Draft *draft);
void study_sample(Study *study, const Draft *draft, uint32_t runs, bool *covered,
                  const Watcher *watcher);

/* `function` is the studied one or a stand-in; it gets at most `share` of the time allowed. */
FunctionResult study_check(Study *study, const Function *function, double share);

/* The fact with its guard. */
const char *fact_text(Arena *arena, const Fact *fact);

/* The text, in parentheses unless it can stand as an operand of &&. */
const char *text_conjunct(Arena *arena, const char *text);

/* The defines that suggestions may use, each as a whole clause. */
extern const char *const SUGGESTED_DEFINES[];
extern const size_t SUGGESTED_DEFINE_COUNT;

#endif
