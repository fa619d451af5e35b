/* Users' text as it is shown, so that neither a terminal nor a CI log takes it for a command.
 *
 * Control characters, marks that reorder text, and the first character of a log command (`::` at
 * the start of a line, `##[` and its kin anywhere) are written as SMT-LIB's strings write them:
 * \u{1b}. All other bytes stay, whatever their encoding. */
#ifndef HEAPCHECK_SOLVER_SMTLIB_PRINTABLE_H
#define HEAPCHECK_SOLVER_SMTLIB_PRINTABLE_H

#include "support/text.h"

/* Keeps it on one line. */
void printable_add(Text *text, const char *string);

/* Lets its line ends stand. */
void printable_add_lines(Text *text, const char *string);

/* For the programs: one line on standard error. */
void print_message(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
