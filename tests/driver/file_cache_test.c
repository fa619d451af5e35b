/* Which changes make the stored reading of a file void, and which do not. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/warm/file_cache.h"
#include "driver/warm/footprint.h"
#include "scratch.h"
#include "support/path.h"

/* src/a.c includes second/list.h, with first/ before it on the include path. */
typedef struct {
    Arena *arena;
    Settings settings;
    Source source;
} Project;

static Project project_here(Arena *arena)
{
    Project project = {arena, {.timeout = 10}, {.file = "src/a.c"}};
    const char *root = path_resolve(arena, ".");
    const char *flags[] = {"-I", path_join(arena, root, "first"), "-I",
                           path_join(arena, root, "second")};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        VEC_PUSH(arena, project.source.flags, flags[i]);
    VEC_PUSH(arena, project.settings.model_files, "models");
    return project;
}

static FileTime next_tick(void)
{
    FileTime before = file_time_now(), after;
    /* A file's stamp may be finer than the clock's tick, and so a little ahead of it. */
    for (int ticks = 0; ticks < 2; ticks++, before = after) {
        while ((after = file_time_now()) == before)
            usleep(500);
    }
    return after;
}

/* One run. It writes `edited`, if any, just after the lookup or just after parsing. */
static void check(const Project *project, const char *edited, bool while_parsing)
{
    Arena *arena = project->arena;
    Cache *cache = cache_open("cache.db");
    FileCache *files = file_cache_new(arena, &project->settings, cache);
    file_cache_get(files, arena, &project->source, EXTENT_ANNOTATED, &(Bytes){0});
    if (edited && !while_parsing)
        put_file(arena, edited, "int edited;");
    Observation reading = {.started = next_tick()};
    trace_start();
    Translation translation = frontend_read(
        arena, &project->source, &(FrontendOptions){.model_files = project->settings.model_files});
    reading.trace = trace_stop(arena);
    assert_int_equal(translation.errors.count, 0);
    if (edited && while_parsing)
        put_file(arena, edited, "int edited;");
    file_cache_put(files, arena, &project->source, EXTENT_ANNOTATED, &reading,
                   translation.files_read, (Bytes){"read", sizeof "read"});
    assert_null(cache_close(cache, arena));
}

static Project checked_project(Arena *arena, const char *code)
{
    put_file(arena, "src/a.c", code);
    put_file(arena, "second/list.h", "int list;");
    put_file(arena, "second/x/y.h", "");
    put_file(arena, "first/x/other.h", "");
    put_file(arena, "models", "");
    Project project = project_here(arena);
    check(&project, NULL, false);
    return project;
}

static bool is_warm(const Project *project)
{
    Cache *cache = cache_open("cache.db");
    Bytes stored;
    bool found = file_cache_get(file_cache_new(project->arena, &project->settings, cache),
                                project->arena, &project->source, EXTENT_ANNOTATED, &stored);
    assert_null(cache_close(cache, project->arena));
    if (found)
        assert_string_equal(stored.bytes, "read");
    return found;
}

static bool is_warm_with(const Project *project, const char *new_file)
{
    assert_true(is_warm(project));
    put_file(project->arena, new_file, "int list;");
    bool found = is_warm(project);
    assert_int_equal(remove(new_file), 0);
    return found;
}

static void an_edit_is_seen_even_with_the_old_size_and_time(void **state)
{
    Project project = checked_project(*state, "#include \"list.h\"\n");
    struct stat status;
    assert_int_equal(stat("second/list.h", &status), 0);
    put_file(*state, "second/list.h", "int last;");
    utimensat(AT_FDCWD, "second/list.h", (struct timespec[]){status.st_atim, status.st_mtim}, 0);
    assert_false(is_warm(&project));
    put_file(*state, "second/list.h", "int list;");
    assert_true(is_warm(&project));
    put_file(*state, "models", "more");
    assert_false(is_warm(&project));
}

static void models_flags_and_environment_count(void **state)
{
    const Project project = checked_project(*state, "#include \"list.h\"\n");
    Project variants[3] = {project, project, project};
    variants[0].settings.model_files.count = 0;
    VEC_PUSH(*state, variants[1].source.flags, "-DA");
    variants[2].source.directory = "/";
    for (size_t i = 0; i < COUNT_OF(variants); i++)
        assert_false(is_warm(&variants[i]));
    setenv("CPATH", "elsewhere", 1);
    assert_false(is_warm(&project));
    unsetenv("CPATH");
    assert_true(is_warm(&project));
}

static void a_header_that_hides_another_is_seen(void **state)
{
    Project project = checked_project(*state, "# /**/ include \\\n \"list.h\"\n#include <x/y.h>\n"
                                              "#if __has_include ( \"../config.h\")\n#endif");
    assert_false(is_warm_with(&project, "first/list.h"));
    assert_false(is_warm_with(&project, "src/list.h"));
    assert_false(is_warm_with(&project, "first/x/y.h"));
    assert_false(is_warm_with(&project, "config.h"));
    assert_true(is_warm_with(&project, "src/x/y.h"));
    assert_true(is_warm_with(&project, "first/unrelated.h"));
}

static void so_is_one_that_a_macro_or_a_flag_names(void **state)
{
    Project project = checked_project(*state, "#define HEADER <list.h>\n#include HEADER\n");
    assert_false(is_warm_with(&project, "first/list.h"));
    project = checked_project(*state, "");
    VEC_PUSH(*state, project.source.flags, "-include");
    VEC_PUSH(*state, project.source.flags, "list.h");
    check(&project, NULL, false);
    assert_false(is_warm_with(&project, "list.h"));
}

