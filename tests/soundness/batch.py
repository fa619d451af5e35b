"""One seed's worth of random programs, and what heapcheck gets wrong about them."""

import itertools
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Callable, NamedTuple

from generator.counting import bag_declarations, bag_function, function_with_sizes
from generator.functions import random_function
from generator.memory import DECLARATIONS, memory_function
from generator.mutants import mutant
from generator.realistic import REALISTIC_WORLDS, realistic_scene
from generator.worlds import WORLDS, random_scene
from tools import Complaint
from unit import Function, Unit, read_unit

ROOT = Path(__file__).resolve().parents[2]
FUNCTIONS = 40  # in a file
SCENES = 5  # in a file
REALISTIC_SCENES = 20  # there are many more kinds of those
CALLEES = 10
MUTANTS_OF_SAMPLES = 25
REPRODUCERS = 6


class Finding(NamedTuple):
    unit: Unit
    function: Function
    complaint: Complaint
    examine: Callable  # maps a unit to the complaints about its functions, for the shrinker


def interest(function):
    """Its weight as a parent of mutants. Few random loops are proved, so those are precious."""
    return 6 if re.search(r"\b(while|for)\b", "\n".join(function.code)) else 1


def may_stand_elsewhere(function):
    """A contract without a body is taken to say all that it allocates, and which parts of objects
    it frees. Random contracts do not."""
    return not re.search(r"make|alloc|dup|new_|free|release|drop_", "\n".join(function.code))


