/* The layout of text, and that no bytes of a user's can break a format. */
#include <errno.h>
#include <jansson.h>
#include <string.h>

#include "example.h"

#define AWKWARD "<img src=x> \"&\\ %s \033[2J\r\xe9\xed\xa0\x80\xc0\xaf\xe2\x80\xae\xc2\x9b\xf0\x9f"

static const char *text_at(Arena *arena, const char *source, uint32_t line, uint32_t column)
{
    put_file("a.c", source);
    Location location = {"a.c", line, column};
    return rendered(report_of(arena, function_with(arena, VERDICT_VIOLATED, RULE_LEAK, location)),
                    (ReportOptions){0});
}

static void text_is_laid_out_as_a_compilers(void **state)
{
    put_file("w", "int x;\n");
    Report *report = report_of(*state, function_full_of(*state, "w"));
    assert_string_equal(rendered(report, (ReportOptions){.show_invariants = true}),
                        "w: In function 'w':\n"
                        "w:1:2: error: w [leak]\n"
                        "    1 | int x;\n"
                        "      |  ^\n"
                        "    A run that shows it:\n"
                        "     1. line 1: w\n"
                        "          w\n"
                        "w:1:2: note: w\n"
                        "\n"
                        "w:1:2: note: inferred for this loop of 'w':\n"
                        "    //@ loop invariant w;\n"
                        "w:1:2: note: assumed for 'w': w [assume]\n"
                        "1 function: 0 proved, 1 violated, 0 unknown, 0 assumed\n");
    assert_null(strstr(rendered(report, (ReportOptions){0}), "invariant"));
    assert_contains(rendered(report, (ReportOptions){.colour = true}), "\033[1;31merror: \033[0m");
}

static void the_caret_stands_under_its_byte(void **state)
{
    assert_contains(text_at(*state, "a\r\nb\r\tx\ty\n", 3, 4), "    3 |         x       y\n"
                                                               "      |                 ^\n");
    assert_contains(text_at(*state, "/*\xc3\xa9\xe6\x97\xa5*/x", 1, 10), "      |        ^\n");
    assert_contains(text_at(*state, "/*\xe9*/x", 1, 6), "    1 | /*<E9>*/x\n"
                                                        "      |         ^\n");
    assert_contains(text_at(*state, "\xef\xbb\xbfint x;", 1, 5), "    1 | int x;\n"
                                                                 "      |     ^\n");
}

static void places_that_cannot_be_quoted_are_not(void **state)
{
    assert_null(strchr(text_at(*state, "one line\n", 2, 1), '|'));
    assert_null(strchr(text_at(*state, "\xff\xfex", 1, 1), '|'));
    assert_contains(text_at(*state, "ab", 1, 90), "      |   ^\n");
}

static void a_long_line_is_cut_around_the_caret(void **state)
{
    const char *text = text_at(*state, arena_format(*state, "%09000dx%09000d", 0, 0), 1, 9001);
    const char *line = strstr(text, "    1 | ..."), *below = strstr(text, "      | ");
    assert_in_range(strlen(text), 1, 700);
    assert_int_equal(strchr(line, 'x') - line, strchr(below, '^') - below);
}

static Report *awkward_report(Arena *arena)
{
    put_file(AWKWARD, AWKWARD);
    FunctionResults functions = {0};
    Diagnostics errors = {0};
    VEC_PUSH(arena, functions, function_full_of(arena, AWKWARD));
    diagnose(arena, &errors, (Location){AWKWARD, 1, 1}, "%s", AWKWARD);
    diagnose(arena, &errors, (Location){0}, "%s", AWKWARD);
    return report_new(arena, functions, errors);
}

static void control_characters_never_reach_a_terminal(void **state)
{
    const char *text = rendered(awkward_report(*state), (ReportOptions){.show_invariants = true});
    assert_contains(text, "<U+001B>[2J<U+000D><E9><ED><A0><80><C0><AF><U+202E><U+009B><F0><9F>");
    for (const char *at = text; *at; at++)
        assert_true(*at == '\n' || (*at >= ' ' && *at <= '~'));
}

