/* Annotations reach the right function, and they and the code keep their places. */
#include "reading.h"
#include "support/text.h"

/* Columns count bytes, and a byte order mark has none. */
static void places_survive_encodings(void **state)
{
    static const struct {
        const char *start, *letter, *blank, *end;
    } styles[] = {
        {"", "ee", " ", "\n"},
        {"\xef\xbb\xbf", "\xc3\xa9", " ", "\r\n"},
        {"", "\xe9\xe9", "\t", "\n"},
        {"", "ee", " ", "\r"},
    };
    for (size_t i = 0; i < COUNT_OF(styles); i++) {
        Text text = {.arena = *state};
        text_add(&text, styles[i].start);
        for (const char *at = "/*~*/ /*@ requires p; // ~\n"
                              "  ensures *p; */ void f(int *p) {\n"
                              "  //@ assert p; // ~\n"
                              "  /*~*/ /*@ assume p; */ *p = 1;\n"
                              "}";
             *at; at++)
            text_add(&text, *at == '~'    ? styles[i].letter
                            : *at == ' '  ? styles[i].blank
                            : *at == '\n' ? styles[i].end
                                          : (char[]){*at, '\0'});
        const Function *f = function_named(program_of(*state, text_string(&text), NULL), "f");
        assert_place(*state, f->contract->requires.items[0].location, "t.c:1:12");
        assert_place(*state, f->contract->ensures.items[0].location, "t.c:2:3");
        assert_place(*state, f->location, "t.c:2:23");
        assert_place(*state, first_instruction(f, OP_ASSERT)->location, "t.c:3:7");
        assert_place(*state, first_instruction(f, OP_ASSUME)->location, "t.c:4:14");
        assert_place(*state, first_instruction(f, OP_STORE)->location, "t.c:4:30");
    }
}

static void contracts_come_from_any_declaration(void **state)
{
    put_file("a.h", "/*@ requires second; */ void early(int *first, int *second);\n"
                    "/*@ requires p; */ static inline void inlined(int *p) { *p = 0; }\n");
    put_file("given.h", "/*@ requires p && hidden; */ static void given(int *p);\n");
    const Program *program = program_of(*state,
                                        "#include \"a.h\"\n"
                                        "static int hidden;\n"
                                        "void early(int *second, int *first) {}\n"
                                        "void late(int *p) {}\n"
                                        "/*@ requires q; */ void late(int *q);\n"
                                        "static void given(int *p) {}\n",
                                        "-includegiven.h");
    const char *const names[] = {"early", "inlined", "late", "given"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_true(function_named(program, names[i])->is_checked);
        assert_int_equal(function_named(program, names[i])->contract->requires.count, 1);
    }
    const Clause *clause = function_named(program, "early")->contract->requires.items;
    assert_place(*state, clause->location, "a.h:1:5");
    assert_int_equal(clause->predicate->a->kind, EXPR_PARAM);
    assert_int_equal(clause->predicate->a->number, 1);
    const Function *inlined = function_named(program, "inlined");
    assert_place(*state, first_instruction(inlined, OP_STORE)->location, "a.h:2:60");
}

static void only_real_comments_count(void **state)
{
    const Program *program = program_of(*state,
                                        "const char *s = \"/*@ requires x; */\";\n"
                                        "// /*@ requires x; */\n"
                                        "#if 0\n/*@ requires x; */\n#endif\n"
                                        "/*@null@*/ void f(void) {}\n",
                                        NULL);
    assert_null(function_named(program, "f")->contract);
}

static void a_bad_annotation_costs_only_its_function(void **state)
{
    Translation translation =
        translate(*state,
                  NODE "\n"
                       "/*@ requires n->nxet; */ void bad(struct node *n) {}\n"
                       "/*@ requires n; */ void good(struct node *n) {}\n"
                       "/*@ requires n; */ void user(struct node *n) { bad(n); }\n"
                       "/*@ requires true; */ int variable;\n",
                  NULL);
    assert_int_equal(translation.errors.count, 2);
    assert_place(*state, translation.errors.items[0].location, "t.c:5:5");
    assert_place(*state, translation.errors.items[1].location, "t.c:2:17");
    assert_contains(translation.errors.items[1].message, "'next'");
    assert_false(function_named(translation.program, "bad")->is_checked);
    assert_true(function_named(translation.program, "good")->is_checked);
    assert_non_null(first_instruction(function_named(translation.program, "user"), OP_UNSUPPORTED));
}

static void code_that_does_not_compile_says_why(void **state)
{
    Translation translation = translate(*state, "\n#include \"absent.h\"\n", NULL);
    assert_null(translation.program);
    assert_place(*state, translation.errors.items[0].location, "t.c:2:10");
    assert_contains(translation.errors.items[0].message, "-I");
}

static void deep_nesting_is_refused(void **state)
{
    Text text = {.arena = *state};
    text_add(&text, "void f(void)\n");
    for (int i = 0; i < 200000; i++)
        text_add(&text, i < 100000 ? "{" : "}");
    Translation translation = translate(*state, text_string(&text), NULL);
    assert_null(translation.program);
    assert_contains(translation.errors.items[0].message, "1024");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(places_survive_encodings),
        SCRATCH_TEST(contracts_come_from_any_declaration),
        SCRATCH_TEST(only_real_comments_count),
        SCRATCH_TEST(a_bad_annotation_costs_only_its_function),
        SCRATCH_TEST(code_that_does_not_compile_says_why),
        SCRATCH_TEST(deep_nesting_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
