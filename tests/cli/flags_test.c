/* What becomes of a compiler's command line, alone and in a compile database. */
#include <string.h>
#include <unistd.h>

#include "frontend/compile_database.h"
#include "frontend/flags.h"
#include "scratch.h"
#include "support/file.h"
#include "support/path.h"

/* The words with | between them, and the current folder as ~. */
static const char *shown(Arena *arena, Strings words)
{
    Text text = {.arena = arena};
    VEC_EACH (word, words) {
        const char *below = path_below(path_resolve(arena, "."), *word);
        text_format(&text, "%s%s%s", word == words.items ? "" : "|", below ? "~/" : "",
                    below ? below : *word);
    }
    return text_string(&text);
}

static const char *split(Arena *arena, const char *text, Quoting quoting)
{
    Strings words = {0};
    return flags_split(arena, text, quoting, &words) ? shown(arena, words) : "unclosed";
}

static Flags flags_of(Arena *arena, const char *command)
{
    Strings words = {0};
    assert_true(flags_split(arena, command, QUOTING_SHELL, &words));
    return flags_of_command(arena, words, path_resolve(arena, "."), "x.c");
}

#define assert_kept(command, kept)                                                                 \
    assert_string_equal(shown(*state, flags_of(*state, command).flags), kept)

static void words_are_split_but_never_expanded(void **state)
{
    assert_string_equal(split(*state, " a\t'b c'd \"e \\\" \\n\" f\\ g '' h", QUOTING_SHELL),
                        "a|b cd|e \" \\n|f g||h");
    assert_string_equal(split(*state, "$(id) `id` $HOME *;", QUOTING_SHELL), "$(id)|`id`|$HOME|*;");
    assert_string_equal(split(*state, "'a\\'b'\r\nc", QUOTING_RESPONSE_FILE), "a'b|c");
    assert_string_equal(split(*state, "a 'b", QUOTING_SHELL), "unclosed");
    assert_string_equal(split(*state, "a\\", QUOTING_SHELL), "a\\");
}

static void what_changes_the_meaning_is_kept(void **state)
{
    assert_kept("cc -DA=1 -D B -UC -DNDEBUG -std=c99 -m32 -funsigned-char -fno-common -mavx2 x.c",
                "-DA=1|-DB|-UC|-DNDEBUG|-std=c99|-m32|-funsigned-char|-fno-common|-mavx2");
    assert_kept("cc -Ia -I /b -isystem c -iquoted --sysroot=e -I=/f",
                "-I|~/a|-I|/b|-isystem|~/c|-iquote|~/d|--sysroot|~/e|-I|=/f");
    assert_kept("cc -Wp,-DA,-MD,deps.d,-Ib -Xpreprocessor -DC -target arm-none-eabi",
                "--target=arm-none-eabi|-DA|-I|~/b|-DC");
}

static void outputs_plugins_and_the_unknown_are_dropped(void **state)
{
    assert_kept("gcc -c x.c -o x.o -MD -MF x.d -MT -DA -MJ x.json -save-temps --coverage "
                "-ftime-trace -Wp,-MMD,x.d --serialize-diagnostics x.dia -o -Ix",
                "");
    assert_kept("clang -fplugin=p.so -fpass-plugin=p.so -Xclang -load -Xclang p.so -Xclang "
                "-plugin-arg-p -Xclang -DA -specs=s -B. --config=c -wrapper w -fmodules",
                "");
    assert_kept(
        "gcc -Werror -Wlogical-op -O2 -D_FORTIFY_SOURCE=2 -g3 -fconserve-stack -flto=auto "
        "-mindirect-branch=thunk -mavx256-split-unaligned-load --param a=1 -pedantic-errors",
        "");
}

static void the_compiler_is_found_behind_launchers(void **state)
{
    assert_kept("env CCACHE_DIR=/c /usr/bin/ccache distcc /opt/arm-none-eabi-gcc-12 -DA",
                "--target=arm-none-eabi|-fshort-enums|-DA");
    assert_kept("ccache -DA", "-DA");
    assert_kept("xtensa-esp32-elf-gcc -DA", "-DA");
    assert_kept("", "");
    assert_string_equal(flags_of(*state, "ccache g++ x.c").language, "c++");
    assert_string_equal(flags_of(*state, "clang++ -x c x.c").language, "c");
}

static void only_a_language_before_the_file_counts(void **state)
{
    static const char *const plain[] = {"icc -xHost x.c", "icc -xSKYLAKE x.c", "suncc -xO3 x.c",
                                        "cc -x c++ y.h -x none x.c", "cc src/x.c -x assembler y"};
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        assert_null(flags_of(*state, plain[i]).language);
    assert_string_equal(flags_of(*state, "cc --language=c++ -xHost x.c").language, "c++");
    assert_string_equal(flags_of(*state, "clang --driver-mode=g++ x.c").language, "c++");
}

