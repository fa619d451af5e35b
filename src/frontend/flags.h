/* From a compiler's command line to the flags that heapcheck hands to clang.
 *
 * Only flags known to change what the C means are kept: macros, include paths, the dialect and the
 * target. So whatever writes a file, loads a plugin or exists only in gcc is left out without
 * having to be known. No shell ever sees any of it. */
#ifndef HEAPCHECK_FRONTEND_FLAGS_H
#define HEAPCHECK_FRONTEND_FLAGS_H

#include <stdbool.h>

#include "support/vec.h"

typedef enum {
    QUOTING_SHELL,         /* as sh reads words, but nothing is expanded */
    QUOTING_RESPONSE_FILE, /* as gcc does: a backslash escapes within any quotes */
} Quoting;

/* Appends the words of `text`. False if a quote is left open. */
bool flags_split(Arena *arena, const char *text, Quoting quoting, Strings *words);

typedef struct {
    /* A path among them is a word of its own after its option, and absolute if it could be made
     * so. */
    Strings flags;
    const char *language; /* of the last -x, or NULL */
    const char *problem;  /* a response file that cannot be read, say; or NULL */
} Flags;

/* `words` come after the compiler's name; their relative paths start at the absolute `folder`. */
Flags flags_sanitise(Arena *arena, Strings words, const char *folder);

/* The same for a whole command. Launchers such as ccache are passed over, and the compiler's name
 * may imply a target or C++. */
Flags flags_of_command(Arena *arena, Strings words, const char *folder);

#endif
