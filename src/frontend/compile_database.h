/* Reads compile_commands.json, as CMake, Meson and Bear write it. */
#ifndef HEAPCHECK_FRONTEND_COMPILE_DATABASE_H
#define HEAPCHECK_FRONTEND_COMPILE_DATABASE_H

#include "frontend/frontend.h"

typedef struct {
    Source source;       /* its file is absolute, with no link among the folders */
    const char *problem; /* why its flags are not known, or NULL */
} CompileCommand;

typedef VEC(CompileCommand) CompileCommands;

/* The entries that compile C, in their order, with sanitised flags. A file that is compiled in
 * several ways is there once for each. A malformed entry gets an error and costs only itself. */
CompileCommands compile_database_read(Arena *arena, const char *path, Diagnostics *errors);

#endif
