"""Types that double with each level are refused, or cost little. Memory stands in for time here."""

import pytest

LIMIT = ["--memory-limit", "1000"]


def doubling(kind, members, depth, leaf="struct node *next;"):
    text = f"{kind} t0 {{ {leaf} }};\n"
    for level in range(1, depth + 1):
        text += f"{kind} t{level} {{ {kind} t{level - 1} {members}; }};\n"
    return text + f"/*@ requires \\valid(p); */ void f({kind} t{depth} *p) {{}}\n"


@pytest.mark.parametrize("kind, members, depth, leaf", [
    ("struct", "a, b", 24, "int key;"), ("union", "a, b", 60, "int key;"),
    ("struct", "a[2], b", 28, "struct node *next;"),
    ("struct", "a, b", 14, "struct node *next[8][8][8][8];")])
def test_too_many_members_are_refused(heapcheck, tmp_path, kind, members, depth, leaf):
    (tmp_path / "a.c").write_text(doubling(kind, members, depth, leaf))
    report = heapcheck.json(*LIMIT, "a.c")
    [error] = report["errors"]
    assert "over 1000000 members" in error["message"] and error["line"] > 1
    assert not report["functions"]


@pytest.mark.parametrize("members, depth", [("a, b", 14), ("a[2]", 40)])
def test_large_structs_are_followed(heapcheck, tmp_path, members, depth):
    (tmp_path / "a.c").write_text(doubling("struct", members, depth))
    assert heapcheck.verdicts(*LIMIT, "a.c") == {"f": "proved"}


def test_function_types_may_double(heapcheck, tmp_path):
    text = "typedef void (*t0)(int);\n"
    text += "".join(f"typedef void (*t{level + 1})(t{level}, t{level});\n" for level in range(40))
    (tmp_path / "a.c").write_text(text + "/*@ requires p; */ void f(t40 p) {}\n")
    assert heapcheck.verdicts(*LIMIT, "a.c") == {"f": "proved"}