static void json_is_valid_whatever_the_bytes(void **state)
{
    Report *report = awkward_report(*state);
    for (ReportFormat format = FORMAT_JSON; format <= FORMAT_GITLAB; format++) {
        const char *text = rendered(report, (ReportOptions){.format = format});
        json_t *parsed = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
        assert_non_null(parsed);
        json_decref(parsed);
        assert_contains(text, "<img src=x> \\\"&\\\\ %s \\u001B[2J\\r\xc3\xa9");
    }
}

static void markup_stays_text_in_html(void **state)
{
    const char *page = rendered(awkward_report(*state), (ReportOptions){.format = FORMAT_HTML});
    assert_null(strstr(page, "<img"));
    assert_contains(page, "&lt;img src=x&gt; \"&amp;");
    assert_contains(page, "\\u003cimg src=x\\u003e");
}

static void sarif_has_uris_utf16_columns_and_no_links(void **state)
{
    put_file("a b#\xe9.c", "/*\xf0\x9f\x98\x80\xc3\xa9*/x");
    FunctionResult function =
        function_with(*state, VERDICT_UNKNOWN, RULE_ASSERT, (Location){"./a b#\xe9.c", 1, 11});
    function.findings.items[0].message = "table[i](1)";
    const char *log =
        rendered(report_of(*state, function), (ReportOptions){.format = FORMAT_SARIF});
    assert_contains(log, "\"uri\": \"a%20b%23%E9.c\"");
    assert_contains(log, "\"startColumn\": 8");
    assert_contains(log, "table\\\\[i\\\\](1)");
}

static void errors_are_sorted_and_given_once(void **state)
{
    Diagnostics errors = {0};
    const uint32_t lines[] = {10, 9, 10};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        diagnose(*state, &errors, (Location){"a.h", lines[i], 1}, "bad");
    diagnose(*state, &errors, (Location){0}, "worse");
    assert_string_equal(
        rendered(report_new(*state, (FunctionResults){0}, errors), (ReportOptions){0}),
        "heapcheck: error: worse\na.h:9:1: error: bad\na.h:10:1: error: bad\n"
        "0 functions: 0 proved, 0 violated, 0 unknown, 0 assumed; "
        "3 errors left the run incomplete\n");
}

static void every_format_lists_an_assumed_function(void **state)
{
    FunctionResult assumed = {.name = "f", .location = {"a.h", 1, 1}, .verdict = VERDICT_ASSUMED};
    for (ReportFormat format = FORMAT_TEXT; format <= FORMAT_HTML; format++)
        assert_contains(rendered(report_of(*state, assumed), (ReportOptions){.format = format}),
                        "the contract of 'f' is assumed");
}

static void a_full_disk_is_noticed(void **state)
{
    for (ReportFormat format = FORMAT_TEXT; format <= FORMAT_HTML; format++) {
        FILE *full = fopen("/dev/full", "w");
        assert_false(
            report_write(awkward_report(*state), &(ReportOptions){.format = format}, full));
        assert_int_equal(errno, ENOSPC);
        fclose(full);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(text_is_laid_out_as_a_compilers),
        SCRATCH_TEST(the_caret_stands_under_its_byte),
        SCRATCH_TEST(places_that_cannot_be_quoted_are_not),
        SCRATCH_TEST(a_long_line_is_cut_around_the_caret),
        SCRATCH_TEST(control_characters_never_reach_a_terminal),
        SCRATCH_TEST(json_is_valid_whatever_the_bytes),
        SCRATCH_TEST(markup_stays_text_in_html),
        SCRATCH_TEST(sarif_has_uris_utf16_columns_and_no_links),
        SCRATCH_TEST(errors_are_sorted_and_given_once),
        SCRATCH_TEST(every_format_lists_an_assumed_function),
        SCRATCH_TEST(a_full_disk_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
