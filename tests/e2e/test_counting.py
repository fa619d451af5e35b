"""Counts as users meet them: in stories, reproducers and pasted invariants, and with the cache."""

import shutil
import subprocess

PATIENT = ("--timeout", "200")


def test_a_false_count_is_told_in_words_and_reproduced(heapcheck, root, tmp_path):
    source = shutil.copy(root / "samples/counted_queue.c", tmp_path)
    done = heapcheck("--reproducers=out", "--function=queue_truncate", *PATIENT, source, status=1)
    assert "'q->length' is 2, and the list has 1 node\n" in done.stdout
    subprocess.run(["cc", "out/queue_truncate.c", "-o", "bug"], cwd=tmp_path, check=True)
    run = subprocess.run(["./bug"], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "reproduced: ensures queue_ok(q) does not hold" in run.stdout + run.stderr


def test_a_shown_balance_can_be_pasted(heapcheck, root, tmp_path):
    source = shutil.copy(root / "tests/cases/counting/positions.c", tmp_path / "case.c")
    only = ("--function=middle", *PATIENT, source)
    function, = heapcheck.json("--show-invariants", *only, status=0)["functions"]
    assert any(r"2 * \card(nodes(slow, rest))" in each["predicate"]
               for each in function["invariants"])
    lines = source.read_text().splitlines()
    for invariant in function["invariants"]:
        lines[invariant["line"] - 2] += f"\n//@ loop invariant {invariant['predicate']};"
    source.write_text("\n".join(lines) + "\n")
    assert heapcheck.verdicts(*only, status=0) == {"middle": "proved"}


def test_no_stored_answer_serves_another_set(heapcheck, tmp_path):
    text = r"""struct node { struct node *next; };
//@ requires list(a, next) && list(b, next);
//@ ensures \card(nodes(a, next) * nodes(b, next)) <= \card(nodes(a, next)) + 1000;
void f(struct node *a, struct node *b) {}
"""
    (tmp_path / "a.c").write_text(text)
    assert heapcheck.verdicts(*PATIENT, "a.c") == {"f": "proved"}
    (tmp_path / "a.c").write_text(text.replace(") * nodes", ") + nodes"))
    assert heapcheck.verdicts(*PATIENT, "a.c") != {"f": "proved"}
