/* The tables are read in the order in which they stand, and the first match decides. */
#include "frontend/flags_table.h"

#include <string.h>

typedef struct {
    const char *pattern, *text;
} FlagRow;

/* clang-format off */
/* Their values are the next word. */
static const char *const WITH_VALUE[] = {
    "-o", "--output", "-MF", "-MT", "-MQ", "-MJ", "-dependency-file", "-include-pch", "-load",
    "-plugin", "-add-plugin", "-plugin-arg-*", "-mllvm", "-Xlinker", "-Xassembler", "-Xanalyzer",
    "--param", "-wrapper", "-isystem-after", "-target-feature", "-target-cpu", "-target-abi",
    "-Xarch_*", "-Xopenmp-target*",
};

/* Exceptions to the patterns further down. */
static const char *const IDLE[] = {
    "-std=c++*", "-std=gnu++*", "-fexec-charset=UTF-8", "-fexec-charset=utf-8",
    "-fexec-charset=UTF8", "-fexec-charset=utf8", "-finput-charset=UTF-8", "-finput-charset=utf-8",
    "-finput-charset=UTF8", "-finput-charset=utf8", "-fsso-struct=native", "-fplugin=annobin",
    "-fplugin=gcc-annobin", "-specs=/usr/lib/rpm/*", "-specs=/usr/share/dpkg/*",
    "-specs=nosys.specs", "-specs=rdimon.specs", "-Bstatic", "-Bdynamic", "-Bsymbolic*",
};

static const FlagRow SYNONYMS[] = {
    {"--ansi", "-ansi"}, {"--trigraphs", "-trigraphs"}, {"--no-standard-includes", "-nostdinc"},
    {"-pthreads", "-pthread"}, {"-mthreads", "-D_MT"}, {"-Ofast", "-ffast-math"},
    {"-fno-signed-bitfields", "-funsigned-bitfields"},
    {"-fno-unsigned-bitfields", "-fsigned-bitfields"},
    {"-fstrict-flex-arrays", "-fstrict-flex-arrays=3"},
    {"-fno-strict-flex-arrays", "-fstrict-flex-arrays=0"},
    {"-fopenmp=*", "-fopenmp"}, {"-qopenmp", "-fopenmp"}, {"-fiopenmp", "-fopenmp"},
    {"-xopenmp*", "-fopenmp"}, {"-qopenmp-simd", "-fopenmp-simd"},
    {"-EB", "-mbig-endian"}, {"-mbig", "-mbig-endian"},
    {"-EL", "-mlittle-endian"}, {"-mlittle", "-mlittle-endian"},
    {"-xHost", "-march=native"}, {"-xHOST", "-march=native"}, {"-xhost", "-march=native"},
    {"-xSSE2", "-msse2"}, {"-xSSE3", "-msse3"}, {"-xSSSE3", "-mssse3"}, {"-xSSE4.1", "-msse4.1"},
    {"-xSSE4.2", "-msse4.2"}, {"-xAVX", "-mavx"}, {"-xCORE-AVX2", "-march=haswell"},
    {"-xCORE-AVX512", "-march=skylake-avx512"},
};

static const char *const KEPT[] = {
    "-std=*", "-ansi", "-trigraphs", "-undef", "-pthread", "--target=*", "--gcc-toolchain=*",
    "--gcc-install-dir=*", "-nostdinc", "-nostdlibinc", "-nobuiltininc", "-ffreestanding",
    "-fhosted", "-fno-builtin*", "-fpack-struct*", "-fno-pack-struct", "-fvisibility=*",
    "-fsigned-bitfields", "-funsigned-bitfields", "-fstrict-flex-arrays=*",
    "-fgnuc-version=*", "-fmsc-version=*", "-fms-compatibility-version=*", "-fenable-matrix",
    "-flax-vector-conversions*", "-fwritable-strings", "-frandomize-layout-seed=*",
    "-m16", "-m32", "-m64", "-mx32", "-march=*", "-mcpu=*", "-mabi=*", "-mfpu=*", "-mfloat-abi=*",
    "-mthumb", "-marm", "-mbig-endian", "-mlittle-endian", "-mmcu=*", "-mlong-double-*",
    "-mdouble=*", "-malign-double", "-mcmse", "-municode", "-mips32*", "-mips64*",
};

