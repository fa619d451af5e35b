"""No suggestion of `heapcheck suggest` hides a fault that a run through a callee's body shows."""

import re

import pytest

from snippets import NODE, write, write_database

TYPES = NODE + """\
void *calloc(__SIZE_TYPE__, __SIZE_TYPE__); void free(void *);
struct base { int kind; };
struct stats { long count; };
struct conn { struct base b; struct stats s; struct conn *next; };
static struct stats *current;
struct conn *kept;
"""
# Its contract is true as long as `current` does not lie in what it frees.
DESTROY = "static inline void destroy(struct base *b)\n{\n    free(b);\n    current->count++;\n}\n"
CUT = "static inline void cut(struct node *p) { p->next = 0; }\n"
FAULT = "    current->count++;"


def user(call="destroy(&c->b)", name="int main(void)", inside=True, node="n = {0}"):
    return f"""{name}
{{
    static struct stats apart;
    struct node {node};
    struct conn *c = kept = calloc(1, sizeof *c);
    if (!c) return 1;
    cut(&n);
    current = {"&c->s" if inside else "&apart"};
    {call};
    return 0;
}}
"""


CALLERS = {
    "main": user(),
    "a caller with a contract": "/*@ requires true; */\n" + user(name="int serve(void)"),
    "a caller with an assertion": user("//@ assert c != NULL;\n destroy(&c->b)", "int serve(void)"),
    "a caller's caller": "void drop(struct base *b) { destroy(b); }\n" + user("drop(&c->b)"),
    "a pointer": user("void (*volatile drop)(struct base *) = destroy; drop(&c->b)"),
    "a table": "static const struct { void (*drop)(struct base *); } ops = {destroy};\n"
               "static void call(const void *table, struct base *b)\n"
               "{ (*(void (*const *)(struct base *))table)(b); }\n" + user("call(&ops, &c->b)"),
    "the third of a list": """/*@ requires list(c, next) && \\valid(current); */
        void third(struct conn *c)
        {
            if (!c || !c->next || !c->next->next) return;
            current = &c->next->next->s;
            destroy(&c->next->next->b);
        }
        /*@ requires list(p, next) && p != NULL; */ void other(struct node *p) { cut(p); }
    """,
}


def violated(heapcheck):
    functions = heapcheck.json()["functions"]
    return {function["name"] for function in functions if function["verdict"] == "violated"}


def suggest_and_keep_faults(heapcheck, *arguments):
    """Gives what was said."""
    before = violated(heapcheck)
    assert before
    said = heapcheck("suggest", "--write", *arguments, status=0).stderr
    assert violated(heapcheck) >= before, said
    return said


@pytest.mark.parametrize("caller", CALLERS)
def test_a_violated_caller_stays_so(heapcheck, tmp_path, caller):
    write(tmp_path, {"a.c": TYPES + CUT + DESTROY + CALLERS[caller]})
    suggest_and_keep_faults(heapcheck)
    assert heapcheck.verdicts()["cut"] == "proved", "a contract that hides nothing is still given"


def test_the_fault_is_shown_with_the_lines_of_the_written_file(heapcheck, tmp_path):
    write(tmp_path, {"a.c": TYPES + CUT + DESTROY + user()})
    said = suggest_and_keep_faults(heapcheck)
    lines = (tmp_path / "a.c").read_text().splitlines()
    line = lines.index(FAULT) + 1
    assert re.search(rf"^a\.c:{line}:19: warning: likely bug: .*use-after-free", said, re.M)
    assert f"a.c:{line - 3}:1: warning: no contract: it would hide a fault that a run of 'main'" \
        in said
    assert "1 proved contract written, 1 likely bug, 1 other function left without" in said


def test_a_fault_is_not_hidden_behind_an_earlier_call_that_breaks_a_requires(heapcheck, tmp_path):
    write(tmp_path, {"a.c": TYPES + CUT + DESTROY + user(node="n")})
    suggest_and_keep_faults(heapcheck)
    assert "[use-after-free]" in heapcheck(status=1).stdout
    assert heapcheck("suggest", status=0).stdout == ""


def test_a_contract_that_shows_the_callers_fault_is_given(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + CUT + "int main(void) { cut(0); }\n"})
    suggest_and_keep_faults(heapcheck)
    assert heapcheck.verdicts() == {"cut": "proved", "main": "violated"}


