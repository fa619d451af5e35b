"""The assumptions `bounds` and `overlap`: listed where a run can fault, and not where none can."""

import pytest

PRELUDE = """#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#define RARE(k) ((k) * (k) == 4242777u * 4242777u)
struct rec { char name[8]; int marks[4]; struct rec *next; pthread_mutex_t lock; };
struct base { int kind; };
struct conn { struct base base; long count; };
/*@ requires \\valid(b); ensures \\freed(b); */
void destroy(struct base *b) { free(b); }
/*@ assigns \\nothing; ensures \\fresh(\\result); */
void *grab(size_t n) { void *p = malloc(n); if (!p) abort(); return p; }
union either { struct base base; long count; };
/*@ requires \\valid((struct base *)a) && \\valid((struct conn *)b) || true; */
void take_both(void *a, void *b) {}
"""

# The parameters, the requires, the body, and the kinds that the proof lists. RARE keeps the search
# from a fault, which it would otherwise report.
FUNCTIONS = {
    "constant_indices": ("struct rec *r", r"\valid(r)", "r->name[7] = r->marks[3];", []),
    "checked_index": ("struct rec *r, unsigned i", r"\valid(r)", "if (i < 4) r->marks[i] = 0;", []),
    "index_past_end": ("struct rec *r, unsigned i, unsigned k", r"\valid(r)",
                       "if (i < 5 && RARE(k)) r->marks[i] = 0;", ["bounds"]),
    "loop": ("struct rec *r", r"\valid(r)", "for (size_t i = 0; i < 4; i++) r->marks[i] = 0;", []),
    "whole_fields": ("struct rec *r", r"\valid(r)",
                     "memset(r->name, 0, 8); pthread_mutex_lock(&r->lock);", []),
    "string": ("struct rec *r, unsigned k", r"\valid(r)",
               'if (RARE(k)) strcpy(r->name, "far too long");', ["bounds"]),
    "copy_past_source": ("int n, size_t size, unsigned k", "size <= 64",
                         "char to[64]; if (RARE(k)) memcpy(to, &n, size);", ["bounds"]),
    "counted_read": ("size_t size, unsigned k", "true", "int n; if (RARE(k)) read(0, &n, size);",
                     ["bounds"]),
    "copy_of_source": ("int n", "true", "char to[64]; memcpy(to, &n, 4);", []),
    "read_that_fits": ("int fd", "true", "int n; read(fd, &n, sizeof n);", []),
    "struct_as_bytes": ("struct base *b", r"\valid(b)", "fwrite(b, 4, 4, stdout);", ["bounds"]),
    "one_element": ("int *p, char *c", r"\valid(p) && \valid(c)", 'printf("%d", *p + *c);', []),
    "second_element": ("int *p", r"\valid(p)", "p[1] = 0;", ["bounds"]),
    "untyped": ("void *p", r"\valid(p)", "*(long *)p = 0;", ["bounds"]),
    "own_buffer": ("void", "true", "char *p = malloc(16); if (p) p[15] = 0; free(p);", []),
    "past_own_buffer": ("unsigned i, unsigned k", "i <= 16",
                        "char *p = malloc(16); if (p && RARE(k)) p[i] = 0; free(p);", ["bounds"]),
    "counted_loop": ("void", "true", "int a[8]; for (int i = 0; i < 8; i++) a[i] = 0;", []),
    "counting_down": ("void", "true", "int a[8]; for (int i = 7; i >= 0; i--) a[i] = 0;", []),
    "sized_by_argument": ("size_t n", "n < 4096", "int *p = malloc(n * sizeof *p); "
                          "for (size_t i = 0; p && i < n; i++) p[i] = 0; free(p);", []),
    "remainder": ("unsigned h", "true", "int a[7]; a[h % 7] = 0;", []),
    "array_in_element": ("unsigned i, unsigned j", "i < 3 && j < 8",
                         "struct { char s[8]; int n; } a[3]; a[i].s[j] = 0;", []),
    "end_only_compared": ("void", "true", "int a[4]; if (a + 4 != a) a[3] = 0;", []),
    "bounded_size": ("size_t n", "n > 0 && n < 99", "long *p = malloc(n * 8); free(p);", []),
    "wrapping_size": ("size_t n", "n > 0", "long *p = malloc(n * 8); if (p) *p = 0; free(p);",
                      ["bounds"]),
    "known_divisor": ("int *p, int n", r"\valid(p) && n > 0", "*p = *p / n + *p % 3;", []),
    "divisor_minus_one": ("int *p, int n", r"\valid(p) && n != 0", "*p = *p / n;", ["bounds"]),
    "any_divisor": ("int *p, int n, unsigned k", r"\valid(p)", "if (RARE(k)) *p /= n;",
                    ["bounds", "bounds"]),
    "short_of_bytes": ("size_t n, unsigned k", "n > 0",
                       "long *p = grab(n); if (RARE(k)) *p = 1; free(p);", ["bounds"]),
    "own_allocator": ("void", "true", "long *p = grab(8); *p = 1; free(p);", []),
    "two_members": ("union either *u", r"\valid(u)", "take_both(&u->base, &u->count);",
                    ["overlap"]),
    "frees_whole": ("void", "true", "struct base *b = malloc(sizeof *b); if (b) destroy(b);", []),
    "frees_by_part": ("void", "true",
                      "struct conn *c = malloc(sizeof *c); if (c) destroy(&c->base);", ["overlap"]),
}


