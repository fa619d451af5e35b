/* Contact logic on chosen formulas: the syntax, its errors, corner cases and the printed models. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "solver/contact/model.h"
#include "solver/script/script.h"

static int make_arena(void **state)
{
    *state = arena_new(NULL);
    return !*state;
}

static int free_arena(void **state)
{
    arena_free(*state);
    return 0;
}

static const ContactFormula *read_formula(Arena *arena, const char *text)
{
    Diagnostics diagnostics = {0};
    const ContactFormula *formula = contact_read(arena, "", text, strlen(text), &diagnostics);
    if (diagnostics.count)
        fail_msg("%.100s: %s", text, diagnostics.items[0].message);
    return formula;
}

static const ContactModel *solve(Arena *arena, const char *text, bool connected)
{
    return contact_solve(arena, read_formula(arena, text), connected);
}

typedef enum { NO_MODEL, ONLY_DISCONNECTED, CONNECTED } Models;

static void expect(Arena *arena, const char *text, Models models)
{
    Models found = (solve(arena, text, false) != NULL) + (solve(arena, text, true) != NULL);
    if (found != models)
        fail_msg("%.200s: %d, not %d", text, found, models);
}

static void operators_bind_as_documented(void **state)
{
    expect(*state, "T | C(a, b) & F", CONNECTED);
    expect(*state, "F -> C(a, b) -> F", NO_MODEL);
    expect(*state, "F -> F <-> F", NO_MODEL);
    expect(*state, "F <-> F -> T", CONNECTED);
    expect(*state, "T | T -> F", NO_MODEL);
    expect(*state, "~F & F", NO_MODEL);
    expect(*state, "1 + 1 * 0=0", NO_MODEL);
    expect(*state, "-0 * 0=0", CONNECTED);
    expect(*state, "~a + b=0 & (a) = 0 & (b=0)", NO_MODEL);
    expect(*state, "~Ca=0 & ~01=0 & T1=0 & <=(m, m) & --a=0", CONNECTED);
}

static void line_ends_comments_and_a_byte_order_mark_are_fine(void **state)
{
    expect(*state, "\xef\xbb\xbf# caf\xc3\xa9\r\nC(a, b) ; & F\r\n\t& // & F\r~C(a, c)\r\n",
           CONNECTED);
}

static void errors_have_a_place_and_a_cause(void **state)
{
    static const struct {
        const char *text;
        uint32_t line, column;
        const char *cause;
    } cases[] = {
        {"", 1, 1, "the end of the input"},
        {"C(a, b) &\r\n\r\n", 1, 10, "expected a term or a formula"},
        {"T &\r\n  (C(a, b)", 2, 11, "')' to close the '(' at 2:3"},
        {"C(a, b, c)", 1, 7, "')' to close the 'C' at 1:1"},
        {"\xef\xbb\xbf<=(a)", 1, 5, "a second term"},
        {"T)", 1, 2, "found ')'"},
        {"T T", 1, 3, "expected an operator"},
        {"T & (a + b)", 1, 5, "this is a term"},
        {"a", 1, 1, "this is a term"},
        {"C(a & b, c)", 1, 3, "this is a term"},
        {"C(a, F)", 1, 6, "this is a formula"},
        {"a=0=0", 1, 1, "this is a formula"},
        {"C(A, C)", 1, 7, "C is no region's name"},
        {"a = b", 1, 5, "expected '0'"},
        {"my_region=0", 1, 3, "letters and digits"},
        {"T \xe2\x88\xa7 T", 1, 3, "0xE2"},
        {"\xff\xfeT", 1, 1, "UTF-16"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Diagnostics errors = {0};
        assert_null(contact_read(*state, "f", cases[i].text, strlen(cases[i].text), &errors));
        assert_int_equal(errors.count, 1);
        Diagnostic error = errors.items[0];
        if (error.location.line != cases[i].line || error.location.column != cases[i].column ||
            !strstr(error.message, cases[i].cause))
            fail_msg("%s: %u:%u: %s", cases[i].text, error.location.line, error.location.column,
                     error.message);
    }
}

static const char *nested(Arena *arena, const char *opening, const char *inner, const char *after)
{
    enum { DEPTH = 100000 };
    Text text = {.arena = arena};
    for (int i = 0; i < DEPTH; i++)
        text_add(&text, opening);
    text_add(&text, inner);
    for (int i = 0; i < DEPTH; i++)
        text_add(&text, ")");
    text_add(&text, after);
    return text_string(&text);
}

static void deep_nesting_is_solved(void **state)
{
    assert_non_null(solve(*state, nested(*state, "-(a * ", "b", "=0"), true));
    assert_null(solve(*state, nested(*state, "~(T & ", "C(a, 0)", ""), true));
}

static void connection_and_measure_matter(void **state)
{
    expect(*state, "1=0", NO_MODEL);
    expect(*state, "~a=0 & ~-a=0 & ~C(a, -a)", ONLY_DISCONNECTED);
    expect(*state, "~a=0 & ~b=0 & ~C(a, b)", CONNECTED);
    expect(*state, "~a=0 & ~b=0 & ~C(a, b) & <=m(1, a + b)", ONLY_DISCONNECTED);
    expect(*state, "<=m(a, 0) & ~a=0", NO_MODEL);
    expect(*state, "~<=m(a, b) & ~<=m(b, a)", NO_MODEL);
    /* Each comparison alone has a model, but in a different component. */
    expect(*state, "~C(a, -a) & ~<=m(a * b, a * -b) & ~<=m(-a * b, -a * -b)", ONLY_DISCONNECTED);
    /* Only the other component could outweigh the bridge x. */
    expect(*state,
           "~C(k, -k) & <=(a + b + x, k) & <=(k, a + b + x) & ~a=0 & ~b=0 & ~C(a, b) & <=m(x, -k)",
           ONLY_DISCONNECTED);
}

