"""--certify, --dump-formulas and --statistics, as a user sees them."""

import json
import re
import subprocess
from pathlib import Path

CASES = Path(__file__).resolve().parents[1] / "cases"

LIST = """struct node { struct node *next; };
/*@ requires list(p, next) && p && p->next; ensures list(\\result, next); */
struct node *swap(struct node *p)
{
    struct node *q = p->next;
    p->next = q->next;
    q->next = p;
    return q;
}
"""


def counters(text):
    return {name: float(number) for number, name in re.findall(r"^ *([\d.]+)  (.+)$", text, re.M)}


def test_no_stored_answer_is_believed(heapcheck, tmp_path):
    (tmp_path / "a.c").write_text(LIST)
    assert "refutations certified" not in counters(heapcheck("--statistics", status=0).stderr)
    assert "queries" not in counters(heapcheck("--statistics", status=0).stderr)
    assert "refutations certified" in heapcheck("--certify", "--statistics", status=0).stderr


def test_a_refutation_by_a_faulty_kernel_is_refused(build, tmp_path):
    (tmp_path / "a.c").write_text(LIST)
    done = subprocess.run([build / "heapcheck-faulty-kernel", "--certify", "--format=json", "a.c"],
                          cwd=tmp_path, capture_output=True, check=False)
    [function] = json.loads(done.stdout)["functions"]
    [finding] = function["findings"]
    assert (done.returncode, function["verdict"]) == (1, "unknown")
    assert "--certify refused" in finding["message"]
    assert "a fault in heapcheck" in finding["notes"][0]["message"]


def test_the_counters_of_all_workers_add_up(heapcheck, tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.c").write_text(LIST.replace("swap", name))
    one = counters(heapcheck("--statistics", "--no-cache", "a.c", status=0).stderr)
    three = counters(heapcheck("--statistics", "--no-cache", "-j3", status=0).stderr)
    for name in ("functions", "verification conditions", "ground terms", "instances of sink"):
        assert three[name] == 3 * one[name] > 0
    assert "CPU seconds for the kernel's search" in three


def test_the_solver_counts_its_rules(solve):
    done = solve("--statistics", "-", status=0, input="""(declare-sort N 0)
        (declare-const a N) (declare-const b N) (declare-const c N)
        (assert (= a b)) (assert (= b c)) (assert (not (= a c))) (check-sat)""")
    assert done.stdout == "unsat\n"
    assert counters(done.stderr)["instances of transitive"] == counters(done.stderr)["queries"] == 1


def test_a_dump_has_the_sources_names_and_only_the_needed_instances(heapcheck, solve, tmp_path):
    (tmp_path / "a.c").write_text(LIST)
    done = heapcheck("--dump-formulas=out", "--statistics", status=0)
    [dump] = tmp_path.glob("out/swap-*.smt2")
    text = dump.read_text()
    for part in ("; line 2: requires", "|object p->next|", "|line 5 is passed|", "(|hop next| ",
                 "; line 2: 'list(\\result, next)' holds", ";;; The axiom reach: "):
        assert part in text
    made = sum(count for name, count in counters(done.stderr).items() if "instances" in name)
    assert 0 < len(re.findall(r"^\(assert .* ; [a-z-]+$", text, re.M)) < made / 2
    assert solve(dump, status=0).stdout == "unsat\n"


def test_dumps_of_calls_and_of_counts_are_small_and_decided_alike(heapcheck, solve, tmp_path):
    heapcheck("--dump-formulas=out", "--timeout=120", "--function=move", "--function=rmove",
              "--function=pop_keeps_length", CASES / "composed/sequences.c",
              CASES / "basic/axioms.c", status=0)
    dumps = sorted(tmp_path.glob("out/*.smt2"))
    assert dumps and all(dump.stat().st_size < 100_000 for dump in dumps)
    assert solve(*dumps, status=0).stdout.split() == [
        "unsat" if "It holds" in dump.read_text() else "sat" for dump in dumps]
