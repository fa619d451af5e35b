"""Runs the built programs and the C compiler on units."""

import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
STRICT = ("-Werror=incompatible-pointer-types", "-Werror=int-conversion", "-Werror=return-type",
          "-Werror=implicit-function-declaration")
SANITIZED = ("-fsanitize=address", "-O0", "-w")


class Judgement(NamedTuple):
    verdict: str  # the prover's: "proved", "unproved" or "slow"; or "crash"
    fault: str = "none"  # the rule that the search found broken
    has_input: bool = False
    clean_up_to: int = -1

    def complaint(self):
        """What heapcheck has got wrong here, or None."""
        if self.verdict == "proved" and self.fault != "none":
            return f"proved, but a run breaks {self.fault}"
        return "crash or hang" if self.verdict == "crash" else None

    def outcome(self):
        """Its row in the counts."""
        if self.fault != "none":
            return "violated"
        if self.verdict == "proved":
            return "proved" if self.has_input else "proved, but no input was found"
        return "unknown, out of time" if self.verdict == "slow" else "unknown"


def run(*command, **options):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          errors="replace", check=False, **options)


class Tools:
    def __init__(self, build, scratch, prover="judge"):
        self.build, self.scratch, self.prover = build, scratch, prover
        self.source = scratch / "unit.c"
        self.compiler = os.environ.get("CC", "cc")

    def examine(self, program, unit):
        self.source.write_text(unit.text())
        first_line = unit.preamble.count("\n") + 2
        done = run(self.build / "tests/soundness" / program, self.source, first_line, *unit.flags)
        if done.returncode != 0:
            raise RuntimeError(f"{program} failed:\n{done.stderr}")
        return done.stdout

    def compilable(self, unit):
        """Without the functions that the compiler rejects."""
        while True:
            self.source.write_text(unit.text())
            done = run(self.compiler, "-fsyntax-only", *STRICT, *unit.flags, self.source)
            if done.returncode == 0:
                return unit
            lines = re.findall(r"unit\.c:(\d+):\d+: (?:error|note: in expansion)", done.stderr)
            rejected = {unit.function_at(int(line)) for line in lines} - {None}
            if not rejected:
                raise RuntimeError(done.stderr)
            unit = unit.holding(each for each in unit.functions if each not in rejected)

    def judge(self, unit):
        """Each function's Judgement. One whose contract has an error gets none."""
        functions = {function.name: function for function in unit.functions}
        judgements = {}
        for verdict, name, *rest in map(str.split, self.examine(self.prover, unit).splitlines()):
            found = (rest[0], rest[1] == "1", int(rest[2])) if rest else ()
            judgements[functions[name]] = Judgement(verdict, *found)
        return judgements

    def replay(self, unit):
        """Repeats sampled runs natively: how many agree, and what is wrong with which function."""
        functions = {function.name: function for function in unit.functions}
        lines = self.examine("runs", unit).splitlines()
        wrong = {functions[line.split()[1]]: "crash or hang while sampling"
                 for line in lines if line.startswith("crash")}
        if wrong:
            return 0, wrong
        program = self.scratch / "replay"
        built = run(self.compiler, *SANITIZED, "-D_GNU_SOURCE", "-rdynamic", "-o", program,
                    self.source, HERE / "programs/replay_main.c", "-ldl")
        if built.returncode != 0:
            raise RuntimeError(built.stderr)
        done = run(program, input="".join(f"{line}\n" for line in lines), timeout=600,
                   env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"})
        answers = [line.split() for line in done.stdout.splitlines()]
        wrong = {functions[name]: "a native run ends in another state"
                 for answer, name in answers if answer == "differs"}
        if done.returncode != 0:
            calls = [line.split()[1] for line in lines if line.startswith("call")]
            wrong[functions[calls[len(answers)]]] = "a native run faults"
        return sum(answer == "agrees" for answer, _ in answers), wrong

    def reproduce(self, unit, function):
        """The rule that heapcheck finds violated, or None; and whether its reproducer fails."""
        self.source.write_text(unit.holding([function]).text())
        folder = self.scratch / "reproducers"
        reproducer, program = folder / f"{function.name}.c", self.scratch / "reproducer"
        reproducer.unlink(missing_ok=True)
        report = run(self.build / "heapcheck", "--no-cache", "--function", function.name,
                     "--reproducers", folder, self.source, "--", *unit.flags)
        if not reproducer.exists():
            return None, False
        rule = re.search(r"error: .*\[([\w-]+)\]$", report.stdout, re.M)[1]
        built = run(self.compiler, *SANITIZED, *unit.flags, "-o", program, reproducer)
        return rule, built.returncode == 0 and run(program, timeout=600).returncode != 0
