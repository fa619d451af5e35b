/* Three passes: response files are expanded, flags meant for the preprocessor are unwrapped, and
 * the result is sifted through the tables below. In them a final `*` stands for any ending. */
#include "frontend/flags.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "support/file.h"
#include "support/path.h"

enum { MAX_RESPONSE_FILES = 256 };

/* clang-format off */
static const char *const KEPT[] = {
    "-std=*", "--std=*", "-ansi", "-trigraphs", "-undef", "-pthread", "--target=*",
    "-nostdinc", "-nostdlibinc", "-nobuiltininc", "-ffreestanding", "-fhosted",
    "-fno-builtin*", "-fpack-struct*", "-fvisibility=*",
    "-m16", "-m32", "-m64", "-mx32", "-march=*", "-mcpu=*", "-mabi=*", "-mfpu=*", "-mfloat-abi=*",
    "-mthumb", "-marm", "-mbig-endian", "-mlittle-endian", "-mmcu=*", "-mlong-double-*",
};

/* Each is kept as -fNAME and -fno-NAME. */
static const char *const DIALECTS[] = {
    "signed-char", "unsigned-char", "short-enums", "short-wchar", "wrapv", "strict-overflow",
    "strict-aliasing", "delete-null-pointer-checks", "common", "gnu89-inline", "asm",
    "gnu-keywords", "ms-extensions", "declspec", "blocks", "dollars-in-identifiers", "pic", "PIC",
    "pie", "PIE", "fast-math", "finite-math-only", "math-errno", "builtin",
};

/* Each is kept as -mNAME and -mno-NAME. Code tests their macros and calls their intrinsics. */
static const char *const FEATURES[] = {
    "mmx", "sse", "sse2", "sse3", "ssse3", "sse4", "sse4.1", "sse4.2", "sse4a", "avx", "avx2",
    "avx512*", "fma", "f16c", "aes", "vaes", "pclmul", "vpclmulqdq", "sha", "gfni", "popcnt",
    "lzcnt", "bmi", "bmi2", "adx", "crc32", "crc", "cx16", "movbe", "rdrnd", "rdseed", "rtm",
    "xsave", "altivec", "vsx", "ms-bitfields",
};

/* These are dropped together with the next word, which might pass for a flag. */
static const char *const DROPPED_WITH_VALUE[] = {
    "-o", "--output", "-MF", "-MT", "-MQ", "-MJ", "-dependency-file", "-include-pch", "-load",
    "-plugin", "-add-plugin", "-plugin-arg-*", "-mllvm", "-Xlinker", "-Xassembler", "-Xanalyzer",
    "--param", "-wrapper", "-isystem-after",
};

static const char *const LAUNCHERS[] = {
    "ccache", "sccache", "buildcache", "distcc", "icecc", "env", "nice", "time",
};

/* The start of a cross compiler's name, where clang knows the architecture. */
static const char *const ARCHITECTURES[] = {
    "aarch64*", "arm*", "avr-*", "i386-*", "i486-*", "i586-*", "i686-*", "loongarch64-*", "m68k-*",
    "mips*", "msp430-*", "powerpc*", "riscv32-*", "riscv64-*", "s390x-*", "sparc*", "wasm32-*",
    "x86_64-*",
};
/* clang-format on */

typedef enum { VALUE_MACRO, VALUE_FOLDER, VALUE_HEADER, VALUE_TARGET, VALUE_LANGUAGE } ValueKind;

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
    {"-isystem", "-isystem", VALUE_FOLDER},
    {"-iquote", "-iquote", VALUE_FOLDER},
    {"-idirafter", "-idirafter", VALUE_FOLDER},
    {"-isysroot", "-isysroot", VALUE_FOLDER},
    {"--sysroot", "--sysroot", VALUE_FOLDER},
    {"-include", "-include", VALUE_HEADER},
    {"--include", "-include", VALUE_HEADER},
    {"-imacros", "-imacros", VALUE_HEADER},
    {"-target", "--target=", VALUE_TARGET},
    {"-x", "-x", VALUE_LANGUAGE},
};

typedef struct {
    Arena *arena;
    const char *folder;
    Strings words; /* after the first two passes */
    uint32_t response_files;
    Flags result;
} Sifting;

static bool starts_with(const char *word, const char *start)
{
    return strncmp(word, start, strlen(start)) == 0;
}

static bool is_listed(const char *word, const char *const *patterns, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (word[0] != patterns[i][0])
            continue;
        size_t length = strcspn(patterns[i], "*");
        if (strncmp(word, patterns[i], length) == 0 && (patterns[i][length] || !word[length]))
            return true;
    }
    return false;
}

#define IS_LISTED(word, patterns) is_listed(word, patterns, COUNT_OF(patterns))

static void take_words(Sifting *sifting, Strings words);

