"""One seed's worth of random programs, and what heapcheck gets wrong about them."""

import itertools
from collections import Counter
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Callable, NamedTuple

from generator.functions import random_function
from generator.mutants import mutant
from generator.worlds import WORLDS, random_scene
from unit import Function, Unit, read_unit

ROOT = Path(__file__).resolve().parents[2]
FUNCTIONS = 40  # in a file
SCENES = 5  # in a file
CALLEES = 10
REPRODUCERS = 6


class Finding(NamedTuple):
    unit: Unit
    function: Function
    complaint: str
    examine: Callable  # maps a unit to what is wrong with which of its functions


class Batch:
    def __init__(self, tools, seed):
        self.tools, self.random, self.world = tools, Random(seed), WORLDS[seed % len(WORLDS)]
        self.tally, self.findings = Counter(), []

    def note(self, unit, complaints, examine):
        self.tally["findings"] += len(complaints)
        self.findings += [Finding(unit, *each, examine) for each in complaints.items()]

    def wrong_proofs(self, unit, judgements=None):
        judgements = self.tools.judge(unit) if judgements is None else judgements
        return {function: judgement.complaint() for function, judgement in judgements.items()
                if judgement.complaint()}

    def judge(self, unit, kind):
        """Returns the functions that are rightly proved."""
        judgements = self.tools.judge(unit)
        for judgement in judgements.values():
            outcome = judgement.outcome()
            self.tally.update(["programs", f"all: {outcome}", f"{kind}: {outcome}"])
            if outcome == "proved":
                self.tally[f"proved, and run on all heaps up to {judgement.clean_up_to}"] += 1
        self.note(unit, self.wrong_proofs(unit, judgements), self.wrong_proofs)
        return [function for function, judgement in judgements.items()
                if judgement.outcome() == "proved"]

    def generated(self):
        """A unit, and the scene of each of its functions."""
        scenes = [random_scene(self.random, self.world) for _ in range(SCENES)]
        functions = {random_function(self.random, scene, f"f{index}"): scene
                     for index, scene in zip(range(FUNCTIONS), itertools.cycle(scenes))}
        return Unit(self.world.declarations(), tuple(functions)), functions

    def mutants(self, unit, parents):
        functions = (mutant(self.random, self.random.choice(parents), f"mutant{index}")
                     for index in range(FUNCTIONS if parents else 0))
        return self.tools.compilable(unit.holding(functions))

    def written(self):
        """Mutants of the correct functions of a sample or a labelled case."""
        corpus = sorted([*ROOT.glob("samples/**/*.c"), *ROOT.glob("tests/cases/*/*.c")])
        unit = read_unit(self.random.choice(corpus))
        return self.mutants(unit, unit.functions)

    def proofs(self):
        unit, scenes = self.generated()
        proved = self.judge(unit, "generated")
        callees = self.random.sample(proved, min(len(proved), CALLEES))
        unit = replace(unit, preamble=unit.holding(callees).text())
        callers = [random_function(self.random, scenes[callee], f"caller{index}", [callee])
                   for index, callee in enumerate(callees * 2)]
        proved += self.judge(unit.holding(callers), "callers")
        self.judge(self.mutants(unit, proved), "mutants of proved ones")
        self.samples()

    def samples(self):
        self.judge(self.written(), "mutants of samples")

    def runs(self):
        unit, _ = self.generated()
        agreed, complaints = self.tools.replay(unit)
        self.tally.update({"programs": len(unit.functions), "runs that agree": agreed})
        self.note(unit, complaints, lambda other: self.tools.replay(other)[1])

    def silent_reproducers(self, unit, outcomes=None):
        outcomes = outcomes or {each: self.tools.reproduce(unit, each) for each in unit.functions}
        return {function: f"the reproducer of {rule} does not fail"
                for function, (rule, fails) in outcomes.items() if rule and not fails}

    def reproducers(self):
        unit = self.generated()[0] if self.random.random() < 0.5 else self.written()
        outcomes = {}
        for function in unit.functions:
            rule, fails = self.tools.reproduce(unit, function)
            if rule:
                outcomes[function] = rule, fails
                self.tally.update(["programs", f"violations of {rule}"])
            if len(outcomes) == REPRODUCERS:
                break
        if outcomes:
            self.note(unit, self.silent_reproducers(unit, outcomes), self.silent_reproducers)
