/* Sifts the words of a command. Options with a macro, a path or a language for their value are
 * dealt with here, and the rest by flags_table.c. */
#include "frontend/flags.h"

#include <string.h>
#include <unistd.h>

#include "frontend/flags_table.h"
#include "support/file.h"
#include "support/path.h"

typedef enum {
    VALUE_MACRO,
    VALUE_FOLDER,
    VALUE_JOINED_FOLDER,
    VALUE_HEADER,
    VALUE_SUFFIX, /* of a path */
    VALUE_JOINED, /* with the usual name, it is a word for the table */
    VALUE_LANGUAGE,
} ValueKind;

/* An option whose value is joined to it, or is the next word. */
typedef struct {
    const char *name, *usual_name;
    ValueKind kind;
} Valued;

/* A name comes before those that it starts with. */
static const Valued VALUED[] = {
    {"-D", "-D", VALUE_MACRO},
    {"-U", "-U", VALUE_MACRO},
    {"--define-macro", "-D", VALUE_MACRO},
    {"--undefine-macro", "-U", VALUE_MACRO},
    {"-I", "-I", VALUE_FOLDER},
    {"--include-directory", "-I", VALUE_FOLDER},
    {"--include-directory-after", "-idirafter", VALUE_FOLDER},
    {"-isystem", "-isystem", VALUE_FOLDER},
    {"-iquote", "-iquote", VALUE_FOLDER},
    {"-idirafter", "-idirafter", VALUE_FOLDER},
    {"-isysroot", "-isysroot", VALUE_FOLDER},
    {"--sysroot", "--sysroot", VALUE_FOLDER},
    {"-include", "-include", VALUE_HEADER},
    {"--include", "-include", VALUE_HEADER},
    {"-imacros", "-imacros", VALUE_HEADER},
    {"--imacros", "-imacros", VALUE_HEADER},
    {"--embed-dir", "--embed-dir=", VALUE_JOINED_FOLDER},
    {"-iprefix", "-iprefix", VALUE_FOLDER},
    {"--include-prefix", "-iprefix", VALUE_FOLDER},
    {"-iwithprefixbefore", "-iwithprefixbefore", VALUE_SUFFIX},
    {"--include-with-prefix-before", "-iwithprefixbefore", VALUE_SUFFIX},
    {"-iwithprefix", "-iwithprefix", VALUE_SUFFIX},
    {"--include-with-prefix", "-iwithprefix", VALUE_SUFFIX},
    {"--include-with-prefix-after", "-iwithprefix", VALUE_SUFFIX},
    {"-iwithsysroot", "-iwithsysroot", VALUE_SUFFIX},
    {"-target", "--target=", VALUE_JOINED},
    {"--target", "--target=", VALUE_JOINED},
    {"--std", "-std=", VALUE_JOINED},
    {"--machine", "-m", VALUE_JOINED},
    {"--specs", "-specs=", VALUE_JOINED},
    {"-x", "-x", VALUE_LANGUAGE},
    {"--language", "-x", VALUE_LANGUAGE},
};

typedef struct {
    Arena *arena;
    const char *folder, *file;
    bool is_past_file; /* a later -x is for other files */
    bool has_precompiled_header, has_header;
    Flags result;
} Sifting;

static bool starts_with(const char *word, const char *start)
{
    return strncmp(word, start, strlen(start)) == 0;
}

static void keep(Sifting *sifting, const char *flag)
{
    VEC_PUSH(sifting->arena, sifting->result.flags, flag);
}

/* clang would read a word that starts with @ as a response file. */
static void keep_with_value(Sifting *sifting, const char *name, const char *value)
{
    keep(sifting, name);
    keep(sifting, value[0] == '@' ? arena_format(sifting->arena, "./%s", value) : value);
}

static void keep_header(Sifting *sifting, const char *option, const char *name)
{
    Arena *arena = sifting->arena;
    const char *path = path_join(arena, sifting->folder, name);
    sifting->has_header = true;
    if (!is_file(path)) {
        keep_with_value(sifting, option, name); /* it is on the include path */
    } else if (access(arena_format(arena, "%s.gch", path), F_OK) != 0 &&
               access(arena_format(arena, "%s.pch", path), F_OK) != 0) {
        keep_with_value(sifting, option, path);
    } else {
        /* clang's driver would take the precompiled header, which has lost its comments. */
        keep_with_value(sifting, "-Xclang", option);
        keep_with_value(sifting, "-Xclang", path);
    }
}

void flags_add_unheeded(Arena *arena, Flags *flags, const char *word, const char *effect)
{
    VEC_PUSH(arena, flags->unheeded,
             arena_format(arena, "'%s' %s, and the code is read without that", word, effect));
}

