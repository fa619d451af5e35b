/* Users' models: how they are read, and when they take the place of a call. */
#include "frontend/model/model.h"
#include "reading.h"

static Models load(Arena *arena, const char *text, Diagnostics *errors)
{
    put_file("t.models", text);
    Strings files = {0};
    VEC_PUSH(arena, files, "t.models");
    return models_load(arena, files, arena, errors);
}

static void a_bad_line_is_placed_and_costs_no_other(void **state)
{
    static const char *const cases[][3] = {
        {"f p: frees p", "t.models:1:4", "expected a model"},
        {"f(p) frees p", "t.models:1:6", "expected ':'"},
        {"f(p): fress p", "t.models:1:7", "did you mean 'frees'?"},
        {"f(node): frees nod", "t.models:1:16", "did you mean 'node'?"},
        {"f(p): frees", "t.models:1:7", "takes 1 term"},
        {"f(p): writes result", "t.models:1:14", "no action has given a result"},
        {"f(p): lends; returns p", "t.models:1:14", "already gives the result"},
        {"f(p): reads p, p", "t.models:1:14", "expected ';'"},
        {"f(p, p): frees p", "t.models:1:6", "twice"},
        {"f(p): frees p if", "t.models:1:17", "after 'if'"},
        {"f(p, size): frees p if siz", "t.models:1:24", "did you mean 'size'?"},
        {"f(p): returns p if p", "t.models:1:17", "takes no 'if'"},
        {"f(p, n): frees p[n]", "t.models:1:17", "only 'reads' and 'writes'"},
        {"f(p): writes p[]", "t.models:1:16", "a count of bytes"},
        {"f(p): reads p[..]", "t.models:1:17", "a count of bytes"},
        {"f(p, n): reads p[n n n]", "t.models:1:22", "at most two factors"},
        {"f(p, n): reads p[n", "t.models:1:19", "expected ']'"},
        {"f(p, size): reads p[siz]", "t.models:1:21", "did you mean 'size'?"},
        {"f(p): reads stdin", "t.models:1:13", "unknown parameter"},
        {"f(): returns 99999999999999999999", "t.models:1:14", "64 bits"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Diagnostics errors = {0};
        Models models = load(*state, arena_format(*state, "%s\ng():", cases[i][0]), &errors);
        assert_int_equal(errors.count, 1);
        assert_place(*state, errors.items[0].location, cases[i][1]);
        assert_contains(errors.items[0].message, cases[i][2]);
        assert_null(models_find(&models, "f"));
        assert_non_null(models_find(&models, "g"));
    }
}

static void the_last_and_longest_name_wins(void **state)
{
    Diagnostics errors = {0};
    Models models = load(*state,
                         "\xef\xbb\xbf# remark\r\n"
                         "log*():\r\n"
                         "\r\n"
                         "log_f*(a):\t# caf\xe9\r"
                         "log_fatal free(a, b): stops;",
                         &errors);
    assert_int_equal(errors.count, 0);
    assert_int_equal(models_find(&models, "log_info")->parameter_count, 0);
    assert_int_equal(models_find(&models, "log_flush")->parameter_count, 1);
    assert_int_equal(models_find(&models, "log_fatal")->parameter_count, 2);
    assert_false(models_find(&models, "free")->is_built_in);
    assert_null(models_find(&models, "lo"));
}

static void a_call_takes_contract_body_or_model(void **state)
{
    static const struct {
        const char *code;
        Opcode becomes;
    } calls[] = {
        {"drop(n)", OP_FREE},
        {"drop_with_body(n)", OP_CALL},
        {"forced(n)", OP_FREE},
        {"drop_with_contract(n)", OP_CALL},
        {"drop_number(1)", OP_UNSUPPORTED},
        {"unlink(n)", OP_CALL},
        {"n->next = make(sizeof *n)", OP_ALLOC},
    };
    put_file("t.models", "drop*(p): frees p\n! forced(p): frees p\nmake(size): allocates size\n");
    const char *text =
        NODE "void drop(void *), drop_number(int), *make(long), unlink(struct node *);"
             "void drop_with_body(void *p) {} void forced(void *p) {}"
             "/*@ requires p; */ void drop_with_contract(void *p);";
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        text = arena_format(*state, "%s void f%zu(struct node *n) { %s; }", text, i, calls[i].code);
    const Program *program = program_of(*state, text, NULL);
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        const Instruction *made = first_instruction(
            function_named(program, arena_format(*state, "f%zu", i)), calls[i].becomes);
        if (!made)
            fail_msg("%s", calls[i].code);
        else if (made->opcode == OP_ALLOC)
            assert_string_equal(made->type->name, "struct node");
    }
}

/* On such a target the greatest result of `rand` would wrap to -1, and leave it none at all. */
static void a_bound_beyond_a_narrow_int_is_dropped(void **state)
{
    const Program *program =
        program_of(*state, "int rand(void); int f(void) { return rand(); }", "--target=msp430");
    uint32_t bounds = 0;
    VEC_EACH (value, function_named(program, "f")->values)
        bounds += value->opcode == OP_BRANCH;
    assert_int_equal(bounds, 1);
}

static void keywords_may_name_parameters(void **state)
{
    Diagnostics errors = {0};
    Models models = load(*state, "f(if, stdin): reads if stdin\ng(p, n): writes p if n p", &errors);
    assert_int_equal(errors.count, 0);
    assert_int_equal(models_find(&models, "f")->actions.items[0].term_count, 2);
    assert_int_equal(models_find(&models, "g")->actions.items[0].conditions.count, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_bad_line_is_placed_and_costs_no_other),
        SCRATCH_TEST(the_last_and_longest_name_wins),
        SCRATCH_TEST(a_call_takes_contract_body_or_model),
        SCRATCH_TEST(a_bound_beyond_a_narrow_int_is_dropped),
        SCRATCH_TEST(keywords_may_name_parameters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
