"""Each axiom of the prover's table takes part in some formula that the guard holds against runs."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CASES = ["basic/axioms.c", "bounds/callees.c", "calls/two_lists.c", "casts/void_member.c",
         "frames/frames.c", "inference/spines.c", "arrays/strings.c"]


def test_each_axiom_is_exercised(heapcheck, monkeypatch):
    monkeypatch.setenv("HEAPCHECK_THOROUGH_GUARD", "1")
    table = (ROOT / "abstraction/encode/axioms.def").read_text()
    idle = set(re.findall(r'^AXIOM\(\w+,\s*"([\w-]+)"', table, re.M))
    assert len(idle) == table.count("\nAXIOM(")
    for case in CASES:
        done = heapcheck("--statistics", "--no-cache", "--timeout=120", ROOT / "tests/cases" / case)
        assert "a fault in heapcheck" not in done.stdout
        idle -= set(re.findall(r"instances of (\S+)", done.stderr))
    assert not idle, f"add a case whose proof has instances of {sorted(idle)}"