static void follow(Sifting *sifting, const char *word, Ruling ruling)
{
    if (ruling.fate == FLAG_KEPT)
        keep(sifting, ruling.text);
    else if (ruling.fate == FLAG_UNHEEDED)
        flags_add_unheeded(sifting->arena, &sifting->result, word, ruling.text);
    else if (ruling.fate == FLAG_REFUSED)
        sifting->result.problem = arena_format(
            sifting->arena, "the compiler flag %s %s, which clang cannot do", word, ruling.text);
}

static void keep_folder(Sifting *sifting, const char *option, const char *name)
{
    if (name[0] == '=') /* below the sysroot */
        keep_with_value(sifting, option, name);
    else if (starts_with(name, "$SYSROOT"))
        keep_with_value(sifting, option,
                        arena_format(sifting->arena, "=%s", name + strlen("$SYSROOT")));
    else if (name[0] && strcmp(name, "-") != 0)
        keep_with_value(sifting, option, path_join(sifting->arena, sifting->folder, name));
}

static void keep_valued(Sifting *sifting, const Valued *option, const char *value)
{
    /* Fortification swaps the library's functions for others that do the same. */
    static const char *const idle_macros[] = {"", "_FORTIFY_SOURCE", "_FORTIFY_SOURCE=*"};
    Arena *arena = sifting->arena;
    const char *joined = arena_format(arena, "%s%s", option->usual_name, value);
    switch (option->kind) {
    case VALUE_MACRO:
        if (!IS_LISTED(value, idle_macros))
            keep(sifting, joined);
        break;
    case VALUE_FOLDER:
        keep_folder(sifting, option->usual_name, value);
        break;
    case VALUE_JOINED_FOLDER:
        keep(sifting, arena_format(arena, "%s%s", option->usual_name,
                                   path_join(arena, sifting->folder, value)));
        break;
    case VALUE_HEADER:
        keep_header(sifting, option->usual_name, value);
        break;
    case VALUE_SUFFIX:
        keep_with_value(sifting, option->usual_name, value);
        break;
    case VALUE_JOINED:
        follow(sifting, joined, flag_ruling(arena, joined));
        break;
    case VALUE_LANGUAGE:
        if (!is_language(value))
            follow(sifting, joined, flag_ruling(arena, joined));
        else if (!sifting->is_past_file)
            sifting->result.language = strcmp(value, "none") == 0 ? NULL : value;
        break;
    }
}

/* Returns how many words it has dealt with, which is 0 unless this is such an option. */
static uint32_t sift_valued(Sifting *sifting, const char *word, const char *next)
{
    for (const Valued *option = VALUED; option < VALUED + COUNT_OF(VALUED); option++) {
        if (!starts_with(word, option->name))
            continue;
        const char *rest = word + strlen(option->name);
        if (!rest[0]) {
            if (next)
                keep_valued(sifting, option, next);
            else
                sifting->result.problem =
                    arena_format(sifting->arena, "the compiler flag %s lacks its value", word);
            return 2;
        }
        if (word[1] != '-' || rest[0] == '=') {
            keep_valued(sifting, option, word[1] == '-' ? rest + 1 : rest);
            return 1;
        }
    }
    return 0;
}

/* Returns how many words it has dealt with. */
static uint32_t sift(Sifting *sifting, const char *word, const char *next)
{
    if (word[0] != '-') {
        sifting->is_past_file |=
            sifting->file && strcmp(path_name(word), path_name(sifting->file)) == 0;
        return 1;
    }
    sifting->has_precompiled_header |= strcmp(word, "-include-pch") == 0;
    Ruling ruling = flag_ruling(sifting->arena, word);
    uint32_t count =
        ruling.takes_next || strcmp(word, "-I-") == 0 ? 0 : sift_valued(sifting, word, next);
    if (count > 0)
        return count;
    follow(sifting, word, ruling);
    return ruling.takes_next ? 2 : 1;
}

Flags flags_sanitise(Arena *arena, Strings words, const char *folder, const char *file)
{
    Sifting sifting = {.arena = arena, .folder = folder, .file = file};
    Strings all = {0};
    sifting.result.problem = flags_unpack(arena, words, folder, &all);
    for (uint32_t i = 0; i < all.count;)
        i += sift(&sifting, all.items[i], i + 1 < all.count ? all.items[i + 1] : NULL);
    if (sifting.has_precompiled_header && !sifting.has_header)
        flags_add_unheeded(arena, &sifting.result, "-include-pch",
                           "includes a header whose source no -include names");
    return sifting.result;
}
