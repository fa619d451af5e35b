/* Reads C that a test spells out, and finds things in the program. */
#ifndef HEAPCHECK_TESTS_FRONTEND_READING_H
#define HEAPCHECK_TESTS_FRONTEND_READING_H

#include "../support/scratch.h"
#include "frontend/frontend.h"

#define NODE "struct node { struct node *next; int key; }; "

/* Writes t.c and reads all its functions. `flag` may be NULL. A file t.models is used if it is
 * there. */
Translation translate(Arena *arena, const char *text, const char *flag);

/* The same, for text that must be free of errors. */
const Program *program_of(Arena *arena, const char *text, const char *flag);

const Function *function_named(const Program *program, const char *name);

/* The first in the function's blocks, or NULL. */
const Instruction *first_instruction(const Function *function, Opcode opcode);

/* `place` is "file:line:column". */
void assert_place(Arena *arena, Location location, const char *place);

#endif
