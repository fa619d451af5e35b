/* Models of library functions, read from text. docs/models.md describes the language. */
#ifndef HEAPCHECK_FRONTEND_MODEL_MODEL_H
#define HEAPCHECK_FRONTEND_MODEL_MODEL_H

#include <stdbool.h>

#include "program/program.h"
#include "support/diagnostic.h"
#include "support/map.h"

typedef enum {
    /* effects */
    ACTION_READS,
    ACTION_WRITES,
    ACTION_PRINTS,
    ACTION_FORMATS,
    ACTION_PRINTS_LIST,
    ACTION_SCANS,
    ACTION_COPIES,
    ACTION_FILLS,
    ACTION_POINTS,
    ACTION_FREES,
    ACTION_RELEASES,
    ACTION_SORTS,
    ACTION_USES,
    ACTION_CLOSES,
    ACTION_KEEPS,
    ACTION_REUSES,
    ACTION_SETS_ERRNO,
    ACTION_ASSUMES,
    ACTION_STOPS,
    ACTION_FAILS,
    ACTION_REFUSED,
    /* results */
    ACTION_RETURNS,
    ACTION_CHOOSES,
    ACTION_COMPUTES,
    ACTION_MAY_FAIL,
    ACTION_LOCKS,
    ACTION_ACCEPTS,
    ACTION_FINDS,
    ACTION_POINTS_INTO,
    ACTION_LENDS,
    ACTION_MAY_LEND,
    ACTION_ALLOCATES,
    ACTION_ALLOCATES_ZEROED,
    ACTION_REALLOCATES,
    ACTION_RESIZES,
    ACTION_PROVIDES,
    ACTION_PROVIDES_TEXT,
    ACTION_REFILLS,
    ACTION_ALLOCATES_IN,
    ACTION_SPLITS,
    ACTION_SEPARATES,
    ACTION_DELIVERS,
    ACTION_SEARCHES,
    ACTION_TAKES_OPTION,
    ACTION_SPAWNS,
} ActionKind;

typedef enum { TERM_PARAMETER, TERM_NUMBER, TERM_RESULT, TERM_STREAM } TermKind;

enum { STANDARD_STREAMS = 3 };
extern const char *const standard_stream_names[STANDARD_STREAMS];

typedef struct {
    TermKind kind;
    int64_t number;   /* or the position of the parameter, or of the standard stream */
    bool may_be_null; /* written with a question mark: the action is skipped for NULL */
} ModelTerm;

enum { MAX_TERMS = 3, MAX_FACTORS = 2 };

/* What stands in brackets after a pointer that is read or written: how many bytes. */
typedef struct {
    TouchSize kind;
    ModelTerm factors[MAX_FACTORS];
    uint32_t factor_count;
} ByteCount;

typedef struct {
    ActionKind kind;
    ModelTerm terms[MAX_TERMS];
    ByteCount bytes[MAX_TERMS];
    uint32_t term_count;
    VEC(ModelTerm) conditions; /* it happens only if none of them is zero or NULL */
} Action;

typedef struct {
    const char *name;         /* the first on its line */
    uint32_t parameter_count; /* a call has at least so many arguments */
    VEC(Action) actions;
    bool overrides_body, is_built_in;
} Model;

typedef struct {
    Map by_name; /* a name that ends in a star is a prefix */
    VEC(const Model *) models;
} Models;

/* The built-in models, and then the files', which replace earlier ones of the same name. A bad
 * line gets an error and is left out. */
Models models_load(Arena *arena, Strings files, Arena *error_arena, Diagnostics *errors);

/* NULL if there is none. */
const Model *models_find(const Models *models, const char *name);

/* The first of that kind, or NULL. So is it if the model is NULL. */
const Action *model_action(const Model *model, ActionKind kind);

#endif
