/* Reads one C file, with its headers and annotations, into a Program. */
#ifndef HEAPCHECK_FRONTEND_FRONTEND_H
#define HEAPCHECK_FRONTEND_FRONTEND_H

#include "frontend/compiler.h"
#include "frontend/interface.h"
#include "program/program.h"

/* A file and how its build compiles it. */
typedef struct {
    const char *file;      /* as reports name it: absolute, or relative to the current folder */
    const char *directory; /* where relative paths in the flags start; NULL for the current one */
    Strings flags;         /* no compiler, input or output among them */
    const char *object_folder; /* where the build puts its object file, or NULL */
} Source;
typedef VEC(Source) Sources;

typedef struct {
    Strings model_files; /* users' additions to the models of library functions */
    bool all_functions;  /* also read the file's functions that have no contract */
    Overlays overlays;   /* for files that gain annotations; paths as in `files_read` */
    /* May be NULL. One that the caller has started early is used if the file needs compiling, and
     * is otherwise left waiting for the next; the caller stops it in the end. */
    Compiler *compiler;
    /* NULL, or the Program is for link_program, and has all that other units can use. */
    const Linking *linking;
} FrontendOptions;

typedef struct {
    const Program *program; /* NULL if the file does not compile */
    /* Bad contracts too. A function whose own annotations are bad is not checked, and a call of it
     * is unsupported; the others are unaffected. */
    Diagnostics errors;
    Strings files_read;               /* the file and all that it includes */
    Diagnostics inactive_annotations; /* those that the preprocessor skips */
    Interface interface; /* also of a file that does not compile, as far as it is understood */
} Translation;

/* Files in locations are named relative to the current folder if they lie below it, and the main
 * file as `source` names it. */
Translation frontend_read(Arena *arena, const Source *source, const FrontendOptions *options);

#endif
