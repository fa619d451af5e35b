/* A readable listing of a Program, for tests and for debugging. Its form is no interface. */
#ifndef HEAPCHECK_PROGRAM_DUMP_H
#define HEAPCHECK_PROGRAM_DUMP_H

#include "program/program.h"
#include "support/text.h"

/* Each of these appends to `text`. */
void program_dump(const Program *program, Text *text);
void function_dump(const Function *function, Text *text);
void global_dump(const Global *global, Text *text);
void type_dump(const Type *type, Text *text);

#endif
