/* What sound contracts come to: precedence, conversions, defines and `assigns`. */
#include "testing.h"

typedef const char *const Pair[2];

static void assert_alike(World *world, const Pair *pairs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Reading a = read_sound(world, pairs[i][0]), b = read_sound(world, pairs[i][1]);
        if (!expr_equal(reading_predicate(&a), reading_predicate(&b)))
            fail_msg("%s came to %s", pairs[i][0], reprint(world, pairs[i][0]));
    }
}

static void precedence_is_that_of_c(void **state)
{
    static Pair pairs[] = {
        {"ensures p || q && i ==> u ==> c <==> n ? p : !q;",
         "ensures (((p || (q && i)) ==> (u ==> c)) <==> n) ? (p != NULL) : (q == NULL);"},
        {"ensures p ? i : q ? u : c;", "ensures p ? i : (q ? u : c);"},
        {"ensures i | u ^ i & u == 1 << 2 + 3 * i;",
         "ensures i | (u ^ (i & (u == (1 << (2 + (3 * i))))));"},
        {"ensures i - 1 - u;", "ensures (i - 1) - u;"},
        {"ensures p \\in {p} + {q} * {p} == q \\notin {p};",
         "ensures (p \\in ({p} + ({q} * {p}))) <==> !(q \\in {p});"},
        {"ensures p && \\forall a, b \\in {p}; a == b || q;",
         "ensures p && (\\forall x \\in {p}; (\\forall y \\in {p}; (x == y || q)));"},
        {"ensures &*pp == pp && (&p->link)->tqe_next == (*p).link.tqe_next;",
         "ensures pp == pp && p->link.tqe_next == p->link.tqe_next;"}};
    assert_alike(*state, pairs, COUNT_OF(pairs));
}

static void constants_fold_as_in_c(void **state)
{
    static Pair pairs[] = {
        {"ensures i == 0x1F + 010 + 0b11 + 'a' + '\\n' + '\\0' + '\\x01';", "ensures i == 150;"},
        {"ensures i == -7 / 2 * 10 + -7 % 2 + (-8 >> 1) + ~LIMIT;", "ensures i == -39;"},
        {"ensures u == -1 / 2U;", "ensures u == 2147483647;"},
        {"ensures n == -1;", "ensures n == 0xffffffffffffffff;"},
        {"ensures n == -1U;", "ensures n == 4294967295;"},
        {"ensures n == sizeof(struct hook) + sizeof *pp + sizeof(p->name) + sizeof(Node *);",
         "ensures n == 40;"},
        {"ensures i == (char)200 + (unsigned char)-1 + true;", "ensures i == 200;"},
        {"ensures p->child[LIMIT - 2] == 0;", "ensures p->child[1] == \\null;"}};
    assert_alike(*state, pairs, COUNT_OF(pairs));
}

static const Expr *ensures(World *world, const char *predicate)
{
    Reading reading = read_sound(world, arena_format(world->arena, "ensures %s;", predicate));
    return reading_predicate(&reading);
}

static void conversions_are_written_out(void **state)
{
    assert_int_equal(ensures(*state, "i < 1")->operator, OPERATOR_SLT);
    assert_int_equal(ensures(*state, "i < u")->operator, OPERATOR_ULT);
    assert_int_equal(ensures(*state, "u < 1L")->operator, OPERATOR_SLT);
    assert_int_equal(ensures(*state, "i < 0x80000000")->operator, OPERATOR_ULT);
    assert_int_equal(ensures(*state, "i < 2147483648")->operator, OPERATOR_SLT);
    assert_int_equal(ensures(*state, "p->small < 1")->operator, OPERATOR_SLT);
    const Expr *wider = ensures(*state, "n > c");
    assert_int_equal(wider->operator, OPERATOR_ULT);
    assert_int_equal(wider->a->operator, OPERATOR_SEXT);
    assert_int_equal(wider->a->type->size, 8);
    assert_int_equal(ensures(*state, "u == n")->a->operator, OPERATOR_ZEXT);
    assert_int_equal(ensures(*state, "(p == q) == i")->a->a->sort, SORT_PREDICATE);
}

static void members_are_offsets(void **state)
{
    assert_int_equal(ensures(*state, "p->link.tqe_prev")->a->a->number, 32);
    assert_int_equal(ensures(*state, "p->right")->a->a->number, 64);
    assert_int_equal(ensures(*state, "p->name[2]")->a->a->number, 90);
    assert_int_equal(ensures(*state, "\\valid(container_of(r, Node, hook))")->a->number, -40);
    const Link *link = ensures(*state, "tree(p, child|next)")->link;
    assert_int_equal(link->fields.count, 3);
    assert_memory_equal(link->fields.items, ((int64_t[]){0, 72, 80}), 3 * sizeof(int64_t));
    assert_int_equal(ensures(*state, "dring(p, next, prev)")->number, 8);
    assert_string_equal(reprint(*state, "ensures p->small == 1;"),
                        "(unsigned char)(*(unsigned char *)&((char *)p)[20] & 7) == 1");
    assert_string_equal(reprint(*state, "ensures p->delta == 1;"),
                        "(signed char)((signed char)(*(char *)&((char *)p)[20] << 1) >> 4) == 1");
}