class Batch:
    """In `tally`, "compared" counts the answers that a second account could have refuted."""

    def __init__(self, tools, seed):
        self.tools, self.seed, self.random = tools, seed, Random(seed)
        self.tally, self.findings = Counter(), []
        self.undecided = []  # units of the functions that are neither proved nor seen to fail

    def note(self, unit, complaints, examine):
        self.tally["findings"] += len(complaints)
        self.findings += [Finding(unit, *each, examine) for each in complaints.items()]

    def generate(self, worlds=WORLDS, make_scene=random_scene, count=SCENES):
        """A unit, and the scene of each of its functions."""
        world = worlds[self.seed % len(worlds)]
        scenes = [make_scene(self.random, world) for _ in range(count)]
        functions = {random_function(self.random, scene, f"f{index}"): scene
                     for index, scene in zip(range(FUNCTIONS), itertools.cycle(scenes))}
        return Unit(world.declarations(), tuple(functions)), functions

    def generate_memory(self):
        return Unit(DECLARATIONS, tuple(memory_function(self.random, f"f{index}")
                                        for index in range(FUNCTIONS)))

    def mutate(self, unit, parents, count):
        chosen = self.random.choices(parents, map(interest, parents), k=count) if parents else []
        functions = (mutant(self.random, parent, f"mutant{index}")
                     for index, parent in enumerate(chosen))
        return self.tools.compilable(unit.holding(functions))

    def mutate_sample(self):
        """Mutants of the correct functions of a sample or a labelled case."""
        corpus = sorted([*ROOT.glob("samples/**/*.c"), *ROOT.glob("tests/cases/*/*.c")])
        unit = read_unit(self.random.choice(corpus))
        return self.mutate(unit, unit.functions, MUTANTS_OF_SAMPLES)

    def judgements(self, unit):
        """What is proved of one file is also held against the runs of the whole program."""
        judgements = self.tools.judge(unit)
        proved = [function for function, judgement in judgements.items()
                  if judgement.outcome() == "proved"]
        callers = [function for function in proved if unit.calls_other_file(function)]
        if callers:
            for function, linked in self.tools.judge(unit.holding(callers).linked()).items():
                if linked.fault != "none":
                    judgements[function] = linked._replace(verdict="proved")
        return judgements

    def judge(self, unit, kind):
        """Notes the wrong proofs, and returns the functions that are rightly proved."""
        def complaints(judgements):
            return {function: judgement.complaint() for function, judgement in judgements.items()
                    if judgement.complaint()}

        judgements = self.judgements(unit)
        for judgement in judgements.values():
            outcome = judgement.outcome()
            self.tally.update(["programs", f"all: {outcome}", f"{kind}: {outcome}"])
            if outcome == "proved":
                self.tally.update(["compared", f"run on all heaps up to {judgement.clean_up_to}"])
        self.undecided.append(unit.holding(function for function, judgement in judgements.items()
                                           if judgement.outcome() == "unknown"))
        self.note(unit, complaints(judgements), lambda other: complaints(self.judgements(other)))
        return [function for function, judgement in judgements.items()
                if judgement.outcome() == "proved"]

    def judge_family(self, unit, scenes, is_elsewhere=lambda callee: False):
        """Fresh functions, callers of the proved ones, and mutants of both."""
        proved = self.judge(unit, "generated")
        callees = self.random.sample(proved, min(len(proved), CALLEES))
        unit = replace(unit, preamble="\n".join([unit.preamble, *(
            callee.in_another_file() if is_elsewhere(callee) else callee.text()
            for callee in callees)]))
        callers = [random_function(self.random, scenes[callee], f"caller{index}", [callee])
                   for index, callee in enumerate(callees * 2)]
        proved += self.judge(unit.holding(callers), "callers")
        self.judge(self.mutate(unit, proved, FUNCTIONS), "mutants of proved ones")

    def check_proofs(self):
        self.judge_family(*self.generate())
        self.check_samples()

    def check_realistic(self):
        self.judge_family(*self.generate(REALISTIC_WORLDS, realistic_scene, REALISTIC_SCENES),
                          lambda callee: may_stand_elsewhere(callee) and self.random.random() < 0.7)

    def check_memory(self):
        unit = self.generate_memory()
        proved = self.judge(unit, "generated")
        self.judge(self.mutate(unit, proved, FUNCTIONS), "mutants of proved ones")

    def generate_counting(self):
        """Random functions for an even seed, and functions on counted lists for an odd one."""
        names = [f"f{index}" for index in range(FUNCTIONS)]
        if self.seed % 2:
            return Unit(bag_declarations(self.random),
                        tuple(bag_function(self.random, name) for name in names))
        world = WORLDS[self.seed // 2 % len(WORLDS)]
        return Unit(world.declarations(), tuple(
            function_with_sizes(self.random, random_scene(self.random, world), name)
            for name in names))

    def check_counting(self):
        unit = self.generate_counting()
        proved = self.judge(unit, "generated")
        self.judge(self.mutate(unit, proved, FUNCTIONS), "mutants of proved ones")

    def check_termination(self):
        """Functions with loops that claim only to terminate, so that many are proved."""
        def claiming(function):
            requires = [clause for clause in function.clauses if clause.startswith("requires")]
            return Function(function.name, (*requires, "terminates"), function.code)

        world = WORLDS[self.seed % len(WORLDS)]
        functions = (random_function(self.random, random_scene(self.random, world), f"f{index}")
                     for index in itertools.count())
        looping = (claiming(function) for function in functions if interest(function) > 1)
        unit = Unit(world.declarations(), tuple(itertools.islice(looping, FUNCTIONS)))
        proved = self.judge(unit, "generated")
        self.judge(self.mutate(unit, proved, FUNCTIONS), "mutants of proved ones")

    def check_samples(self):
        self.judge(self.mutate_sample(), "mutants of samples")

    def check_runs(self):
        unit, _ = self.generate()
        agreed, complaints = self.tools.replay(unit)
        self.tally.update(programs=len(unit.functions), compared=agreed)
        self.note(unit, complaints, lambda other: self.tools.replay(other)[1])

    def check_reproducers(self):
        def complaints(reproductions):
            return {function: reproduction.complaint() for function, reproduction in reproductions
                    if reproduction.complaint()}

        sources = [lambda: self.generate()[0], self.mutate_sample, self.generate_memory]
        unit = sources[self.seed % len(sources)]()
        reproductions = list(itertools.islice(self.tools.reproduce(unit), REPRODUCERS))
        for _, reproduction in reproductions:
            self.tally.update(["programs", f"violations of {reproduction.rule}",
                               "compared" if reproduction.is_checked else "said to be unchecked"])
        self.note(unit, complaints(reproductions),
                  lambda other: complaints(self.tools.reproduce(other)))


SUBJECTS = {"proofs": Batch.check_proofs, "realistic": Batch.check_realistic,
            "memory": Batch.check_memory, "counting": Batch.check_counting,
            "termination": Batch.check_termination, "samples": Batch.check_samples,
            "runs": Batch.check_runs, "reproducers": Batch.check_reproducers}