# Bodies that fault whenever they get past a test that the search does not pass.
FAULTS = {
    "copy_past_source": ("int n; char to[64]; memcpy(to, &n, 64);", "out-of-bounds"),
    "counted_read": ("int n; read(0, &n, 64);", "out-of-bounds"),
    "past_own_buffer": ("char *p = malloc(16); if (p) p[16] = 0; free(p);", "out-of-bounds"),
    "past_member": ("struct { int a[2], b; } s; s.a[2] = 0;", "out-of-bounds"),
    "short_of_bytes": ("long *p = grab(4); *p = 1; free(p);", "out-of-bounds"),
    "zero_divisor": ("volatile unsigned n = k / (k & 0);", "division-by-zero"),
    "literal": ('char *s = "abc"; s[1] = 0;', "read-only"),
}


def kinds(report):
    return {function["name"]: [each["kind"] for each in function["assumptions"]]
            for function in report["functions"] if function["verdict"] == "proved"}


@pytest.fixture
def source(tmp_path):
    (tmp_path / "a.c").write_text(PRELUDE + "".join(
        f"/*@ requires {requires}; */\nvoid {name}({parameters}) {{ {body} }}\n"
        for name, (parameters, requires, body, _) in FUNCTIONS.items()))
    return tmp_path / "a.c"


def test_a_proof_lists_what_its_formula_does_not_refute(heapcheck, source):
    wanted = {"destroy": [], "grab": [], "take_both": [],
              **{name: row[3] for name, row in FUNCTIONS.items()}}
    assert kinds(heapcheck.json(source)) == wanted
    source.write_text(source.read_text() + "\n")
    assert kinds(heapcheck.json(source)) == wanted, "with the formulas' answers from the cache"


def test_what_is_false_on_every_way_to_it_is_not_assumed(heapcheck, tmp_path):
    (tmp_path / "a.c").write_text(PRELUDE + "".join(
        f"/*@ requires true; */\nvoid {name}(unsigned k) {{ if (RARE(k)) {{ {body} }} }}\n"
        for name, (body, _) in FAULTS.items()))
    rules = {function["name"]: function["findings"][0]["rule"]
             for function in heapcheck.json("a.c", status=1)["functions"] if function["findings"]}
    assert rules == {name: rule for name, (_, rule) in FAULTS.items()}


def test_strict_refuses_just_those(heapcheck, source):
    verdicts = heapcheck.verdicts("--strict", source, status=1)
    assert ({name for name, verdict in verdicts.items() if verdict != "proved"} ==
            {name for name, row in FUNCTIONS.items() if row[3]})


def test_a_caller_rests_on_its_callees_bounds(heapcheck, tmp_path):
    (tmp_path / "a.c").write_text(
        "/*@ requires \\valid(p); assigns *p; */ void two(int *p) { p[0] = p[1] = 0; }\n"
        "int main(void) { int both[2]; two(both); return 0; }\n")
    both = ["bounds", "bounds"]  # p[1] may not exist, and `assigns` does not name it
    assert kinds(heapcheck.json("a.c")) == {"two": both, "main": both}


def test_a_callee_in_another_file_may_free_a_local(heapcheck, tmp_path):
    (tmp_path / "a.h").write_text("struct node { int key; };\n"
                                  "/*@ requires \\valid(n); */ void release(struct node *n);\n")
    (tmp_path / "a.c").write_text('#include "a.h"\n'
                                  "int main(void) { struct node n; release(&n); return 0; }\n")
    (tmp_path / "b.c").write_text('#include <stdlib.h>\n#include "a.h"\n'
                                  "void release(struct node *n) { free(n); }\n")
    assert "overlap" in kinds(heapcheck.json("a.c"))["main"]
    report = heapcheck.json("a.c", "b.c")
    assert kinds(report) == {"release": []}
    assert [finding["rule"] for function in report["functions"]
            for finding in function["findings"]] == ["invalid-free"]


def test_an_empty_allocation_has_no_element_for_prover_or_search(heapcheck, tmp_path):
    contract = "ensures \\result ==> \\fresh(\\result); */\n"
    (tmp_path / "a.c").write_text(
        f"{PRELUDE}/*@ {contract}long *any(size_t n) {{ return malloc(n * 8); }}\n"
        f"/*@ {contract}int *rare(size_t n, unsigned k) {{ return RARE(k) ? malloc(n * 4) : 0; }}\n"
        f"/*@ requires n > 0; {contract}long *some(size_t n) {{ return malloc(n * 8); }}\n"
        f"/*@ {contract}char *text(size_t n) {{ return malloc(n + 1); }}\n"
        f"/*@ {contract}void *bytes(size_t n) {{ return malloc(n); }}\n")
    verdicts = heapcheck.verdicts("a.c")
    assert verdicts["any"] == "violated" and verdicts["rare"] != "proved"
    assert verdicts["some"] == verdicts["text"] == verdicts["bytes"] == "proved"
