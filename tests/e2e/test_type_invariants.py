"""Invariants of types and globals: across files, in findings, and when they are badly written."""

import pytest

from snippets import NODE, write

STACK = NODE + "struct stack { struct node *top; };\nextern struct node *spare;\n"
OK = "/*@ type invariant ok(struct stack *s) = list(s->top, next); */\n"
SPARE_OK = "/*@ global invariant spare_ok = list(spare, next); */\n"


def outcomes(report):
    return {function["name"]: (function["verdict"], len(function["assumptions"]))
            for function in report["functions"]}


def test_a_header_guards_the_module_and_its_clients(heapcheck, tmp_path):
    write(tmp_path, {
        "stack.h": STACK + OK + "void skip(struct stack *);\nint has(const struct stack *);\n"
                                "void never_called(struct stack *);\n",
        "stack.c": '#include "stack.h"\n'
                   "void skip(struct stack *s) { if (s->top) s->top = s->top->next; }\n"
                   "int has(const struct stack *s) { return s->top != 0; }\n",
        "client.c": '#include "stack.h"\n'
                    "void twice(struct stack *s) { if (has(s)) skip(s); skip(s); }\n"
                    "void spoil(struct stack *s) { if (s->top) s->top->next = s->top; }\n"})
    assert outcomes(heapcheck.json("stack.c", "client.c")) == {
        "skip": ("proved", 0), "has": ("proved", 0), "twice": ("proved", 0),
        "spoil": ("violated", 0)}


def test_a_private_global_invariant_passes_to_callers_in_other_files(heapcheck, tmp_path):
    write(tmp_path, {
        "pool.c": NODE + "static struct node *spare;\n" + SPARE_OK +
        "void shrink(void) { if (spare) spare = spare->next; }\n",
        "middle.c": "void shrink(void);\n"
                    "/*@ requires n > 0; */\nvoid tidy(int n) { while (n--) shrink(); }\n",
        "main.c": "void tidy(int);\nint main(void) { tidy(2); return 0; }\n"})
    assert outcomes(heapcheck.json("pool.c", "middle.c", "main.c")) == {
        "shrink": ("proved", 0), "tidy": ("proved", 0), "main": ("proved", 0)}


def test_the_finding_is_at_the_return_and_explains_the_invariant(heapcheck, tmp_path):
    write(tmp_path, {"a.c": STACK + OK + "void spoil(struct stack *s)\n"
                                         "{ if (s->top) s->top->next = s->top; }\n"})
    ((finding,),) = [function["findings"] for function in heapcheck.json("a.c")["functions"]]
    assert (finding["rule"], finding["line"]) == ("type-invariant", 6)
    assert finding["message"] == "the invariant 'ok(s)' does not hold when 'spoil' returns"
    assert finding["notes"][0]["line"] == 4


BAD = {
    "no-pointer": ("/*@ type invariant ok(struct stack s) = 1; */", "add a '*'"),
    "no-struct": ("/*@ type invariant ok(int *p) = *p > 0; */", "a pointer to a struct"),
    "unknown-type": ("/*@ type invariant ok(struct stak *s) = 1; */", "unknown type 'struct stak'"),
    "unknown-field": ("/*@ type invariant ok(struct stack *s) = s->tp; */", "did you mean 'top'?"),
    "two-states": (r"/*@ type invariant ok(struct stack *s) = \old(s->top); */", "has no meaning"),
    "no-global": ("/*@ global invariant ok = 1 < 2; */", "names no global variable"),
    "twice": (OK + "/*@ define ok = 1; */", "already defined"),
    "in-a-body": ("void g(void) { /*@ global invariant ok = spare; */ }", "belongs at file scope"),
    "other-type": (OK + "/*@ establishes n; */ void g(struct node *n) {}", "no type invariant"),
    "no-invariant": ("/*@ dismantles s; */ void g(struct stack *s) {}", "no type invariant"),
    "variable": (SPARE_OK + "/*@ establishes spare; */ void g(void) {}", "name its invariant"),
    "unknown-name": (OK + "/*@ establishes t; */ void g(struct stack *s) {}", "is neither"),
}


@pytest.mark.parametrize("case", BAD)
def test_bad_input_gets_one_error(heapcheck, tmp_path, case):
    source, words = BAD[case]
    write(tmp_path, {"a.c": STACK + source + "\n"})
    (error,) = heapcheck.json("a.c", status=2)["errors"]
    assert words in error["message"] and error["line"] >= 4


def test_nothing_is_proved_against_half_a_contract(heapcheck, tmp_path):
    write(tmp_path, {"a.c": STACK + "/*@ type invariant ok(struct stack *s) = s->tp; */\n"
                                    "/*@ ensures \\result == 0; */\n"
                                    "int f(struct stack *s) { return 0; }\n"})
    assert heapcheck.verdicts("a.c", status=2) == {}