static void variables_mean_what_their_place_says(void **state)
{
    assert_int_equal(ensures(*state, "p")->a->kind, EXPR_PARAM);
    Reading body = read_sound(*state, "assert p == \\old(p) && \\old(cur == kept);");
    const Expr *both = reading_predicate(&body);
    assert_int_equal(both->a->a->kind, EXPR_LOCAL);
    assert_int_equal(both->a->b->kind, EXPR_PARAM);
    assert_int_equal(both->b->a->a->kind, EXPR_LOCAL);
    assert_int_equal(both->b->a->b->kind, EXPR_HERE);
}

static void defines_are_hygienic(void **state)
{
    static Pair pairs[] = {
        {"ensures later(p); define later(x) = twice(1 + 1) * 3 == x->key; define twice(a) = a * 2;",
         "ensures 12 == p->key;"},
        {"define all_not(s, v) = \\forall p \\in s; p != v; ensures all_not({q}, p);",
         "ensures \\forall z \\in {q}; z != p;"},
        {"define idle = spare; ensures \\forall spare \\in {p}; idle == spare && idle();",
         "ensures \\forall z \\in {p}; spare == z && spare;"},
        {"define p = q; ensures p;", "ensures p;"},
        {"define has(x, key) = x->key == id(key); define id(v) = v; ensures has(p, i);",
         "ensures p->key == i;"},
        {"define ok(next) = list(next, next); ensures ok(p);", "ensures list(p, next);"},
        {"define two(x, L) = x->L->L && up(x, L|prev); define up(x, M) = dag(x, M);"
         "ensures two(p, link.tqe_next);",
         "ensures p->link.tqe_next->link.tqe_next && dag(p, prev|link.tqe_next);"},
        {"define was(x) = \\old(x->next); assert was(p);", "assert \\old(p->next);"},
        {"define d = 1; define d = 1; ensures \\unchanged(p->key + d);",
         "ensures p->key + 1 == \\old(p->key + 1);"}};
    assert_alike(*state, pairs, COUNT_OF(pairs));
}

static void the_prelude_yields_to_users(void **state)
{
    static Pair pairs[] = {
        {"ensures tailq_items(&waiting, link) == \\empty;",
         "ensures nodes(waiting.tqh_first, link.tqe_next) == {};"},
        {"ensures list_head(r, struct node, hook);",
         "ensures dring(r, next, prev) && \\forall x \\in nodes(r, next) - {r};"
         "\\valid(container_of(x, Node, hook));"},
        {"define tailq(x) = x; ensures tailq(p);", "ensures p;"},
        {"define tailq_items(x, y) = 1; define list = 2; ensures tailq(h, link);",
         "ensures tailq(h, link);"}};
    assert_alike(*state, pairs, COUNT_OF(pairs));
}

static void assigns_covers_bytes(void **state)
{
    Reading reading = read_sound(*state, "define first(x) = x->tqh_first;"
                                         "assigns {p}, \\empty, nodes(p, next)->link.tqe_prev, *h;"
                                         "assigns first(h), p->name, p->delta, spare, pp[..];");
    static const int64_t expected[][2] = {{0, 112}, {32, 8}, {0, 16}, {0, 8},
                                          {88, 8},  {20, 1}, {0, 8},  {0, UNBOUNDED_SIZE}};
    assert_int_equal(reading.contract.assigns.count, COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        const Assignable *item = &reading.contract.assigns.items[i];
        assert_int_equal(item->offset, expected[i][0]);
        assert_int_equal(item->size, expected[i][1]);
        assert_int_equal(item->whole, i == 0);
        assert_int_equal(item->base->sort, i < 2 ? SORT_SET : SORT_POINTER);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(precedence_is_that_of_c),
        cmocka_unit_test(constants_fold_as_in_c),
        cmocka_unit_test(conversions_are_written_out),
        cmocka_unit_test(members_are_offsets),
        cmocka_unit_test(variables_mean_what_their_place_says),
        cmocka_unit_test(defines_are_hygienic),
        cmocka_unit_test(the_prelude_yields_to_users),
        cmocka_unit_test(assigns_covers_bytes),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
