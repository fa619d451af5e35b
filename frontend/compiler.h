/* The clang process that turns a file into bitcode.
 *
 * Most of its time goes on loading itself, so it is started early and waits for its arguments; by
 * then the parse has shown what to ask of it. All that passes between us is in memory. This module
 * links no LLVM, so that a program can start the compiler before it loads the rest. */
#ifndef HEAPCHECK_FRONTEND_COMPILER_H
#define HEAPCHECK_FRONTEND_COMPILER_H

#include <stdbool.h>
#include <sys/types.h>

#include "support/vec.h"

/* One with no process has not been started. */
typedef struct {
    double seconds; /* of CPU time for each run; 0 for no limit */
    pid_t process;
    int orders[2]; /* the pipe to its standard input */
    int output, messages;
} Compiler;

typedef struct {
    const char *bytes;
    size_t size;
} Bytes;

/* What to compile in place of the file at an absolute path. */
typedef struct {
    const char *path;
    Bytes contents;
} Overlay;

typedef VEC(Overlay) Overlays;

/* Does nothing if it is running. If it cannot be started, compiler_run will say why. The process
 * that starts it must be the one that runs or stops it, and must not fork in between. */
void compiler_start(Compiler *compiler);

/* Runs it, starting it if need be, and leaves it stopped. Returns NULL and its output, or else what
 * went wrong. */
const char *compiler_run(Compiler *compiler, Arena *arena, Strings arguments, Overlays overlays,
                         Bytes *output);

/* Why clang refuses the file with these flags, which libclang does not tell. */
const char *compiler_objection(Arena *arena, Strings flags, const char *path);

/* Does nothing if it is not running. */
void compiler_stop(Compiler *compiler);

#endif
