/* Refuses a run that would write two things to one file, or write over what it reads. Files are
 * told apart by what they are, so links and other spellings of a path make no difference. */
#ifndef HEAPCHECK_CLI_CLASHES_H
#define HEAPCHECK_CLI_CLASHES_H

#include "cli/sources.h"

/* Each tells the user of the first that it finds, and writes nothing. The first looks at all that
 * the command line names, and the second at the sources that were found. */
bool outputs_clash(Arena *arena, const Options *options);
bool outputs_clash_with_sources(Arena *arena, const Options *options, Sources sources);

#endif
