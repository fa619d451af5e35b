/* What a fingerprint survives, and what a baseline lets through. */
#include <string.h>

#include "example.h"
#include "report/baseline.h"
#include "support/path.h"

/* A report with one finding, at the `$` in the source. */
static Report *finding_in(Arena *arena, const char *source, Verdict verdict, Rule rule)
{
    const char *mark = strchr(source, '$');
    put_file("a.c", arena_format(arena, "%.*s%s", (int)(mark - source), source, mark + 1));
    Location location = {"a.c", 1, 1};
    for (const char *at = source; at < mark; at++) {
        location.line += *at == '\n';
        location.column = *at == '\n' ? 1 : location.column + 1;
    }
    return report_of(arena, function_with(arena, verdict, rule, location));
}

static const char *fingerprint_in(Arena *arena, const char *source)
{
    return finding_in(arena, source, VERDICT_VIOLATED, RULE_LEAK)->entries.items[0].fingerprint;
}

static void layout_and_comments_do_not_count(void **state)
{
    const char *pairs[][2] = {
        {"f() { a(); p->$next = q; }", "\n\nf()\n{\n\tb();\r\n\tp\r\n\t\t->$next=q ;\r\n}"},
        {"{ $p = \"/*;\"; }", "{ /* it's; new */ p /* { */ = // ;\n $\"/*;\"; }"},
        {"/*@ $ensures a == {b}; */",
         "#include <x.h>\n/*@ requires c;\n  @ $ensures a\n @ =={b};@*/"},
        {"/*@ $ensures a && b; */", "//@ $ensures a // why;\n//@   && b;\nint f();"},
        {"/*@ $ensures a && b; */", "/*@\n * $ensures a\n *   && b;\n */"},
        {"#define M \\\n 1\n$int f(void)\n{", "int $f( void ) {"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_string_equal(fingerprint_in(*state, pairs[i][0]),
                            fingerprint_in(*state, pairs[i][1]));
}

static void the_statement_counts(void **state)
{
    const char *pairs[][2] = {
        {"$p = q; r = s;", "p = q; $r = s;"},
        {"$f(\"a;b\");", "$f(\"a;c\");"},
        {"/*@ $ensures a; ensures b; */", "/*@ ensures a; $ensures b; */"},
        {"/*@ $ensures a == {b}; */", "/*@ $ensures a == {c}; */"},
        {"$p =\n q;", "$p =\n r;"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_string_not_equal(fingerprint_in(*state, pairs[i][0]),
                                fingerprint_in(*state, pairs[i][1]));
}

/* Baselines in users' repositories depend on this value. It is `b2sum -l 128` of the lines
 * "p=q", "a.c", "f", "leak" and "0". */
static void a_fingerprint_is_the_same_in_every_checkout(void **state)
{
    assert_string_equal(fingerprint_in(*state, "$p = q;"), "97ff8bc5197791bbe07fa61b0b07a8f8");
    Location absolute = {path_resolve(*state, "a.c"), 1, 1};
    Report *report =
        report_of(*state, function_with(*state, VERDICT_VIOLATED, RULE_LEAK, absolute));
    assert_string_equal(report->entries.items[0].fingerprint, "97ff8bc5197791bbe07fa61b0b07a8f8");
}

static bool accepts(const Report *before, Report *after)
{
    FILE *stream = fopen("baseline.json", "w");
    assert_true(baseline_write(before, stream));
    fclose(stream);
    Diagnostics errors = {0};
    const Baseline *baseline = baseline_read(before->arena, "baseline.json", &errors);
    assert_int_equal(errors.count, 0);
    baseline_apply(baseline, after);
    return !report_has_new(after, VERDICT_VIOLATED) && !report_has_new(after, VERDICT_UNKNOWN);
}

static void a_violation_is_accepted_only_as_itself(void **state)
{
    Report *violated = finding_in(*state, "$a; b;", VERDICT_VIOLATED, RULE_LEAK);
    Report *unknown = finding_in(*state, "$a; b;", VERDICT_UNKNOWN, RULE_LEAK);
    Report *elsewhere = finding_in(*state, "a; $b;", VERDICT_UNKNOWN, RULE_LEAK);
    Report *other_rule = finding_in(*state, "$a; b;", VERDICT_VIOLATED, RULE_ASSERT);
    Report *timeout = finding_in(*state, "$f() {", VERDICT_UNKNOWN, RULE_TIMEOUT);
    assert_true(accepts(violated, violated));
    assert_true(accepts(violated, unknown));
    assert_false(accepts(unknown, violated));
    assert_false(accepts(unknown, elsewhere));
    assert_false(accepts(violated, other_rule));
    assert_true(accepts(unknown, timeout));
    assert_true(accepts(timeout, elsewhere));
    assert_false(accepts(timeout, violated));
    assert_false(accepts(report_new(*state, (FunctionResults){0}, (Diagnostics){0}), timeout));
}

static void a_twin_of_a_known_finding_is_new(void **state)
{
    Report *one = finding_in(*state, "$a; a;", VERDICT_VIOLATED, RULE_LEAK);
    FunctionResult twice =
        function_with(*state, VERDICT_VIOLATED, RULE_LEAK, (Location){"a.c", 1, 1});
    VEC_PUSH(*state, twice.findings, twice.findings.items[0]);
    Report *two = report_of(*state, twice);
    assert_false(accepts(one, two));
    assert_contains(rendered(two, (ReportOptions){0}), "1 new finding, 1 in the baseline");
}

static void a_verdict_without_a_finding_is_never_accepted(void **state)
{
    Report *bare = report_of(*state, (FunctionResult){.name = "f", .verdict = VERDICT_UNKNOWN});
    assert_false(accepts(bare, bare));
}

#define START "{\"kind\": \"heapcheck-baseline\", \"version\": "
#define FINDING(fingerprint, verdict)                                                              \
    START "1, \"findings\": [{\"file\": \"\", \"function\": \"\", \"rule\": \"\", "                \
          "\"fingerprint\": \"" fingerprint "\", \"verdict\": \"" verdict "\"}]}"

static void a_malformed_baseline_gets_its_cause(void **state)
{
    const char *cases[][2] = {
        {NULL, "No such file"},
        {"", "is empty"},
        {"{\n\"kind\": ", "is not valid JSON"},
        {"{\n<<<<<<< HEAD\n", "merge conflict"},
        {"{\"version\": 1, \"functions\": []}", "not a baseline"},
        {START "\"1\"}", "no whole number for its \"version\""},
        {START "2}", "has version 2"},
        {"\xef\xbb\xbf" START "1}", "no array"},
        {START "1, \"findings\": [{}]}", "finding 1 of the baseline is malformed"},
        {FINDING("abc", "unknown"), "32 hexadecimal digits"},
        {FINDING("0123456789abcdef0123456789abcdef", "proved"), "a verdict is"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Diagnostics errors = {0};
        if (cases[i][0])
            put_file("baseline.json", cases[i][0]);
        assert_null(baseline_read(*state, "baseline.json", &errors));
        assert_int_equal(errors.count, 1);
        VEC_EACH (error, errors)
            assert_contains(error->message, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(layout_and_comments_do_not_count),
        SCRATCH_TEST(the_statement_counts),
        SCRATCH_TEST(a_fingerprint_is_the_same_in_every_checkout),
        SCRATCH_TEST(a_violation_is_accepted_only_as_itself),
        SCRATCH_TEST(a_twin_of_a_known_finding_is_new),
        SCRATCH_TEST(a_verdict_without_a_finding_is_never_accepted),
        SCRATCH_TEST(a_malformed_baseline_gets_its_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
