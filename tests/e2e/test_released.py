"""The cache, the baseline and the JSON report of the first release still serve."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from project import DATA

RELEASED = DATA / "released"
BASELINE = RELEASED / "baseline.json"
ROWS = "SELECT key, kind, engine, checksum, value FROM entries"


@pytest.fixture(autouse=True)
def project(tmp_path):
    shutil.copytree(RELEASED / "project", tmp_path, dirs_exist_ok=True)


def rows_of(path):
    with closing(sqlite3.connect(path)) as database:
        return set(database.execute(ROWS))


@pytest.fixture
def rows(tmp_path):
    """Those of the released cache, which is made as old.db."""
    with closing(sqlite3.connect(tmp_path / "old.db")) as database:
        database.executescript((RELEASED / "cache.sql").read_text())
    rows = rows_of(tmp_path / "old.db")
    assert {row[1] for row in rows} == {0, 1, 2}, "answers, invariants and files"
    return rows


def test_the_cache_is_counted_merged_and_pruned_whole(heapcheck, tmp_path, rows):
    stats = heapcheck("cache", "stats", "--cache", "old.db", status=0)
    assert f"other builds: {len(rows)}\n" in stats.stdout
    merge = heapcheck("cache", "merge", "--cache", "new.db", "old.db", status=0)
    assert rows_of(tmp_path / "new.db") == rows, "only entries with a good checksum are taken"
    prune = heapcheck("cache", "prune", "--cache", "old.db", status=0)
    assert f"removed {len(rows)} entries" in prune.stdout
    assert stats.stderr == merge.stderr == prune.stderr == ""


def test_a_check_adds_to_the_cache_and_believes_none_of_it(heapcheck, tmp_path, rows):
    first = heapcheck("--cache", "old.db", "--format", "json", status=1)
    assert first.stderr == ""
    assert json.loads(first.stdout) == heapcheck.json("--cache", "empty.db")
    assert rows_of(tmp_path / "old.db") > rows
    summary = heapcheck.json("--cache", "old.db")["summary"]
    assert summary["cache_hits"] == summary["obligations"] > 0


@pytest.mark.parametrize("reformatted", [False, True])
def test_each_finding_of_the_baseline_keeps_its_fingerprint(heapcheck, tmp_path, reformatted):
    for file in tmp_path.rglob("*.[ch]") if reformatted else []:
        file.write_bytes(b"/* Moved. */\r\n\r\n"
                         + file.read_bytes().replace(b"    ", b"\t").replace(b"\n", b"\r\n"))
    accepted = json.loads(BASELINE.read_text())["findings"]
    assert len({finding["rule"] for finding in accepted}) == 13, "all but timeout"
    report = heapcheck.json("--baseline", BASELINE, status=0)
    assert sorted((function["name"], finding["rule"], finding["verdict"], finding["fingerprint"])
                  for function in report["functions"] for finding in function["findings"]
                  if finding["in_baseline"]) == \
        sorted((row["function"], row["rule"], row["verdict"], row["fingerprint"])
               for row in accepted)


def test_a_baseline_that_is_written_again_has_the_same_bytes(heapcheck, tmp_path):
    heapcheck("--write-baseline", "again.json", status=0)
    assert (tmp_path / "again.json").read_bytes() == BASELINE.read_bytes()


def test_the_baseline_does_not_cover_a_new_fault(heapcheck, tmp_path):
    source = tmp_path / "lib/clauses.c"
    source.write_text(source.read_text().replace("return done;", "return head->next;"))
    assert "In function 'reverse'" in heapcheck("--baseline", BASELINE, status=1).stdout


def members(value, path=""):
    """The path and the type of each member, with all items of an array under one path."""
    found = {(path, type(value))}
    if isinstance(value, dict):
        found.update(*(members(member, f"{path}.{name}") for name, member in value.items()))
    elif isinstance(value, list):
        found.update(*(members(item, f"{path}[]") for item in value))
    return found


def facts(report):
    """What a script may act on. Wording, and counts of formulas, may change."""
    def pick(thing, *names):
        return [thing[name] for name in ("file", "line", "column", *names)]

    return [report["version"], [pick(error) for error in report["errors"]],
            [report["summary"][name]
             for name in ("proved", "violated", "unknown", "assumed", "in_baseline")],
            [[pick(function, "name", "verdict"),
              [pick(finding, "rule", "verdict", "fingerprint", "in_baseline")
               for finding in function["findings"]]] for function in report["functions"]]]


def test_the_json_report_keeps_its_members_and_their_meaning(heapcheck):
    old = json.loads((RELEASED / "report.json").read_text())
    chosen = [f"--function={function['name']}" for function in old["functions"]]
    new = heapcheck.json("--baseline", BASELINE, *chosen, ".", "missing.c", status=2)
    assert members(old) - members(new) == set()
    assert facts(new) == facts(old)