/* Region i+1 is at least three times region i, so the last outweighs the first by 3^50. */
static void weights_are_exact_beyond_64_bits(void **state)
{
    Text text = {.arena = *state};
    text_add(&text, "~a0=0");
    for (int i = 0; i < 50; i++)
        text_format(&text,
                    " & a%d*b%d + a%d*c%d + b%d*c%d=0 & <=m(a%d, b%d) & <=m(a%d, c%d)"
                    " & <=m(a%d + b%d + c%d, a%d)",
                    i, i, i, i, i, i, i, i, i, i, i, i, i, i + 1);
    const ContactModel *model = solve(*state, text_string(&text), false);
    size_t longest = 0;
    for (uint32_t i = 0; i < model->point_count; i++)
        longest = strlen(model->weights[i]) > longest ? strlen(model->weights[i]) : longest;
    assert_true(longest > 20);
}

static void models_are_printed_as_text_and_as_dot(void **state)
{
    const ContactModel *model =
        solve(*state, "C(a, b) & <=(a, -b) & <=(-b, a) & ~<=m(b, a)", false);
    Text text = {.arena = *state}, dot = {.arena = *state};
    contact_write_model(model, &text);
    assert_string_equal(text_string(&text),
                        "point 1 in {a} weight 1\npoint 2 in {b} weight 2\ncontact 1 2\n");
    contact_write_dot(model, &dot);
    assert_string_equal(text_string(&dot), "graph contact {\n"
                                           "  p1 [label=\"{a}\\nweight 1\"];\n"
                                           "  p2 [label=\"{b}\\nweight 2\"];\n"
                                           "  p1 -- p2;\n}\n");
}

static void the_evaluator_rejects_what_is_no_model(void **state)
{
    ContactModel model = *solve(*state, "~a=0 & ~-a=0 & <=m(a, -a) & <=m(-a, a)", true);
    assert_true(model_is_valid(&model, *state, true));
    model.contacts.count = 0;
    assert_false(model_is_valid(&model, *state, true));
    assert_true(model_is_valid(&model, *state, false));
    model.weights[0] = "7";
    assert_false(model_is_valid(&model, *state, false));
    model.weights[0] = model.weights[1] = "0";
    assert_false(model_is_valid(&model, *state, false));
}

static void a_deadline_leaves_the_answer_open(void **state)
{
    enum { HOLES = 14 };
    Text pigeons = {.arena = *state};
    text_add(&pigeons, "T");
    for (int pigeon = 0; pigeon <= HOLES; pigeon++) {
        for (int hole = 0; hole < HOLES; hole++)
            for (int other = 0; other < pigeon; other++)
                text_format(&pigeons, " & p%dh%d * p%dh%d=0", pigeon, hole, other, hole);
        text_add(&pigeons, " & <=(1, 0");
        for (int hole = 0; hole < HOLES; hole++)
            text_format(&pigeons, " + p%dh%d", pigeon, hole);
        text_add(&pigeons, ")");
    }
    SmtSource source = {.bytes = pigeons.bytes, .length = pigeons.length};
    ScriptStep step =
        script_contact(script_new(*state), &source, &(ScriptOptions){.timeout = 0.05});
    assert_int_equal(step.kind, STEP_ANSWERED);
    assert_int_equal(step.answer, KERNEL_UNDECIDED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_documented),
        cmocka_unit_test(line_ends_comments_and_a_byte_order_mark_are_fine),
        cmocka_unit_test(errors_have_a_place_and_a_cause),
        cmocka_unit_test(deep_nesting_is_solved),
        cmocka_unit_test(connection_and_measure_matter),
        cmocka_unit_test(weights_are_exact_beyond_64_bits),
        cmocka_unit_test(models_are_printed_as_text_and_as_dot),
        cmocka_unit_test(the_evaluator_rejects_what_is_no_model),
        cmocka_unit_test(a_deadline_leaves_the_answer_open),
    };
    return cmocka_run_group_tests(tests, make_arena, free_arena);
}