/* Each is kept as -fNAME and -fno-NAME. */
static const char *const DIALECTS[] = {
    "signed-char", "unsigned-char", "short-enums", "short-wchar", "wrapv", "strict-overflow",
    "strict-aliasing", "delete-null-pointer-checks", "common", "gnu89-inline", "asm",
    "gnu-keywords", "ms-extensions", "ms-compatibility", "borland-extensions", "declspec", "blocks",
    "dollars-in-identifiers", "digraphs", "trigraphs", "fixed-point", "zvector", "pic", "PIC",
    "pie", "PIE", "fast-math", "finite-math-only", "math-errno", "builtin", "openmp", "openmp-simd",
};

/* Each is kept as -mNAME and -mno-NAME. Code tests their macros and calls their intrinsics. */
static const char *const FEATURES[] = {
    "mmx", "sse", "sse2", "sse3", "ssse3", "sse4", "sse4.1", "sse4.2", "sse4a", "avx", "avx2",
    "avx512*", "avxvnni", "amx-tile", "amx-int8", "amx-bf16", "fma", "fma4", "xop", "f16c", "aes",
    "vaes", "pclmul", "vpclmulqdq", "sha", "gfni", "popcnt", "lzcnt", "bmi", "bmi2", "tbm", "adx",
    "crc32", "crc", "cx16", "movbe", "rdrnd", "rdseed", "rdpid", "rtm", "xsave", "xsavec", "xsaves",
    "xsaveopt", "fxsr", "fsgsbase", "prfchw", "clflushopt", "clwb", "pku", "shstk", "waitpkg",
    "serialize", "movdiri", "movdir64b", "altivec", "vsx", "simd128", "unaligned-access",
    "ms-bitfields",
};

#define EBCDIC "changes the value of every character"
static const FlagRow REFUSED[] = {
    {"-mint8", "changes the size of int"},
    {"-fsso-struct=*", "changes the order of the bytes in every struct"},
    {"-fexec-charset=IBM1047", EBCDIC}, {"-fexec-charset=IBM-1047", EBCDIC},
    {"-fexec-charset=IBM037", EBCDIC}, {"-fexec-charset=EBCDIC*", EBCDIC},
};

#define LAYOUT "changes sizes or layouts"
#define HEADERS "changes which headers are found"
#define MACROS "may define macros"
#define TEXT "changes the bytes of text that is not ASCII"
#define TARGET "chooses the target"
#define PREPROCESSING "changes how the file is preprocessed"
#define ANYTHING "may change anything"
static const FlagRow UNHEEDED[] = {
    {"-m128bit-long-double", LAYOUT}, {"-m96bit-long-double", LAYOUT}, {"-mlong-double=*", LAYOUT},
    {"-mlong32", LAYOUT}, {"-mlong64", LAYOUT}, {"-mint16", LAYOUT}, {"-mint32", LAYOUT},
    {"-mshort", LAYOUT}, {"-mlarge", LAYOUT}, {"-malign-int", LAYOUT}, {"-malign-natural", LAYOUT},
    {"-malign-power", LAYOUT}, {"-mno-bit-align", LAYOUT}, {"-mstructure-size-boundary=*", LAYOUT},
    {"-mfp16-format=*", LAYOUT}, {"-fshort-double", LAYOUT}, {"-fwchar-type=*", LAYOUT},
    {"-fsingle-precision-constant", LAYOUT}, {"-fno-bitfield-type-align", LAYOUT},
    {"-frandomize-layout-seed-file=*", LAYOUT}, {"-Zp*", LAYOUT},
    {"-I-", HEADERS}, {"--include-barrier", HEADERS}, {"-imultilib*", HEADERS},
    {"-imultiarch*", HEADERS}, {"-iframework*", HEADERS}, {"-ivfsoverlay*", HEADERS},
    {"-remap", HEADERS}, {"-B*", HEADERS}, {"-specs*", HEADERS},
    {"-fopenacc", MACROS}, {"-fgnu-tm", MACROS}, {"-x*", MACROS}, {"-mgeneral-regs-only", MACROS},
    {"-msoft-float", MACROS}, {"-target-feature", MACROS},
    {"-fexec-charset=*", TEXT}, {"-fwide-exec-charset=*", TEXT}, {"-finput-charset=*", TEXT},
    {"-arch", TARGET}, {"-m31", TARGET}, {"-triple*", TARGET}, {"-target-cpu", TARGET},
    {"-target-abi", TARGET},
    {"-traditional*", PREPROCESSING}, {"--traditional*", PREPROCESSING},
    {"-fpreprocessed", PREPROCESSING},
    {"-fplan9-extensions", "converts pointers to structs to pointers to their members"},
    {"-fmerge-all-constants", "lets different constants share an address"},
    {"-fplugin=*", ANYTHING}, {"-load", ANYTHING}, {"--config", ANYTHING}, {"--config=*", ANYTHING},
};

