"""Ranges, slots and strings: their errors, their stories and their reproducers."""

import subprocess

import pytest

PRELUDE = """#include <stdlib.h>
#include <string.h>
struct node { int key; struct node *next; char *name; };
"""

BAD_INPUT = {
    r"\valid(a + (0 .. p))": "the bounds of a range are integers, but 'p' is a pointer",
    r"(0 .. n) == n": "a range stands after '\\in'",
    r"\valid(a - (0 .. n))": "a range can only be added",
    r"\valid(v + (0 .. n))": "has no size, so it cannot be indexed",
    r"list(a[0 .. n], next)": "a pointer is needed here",
    r"lists(p, next)": "for one pointer use 'list'",
    r"\strlen(p) > 0": "takes a 'char *'",
    r"a[p] == NULL": "an integer is needed here",
    r"owns(n)": "a pointer is needed here",
    r"n + p == p": "write the pointer first",
}


@pytest.mark.parametrize("clause", BAD_INPUT)
def test_bad_input_has_its_place_and_a_fix(heapcheck, tmp_path, clause):
    (tmp_path / "a.c").write_text(
        f"{PRELUDE}/*@ requires {clause}; */\n"
        "void f(struct node **a, struct node *p, void *v, int n) {}\n")
    done = heapcheck("--no-cache", "a.c", status=2)
    assert "a.c:4:" in done.stdout + done.stderr
    assert BAD_INPUT[clause] in done.stdout + done.stderr


def test_a_huge_range_is_proved(heapcheck, tmp_path):
    (tmp_path / "a.c").write_text(r"""
/*@ requires \valid(a + (0 .. 4000000000)) && i <= 4000000000;
    ensures  \forall j \in (0 .. 4000000000); j != i ==> \unchanged(a[j]); */
void at(int *a, unsigned i) { a[i] = 0; }
""")
    assert heapcheck.verdicts("--no-cache", "--strict", "a.c") == {"at": "proved"}


def test_strings_that_fit_need_no_assumption(heapcheck, tmp_path):
    (tmp_path / "a.c").write_text(PRELUDE + r"""
/*@ requires \string(s) && \string(t); */
char *copied(char *s, char *t) { return strcmp(s, t) ? strdup(s) : NULL; }
/*@ requires \strlen(s) < 8; */
int fits(char *s) { char b[8]; strcpy(b, s); return b[0]; }
/*@ requires \strlen(s) < 9; */
int too_long(char *s) { char b[8]; strcpy(b, s); return b[0]; }
""")
    verdicts = heapcheck.verdicts("--no-cache", "--strict", "a.c")
    assert verdicts == {"copied": "proved", "fits": "proved", "too_long": "violated"}


# The contract, the function with a hole, what is wrong there, what is right, and the story's words.
FAULTS = {
    "past the range": (r"requires \valid(a + (0 .. n - 1)) && n > 0;",
                       "int f(int *a, int n) { return a[%s]; }", "n", "n - 1",
                       "outside an array of the input"),
    "past the characters": (r"requires \valid(s + (0 .. n - 1)) && n > 0;",
                            "void f(char *s, int n) { s[%s] = 0; }", "n", "n - 1",
                            "outside an array of the input"),
    "one element": (r"requires \valid(a + (0 .. n - 1));"
                    r"ensures \forall i \in (0 .. n - 1); a[i] == NULL;",
                    "void f(struct node **a, int n) { for (int i = %s; i < n; i++) a[i] = 0; }",
                    "1", "0", "for i = 0"),
    "length": (r"requires \strlen(s) > 1; ensures \strlen(s) == 1;",
               "void f(char *s) { s[%s] = 0; }", "0", "1", "\\strlen(s)"),
    "payload": (r"requires \valid(n) && owns(n, n->name) && n->name != NULL;",
                "void f(struct node *n) { %s free(n); }", "", "free(n->name);", "[leak]"),
}


@pytest.mark.parametrize("case", FAULTS)
def test_a_fault_is_told_and_reproduced(heapcheck, tmp_path, case):
    contract, function, wrong, right, words = FAULTS[case]

    def reproduce(part):
        (tmp_path / "a.c").write_text(f"{PRELUDE}/*@ {contract} */\n{function % part}\n")
        if part == wrong:
            assert words in heapcheck("--no-cache", "--reproducers", "out", "a.c", status=1).stdout
        (reproducer,) = (tmp_path / "out").glob("*.c")
        subprocess.run(["cc", "-fsanitize=address", reproducer, "-o", tmp_path / "r"], check=True)
        return subprocess.run([tmp_path / "r"], capture_output=True, timeout=120,
                              env={"ASAN_OPTIONS": "symbolize=0"}).returncode

    assert reproduce(wrong) != 0
    assert reproduce(right) == 0


def test_a_shown_invariant_can_be_pasted(heapcheck, tmp_path):
    source = r"""/*@ requires \valid(a + (0 .. n - 1));
    ensures \forall j \in (0 .. n - 1); a[j] == 7; */
void f(int *a, int n) {
%s
for (int i = 0; i < n; i++) a[i] = 7; }
"""
    (tmp_path / "a.c").write_text(source % "")
    shown = heapcheck("--no-cache", "--show-invariants", "a.c", status=0).stdout
    lines = ["//@ " + line[line.index("loop invariant"):]
             for line in shown.splitlines() if "loop invariant" in line]
    assert any("a[j] == 7" in line for line in lines), shown
    (tmp_path / "a.c").write_text(source % "\n".join(lines))
    assert heapcheck.verdicts("--no-cache", "a.c") == {"f": "proved"}