def test_a_violated_caller_does_not_become_unknown(heapcheck, tmp_path):
    write(tmp_path, {"a.c": TYPES + """void *malloc(__SIZE_TYPE__);
        struct pair { char *a, *b; };
        void end(struct pair *p) { free(p->a); free(p->b); }
        int main(void)
        {
            struct pair p;
            if (!(p.a = malloc(8))) return 1;
            p.b = p.a + 1;
            end(&p);
        }"""})
    suggest_and_keep_faults(heapcheck)


@pytest.mark.parametrize("length", [1, 2])
def test_a_caller_that_overruns_its_array_does_not_become_proved(heapcheck, tmp_path, length):
    write(tmp_path, {"a.c": TYPES + CUT + f"""void two(int *p) {{ p[0] = p[1] = 0; }}
        int main(void)
        {{
            struct node n = {{0}};
            int *p = calloc({length}, sizeof *p);
            cut(&n);
            if (p) two(p);
            free(p);
        }}"""})
    heapcheck("suggest", "--write", status=0)
    verdicts = heapcheck.verdicts()
    assert verdicts["main"] == ("proved" if length == 2 else "violated")
    assert verdicts["cut"] == "proved"


def test_a_contract_may_prove_an_unknown_caller_whose_runs_are_sound(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + r"""
        struct node *walk(struct node *p, struct node *q) { return p == q ? p : walk(p->next, q); }
        /*@ requires list(p, next) && q \in nodes(p, next); ensures \result == q; */
        struct node *start(struct node *p, struct node *q) { return walk(p, q); }"""})
    assert heapcheck.verdicts() == {"start": "unknown"}
    heapcheck("suggest", "--write", status=0)
    assert heapcheck.verdicts() == {"walk": "proved", "start": "proved"}


def test_a_caller_that_has_no_contract_gets_none_that_is_false(heapcheck, tmp_path):
    write(tmp_path, {"a.c": TYPES + CUT + DESTROY.replace("static inline ", "")
                     + user(name="int serve(void)")})
    assert "likely bug" in heapcheck("suggest", "--write", status=0).stderr
    assert heapcheck.verdicts() == {"cut": "proved"}
    assert heapcheck("suggest", status=0).stdout == ""


def test_a_caller_without_a_fault_holds_nothing_back(heapcheck, tmp_path):
    write(tmp_path, {"a.h": TYPES + CUT + DESTROY, "a.c": '#include "a.h"\n' + user(inside=False)})
    heapcheck("suggest", "--write", "a.h", "a.c", status=0)
    assert heapcheck.verdicts() == {"cut": "proved", "destroy": "proved", "main": "proved"}


@pytest.mark.parametrize("included, paths", [
    ("conn.h", ["conn.h"]), ("conn.c", []), ("link.h", ["conn.h", "."])])
def test_a_caller_in_another_file_stays_violated(heapcheck, tmp_path, included, paths):
    callee = included.replace("link", "conn")
    write(tmp_path, {callee: TYPES + CUT + DESTROY,
                     "src/main.c": f'#include "../{included}"\n' + user(),
                     "src/broken.c": "not C" if paths == ["conn.h"] else ""})
    (tmp_path / "link.h").symlink_to(callee)
    suggest_and_keep_faults(heapcheck, *paths)
    assert heapcheck.verdicts() == {"cut": "proved", "main": "violated"}


def test_a_fault_in_one_way_of_compiling_is_enough(heapcheck, tmp_path):
    write(tmp_path, {"a.c": TYPES + CUT + DESTROY
                     + f"#ifdef INSIDE\n{user()}#else\n{user(inside=False)}#endif\n"})
    write_database(tmp_path, [("../a.c", "cc"), ("../a.c", "cc -DINSIDE")])
    suggest_and_keep_faults(heapcheck)


def test_a_headers_contract_costs_no_other_file_its_proof(heapcheck, tmp_path):
    write(tmp_path, {
        "a.h": "static inline void mix(int *p) { *p = (*p ^ 5) + 3; }\n",
        "a.c": '#include "a.h"\n/*@ requires \\valid(p) && *p == 1; ensures *p == 7; */\n'
               "void seven(int *p) { mix(p); }\n"})
    said = heapcheck("suggest", "--write", "a.h", "a.c", status=0).stderr
    assert "the proof of 'seven' needs to know more" in said
    assert heapcheck.verdicts() == {"seven": "proved"}