static void take_response_file(Sifting *sifting, const char *name)
{
    Arena *arena = sifting->arena;
    Text contents = {.arena = arena};
    Strings words = {0};
    const char *path = path_join(arena, sifting->folder, name), *problem = NULL;
    if (++sifting->response_files > MAX_RESPONSE_FILES)
        problem = "more than 256 are named; does it name itself?";
    else if (!file_read(path, &contents))
        problem = strerror(errno);
    else if (strlen(text_string(&contents)) != contents.length)
        problem = "it has NUL bytes; if it is in UTF-16, save it as UTF-8";
    else if (!flags_split(arena,
                          text_string(&contents) +
                              (starts_with(text_string(&contents), "\xef\xbb\xbf") ? 3 : 0),
                          QUOTING_RESPONSE_FILE, &words))
        problem = "a quote is not closed";
    if (problem)
        sifting->result.problem =
            arena_format(arena, "cannot read the response file %s: %s", path, problem);
    take_words(sifting, words);
}

/* -Wp,A,B */
static void take_preprocessor_words(Sifting *sifting, const char *list)
{
    for (const char *at = list; *at == ',';) {
        size_t length = strcspn(++at, ",");
        VEC_PUSH(sifting->arena, sifting->words, arena_strndup(sifting->arena, at, length));
        at += length;
    }
}

static void take_words(Sifting *sifting, Strings words)
{
    for (uint32_t i = 0; i < words.count && !sifting->result.problem; i++) {
        const char *word = words.items[i];
        if (word[0] == '@')
            take_response_file(sifting, word + 1);
        else if (starts_with(word, "-Wp,"))
            take_preprocessor_words(sifting, word + strlen("-Wp"));
        else if (strcmp(word, "-Xclang") != 0 && strcmp(word, "-Xpreprocessor") != 0)
            VEC_PUSH(sifting->arena, sifting->words, word);
    }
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

static void keep_valued(Sifting *sifting, const Valued *option, const char *value)
{
    switch (option->kind) {
    case VALUE_MACRO:
        /* Fortification swaps the library's functions for others that do the same. */
        if (value[0] && !starts_with(value, "_FORTIFY_SOURCE"))
            keep(sifting, arena_format(sifting->arena, "%s%s", option->usual_name, value));
        break;
    case VALUE_FOLDER:
        if (value[0] == '=') /* below the sysroot */
            keep_with_value(sifting, option->usual_name, value);
        else if (value[0] && strcmp(value, "-") != 0)
            keep_with_value(sifting, option->usual_name,
                            path_join(sifting->arena, sifting->folder, value));
        break;
    case VALUE_HEADER:
        keep_header(sifting, option->usual_name, value);
        break;
    case VALUE_TARGET:
        keep(sifting, arena_format(sifting->arena, "%s%s", option->usual_name, value));
        break;
    case VALUE_LANGUAGE:
        if (strcmp(value, "none") != 0)
            sifting->result.language = value;
        break;
    }
}

static const char *without_negation(const char *name)
{
    return starts_with(name, "no-") ? name + strlen("no-") : name;
}

static bool is_kept(const char *word)
{
    return IS_LISTED(word, KEPT) ||
           (word[1] == 'f' && IS_LISTED(without_negation(word + 2), DIALECTS)) ||
           (word[1] == 'm' && IS_LISTED(without_negation(word + 2), FEATURES));
}

/* Returns how many words it has dealt with. */
static uint32_t sift(Sifting *sifting, const char *word, const char *next)
{
    if (word[0] != '-')
        return 1;
    if (IS_LISTED(word, DROPPED_WITH_VALUE))
        return 2;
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
    if (is_kept(word))
        keep(sifting, word);
    return 1;
}

static Flags finish(Sifting *sifting, Strings words)
{
    take_words(sifting, words);
    words = sifting->words;
    for (uint32_t i = 0; i < words.count;)
        i += sift(sifting, words.items[i], i + 1 < words.count ? words.items[i + 1] : NULL);
    return sifting->result;
}

Flags flags_sanitise(Arena *arena, Strings words, const char *folder)
{
    return finish(&(Sifting){.arena = arena, .folder = folder}, words);
}

/* arm-none-eabi-gcc-12 compiles for arm-none-eabi. */
static void keep_target_of(Sifting *sifting, const char *compiler)
{
    static const char *const drivers[] = {"-gcc", "-clang", "-cc"};
    for (size_t i = 0; i < COUNT_OF(drivers) && IS_LISTED(compiler, ARCHITECTURES); i++) {
        const char *end = strstr(compiler, drivers[i]);
        if (end) {
            keep(sifting,
                 arena_format(sifting->arena, "--target=%.*s", (int)(end - compiler), compiler));
            return;
        }
    }
}

static bool comes_before_compiler(const char *word)
{
    return IS_LISTED(path_name(word), LAUNCHERS) || word[strcspn(word, "=/")] == '=';
}

Flags flags_of_command(Arena *arena, Strings words, const char *folder)
{
    Sifting sifting = {.arena = arena, .folder = folder};
    uint32_t first = 0;
    while (first < words.count && words.items[first][0] != '-' &&
           comes_before_compiler(words.items[first]))
        first++;
    if (first < words.count && !strchr("-@", words.items[first][0])) {
        const char *compiler = path_name(words.items[first++]);
        keep_target_of(&sifting, compiler);
        if (strstr(compiler, "++"))
            sifting.result.language = "c++";
    }
    if (first == words.count)
        return sifting.result;
    return finish(&sifting, (Strings){words.items + first, words.count - first, 0});
}