static void a_bent_link_is_seen(void **state)
{
    put_file(*state, "other.h", "int other;");
    assert_int_equal(symlink("second/list.h", "link.h"), 0);
    Project project = checked_project(*state, "#include \"../link.h\"\n");
    assert_true(is_warm(&project));
    assert_int_equal(remove("link.h") | symlink("other.h", "link.h"), 0);
    assert_false(is_warm(&project));
}

static void however_a_file_is_asked_for_it_counts(void **state)
{
    static const char *const cases[][2] = {
        {"#define HAS __has_include\n#if HAS(<new.h>)\n#endif", "second/new.h"},
        {"#define GLUE(a, b) a##b\n#if GLUE(__has_, include)(\"new.h\")\n#endif", "src/new.h"},
        {"#define NAME <x/new.h>\n#if __has_include(NAME)\n#endif", "first/x/new.h"},
        {"#inc\\\nlude <list.h>\n", "first/list.h"},
        {"#include <li\\\nst.h>\n", "first/list.h"},
        {"%:include <list.h>\n", "first/list.h"},
        {"#import <list.h>\n", "first/list.h"},
        {"#include <next.h>\n", "second/stddef.h"},
        {"#if __has_include(<sub/new.h>)\n#endif", "first/sub/new.h"},
    };
    put_file(*state, "first/next.h", "#include_next <stddef.h>\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Project project = checked_project(*state, cases[i][0]);
        assert_true(is_warm_with(&project, "first/unrelated.h"));
        assert_false(is_warm_with(&project, cases[i][1]));
    }
}

static void what_is_not_asked_for_does_not(void **state)
{
    Project project =
        checked_project(*state, "#if 0\n#include <new.h>\nchar *now = __DATE__;\n#endif");
    assert_true(is_warm_with(&project, "first/new.h"));
}

static void embedded_data_counts(void **state)
{
    put_file(*state, "src/data", "1");
    Project project =
        checked_project(*state, "#ifdef __has_embed\nchar data[] = {\n#embed \"data\"\n};\n"
                                "#else\nint data =\n#include \"data\"\n;\n#endif");
    assert_true(is_warm(&project));
    put_file(*state, "src/data", "2");
    assert_false(is_warm(&project));
}

static void what_depends_on_the_date_is_not_stored(void **state)
{
    static const char *const cases[] = {"char *now = __DATE__;", "char *now = __TIMESTAMP__;",
                                        "#define GLUE(a, b) a##b\nchar *now = GLUE(__TI, ME__);"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Project project = checked_project(*state, cases[i]);
        assert_false(is_warm(&project));
    }
}

static void a_trace_that_missed_a_file_is_not_stored(void **state)
{
    const char *name = "a.c";
    Footprint footprint;
    FileTrace trace = {.is_whole = true};
    VEC_PUSH(*state, trace.probes, (Probe){name, PROBE_PRESENT});
    assert_false(footprint_of(*state, "/", trace, (Strings){&name, 1, 1}, &footprint));
    VEC_PUSH(*state, trace.probes, (Probe){name, PROBE_OPENED});
    assert_true(footprint_of(*state, "/", trace, (Strings){&name, 1, 1}, &footprint));
}

static void a_file_changed_while_parsing_is_not_stored(void **state)
{
    const char *files[] = {"second/list.h", "src/a.c", "models", "first/list.h"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        Project project = checked_project(*state, "#include \"list.h\"\n");
        check(&project, files[i], true);
        assert_false(is_warm(&project));
    }
}

static void a_file_changed_before_parsing_is_stored_as_it_was_parsed(void **state)
{
    put_file(*state, "src/a.c", "int original;");
    put_file(*state, "second/list.h", "");
    put_file(*state, "models", "");
    Project project = project_here(*state);
    check(&project, "src/a.c", false);
    assert_true(is_warm(&project));
    put_file(*state, "src/a.c", "int original;");
    assert_false(is_warm(&project));
}

static void a_checkout_may_move(void **state)
{
    assert_int_equal(mkdir("here", 0777) | chdir("here"), 0);
    checked_project(*state, "#include \"list.h\"\n");
    assert_int_equal(rename("../here", "../there"), 0);
    Project moved = project_here(*state);
    assert_false(is_warm_with(&moved, "first/list.h"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(an_edit_is_seen_even_with_the_old_size_and_time),
        SCRATCH_TEST(models_flags_and_environment_count),
        SCRATCH_TEST(a_header_that_hides_another_is_seen),
        SCRATCH_TEST(so_is_one_that_a_macro_or_a_flag_names),
        SCRATCH_TEST(a_bent_link_is_seen),
        SCRATCH_TEST(however_a_file_is_asked_for_it_counts),
        SCRATCH_TEST(what_is_not_asked_for_does_not),
        SCRATCH_TEST(embedded_data_counts),
        SCRATCH_TEST(what_depends_on_the_date_is_not_stored),
        SCRATCH_TEST(a_trace_that_missed_a_file_is_not_stored),
        SCRATCH_TEST(a_file_changed_while_parsing_is_not_stored),
        SCRATCH_TEST(a_file_changed_before_parsing_is_stored_as_it_was_parsed),
        SCRATCH_TEST(a_checkout_may_move),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
