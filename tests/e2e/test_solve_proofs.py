"""Labelled formulas and the benchmark's families get their answers, each unsat of DGRA or MLSS has
a proof that the checker accepts, and the checker accepts nothing else."""

import csv
import importlib
import re

import pytest
from conftest import ROOT, Program

GRAPHS = """(declare-const G (Relation Int Int)) (declare-const H (Relation Int Int))
(assert (set.member (tuple 1 2) (rel.tclosure G)))
(assert (not (set.member (tuple 1 2) (rel.tclosure H))))
"""
SATISFIABLE = GRAPHS + "(check-sat)"
UNSATISFIABLE = GRAPHS + "(assert (set.subset G H))(check-sat)"


@pytest.fixture
def check_proof(tmp_path):
    return Program("heapcheck-check-proof", tmp_path)


@pytest.fixture
def verified_answers(solve, check_proof):
    def run(script):
        answers = solve("--proof", "proof", script, status=0).stdout.split()
        report = check_proof(script, "proof", status=0 if "unsat" in answers else 1).stdout
        assert report.count("verified") == answers.count("unsat")
        return answers
    return run


@pytest.mark.parametrize("logic", ["dgra", "mlss", "contact"])
def test_labelled_formulas(solve, verified_answers, logic):
    folder = ROOT / "tests/formulas" / logic
    rows = list(csv.DictReader((folder / "expected.tsv").read_text().splitlines(), delimiter="\t"))
    assert {row["file"] for row in rows} | {"expected.tsv"} == {f.name for f in folder.iterdir()}
    for row in rows:
        path = folder / row["file"]
        answers = (solve(*row["flags"].split(), path, status=0).stdout.split()
                   if logic == "contact" else verified_answers(path))
        assert answers == row["expected"].split(), row


@pytest.fixture
def families(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module("solver_families").FAMILIES


def test_small_members_of_the_families(verified_answers, tmp_path, families):
    for family, (generate, _) in families.items():
        (tmp_path / "a.smt2").write_text("(reset)".join(
            generate(size, sat) for size in (3, 6) for sat in (True, False)))
        assert verified_answers("a.smt2") == ["sat", "unsat"] * 2, family


def test_many_updates_are_passed_at_once(verified_answers, tmp_path, families):
    generate, _ = families["updates far away"]
    (tmp_path / "a.smt2").write_text(generate(16, False))
    assert verified_answers("a.smt2") == ["unsat"]
    assert "(frontier " in (tmp_path / "proof").read_text()


@pytest.mark.parametrize("steps, words", [
    ("(learn)", "does not follow"),
    ("(monotone 1 2 G H) (learn)", "does not follow"),
    ("(learn (set.subset G H))", "does not follow"),
    ("(monotone 1 2 G H)", "ends before"),
    ("(assert false) (learn)", "no such rule"),
    ("(part G H)", "no part"),
    ("(part (set.minus H G) G)", "no part"),
    ("(monotone 1 2 G)", "expected 4 arguments"),
    ("(monotone G H 1 2)", "expected a set"),
    ("(define (set.subset G H))", "no definition"),
    ("(witness (set.subset H G) G w)", "already declared"),
    ("(term G H)", "already declared"),
    ("(cut 1 2 G G)", "union of singletons"),
    ("(frontier 1 2 G H H)", "union of singletons"),
    ("(frontier 1 2 G (set.singleton (tuple 3 4)) H) (learn)", "does not follow"),
    ("(founded G G G)", "sort"),
])
def test_a_forged_proof_is_rejected(check_proof, tmp_path, steps, words):
    (tmp_path / "a.smt2").write_text(SATISFIABLE)
    (tmp_path / "proof").write_text(f"(query 1)\n{steps}")
    done = check_proof("a.smt2", "proof", status=1)
    assert done.stdout == "" and re.match(f"proof:2:.*{words}", done.stderr)


def test_a_proof_holds_only_for_its_query(solve, check_proof, tmp_path):
    (tmp_path / "a.smt2").write_text(f"{SATISFIABLE}(reset){UNSATISFIABLE}")
    solve("--proof", "proof", "a.smt2", status=0)
    assert check_proof("a.smt2", "proof", status=0).stdout == "query 2: unsat, verified\n"
    proof = (tmp_path / "proof").read_text()
    for number in (1, 3):
        (tmp_path / "proof").write_text(proof.replace("(query 2)", f"(query {number})"))
        check_proof("a.smt2", "proof", status=1)


def test_a_proof_never_overwrites_its_script(solve, tmp_path):
    (tmp_path / "a.smt2").write_text(UNSATISFIABLE)
    assert "overwrite" in solve("--proof", "./a.smt2", "a.smt2", status=2).stderr
    assert (tmp_path / "a.smt2").read_text() == UNSATISFIABLE


@pytest.mark.parametrize("name, contents", [
    ("a.smt2", UNSATISFIABLE), ("a.contact", "C(a, b)"), ("notes", "(query about the notes)")])
def test_a_proof_overwrites_nothing_but_a_proof(solve, tmp_path, name, contents):
    """This is what the shell makes of `--proof *.smt2`."""
    (tmp_path / name).write_text(contents)
    (tmp_path / "b.smt2").write_text(UNSATISFIABLE)
    (tmp_path / "link").symlink_to(name)
    for path in (name, "link"):
        assert "overwrite" in solve("--proof", path, "b.smt2", status=2).stderr
    assert (tmp_path / name).read_text() == contents


def test_an_empty_file_or_a_proof_is_replaced(solve, check_proof, tmp_path):
    (tmp_path / "proof").touch()
    for number, script in enumerate([UNSATISFIABLE, f"{SATISFIABLE}(reset){UNSATISFIABLE}"], 1):
        (tmp_path / "a.smt2").write_text(script)
        solve("--proof", "proof", "a.smt2", status=0)
        assert check_proof("a.smt2", "proof").stdout == f"query {number}: unsat, verified\n"
    assert "(query 2)" in solve("--proof", "/dev/stdout", "a.smt2", status=0).stdout


def test_a_proof_outlasts_a_run_that_cannot_start(solve, tmp_path):
    (tmp_path / "proof").write_text("(query 1)\n(learn)\n")
    (tmp_path / "a.contact").write_text("C(a, b)")
    for script in ("a.contact", "missing.smt2", "."):
        solve("--proof", "proof", script, status=2)
        assert (tmp_path / "proof").read_text() == "(query 1)\n(learn)\n"
