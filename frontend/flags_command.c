/* What a command says besides its flags, by its environment and its compiler's name; and the flags
 * whose meaning depends on the target. */
#include "frontend/flags.h"

#include <string.h>

#include "frontend/flags_table.h"
#include "support/path.h"

#if defined __x86_64__ || defined __i386__
#define HOST "x86_64"
#elif defined __aarch64__
#define HOST "aarch64"
#else
#define HOST ""
#endif

/* clang-format off */
static const char *const LAUNCHERS[] = {
    "ccache", "sccache", "buildcache", "distcc", "icecc", "env", "nice", "time",
};

/* The start of a cross compiler's name, where clang knows the architecture. */
static const char *const ARCHITECTURES[] = {
    "aarch64*", "arm*", "avr-*", "i386-*", "i486-*", "i586-*", "i686-*", "loongarch64-*", "m68k-*",
    "mips*", "msp430-*", "powerpc*", "riscv32-*", "riscv64-*", "s390x-*", "sparc*", "wasm32-*",
    "x86_64-*",
};

/* Compilers whose options or targets are their own. */
static const char *const FOREIGN_COMPILERS[] = {
    "cl", "cl.exe", "CL.exe", "clang-cl*", "icl*", "armcc*", "iccarm*", "iccavr*", "iccrx*",
    "sdcc*", "xc8*", "xc16-*", "xc32-*", "cl2000*", "cl430*", "cl6x*", "armcl", "armcl.exe", "emcc*",
};
/* clang-format on */

/* arm-none-eabi-gcc-12 compiles for arm-none-eabi. NULL if the name has no such start. */
static const char *target_named_by(Arena *arena, const char *compiler)
{
    static const char *const drivers[] = {"-gcc", "-clang", "-cc"};
    for (size_t i = 0; i < COUNT_OF(drivers); i++) {
        const char *end = strstr(compiler, drivers[i]);
        if (end && strncmp(compiler, "riscv-", strlen("riscv-")) == 0)
            return arena_format(arena, "riscv32%.*s", (int)(end - strchr(compiler, '-')),
                                strchr(compiler, '-'));
        if (end)
            return arena_strndup(arena, compiler, (size_t)(end - compiler));
    }
    return NULL;
}

/* gcc follows Arm's standard here, outside Linux and the BSDs; clang never does. */
static bool has_short_enums(const char *compiler, const char *target, Strings flags)
{
    static const char *const others[] = {"-mabi=aapcs-linux", "-mabi=apcs-gnu", "-mabi=atpcs"};
    VEC_EACH (flag, flags)
        if (IS_LISTED(*flag, others))
            return false;
    return strncmp(target, "arm", 3) == 0 && strstr(target, "-eabi") && !strstr(target, "linux") &&
           !strstr(target, "bsd") && !strstr(compiler, "-clang");
}

/* Flags that the compiler's name stands for, and that the given ones may override. */
static Strings implied_by(Arena *arena, const char *compiler, Flags *given)
{
    static const char *const c89[] = {"c89", "c89-gcc"}, *const c99[] = {"c99", "c99-gcc"};
    Strings implied = {0};
    const char *target = target_named_by(arena, compiler);
    if (IS_LISTED(compiler, FOREIGN_COMPILERS)) {
        flags_add_unheeded(arena, given, compiler, "has options or a target of its own");
    } else if (IS_LISTED(compiler, c89) || IS_LISTED(compiler, c99)) {
        VEC_PUSH(arena, implied, arena_format(arena, "-std=%.3s", compiler));
    } else if (target && IS_LISTED(arena_format(arena, "%s-", target), ARCHITECTURES)) {
        VEC_PUSH(arena, implied, arena_format(arena, "--target=%s", target));
        if (has_short_enums(compiler, target, given->flags))
            VEC_PUSH(arena, implied, "-fshort-enums");
    } else if (target && strchr(target, '-')) {
        flags_add_unheeded(arena, given, compiler,
                           "compiles for a target that clang does not know");
    }
    return implied;
}

