/* From a compiler's command line to the flags that heapcheck hands to clang.
 *
 * Only flags known to change what the C means are kept: macros, include paths, the dialect and the
 * target. So whatever writes a file, loads a plugin or exists only in gcc is left out without
 * having to be known. Those that change the meaning in a way that clang cannot follow are named.
 * No shell ever sees any of it. */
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

/* Appends the words in the order in which compilers heed them: response files are expanded, and
 * what -Wp, -Xpreprocessor and -Xclang pass on comes last. Returns NULL, or what went wrong. */
const char *flags_unpack(Arena *arena, Strings words, const char *folder, Strings *unpacked);

typedef struct {
    /* A path among them is a word of its own after its option, and absolute if it could be made
     * so. */
    Strings flags;
    const char *language; /* of the -x in force at the file, or NULL */
    Strings unheeded;     /* a sentence for each flag that changes the meaning and is not kept */
    const char *problem;  /* a response file that cannot be read, say; or NULL */
} Flags;

/* `words` come after the compiler's name; their relative paths start at the absolute `folder`.
 * `file` is the one that they compile, or NULL. */
Flags flags_sanitise(Arena *arena, Strings words, const char *folder, const char *file);

/* The same for a whole command. Launchers such as ccache are passed over, and the compiler's name
 * may imply a target, a dialect or C++. */
Flags flags_of_command(Arena *arena, Strings words, const char *folder, const char *file);

/* `effect` is what the word does: "changes sizes". */
void flags_add_unheeded(Arena *arena, Flags *flags, const char *word, const char *effect);

/* All the sanitised flags of a source, less those that gcc takes for their target and clang does
 * not, and that change nothing there. Of OpenMP only the macro is left: see ast/openmp.h. */
Strings flags_for_clang(Arena *arena, Strings flags);

/* Whether `on` is among them, with no `off` after it. */
bool flags_turn_on(Strings flags, const char *on, const char *off);

#endif
