/* What the programs of this folder share: a file's functions, each handled in a process of its own
 * so that a crash or a hang is reported with the function's name and spares the rest. */
#ifndef HEAPCHECK_TESTS_SOUNDNESS_SUBJECTS_H
#define HEAPCHECK_TESTS_SOUNDNESS_SUBJECTS_H

#include "program/program.h"

typedef void Examine(Arena *arena, const Program *program, const Function *function);

/* A main for `PROGRAM FILE FIRST_LINE [FLAG...]`. It examines the checked functions that FILE
 * defines from that line on, and prints "crash NAME" for each that it does not survive. In the
 * environment, SUBJECT names the only function to examine, and MODELS a file of models. */
int examine_subjects(int argc, char **argv, Examine *examine);

#endif
