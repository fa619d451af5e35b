"""Random formulas at the boundary of satisfiability, against three judges: each sat's printed model
is evaluated here; each unsat must survive brute force, and its proof the checker; and cvc5 must
agree where it answers. HEAPCHECK_RANDOM_FORMULAS sets how many there are for each logic."""

import os
import shutil
import subprocess
from collections import Counter
from random import Random

import pytest
from smt_random import SIGNATURES
from smt_semantics import Interpretations, parse, write

FORMULAS = int(os.environ.get("HEAPCHECK_RANDOM_FORMULAS", 600))
WALK, WALKS_PER_SCRIPT = 20, 100


class Dialogue:
    """heapcheck-solve behind a pipe, with a transcript for the checker."""

    def __init__(self, build, folder):
        self.build, self.script, self.proof = build, folder / "all.smt2", folder / "all.proof"
        self.said, self.refuted = [], 0
        self.process = subprocess.Popen(
            [build / "heapcheck-solve", "--model", "--timeout=60", "--proof", self.proof, "-"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def say(self, text):
        self.said.append(text)
        self.process.stdin.write(text)

    def model_with(self, formula):
        """Keeps the formula and returns a model, or takes it back if there is none."""
        self.say(f"(push)(assert {write(formula)})(check-sat)\n")
        self.process.stdin.flush()
        answer = self.process.stdout.readline()
        if answer == "unsat\n":
            self.refuted += 1
            self.say("(pop)")
            return None
        assert answer == "sat\n", "".join(self.said).rpartition("(reset)")[2]
        lines = "".join(iter(self.process.stdout.readline, ")\n"))
        return Interpretations.of_model(parse(lines + ")")[0])

    def finish(self):
        self.process.communicate()
        assert self.process.returncode == 0
        self.script.write_text("".join(self.said))
        verified = subprocess.run([self.build / "heapcheck-check-proof", self.script, self.proof],
                                  stdout=subprocess.PIPE, text=True, check=True)
        assert verified.stdout.count("verified") == self.refuted


def walk(dialogue, signature, random, counts):
    """Adds one formula after another, and keeps those that leave a model."""
    dialogue.say("(reset)" + signature.declarations)
    kept, small_models = [], signature.space.all
    for _ in range(WALK):
        formula = signature.formula(random)
        query = [*kept, formula]
        remaining = small_models and small_models & signature.space.value(formula)
        model = dialogue.model_with(formula)
        if model:
            assert all(map(model.value, query)), write(query)
            kept, small_models = query, remaining
            counts["sat with a small model" if remaining else "sat beyond the search"] += 1
        else:
            assert not remaining, write(query)
            counts["unsat"] += 1


@pytest.mark.parametrize("logic", SIGNATURES)
def test_models_proofs_and_brute_force(build, tmp_path, logic):
    signatures, counts = SIGNATURES[logic](), Counter()
    seeds = range(FORMULAS // WALK)
    for first in seeds[::WALKS_PER_SCRIPT]:
        dialogue = Dialogue(build, tmp_path)
        for seed in seeds[first:first + WALKS_PER_SCRIPT]:
            walk(dialogue, signatures[seed % len(signatures)], Random(seed), counts)
        dialogue.finish()
    print(logic, dict(counts))
    assert min(counts["unsat"], counts["sat with a small model"]) > FORMULAS / 5


@pytest.mark.skipif(not shutil.which("cvc5"), reason="needs cvc5")
@pytest.mark.parametrize("logic", ["dgra", "urelements"])
def test_cvc5_agrees_where_it_answers(solve, logic):
    signatures, random, script = SIGNATURES[logic](), Random(1), ""
    for signature in signatures * (60 // len(signatures)):
        formulas = [write(signature.formula(random)) for _ in range(6)]
        script += "(reset)" + signature.declarations + "".join(
            f"(assert {formula})\n" for formula in formulas if "rel.acyclic" not in formula)
        script += "(check-sat)\n"
    ours = solve("-", input=script, status=0).stdout.split()
    theirs = subprocess.run(["cvc5", "--lang=smt2", "--rlimit-per=4000"], input=script, text=True,
                            stdout=subprocess.PIPE, timeout=300, check=True).stdout.split()
    pairs = Counter(pair for pair in zip(ours, theirs, strict=True) if pair[1] != "unknown")
    assert set(pairs) == {("sat", "sat"), ("unsat", "unsat")}, pairs
    assert pairs.total() >= 30
