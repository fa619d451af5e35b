/* The printer: text in its own style comes back as it was, and any Expr keeps its meaning. */
#include "support/random.h"
#include "testing.h"

static void assert_fixed(World *world, const char *keyword, const char *const *texts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        assert_string_equal(reprint(world, arena_format(world->arena, "%s %s;", keyword, texts[i])),
                            texts[i]);
}

static void contracts_come_back_as_written(void **state)
{
    static const char *const texts[] = {
        "list(\\result, next) && ring(p, link.tqe_next) && dlist(*pp, next, prev)",
        "tree(p, left|right) || dag((*pp)->left, child[0]|child[1]) && acyclic(spare, next)",
        "(reach(p, NULL, next) || reach1(p, q, next)) && dring(&p->hook, next, prev)",
        "nodes(p, next) - ({p, q} + \\old(segment(p, q, next))) * {\\result} != \\empty",
        "p \\notin {q} ==> (true ==> false) ==> disjoint({p}, {q}) <==> outside(pp, {p})",
        "(\\forall a, b \\in {p}; a == b) && !(\\exists a \\in {q}; \\fresh(a))",
        "p != NULL ==> \\forall a \\in {p}; \\forall b \\in {a}; \\freed({b}) ? true : false",
        "(p != q ? p : NULL)->link.tqe_prev == &h->tqh_first && pp == &waiting.tqh_first",
        ("\\valid(container_of(r, struct node, hook)) && "
         "container_of(r, struct node, hook)->key > 0"),
        "\\valid((struct hook *)p->data) && \\valid((void *)p) && p != (void *)0x100",
        "i - (c + 1) * 2 < p->name[1] && u < n && (n & 255) >> 2 == u && i >= -1",
        "(unsigned long long)u + i == 5000000000ULL && *h->tqh_last == \\old(*pp)"};
    assert_fixed(*state, "ensures", texts, COUNT_OF(texts));
}

static void invariants_come_back_as_written(void **state)
{
    static const char *const texts[] = {
        "p == \\old(p) && \\old(p->next == cur) && dummy.next == kept && pp == &kept",
        "\\forall struct node *x, *y; reach(x, y, next) ==> \\at(reach(y, x, next), LoopEntry)",
        "\\at(reach(\\at(p, Here), \\old(q), next), LoopEntry) && list(&dummy, next)",
        "\\old(\\at(p, Here)->next == \\at(kept, Here))"};
    assert_fixed(*state, "loop invariant", texts, COUNT_OF(texts));
}

static const Expr *parameter(World *world, uint32_t position)
{
    return expr_param(world->arena, world->function.parameters.items[position]->type, position);
}

static void made_up_expressions_get_names(void **state)
{
    World *world = *state;
    Arena *arena = world->arena;
    const Type *link = world->function.result, *untyped = world->program.void_pointer;
    const Variable clashing = {"p", link, {0}};
    const Expr *x = expr_bound(arena, &clashing);
    const Expr *slot = expr_offset(arena, x, 0, untyped);
    const Expr *left = expr_load(arena, expr_offset(arena, x, 56, untyped), link);
    const Expr *body =
        expr_binary(arena, EXPR_OR, expr_compare(arena, OPERATOR_EQ, slot, parameter(world, 2)),
                    expr_compare(arena, OPERATOR_NE, left, parameter(world, 0)));
    const Expr *all = expr_quantifier(arena, EXPR_FORALL, &clashing, NULL, body);
    assert_string_equal(expr_print(arena, all, &world->function, true),
                        "\\forall struct node *p2; &p2->next == \\old(pp) || p2->left != \\old(p)");
    const Global unnamed = {.type = world->node};
    const Expr *address = expr_new(arena, (Expr){EXPR_GLOBAL, .type = link, .global = &unnamed});
    assert_null(expr_print(arena, expr_unary(arena, EXPR_VALID, address), &world->function, false));
}

enum { FIRST_INTEGER = 5 }; /* of the parameters */

