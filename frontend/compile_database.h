/* Reads compile_commands.json, as CMake, Meson and Bear write it. */
#ifndef HEAPCHECK_FRONTEND_COMPILE_DATABASE_H
#define HEAPCHECK_FRONTEND_COMPILE_DATABASE_H

#include "frontend/frontend.h"

typedef struct {
    Source source;       /* its file is absolute, with no link among the folders */
    const char *problem; /* why its flags are not known, or NULL */
    Strings unheeded;    /* see Flags */
} CompileCommand;

typedef VEC(CompileCommand) CompileCommands;

/* The entries that compile C, in their order, with sanitised flags. A file that is compiled in
 * several ways is there once for each. A malformed entry gets an error and costs only itself. Each
 * other entry is among the `skipped`, under its file's absolute path. */
CompileCommands compile_database_read(Arena *arena, const char *path, Diagnostics *skipped,
                                      Diagnostics *errors);

#endif
