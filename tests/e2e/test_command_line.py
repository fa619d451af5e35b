"""Options, paths, the gate and the exit statuses."""

import json
import os
import re

import pytest

from snippets import NODE, correct, correct_if, faulty, unmodelled, write


@pytest.mark.parametrize("arguments, advice", [
    ("--timeot 3", "did you mean '--timeout'?"),
    ("-format json", "did you mean '--format'?"),
    ("-Iinclude a.c", "compiler flags go after --"),
    ("--format xml", "text, json, sarif, gitlab or html, not 'xml'"),
    ("--fail-on", "--fail-on needs a value"),
    ("--no-cache=yes", "takes no value"),
    ("--baseline --no-cache", "takes a name"),
    ("-j 0", "-j takes a whole number from 1"),
    ("--timeout nan", "a number of seconds"),
    ("--shard 3/2", "I from 1 to N"),
    ("--also report.html", "FORMAT:FILE"),
    ("--write", "does not apply"),
    ("cache", "stats, prune or merge"),
    ("cache stats x.db", "did you mean '--cache x.db'?"),
    ("cache merge", "name the caches"),
    ("sugest", "did you mean 'heapcheck suggest'?"),
    ("lsit.c", "did you mean 'list.c'?"),
    ("list.cpp", "reads only C"),
    ("-p nowhere", "CMAKE_EXPORT_COMPILE_COMMANDS"),
    ("-- -DA list.c", "files go before --"),
    ("-o list.c", "would overwrite a C file"),
    ("-o nowhere/report", "No such file or directory"),
    ("--reproducers list.c", "cannot write into the folder"),
])
def test_a_mistake_gets_its_fix(heapcheck, tmp_path, arguments, advice):
    write(tmp_path, {"list.c": "int kept;", "list.cpp": ""})
    done = heapcheck(*arguments.split(), status=2)
    assert advice in done.stdout + done.stderr
    assert (tmp_path / "list.c").read_text() == "int kept;"


def test_help_and_version(heapcheck):
    assert "--assume-alloc-succeeds" in heapcheck("cache", "-h", status=0).stdout
    assert heapcheck("--version", status=0).stdout.startswith("heapcheck 0.")


def test_the_gate_follows_fail_on(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + correct(), "b.c": NODE + unmodelled(), "c.c": NODE + faulty()})
    statuses = {"unknown": [0, 1, 1], "violated": [0, 0, 1], "never": [0, 0, 0]}
    heapcheck(status=1)
    heapcheck("b.c", status=1)
    for level, wanted in statuses.items():
        assert [heapcheck("--fail-on", level, file).returncode
                for file in ("a.c", "b.c", "c.c")] == wanted


def test_bad_files_hide_no_other_results(heapcheck, tmp_path):
    write(tmp_path, {"broken.c": "int f(void) { return }\n", "good.c": NODE + faulty(),
                     "typo.c": NODE + correct().replace("valid(p)", "valid(q)") + correct("fine")})
    report = heapcheck.json("broken.c", "good.c", "typo.c", "absent.c", "--fail-on", "never",
                            status=2)
    assert [(error["file"], error["line"]) for error in report["errors"]] == [
        ("absent.c", 0), ("broken.c", 1), ("typo.c", 2)]
    verdicts = {function["name"]: function["verdict"] for function in report["functions"]}
    assert verdicts["crash"] == "violated" and verdicts["fine"] == "proved"


def test_a_bad_contract_gets_its_place_and_fix(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + correct().replace("(p);", "(p->nxet);")})
    heading, source, caret = heapcheck(status=2).stdout.splitlines()[:3]
    assert heading.startswith("a.c:2:24: error: ") and "did you mean 'next'?" in heading
    assert source[caret.index("^"):].startswith("nxet")


def test_a_violation_reads_like_a_compiler_s_error(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + "void free(void *);\n/*@ requires list(p, next) && p; */\n"
                                   "void *pop(struct node *p)\n{\n\tfree(p);\n"
                                   "\treturn p->next;\n}\n"})
    report = heapcheck(status=1).stdout
    assert re.search(r"^a\.c:7:12: error: .* \[use-after-free\]\n"
                     r"    7 \| {9}return p->next;\n      \| {19}\^\n", report, re.MULTILINE)
    assert "p -> n1 -> NULL" in report
    assert re.search(r"^a\.c:6:2: note: .*\n    6 \| {9}free\(p\);\n", report, re.MULTILINE)


