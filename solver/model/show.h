/* Models for people and for other tools. */
#ifndef HEAPCHECK_SOLVER_MODEL_SHOW_H
#define HEAPCHECK_SOLVER_MODEL_SHOW_H

#include "solver/model/model.h"

typedef struct {
    const char *name;
    SmtValue value;
} NamedValue;

typedef VEC(NamedValue) NamedValues;

/* As SMT-LIB's answer to get-model. */
void show_smtlib(const Values *values, NamedValues constants, Text *text);

/* As a Graphviz graph: the edges of the graphs, and dashed ones from members to their sets. */
void show_dot(const Values *values, NamedValues constants, Text *text);

#endif
