/* Bad contracts: each gets one error, at its place and with its likely fix. */
#include "support/text.h"
#include "testing.h"

/* A backquote marks where the error belongs, and is taken out. */
static void assert_error(World *world, const char *marked, const char *words)
{
    int before = (int)strcspn(marked, "`");
    Location place = {"t.c", 1, 5};
    for (int i = 0; i < before; i++)
        place = marked[i] == '\n' ? (Location){"t.c", place.line + 1, 1}
                                  : (Location){"t.c", place.line, place.column + 1};
    Reading reading = read_comment(
        world, arena_format(world->arena, "/*@ %.*s%s */", before, marked, marked + before + 1));
    if (reading.is_sound || reading.errors.count != 1)
        fail_msg("%s: %u errors", marked, reading.errors.count);
    VEC_EACH (error, reading.errors)
        if (!strstr(error->message, words) || error->location.line != place.line ||
            error->location.column != place.column)
            fail_msg("%s: %u:%u: %s", marked, error->location.line, error->location.column,
                     error->message);
}

typedef const char *const Case[2];

static void assert_errors(World *world, const Case *cases, size_t count)
{
    for (size_t i = 0; i < count; i++)
        assert_error(world, cases[i][0], cases[i][1]);
}

static void syntax_errors(void **state)
{
    static Case cases[] = {
        {"`ensure p;", "did you mean 'ensures'?"},
        {"`REQUIRES p;", "did you mean 'requires'?"},
        {"`invariant p;", "did you mean 'loop invariant'?"},
        {"loop `invarient p;", "did you mean 'loop invariant'?"},
        {"loop `assigns p;", "remove it"},
        {"`frees p;\n ensures p;", "a clause starts with"},
        {"terminates `true;", "takes no condition"},
        {"`terminate;", "did you mean 'terminates'?"},
        {"decreases `p;", "try 'nodes(p, ...)'"},
        {"decreases `i < 3;", "is a predicate"},
        {"decreases `\\old(i);", "no meaning in 'decreases'"},
        {"decreases i; decreases `i - 1;", "keep one"},
        {"loop variant `\\at(i, Here);", "has no '\\at'"},
        {"requires p; `loop variant i;", "belongs before a 'while'"},
        {"establishes `*p;", "the name of a parameter"},
        {"type invariant ok(`q) = q;", "one parameter, a pointer"},
        {"type invariant ok `= 1;", "one parameter, a pointer"},
        {"type invariant ok(`Node *a, Node *b) = a;", "one parameter, a pointer"},
        {"type invariant `(Node *a) = a;", "a name for the invariant"},
        {"global invariant ok`(a) = a;", "has no parameters"},
        {"`type invarient ok(Node *a) = a;", "did you mean 'type invariant'?"},
        {"requires p;\n  `asigns *pp;", "did you mean 'assigns'?"},
        {"requires p`\n ensures q;", "expected ';' before 'ensures'"},
        {"requires p &&`\n ensures q;", "expected an expression before 'ensures'"},
        {"requires p`", "expected ';' at the end"},
        {"requires (p`;", "expected ')'"},
        {"requires p `= q;", "write '=='"},
        {"requires p `=> q;", "'==>'"},
        {"requires p `in {q};", "'\\in'"},
        {"requires p `\x01;", "0x01"},
        {"requires 0 <= i `< 9;", "do not chain"},
        {"requires \\forall x`; x;", "'\\in' and a set"},
        {"requires \\forall `Node *x \\in {p}; x;", "takes its type from its set"},
        {"requires \\forall x, `x \\in {p}; x;", "declared twice"},
        {"define f(`struct node *x) = x;", "have no types"},
        {"requires p; `assert q;", "belongs before a statement"},
        {"requires `1.5;", "not an integer"},
        {"requires `089;", "not an integer"},
        {"requires `18446744073709551616;", "64 bits"},
        {"requires `'ab';", "not one character"}};
    assert_errors(*state, cases, COUNT_OF(cases));
}

static void errors_of_names(void **state)
{
    static Case cases[] = {
        {"requires `sprae;", "did you mean 'spare'?"},
        {"ensures `\\reslut;", "did you mean '\\result'?"},
        {"requires `lsit(p, next);", "did you mean 'list'?"},
        {"requires `valid(p);", "did you mean '\\valid'?"},
        {"requires `\\valid;", "needs its arguments"},
        {"requires list(p, `nxt);", "'struct node' has no member 'nxt'; did you mean 'next'?"},
        {"requires list(p, `tqe_next);", "did you mean 'link.tqe_next'?"},
        {"requires h->`count;", "it has 'tqh_first', 'tqh_last'"},
        {"requires `list(p);", "write 'list(a, next)'"},
        {"requires `\\result;", "only in 'ensures'"},
        {"requires `\\old(p);", "no meaning in 'requires'"},
        {"ensures \\old(`\\freed(p));", "put the '\\old' inside"},
        {"ensures \\at(p, `LoopEntry);", "only in a 'loop invariant'"},
        {"requires container_of(r, `node, hook);", "did you mean 'struct node'?"},
        {"requires container_of(r, struct `task, hook);", "unknown type 'struct task'"},
        {"define f(x) = x && `f(x); requires f(p);", "in terms of itself"},
        {"define f(x) = x; requires `f(p, q);", "takes 1 argument, not 2: f(x)"},
        {"define f = `p; requires f;", "pass it as an argument"},
        {"define f(x) = x->`nxt;\nrequires f(p);", "(in 'f', as used at t.c:2)"},
        {"define f(x, L) = list(x, L); requires f(p, `nxt);", "no member 'nxt'"},
        {"requires `slist(h, link);", "do not fit 'slist': 'struct queue' has no member"},
        {"requires tailq(`waiting, link);", "take its address"}};
    assert_errors(*state, cases, COUNT_OF(cases));
}

