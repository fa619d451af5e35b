"""Warm runs, as users meet them. tests/cache and tests/driver hold the finer cases."""

import os
import resource
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest

from conftest import Program
from snippets import NODE, correct, correct_if, faulty, write, write_database

PUSH = NODE + """
/*@ requires list(top, next) && \\valid(item) && item \\notin nodes(top, next);
    ensures list(\\result, next); */
struct node *push(struct node *top, struct node *item) { item->next = top; return item; }
"""

REVERSE = """
/*@ requires list(top, next);
    ensures list(\\result, next) && nodes(\\result, next) == \\old(nodes(top, next)); */
struct node *reverse(struct node *top)
{
    struct node *done = 0;
    while (top) { struct node *item = top; top = top->next; item->next = done; done = item; }
    return done;
}
"""


@pytest.fixture
def unable_to_parse(heapcheck, tmp_path_factory):
    """A copy of heapcheck without its frontend, for which only a warm run succeeds."""
    copy = Program("heapcheck", heapcheck.folder)
    copy.path = shutil.copy(heapcheck.path, tmp_path_factory.mktemp("bin"))
    return copy


def solved(report):
    assert report["summary"]["obligations"] > 0
    return report["summary"]["obligations"] - report["summary"]["cache_hits"]


def test_a_warm_run_parses_nothing_and_says_the_same(heapcheck, unable_to_parse, tmp_path):
    write(tmp_path, {"a.c": "#include <stdlib.h>\n" + PUSH + faulty(), "b.c": "int plain;\n"})
    assert "cannot load" in unable_to_parse(status=2).stdout
    cold, warm = heapcheck.json(status=1), unable_to_parse.json(status=1)
    assert solved(cold) > 0 and solved(warm) == 0
    for function in cold["functions"]:
        function["cache_hits"] = function["obligations"]
    assert warm["functions"] == cold["functions"]
    assert (tmp_path / ".heapcheck/.gitignore").read_text() == "*\n"


def test_renaming_and_reformatting_cost_no_solving(heapcheck, tmp_path):
    text = PUSH + REVERSE
    write(tmp_path, {"a.c": text})
    assert solved(heapcheck.json(status=0)) > 0
    for old, new in [("item", "fresh"), ("top", "a"), ("done", "z"), ("next", "link"),
                     ("reverse", "turn"), ("struct node", "struct cell"), ("; ", ";\n")]:
        text = text.replace(old, new)
    write(tmp_path, {"b.c": "\n\n" + text})
    assert solved(heapcheck.json("b.c", status=0)) == 0


def test_runs_at_the_same_time_share_a_new_cache(heapcheck, unable_to_parse, tmp_path):
    write(tmp_path, {f"{name}.c": PUSH + faulty(name) for name in "abc"})
    with ThreadPoolExecutor() as threads:
        runs = list(threads.map(lambda _: heapcheck(status=1), range(3)))
    assert {run.stdout for run in runs} == {unable_to_parse(status=1).stdout}


def test_no_change_is_missed_even_after_a_move(heapcheck, unable_to_parse, tmp_path):
    def configure(folder, flags):
        write_database(folder, [("../a.c", f"cc -I{folder}/first -I../second {flags}")])

    here, there = tmp_path / "here", tmp_path / "there"
    write(here, {"a.c": "#include <config.h>\n" + NODE + correct_if("SAFE && !BROKEN"),
                 "second/config.h": "#define SAFE 1\n"})
    configure(here, "")
    heapcheck(cwd=here, status=0)
    here.rename(there)
    configure(there, "")
    unable_to_parse(cwd=there, status=0)

    configure(there, "-DBROKEN")
    heapcheck(cwd=there, status=1)
    configure(there, "")
    write(there, {"second/config.h": "#define SAFE 0\n"})
    heapcheck(cwd=there, status=1)
    write(there, {"first/config.h": "#define SAFE 1\n"})
    heapcheck(cwd=there, status=0)


@pytest.mark.parametrize("asking", [
    "#define HAS __has_include\n#if HAS(<config.h>) && !HAS(<new.h>)\n#define SAFE 1\n#endif\n",
    "#inc\\\nlude <config.h>\n"])
def test_a_proof_does_not_outlive_a_new_header(heapcheck, unable_to_parse, tmp_path, asking):
    write(tmp_path, {"a.c": asking + NODE + correct_if("SAFE"), "first/other.h": "",
                     "second/config.h": "#define SAFE 1\n"})
    flags = ("--", "-Ifirst", "-Isecond")
    heapcheck(*flags, status=0)
    unable_to_parse(*flags, status=0)
    write(tmp_path, {"first/config.h": "", "first/new.h": ""})
    heapcheck(*flags, status=1)


