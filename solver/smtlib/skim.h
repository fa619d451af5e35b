/* Passing over commands many times faster than they can be read. It checks no syntax. */
#ifndef HEAPCHECK_SOLVER_SMTLIB_SKIM_H
#define HEAPCHECK_SOLVER_SMTLIB_SKIM_H

#include "solver/smtlib/reader.h"

/* What the next command asks for, by its name alone. An unfinished one is REQUEST_END and leaves
 * the source where it was. Lines are not counted. */
RequestKind skim_command(SmtSource *source);

/* Those from here to the end of the text so far, or to an `exit`. */
size_t count_queries(SmtSource source);

#endif
