/* Structs that a program uses as the header of a larger block, as in `(char *)(node + 1)`.
 *
 * Such a struct gets one more cell, of plain data, as if it ended in a flexible array. A struct
 * that is overlooked here only costs proofs: an access past its end is then not followed. */
#ifndef HEAPCHECK_PROGRAM_TAILS_H
#define HEAPCHECK_PROGRAM_TAILS_H

#include "program/program.h"

/* Changes the program's types, and gives each move back to a header its type. It may be called
 * again once more code has been added. */
void program_add_tails(Arena *arena, const Program *program);

#endif