def test_folders_are_searched_and_each_file_is_checked_once(heapcheck, tmp_path):
    write(tmp_path, {"src/deep/a.c": NODE + correct_if("LEVEL == 2"), ".git/b.c": "?",
                     "build/CMakeFiles/probe.c": "?", "src/c.cpp": "?"})
    (tmp_path / "src/loop").symlink_to(tmp_path)
    for paths in [], ["src", "./src/deep/a.c", "."]:
        functions = heapcheck.json(*paths, "--", "-O2", "-DLEVEL=2", status=0)["functions"]
        assert [function["file"] for function in functions] == ["src/deep/a.c"]


def test_function_selects_and_must_match(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + correct("first") + correct("second") + faulty()})
    assert heapcheck.verdicts("--function", "first", "--function=second", status=0) == {
        "first": "proved", "second": "proved"}
    assert "did you mean 'second'?" in heapcheck("--function", "secnod", status=2).stdout


def test_nothing_to_check_points_to_suggest(heapcheck, tmp_path):
    assert "found no C files" in heapcheck(status=0).stderr
    write(tmp_path, {"a.c": "int f(void) { return 0; }\n"})
    assert "heapcheck suggest" in heapcheck(status=0).stderr
    assert "found no contracts" in heapcheck("--require-contracts", status=2).stdout


def test_a_header_s_function_is_reported_once_with_its_worst_verdict(heapcheck, tmp_path):
    write(tmp_path, {
        "list.h": NODE + "/*@ requires \\valid(p); */\n"
                         "static inline void clear(struct node *p) { TARGET->next = 0; }\n",
        "a.c": '#define TARGET p\n#include "list.h"\n',
        "sub/b.c": '#define TARGET p->next\n#include "../list.h"\n'})
    functions = heapcheck.json(status=1)["functions"]
    assert [(function["file"], function["verdict"]) for function in functions] == [
        ("list.h", "violated")]


def test_a_prototype_is_assumed_only_without_its_body(heapcheck, tmp_path):
    write(tmp_path, {
        "list.h": NODE + "/*@ requires \\valid(p); */\nvoid clear(struct node *p);\n",
        "body.c": '#include "list.h"\nvoid clear(struct node *p) { p->next = 0; }\n',
        "other.c": NODE + correct().replace("(p);", "(p) && p->next;"),
        "user.c": '#include "list.h"\n/*@ requires \\valid(p); */\n'
                  "void use(struct node *p) { clear(p); }\n"})

    def verdicts_of_clear(*files):
        return [function["verdict"] for function in heapcheck.json(*files, status=0)["functions"]
                if function["name"] == "clear"]

    assert verdicts_of_clear("user.c") == ["assumed"]
    assert verdicts_of_clear("user.c", "body.c") == ["proved"]
    assert verdicts_of_clear("user.c", "other.c") == ["assumed", "proved"]  # another contract


def test_reports_go_where_they_are_sent(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + faulty()})
    done = heapcheck("--format=json", "--timings", "-o", "r.json", "--also", "text:r.txt", status=1)
    assert done.stdout == "" and "1 violated" in done.stderr
    assert json.loads((tmp_path / "r.json").read_text())["functions"][0]["seconds"] > 0
    assert (tmp_path / "r.txt").read_text() == heapcheck().stdout
    assert "\033[" in heapcheck("--color", "always").stdout
    assert "No space left" in heapcheck("-o", "/dev/full", status=2).stderr
    assert "crash" in heapcheck("--dump-program", status=0).stdout


def test_reproducers_are_numbered_and_overwrite_no_source(heapcheck, tmp_path):
    write(tmp_path, {"crash.c": NODE + faulty(), "twin.c": NODE + faulty()})
    for _ in "cold", "warm":
        heapcheck("--reproducers", ".", "crash.c", "twin.c", status=1)
        assert sorted(os.listdir(tmp_path)) == [
            ".heapcheck", "crash-2.c", "crash-3.c", "crash.c", "twin.c"]
    assert (tmp_path / "crash.c").read_text() == NODE + faulty()
    assert "twin.c" in (tmp_path / "crash-3.c").read_text()
    checked = heapcheck.json(status=1)["functions"]
    assert [function["file"] for function in checked] == ["crash.c", "twin.c"]


def test_a_run_with_errors_leaves_the_baseline_alone(heapcheck, tmp_path):
    write(tmp_path, {"baseline.json": "kept"})
    heapcheck("absent.c", "--write-baseline", "baseline.json", status=2)
    assert (tmp_path / "baseline.json").read_text() == "kept"


@pytest.mark.parametrize("closed, status", [((0, 2), 0), ((1,), 2)])
def test_closed_streams_matter_only_if_the_report_is_lost(heapcheck, tmp_path, closed, status):
    write(tmp_path, {"a.c": NODE + correct()})
    heapcheck(preexec_fn=lambda: [os.close(stream) for stream in closed], status=status)