/* The folders of NAME=A:B, if that is the word, come after those of the flags. */
static void add_folders(Arena *arena, const char *word, const char *name, const char *option,
                        Strings *words)
{
    if (strncmp(word, name, strlen(name)) != 0 || !word[strlen(name)])
        return;
    for (const char *at = word + strlen(name); at;) {
        size_t length = strcspn(at, ":");
        VEC_PUSH(arena, *words, option);
        VEC_PUSH(arena, *words, length ? arena_strndup(arena, at, length) : ".");
        at = at[length] ? at + length + 1 : NULL;
    }
}

static bool comes_before_compiler(const char *word)
{
    return IS_LISTED(path_name(word), LAUNCHERS) || word[strcspn(word, "=/")] == '=';
}

Flags flags_of_command(Arena *arena, Strings words, const char *folder, const char *file)
{
    uint32_t first = 0;
    while (first < words.count && words.items[first][0] != '-' &&
           comes_before_compiler(words.items[first]))
        first++;
    bool is_named = first < words.count && !strchr("-@", words.items[first][0]);
    const char *compiler = is_named ? path_name(words.items[first]) : "";
    bool is_for_cxx = strstr(compiler, "++") != NULL;
    Strings arguments = {0};
    for (uint32_t i = first + is_named; i < words.count; i++) {
        is_for_cxx |= strcmp(words.items[i], "--driver-mode=g++") == 0;
        VEC_PUSH(arena, arguments, words.items[i]);
    }
    for (uint32_t i = 0; i < first; i++) {
        add_folders(arena, words.items[i], "CPATH=", "-I", &arguments);
        add_folders(arena, words.items[i], "C_INCLUDE_PATH=", "-isystem", &arguments);
    }
    Flags result = flags_sanitise(arena, arguments, folder, file);
    Strings all = implied_by(arena, compiler, &result);
    VEC_EACH (flag, result.flags)
        VEC_PUSH(arena, all, *flag);
    result.flags = all;
    if (is_for_cxx && !result.language)
        result.language = "c++";
    return result;
}

/* On x86, -mcpu= only tunes, -mabi= only says how arguments are passed, and any access may be
 * unaligned. */
static bool is_idle_on(const char *target, const char *flag)
{
    static const char *const x86[] = {"x86_64*", "i386*", "i486*", "i586*", "i686*"};
    static const char *const idle_on_x86[] = {"-mcpu=*", "-mabi=ms", "-mabi=sysv",
                                              "-munaligned-access", "-mno-unaligned-access"};
    static const char *const aarch64[] = {"aarch64*", "arm64*"};
    return (IS_LISTED(target, x86) && IS_LISTED(flag, idle_on_x86)) ||
           (IS_LISTED(target, aarch64) && strcmp(flag, "-mabi=lp64") == 0);
}

Strings flags_for_clang(Arena *arena, Strings flags)
{
    static const char *const openmp[] = {"-fopenmp*", "-fno-openmp*"};
    const char *target = HOST;
    VEC_EACH (flag, flags)
        if (strncmp(*flag, "--target=", strlen("--target=")) == 0)
            target = *flag + strlen("--target=");
    Strings fitting = {0};
    if (flags_turn_on(flags, "-fopenmp", "-fno-openmp"))
        VEC_PUSH(arena, fitting, "-D_OPENMP=201511");
    VEC_EACH (flag, flags)
        if (!is_idle_on(target, *flag) && !IS_LISTED(*flag, openmp))
            VEC_PUSH(arena, fitting, *flag);
    return fitting;
}

bool flags_turn_on(Strings flags, const char *on, const char *off)
{
    bool is_on = false;
    VEC_EACH (flag, flags)
        is_on = strcmp(*flag, on) == 0 || (is_on && strcmp(*flag, off) != 0);
    return is_on;
}