static void errors_of_types(void **state)
{
    static Case cases[] = {
        {"requires p`.next;", "did you mean '->'?"},
        {"requires `p->link->tqe_next;", "use '.'"},
        {"requires `i->next;", "no members"},
        {"requires p `== 1;", "cannot take 'struct node *' and 'int'"},
        {"requires p `== r;", "the member 'hook'"},
        {"requires p `+ q;", "an integer after it"},
        {"requires {p} `+ q;", "'{p}'"},
        {"requires {p} `< {q};", "sets have"},
        {"requires {p} `+ {r} == {};", "different types"},
        {"requires p \\in `q;", "write '{q}'"},
        {"requires `!p \\in {q};", "\\notin"},
        {"requires `nodes(p, next);", "not a predicate"},
        {"requires {`i} == {};", "a pointer is needed"},
        {"requires {p, `pp} == {};", "different types"},
        {"requires list(`pp, next);", "did you mean '*pp'?"},
        {"requires list(p, `key);", "must point to 'struct node'"},
        {"requires list(p, `left|right);", "follows one field"},
        {"requires tree(p, left|`left);", "named twice"},
        {"requires dlist(p, next, `next);", "another field"},
        {"requires container_of(r, Node, `link);", "but the pointer is"},
        {"requires p->child[`2];", "out of bounds"},
        {"requires p->child[`q];", "an integer is needed"},
        {"requires tree(p, child[`i]);", "integer constant"},
        {"requires tree(p, child[`0 .. 1]);", "integer constant"},
        {"requires `p->weight > 0;", "'double'"},
        {"requires i `/ (LIMIT - 3);", "division by zero"},
        {"requires i `<< 32;", "cannot be shifted"},
        {"requires \\card(`p) > 0;", "write '{p}' or 'nodes(p, ...)'"},
        {"requires \\card({p}) `& 1;", "has no bits; cast it first"},
        {"requires \\card({p}) * i * i `* i > 0;", "more than 120 bits"},
        {"requires \\card({p}) `== p;", "a mathematical integer and"},
        {"requires `(long)p;", "cannot cast"},
        {"requires i `? p : {p};", "one branch"},
        {"requires `{p}->key;", "only a pointer field has a value"},
        {"requires tree(p, child`[..]);", "only in 'assigns'"},
        {"assert &`cur;", "never takes it"},
        {"assigns `p;", "write '*p'"},
        {"assigns `i + 1;", "no place to write"},
        {"ensures `\\forall Node *x; x;", "ranges over a set"},
        {"loop invariant !`\\forall Node *x; x;", "where it must hold"},
        {"define all = `\\forall Node *x; x; loop invariant all ==> p;", "where it must hold"}};
    assert_errors(*state, cases, COUNT_OF(cases));
}

static void each_bad_clause_is_reported(void **state)
{
    Reading reading = read_comment(*state, "/*@ requires p q; ensures (;\n ensures nil; */");
    assert_int_equal(reading.errors.count, 3);
    reading = read_comment(*state, "/*@ define d = 1; define d = 2; ensures d; */");
    assert_false(reading.is_sound);
    assert_non_null(strstr(reading.errors.items[0].message, "already defined at t.c:1"));
}

static void assert_refused(World *world, const char *start, const char *repeated, int times,
                           const char *words)
{
    Text text = {.arena = world->arena};
    text_format(&text, "/*@ %s", start);
    for (int i = 0; i < times; i++)
        text_add(&text, repeated);
    text_add(&text, "p; */");
    Reading reading = read_comment(world, text_string(&text));
    assert_int_equal(reading.errors.count, 1);
    assert_non_null(strstr(reading.errors.items[0].message, words));
}

static void limits_are_refused(void **state)
{
    World *world = *state;
    assert_refused(world, "requires ", "(", 100000, "nested more than 256");
    assert_refused(world, "requires ", "p ==> ", 1000, "nested more than 256");
    assert_refused(world, "requires ", "p && ", 10000, "more than 2000");
    assert_refused(world, "requires {", "p, ", 100, "at most 64");
    Text doubling = {.arena = world->arena}, chain = {.arena = world->arena};
    for (int i = 0; i < 60; i++)
        text_format(&doubling, "define d%d(x) = d%d(x) && d%d(x);", i + 1, i, i);
    text_add(&doubling, "define d0(x) = x; requires d60(p) && ");
    assert_refused(world, text_string(&doubling), "", 0, "more than 100000");
    for (int i = 0; i < 3000; i++)
        text_format(&chain, "define d%d(x) = d%d(x);", i + 1, i);
    text_add(&chain, "define d0(x) = x; requires d3000(p) && ");
    assert_refused(world, text_string(&chain), "", 0, "more than 2000");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(syntax_errors),      cmocka_unit_test(errors_of_names),
        cmocka_unit_test(errors_of_types),    cmocka_unit_test(each_bad_clause_is_reported),
        cmocka_unit_test(limits_are_refused),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