@pytest.mark.parametrize("way", ["text", "flag", "environment"])
def test_a_copy_may_read_the_headers_of_the_original(heapcheck, tmp_path, way):
    def check(folder, status):
        heapcheck("--", *[f'-DNAME="{header}"'] * (way == "flag"), cwd=folder, status=status,
                  env={**os.environ, "CPATH": str(header.parent) * (way == "environment")})

    here, there = tmp_path / "here", tmp_path / "there"
    header = here / "include/config.h"
    name = {"text": f'"{header}"', "flag": "NAME", "environment": "<config.h>"}[way]
    write(here, {"a.c": f"#include {name}\n" + NODE + correct_if("SAFE"),
                 "include/config.h": "#define SAFE 1\n"})
    check(here, 0)
    shutil.copytree(here, there)
    header.write_text("")
    check(there, 1)


def test_a_proof_does_not_outlive_a_hard_link(heapcheck, tmp_path):
    header = "#pragma once\n#undef SAFE\n"
    write(tmp_path, {"x.h": header, "a.c": '#include "x.h"\n#define SAFE 1\n#include "y.h"\n'
                     + NODE + correct_if("SAFE")})
    os.link(tmp_path / "x.h", tmp_path / "y.h")
    heapcheck(status=0)
    (tmp_path / "y.h").unlink()
    write(tmp_path, {"y.h": header})
    heapcheck(status=1)


def test_a_response_file_counts(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + correct_if("SAFE"), "build/flags": "-DSAFE"})
    write_database(tmp_path, [("../a.c", "cc @flags")])
    heapcheck(status=0)
    write(tmp_path, {"build/flags": "-USAFE"})
    heapcheck(status=1)


def test_the_code_cannot_tell_where_the_checkout_is(heapcheck, tmp_path):
    write(tmp_path, {"a.c": '_Static_assert(sizeof __FILE__ == sizeof "a.c", "");\n'})
    heapcheck(status=0)


def test_formulas_and_reproducers_come_from_a_warm_cache_too(heapcheck, solve, tmp_path):
    write(tmp_path, {"a.c": PUSH + faulty()})
    heapcheck("a.c", status=1)
    heapcheck("a.c", "--reproducers", "out", status=1)
    assert (tmp_path / "out/crash.c").exists()
    heapcheck("a.c", "--dump-formulas", "formulas", status=1)
    formulas = sorted(tmp_path.glob("formulas/push-*.smt2"))
    assert "unsat" in solve(*formulas, status=0).stdout.split()


def test_a_timeout_is_not_stored(heapcheck, tmp_path):
    write(tmp_path, {"a.c": PUSH})
    report = heapcheck.json("--timeout", "1e-9", status=1)
    assert report["functions"][0]["findings"][0]["rule"] == "timeout"
    assert "functions:    0" in heapcheck("cache", "stats").stdout
    heapcheck(status=0)
    assert "functions:    1" in heapcheck("cache", "stats").stdout


def test_a_failing_cache_is_reported_and_changes_no_verdict(heapcheck, tmp_path):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))

    write(tmp_path, {"a.c": NODE + correct() + faulty(), "ruined.db": "x" * 5000})
    wanted = heapcheck("--cache", "newer.db", status=1).stdout
    with sqlite3.connect(tmp_path / "newer.db") as database:
        database.execute("PRAGMA user_version = 1000")
    for cache, warning, limit in [("ruined.db", "was damaged", None),
                                  ("newer.db", "another version", None),
                                  ("full.db", "the disk is full", fill_disk)]:
        done = heapcheck("--cache", cache, preexec_fn=limit, status=1)
        assert done.stdout == wanted and warning in done.stderr


def test_shards_part_the_files_and_their_caches_merge(heapcheck, unable_to_parse, tmp_path):
    names = [f"f{number}" for number in range(6)]
    write(tmp_path, {f"{name}.c": NODE + correct(name) for name in names})
    first, second = (heapcheck.verdicts("--shard", f"{shard}/2", "--cache", f"{shard}.db", status=0)
                     for shard in (1, 2))
    assert first and second and sorted([*first, *second]) == names

    assert "absent.db" in heapcheck("cache", "merge", "1.db", "absent.db", "2.db", status=2).stderr
    assert sorted(unable_to_parse.verdicts(status=0)) == names
    assert "files:        6" in heapcheck("cache", "stats", status=0).stdout
    assert "removed 0 entries" in heapcheck("cache", "prune", status=0).stdout
    heapcheck("cache", "prune", "--older-than", "0", status=0)
    assert "files:        0" in heapcheck("cache", "stats", status=0).stdout
