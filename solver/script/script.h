/* Answers SMT-LIB scripts and contact formulas, a step at a time. It prints nothing: the program
 * and the library each pass on what a step gives them. */
#ifndef HEAPCHECK_SOLVER_SCRIPT_SCRIPT_H
#define HEAPCHECK_SOLVER_SCRIPT_SCRIPT_H

#include "solver/kernel/kernel.h"
#include "solver/smtlib/sexpr.h"

typedef enum { MODEL_NONE, MODEL_TEXT, MODEL_DOT } ModelStyle;

typedef struct {
    ModelStyle model; /* written after each sat */
    bool proofs;
    bool connected;
    double timeout;    /* CPU seconds for each query with the commands before it, or 0 */
    Deadline deadline; /* for all queries; it does not stop the reading of commands */
} ScriptOptions;

typedef enum {
    STEP_DONE,
    STEP_ANSWERED,
    STEP_END,  /* of the text so far */
    STEP_EXIT, /* the script asks for it */
    STEP_ERROR /* the command had no effect */
} StepKind;

/* Valid until the next step. */
typedef struct {
    StepKind kind;
    KernelAnswer answer;
    Text output;
    Text proof;         /* of an unsat, if proofs are wanted */
    Diagnostic problem; /* the error, or why there is no answer or proof; it names no file */
} ScriptStep;

typedef struct Script Script;

/* A query that runs out of memory is unknown, and the script can go on. If memory runs out anywhere
 * else, the arena's handler is called and the script must not be used again. */
Script *script_new(Arena *arena);

ScriptStep script_step(Script *script, SmtSource *source, const ScriptOptions *options);

/* The source is one whole formula of contact logic. */
ScriptStep script_contact(Script *script, const SmtSource *source, const ScriptOptions *options);

typedef enum { LANGUAGE_UNCLEAR, LANGUAGE_SMTLIB, LANGUAGE_CONTACT } Language;

/* Judges by how the text starts. It is unclear only while more may come. */
Language guess_language(const SmtSource *source);

#endif
