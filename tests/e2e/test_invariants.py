"""Inferred loop invariants as users meet them: shown, pasted, cached, and missing."""

import re
import shutil

import pytest

PATIENT = ("--timeout", "200")


def copy_case(root, tmp_path, name):
    return shutil.copy(root / "tests/cases" / name, tmp_path / "case.c")


def shown(report):
    return {function["name"]: function.get("invariants", []) for function in report["functions"]}


@pytest.mark.parametrize("case", ["loops/classic.c", "loops/program.c", "loops/rearrange.c",
                                  "loops/shapes.c", "loops/foreach.c", "inference/strings.c"])
def test_what_is_shown_can_be_pasted(heapcheck, root, tmp_path, case):
    source = copy_case(root, tmp_path, case)
    report = heapcheck.json("--show-invariants", *PATIENT, source)
    proved = [function for function in report["functions"] if function["verdict"] == "proved"]
    assert proved and all(function["invariants"] for function in proved)

    lines = source.read_text().splitlines()
    for function in proved:
        for invariant in function["invariants"]:
            if invariant["line"] > function["line"]:
                lines[invariant["line"] - 2] += f"\n//@ loop invariant {invariant['predicate']};"
    source.write_text("\n".join(lines) + "\n")
    assert "loop invariant" in source.read_text()
    only = [word for function in proved for word in ("--function", function["name"])]
    assert heapcheck.verdicts(*only, *PATIENT, source, status=0) == {
        function["name"]: "proved" for function in proved}


def test_they_read_as_a_person_would_write_them(heapcheck, root, tmp_path):
    source = copy_case(root, tmp_path, "loops/classic.c")
    text = heapcheck("--show-invariants", "--function", "reverse", "--function", "contains",
                     *PATIENT, source, status=0).stdout
    assert "//@ loop invariant list(done, next);" in text
    assert "//@ loop invariant reach(head, p, next);" in text
    assert re.search(r"disjoint\(nodes\((done|head), next\), nodes\((done|head), next\)\)", text)


def test_they_are_the_same_with_any_workers_and_from_the_cache(heapcheck, root, tmp_path):
    files = [shutil.copy(root / "tests/cases/loops" / name, tmp_path)
             for name in ("classic.c", "shapes.c")]
    options = ("--show-invariants", *PATIENT, *files)
    alone = heapcheck.json("--no-cache", "-j1", *options)
    assert any(shown(alone).values())
    assert shown(heapcheck.json("-j2", *options)) == shown(alone)

    for name in ("classic.c", "shapes.c"):
        with open(tmp_path / name, "a") as file:
            file.write("/* This makes it parse the file again. */\n")
    again = heapcheck.json("-j2", *options)
    assert shown(again) == shown(alone)
    assert again["summary"]["cache_hits"] == again["summary"]["obligations"] > 0


def test_cached_invariants_do_not_prove_changed_code(heapcheck, root, tmp_path):
    source = copy_case(root, tmp_path, "loops/classic.c")
    options = ("--function", "reverse", *PATIENT, source)
    assert heapcheck.verdicts(*options) == {"reverse": "proved"}
    source.write_text(source.read_text().replace("head->next = done;", "head->next = NULL;"))
    assert heapcheck.verdicts(*options) == {"reverse": "violated"}


COUNTS_TWICE = """\
struct node { struct node *next; };
/*@ requires list(head, next); */
void walk(struct node *head)
{
    long length = 0;
    for (struct node *p = head; p; p = p->next)
        length++;
    while (length-- > 0)
        head = head->next;
}
"""


def test_a_failed_inference_says_where_how_far_and_what_to_try(heapcheck, tmp_path):
    (tmp_path / "walk.c").write_text(COUNTS_TWICE)
    text = heapcheck(*PATIENT, "walk.c", status=1).stdout
    assert re.search(r"walk\.c:9:\d+: warning: could not prove that the pointer is not NULL", text)
    assert re.search(r"walk\.c:8:5: note: no invariant .* '//@ loop invariant \.\.\.;'", text)
    assert re.search(r"no run on a heap of up to \d+ objects shows a fault", text)
    assert "0 proved, 0 violated, 1 unknown" in text
