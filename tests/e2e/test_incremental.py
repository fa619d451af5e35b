"""After an edit, a warm run says what a cold one says, and checks again only what depends on it."""

import json
import shutil

import pytest

from conftest import Program
from snippets import NODE, write

FILES = {
    "shared.h": NODE + "#define LIMIT 3\nint level(void), far(void), fixed(void), hook(void);\n"
    "void cut(struct node *);\n//@ ensures \\result > 0;\nint positive(void);\n",
    "a.c": '#include "shared.h"\n'
           "//@ ensures \\result == 3;\nint by_body(void) { return level(); }\n"
           "//@ ensures \\result > 0;\nint by_contract(void) { return positive(); }\n"
           "//@ ensures \\result == 7;\nint by_fixed(void) { return fixed(); }\n"
           "//@ ensures \\result == 0;\nint by_hook(void) { return hook(); }\n",
    "b.c": '#include "shared.h"\n'
           "static const int step = 1;\n"
           "int level(void) { return far() * step; }\n"
           "int positive(void) { return 2; }\n"
           "int fixed(void) { return 7; }\n"
           "int unused(void) { return 8; }\n"
           "__attribute__((weak)) int hook(void) { return 0; }\n",
    "c.c": '#include "shared.h"\nint far(void) { return LIMIT; }\n'
           "void cut(struct node *p) { p->next = 0; }\n",
    "d.c": '#include "shared.h"\n//@ requires \\valid(p); ensures p->next == NULL;\n'
           "void by_type(struct node *p) { cut(p); }\n",
}

# The file, its old and new text, and the functions to be checked again.
EDITS = {
    "a body two files away": ("c.c", "LIMIT;", "4;", {"by_body"}),
    "a macro": ("shared.h", "LIMIT 3", "LIMIT 4", {"by_body"}),
    "a private constant": ("b.c", "step = 1", "step = 2", {"by_body"}),
    "a body behind a contract": ("b.c", "return 2", "return 0", {"positive", "by_contract"}),
    "a contract": ("shared.h", "> 0", "> -1", {"positive", "by_contract"}),
    "a new contract": ("b.c", "int fixed", "/*@ requires true; */ int fixed",
                       {"fixed", "by_fixed"}),
    "a type": ("shared.h", "{ struct", "{ int key; struct", {"by_type"}),
    "a strong definition": ("e.c", "", "int hook(void) { return 1; }\n", {"by_hook"}),
    "a second definition": ("e.c", "",
                            "int fixed(void) { return 1; }\nint main(void) { return 0; }",
                            {"by_fixed", "main"}),
    "a definition that goes": ("b.c", "int fixed(void) { return 7; }", "", {"by_fixed"}),
    "a file that breaks": ("c.c", "int far", "#error\nint far", {"by_body", "by_type"}),
    "code that nothing calls": ("b.c", "return 8", 'return "text"[1]', set()),
    "lines above": ("b.c", "static const", "\n\n  static const", set()),
    "lines above the caller": ("a.c", "\n", "\n\n\n", set()),
}


def without_figures(report):
    for part in (report["summary"], *report["functions"]):
        del part["obligations"], part["cache_hits"]
    return report


def checked(report):
    """A recalled result has taken no time."""
    return {function["name"] for function in report["functions"] if function.pop("seconds") > 0}


@pytest.fixture(scope="module")
def warm_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("warm")
    write(folder, FILES)
    assert set(Program("heapcheck", folder).verdicts(status=0).values()) == {"proved"}
    return folder


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_costs_only_its_dependants(heapcheck, warm_folder, tmp_path, name):
    file, old, new, dependants = EDITS[name]
    shutil.copytree(warm_folder, tmp_path, dirs_exist_ok=True)
    assert old in FILES.get(file, "")
    write(tmp_path, {file: FILES.get(file, "").replace(old, new, 1)})
    warm = heapcheck.json("--timings")
    assert checked(warm) == dependants
    assert without_figures(warm) == without_figures(heapcheck.json("--no-cache"))


@pytest.mark.parametrize("option", [["--assume-alloc-succeeds"], ["--timeout", "20"]])
def test_a_result_is_for_its_options(heapcheck, warm_folder, tmp_path, option):
    shutil.copytree(warm_folder, tmp_path, dirs_exist_ok=True)
    assert checked(heapcheck.json("--timings")) == set()
    assert len(checked(heapcheck.json("--timings", *option))) == 6


def test_merged_shards_give_the_report_of_one_run(heapcheck, tmp_path):
    write(tmp_path, {**FILES, "c.c": FILES["c.c"].replace("LIMIT", "4")})
    whole = without_figures(heapcheck.json("--no-cache", status=1))
    verdicts = {}
    for shard in (1, 2, 3):
        part = heapcheck.verdicts("--shard", f"{shard}/3", "--cache", f"{shard}.db")
        verdicts |= {name: verdict for name, verdict in part.items() if verdict != "assumed"}
    assert verdicts == {function["name"]: function["verdict"] for function in whole["functions"]}
    heapcheck("cache", "merge", "1.db", "2.db", "3.db", status=0)
    merged = heapcheck.json("--timings", status=1)
    assert checked(merged) == set() and without_figures(merged) == whole


def test_a_function_in_a_header_is_checked_once_for_each_meaning(heapcheck, tmp_path):
    write(tmp_path, {"h.h": "//@ ensures \\result < 2 + x * 0;\n"
                            "static inline int f(int x) { return x ? WAY : 0; }\n",
                     **{f"{n}.c": f'#define WAY {n // 2}\n#include "h.h"\nint unrelated{n};\n'
                        for n in range(4)}})
    heapcheck("--no-cache", "--dump-formulas", "formulas", status=0)
    assert len({path.name.split("-")[1] for path in tmp_path.glob("formulas/*")}) == 2
    write(tmp_path, {"4.c": '#define WAY 2\n#include "h.h"\n'})
    assert json.loads(heapcheck("--format=json", status=1).stdout)["summary"]["violated"] == 1
