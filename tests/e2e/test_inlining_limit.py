"""Helpers that each call the one before twice, and so pass the limit on inlined code."""

import pytest

TWICE = "{0}(p); {0}(p);"
TWICE_IF_ANY = "if (p) {{ {0}(p->next); if (p->key) {0}(p); }}"
GROWS = "struct node *q = malloc(sizeof *q); if (q) { q->next = p->next; p->next = q; }"


def write_pyramid(folder, levels, leaf, step=TWICE, top="{0}(p);"):
    lines = ["#include <stdlib.h>", "struct node { struct node *next; int key; };",
             f"static void h0(struct node *p) {{ {leaf} }}"]
    lines += [f"static void h{i + 1}(struct node *p) {{ {step.format(f'h{i}')} }}"
              for i in range(levels)]
    lines += ["/*@ requires \\valid(p) && list(p, next); */",
              f"void top(struct node *p) {{ {top.format(f'h{levels}')} }}"]
    (folder / "pyramid.c").write_text("\n".join(lines) + "\n")


def check(heapcheck):
    (function,) = heapcheck.json("--no-cache", "--timeout", 10, "pyramid.c")["functions"]
    return function


@pytest.mark.parametrize("levels, leaf, step", [
    (20, "p->key++;", TWICE),
    (15, "for (; p; p = p->next) p->key = 0;", TWICE),
    (18, GROWS, TWICE),
    (40, "", TWICE),
    (20, "if (p) p->key++;", TWICE_IF_ANY),
], ids=["stores", "loops", "allocations", "nothing", "branches"])
def test_a_summary_stands_in_and_is_listed(heapcheck, tmp_path, levels, leaf, step):
    write_pyramid(tmp_path, levels, leaf, step)
    function = check(heapcheck)
    assert function["verdict"] == "proved"
    assert any(each["kind"] == "callee" and "too large" in each["message"]
               for each in function["assumptions"])


def test_a_summary_keeps_what_the_leaves_do(heapcheck, tmp_path):
    write_pyramid(tmp_path, 20, "if (p->key == 1 << 30) p->next = 0; p->key++;",
                  top="p->key = 0; if (p->next) {{ {0}(p); p->next->key = 1; }}")
    (finding,) = check(heapcheck)["findings"]
    assert "is too large to follow" in finding["notes"][0]["message"]


def test_without_a_summary_the_limit_is_named(heapcheck, tmp_path):
    write_pyramid(tmp_path, 7, "void adjust(struct node *); if (p->key > 9) adjust(p);",
                  top="{0}(p);" * 100)
    (finding,) = check(heapcheck)["findings"]
    assert finding["rule"] == "unsupported"
    assert "too large" in finding["message"]
    assert not any("ever end" in note["message"] for note in finding["notes"])


def test_a_fault_that_a_short_search_shows_is_reported(heapcheck, tmp_path):
    write_pyramid(tmp_path, 20, "p->key++;", top="if (p->next) p->next->next->key = 1; {0}(p);")
    assert [finding["rule"] for finding in check(heapcheck)["findings"]] == ["null-deref"]


def test_an_excess_that_no_run_enters_does_not_stop_the_proof(heapcheck, tmp_path):
    write_pyramid(tmp_path, 20, "p->key++;",
                  top="for (struct node *q = p; q; q = q->next) q->key = 0; if (!p) {0}(p);")
    assert check(heapcheck)["verdict"] == "proved"