static void what_cannot_be_followed_is_named(void **state)
{
    static const char *const cases[][2] = {
        {"gcc -fplan9-extensions", "'-fplan9-extensions'"},
        {"gcc --specs nano.specs", "nano.specs' changes which headers"},
        {"gcc -fexec-charset=GBK", "GBK"},
        {"gcc -I-", "'-I-'"},
        {"icc -xSKYLAKE", "'-xSKYLAKE'"},
        {"clang -Xclang -target-feature -Xclang -sse", "'-target-feature'"},
        {"clang -include-pch all.pch", "'-include-pch'"},
        {"xtensa-esp32-elf-gcc", "a target that clang does not know"},
        {"cl.exe /DA", "'cl.exe'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Flags flags = flags_of(*state, cases[i][0]);
        assert_int_equal(flags.flags.count, 0);
        assert_int_equal(flags.unheeded.count, 1);
        assert_contains(flags.unheeded.items[0], cases[i][1]);
    }
    Flags idle =
        flags_of(*state, "musl-gcc -O2 -g -xc -fexec-charset=UTF-8 --specs=nosys.specs - --");
    assert_int_equal(idle.flags.count + idle.unheeded.count, 0);
}

static void response_files_are_expanded(void **state)
{
    put_file(*state, "outer.rsp", "\xef\xbb\xbf-DA\r\n@inner.rsp -fplugin=p.so");
    put_file(*state, "inner.rsp", "-I\"a b\"\n");
    assert_kept("cc @outer.rsp -DB", "-DA|-I|~/a b|-DB");
    assert_kept("cc -include@inner.rsp -Wp,@inner.rsp", "-include|./@inner.rsp|-I|~/a b");
    put_file(*state, "loop.rsp", "@loop.rsp @loop.rsp");
    assert_contains(flags_of(*state, "cc @loop.rsp").problem, "name itself");
    assert_contains(flags_of(*state, "cc @absent.rsp").problem, "absent.rsp: No such file");
    assert_contains(flags_of(*state, "cc -I").problem, "-I lacks its value");
}

static void a_precompiled_header_is_read_from_its_source(void **state)
{
    put_file(*state, "plain.h", "");
    put_file(*state, "all.h", "");
    put_file(*state, "all.h.gch", "");
    assert_kept("cc -include plain.h -include stdio.h", "-include|~/plain.h|-include|stdio.h");
    assert_kept("cc -Xclang -include-pch -Xclang all.h.gch -Xclang -include -Xclang all.h",
                "-Xclang|-include|-Xclang|~/all.h");
}

/* A line for each command and each error. */
static const char *read_database(Arena *arena, const char *json)
{
    if (json)
        put_file(arena, "build/compile_commands.json", json);
    Diagnostics skipped = {0}, errors = {0};
    CompileCommands commands =
        compile_database_read(arena, "build/compile_commands.json", &skipped, &errors);
    Text text = {.arena = arena};
    VEC_EACH (command, commands)
        text_format(&text, "%s %s\n", shown(arena, (Strings){&command->source.file, 1, 1}),
                    shown(arena, command->source.flags));
    VEC_EACH (error, errors)
        text_format(&text, "%u: %s\n", error->location.line, error->message);
    return text_string(&text);
}

static void a_database_gives_each_way_to_compile_c_once(void **state)
{
    assert_string_equal(
        read_database(
            *state,
            "[{\"directory\": \".\", \"file\": \"../a.c\", \"command\": \"cc -Ii -o a.o\"},"
            " {\"directory\": \".\", \"file\": \"../a.c\", \"arguments\": [\"cc\", \"-Ii\"]},"
            " {\"directory\": \"..\", \"file\": \"a.c\", \"command\": \"cc -DB\"},"
            " {\"directory\": \".\", \"file\": \"b.cpp\", \"command\": \"cc\"},"
            " {\"directory\": \".\", \"file\": \"c.S\", \"command\": \"cc\"},"
            " {\"directory\": \".\", \"file\": \"d.c\", \"command\": \"c++\"},"
            " {\"directory\": \".\", \"file\": \"e.inc\", \"command\": \"cc -xc\"}]"),
        "~/a.c -I|~/build/i\n~/a.c -DB\n~/build/e.inc \n");
}

static void names_keep_their_bytes(void **state)
{
    assert_string_equal(read_database(*state,
                                      "\xef\xbb\xbf[{\"directory\": \".\", \"file\": "
                                      "\"\xe9t\xe9.c\", \"command\": \"cc -D\xc3\xa9\"}]\r\n"),
                        "~/build/\xe9t\xe9.c -D\xc3\xa9\n");
}

static void a_malformed_database_is_explained(void **state)
{
    assert_contains(read_database(*state, NULL), "cannot read the compile database");
    assert_contains(read_database(*state, "[\n{\"file\" 1}]"),
                    "2: the compile database is not valid");
    assert_contains(read_database(*state, ""), "is empty");
    assert_contains(read_database(*state, "{}"), "must be a JSON array");
    assert_true(file_write("build/compile_commands.json", "\xff\xfe[\0]\0", 6));
    assert_contains(read_database(*state, NULL), "UTF-16");
    assert_string_equal(
        read_database(*state, "[1, {\"file\": \"a.c\"},"
                              " {\"directory\": \".\", \"file\": \"a.c\", \"command\": \"cc '\"},"
                              " {\"directory\": \".\", \"file\": \"b.c\", \"command\": \"cc\"}]"),
        "~/build/b.c \n"
        "0: entry 1 of the compile database is not an object\n"
        "0: entry 2 of the compile database has no string \"directory\"\n"
        "0: entry 3 of the compile database has an unclosed quote in its \"command\"\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(words_are_split_but_never_expanded),
        SCRATCH_TEST(what_changes_the_meaning_is_kept),
        SCRATCH_TEST(outputs_plugins_and_the_unknown_are_dropped),
        SCRATCH_TEST(the_compiler_is_found_behind_launchers),
        SCRATCH_TEST(only_a_language_before_the_file_counts),
        SCRATCH_TEST(what_cannot_be_followed_is_named),
        SCRATCH_TEST(response_files_are_expanded),
        SCRATCH_TEST(a_precompiled_header_is_read_from_its_source),
        SCRATCH_TEST(a_database_gives_each_way_to_compile_c_once),
        SCRATCH_TEST(names_keep_their_bytes),
        SCRATCH_TEST(a_malformed_database_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