static const char *const LANGUAGES[] = {
    "none", "c", "c-header", "cpp-output", "c++*", "objective-c*", "objc*", "assembler*", "cuda*",
    "cu", "hip*", "cl", "clcpp", "cl-header", "hlsl", "renderscript", "ir", "ast", "pcm", "lto",
    "f77*", "f95*", "ada", "d", "go", "java", "modula-2", "rust",
};
/* clang-format on */

static bool matches(const char *word, const char *pattern)
{
    if (word[0] != pattern[0])
        return false;
    size_t length = strcspn(pattern, "*");
    return strncmp(word, pattern, length) == 0 && (pattern[length] || !word[length]);
}

bool is_listed(const char *word, const char *const *patterns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (matches(word, patterns[i]))
            return true;
    return false;
}

static const char *text_for(const char *word, const FlagRow *rows, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (matches(word, rows[i].pattern))
            return rows[i].text;
    return NULL;
}

#define TEXT_FOR(word, rows) text_for(word, rows, COUNT_OF(rows))

static bool is_kept(const char *word)
{
    const char *name = word[1] ? word + 2 : "";
    name += matches(name, "no-*") ? strlen("no-") : 0;
    return IS_LISTED(word, KEPT) || (word[1] == 'f' && IS_LISTED(name, DIALECTS)) ||
           (word[1] == 'm' && IS_LISTED(name, FEATURES));
}

static Ruling look_up(const char *word)
{
    bool takes_next = IS_LISTED(word, WITH_VALUE);
    if (IS_LISTED(word, IDLE))
        return (Ruling){FLAG_IDLE, NULL, takes_next};
    const char *text = TEXT_FOR(word, SYNONYMS);
    if (text || is_kept(word))
        return (Ruling){FLAG_KEPT, text ? text : word, takes_next};
    text = TEXT_FOR(word, REFUSED);
    if (text)
        return (Ruling){FLAG_REFUSED, text, takes_next};
    text = TEXT_FOR(word, UNHEEDED);
    return (Ruling){text ? FLAG_UNHEEDED : FLAG_IDLE, text, takes_next};
}

/* gcc takes --machine-NAME for -mNAME, and most other --NAME for -fNAME. */
Ruling flag_ruling(Arena *arena, const char *word)
{
    if (matches(word, "--machine-*") || matches(word, "--machine=*"))
        return look_up(arena_format(arena, "-m%s", word + strlen("--machine-")));
    if (matches(word, "--specs*"))
        return look_up(word + 1);
    Ruling ruling = look_up(word);
    if (ruling.fate == FLAG_IDLE && !ruling.takes_next && word[1] == '-')
        return look_up(arena_format(arena, "-f%s", word + 2));
    return ruling;
}

bool is_language(const char *name)
{
    return IS_LISTED(name, LANGUAGES);
}