/* Operators as code has them: at any width, and with no regard to the sign of their operands. */
static const Expr *random_integer(World *world, Random *random, int64_t size, int depth)
{
    Arena *arena = world->arena;
    const Type *type =
        world->outer.integer_type(world->outer.context, size, random_below(random, 2));
    uint32_t choice = random_below(random, depth ? 6 : 2);
    if (choice == 0)
        return expr_constant(arena, type,
                             (int64_t)(random_next(random) << random_below(random, 64)) >>
                                 random_below(random, 64));
    if (choice <= 2) {
        const Expr *a =
            choice == 1 ? parameter(world, FIRST_INTEGER + random_below(random, 4))
                        : random_integer(world, random, 1 << random_below(random, 4), depth - 1);
        if (a->type->size == size)
            return a;
        Operator conversion = a->type->size > size      ? OPERATOR_TRUNC
                              : random_below(random, 2) ? OPERATOR_SEXT
                                                        : OPERATOR_ZEXT;
        return expr_new(arena, (Expr){EXPR_OPERATOR, .type = type, .a = a, .operator= conversion});
    }
    Operator operation = random_below(random, OPERATOR_ASHR + 1);
    const Expr *a = random_integer(world, random, size, depth - 1);
    bool is_partial =
        operation >= OPERATOR_SHL || (operation >= OPERATOR_UDIV && operation <= OPERATOR_SREM);
    return expr_arithmetic(arena, operation, a,
                           is_partial ? expr_constant(arena, type, 1 + random_below(random, 7))
                                      : random_integer(world, random, size, depth - 1));
}

static int64_t sign_extended(uint64_t bits, int64_t size)
{
    return (int64_t)(bits << (64 - 8 * size)) >> (64 - 8 * size);
}

static uint64_t evaluate(const Expr *expr, const uint64_t *arguments)
{
    uint64_t mask = expr->type ? UINT64_MAX >> (64 - 8 * expr->type->size) : 1;
    if (expr->kind != EXPR_OPERATOR)
        return mask & (expr->kind == EXPR_PARAM ? arguments[expr->number - FIRST_INTEGER]
                                                : (uint64_t)expr->number);
    uint64_t a = evaluate(expr->a, arguments), b = expr->b ? evaluate(expr->b, arguments) : 0;
    int64_t x = sign_extended(a, expr->a->type->size), y = sign_extended(b, expr->a->type->size);
    uint64_t small = b >= 1 && b <= 7 ? b : 1;
    const uint64_t results[] = {a + b,
                                a - b,
                                a * b,
                                a / small,
                                (uint64_t)(x / (int64_t)small),
                                a % small,
                                (uint64_t)(x % (int64_t)small),
                                a & b,
                                a | b,
                                a ^ b,
                                a << small,
                                a >> small,
                                (uint64_t)(x >> small),
                                a == b,
                                a != b,
                                a < b,
                                a <= b,
                                x < y,
                                x <= y,
                                a,
                                (uint64_t)x,
                                a};
    return mask & results[expr->operator];
}

static void arithmetic_keeps_its_value(void **state)
{
    (void)state;
    Random random = {1};
    for (int round = 0; round < 3000; round++) {
        World *world = world_new(arena_new(NULL));
        int64_t size = 1 << random_below(&random, 4);
        const Expr *a = random_integer(world, &random, size, 3);
        const Expr *b = random_integer(world, &random, size, 3);
        const Expr *made = expr_compare(world->arena, OPERATOR_EQ + random_below(&random, 6), a, b);
        const char *text = expr_print(world->arena, made, &world->function, false);
        Reading reading = read_sound(world, arena_format(world->arena, "ensures %s;", text));
        for (int trial = 0; trial < 20; trial++) {
            uint64_t arguments[4];
            for (size_t i = 0; i < COUNT_OF(arguments); i++)
                arguments[i] =
                    (uint64_t)((int64_t)random_next(&random) >> random_below(&random, 64));
            if (evaluate(made, arguments) != evaluate(reading_predicate(&reading), arguments))
                fail_msg("round %d: %s", round, text);
        }
        arena_free(world->arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(contracts_come_back_as_written),
        cmocka_unit_test(invariants_come_back_as_written),
        cmocka_unit_test(made_up_expressions_get_names),
        cmocka_unit_test(arithmetic_keeps_its_value),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
