"""Runs heapcheck, the programs of programs/ and the compiler on units, and reads the answers."""

import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
STRICT = ("-Werror=incompatible-pointer-types", "-Werror=int-conversion", "-Werror=return-type",
          "-Werror=implicit-function-declaration")
SANITIZED = ("-fsanitize=address", "-O0", "-w")
HANG_SECONDS = 600
EXCUSES = ("bounds", "overlap")


class Complaint(NamedTuple):
    """What heapcheck has got wrong about a function."""
    text: str
    broken_rule: str = ""  # by the function, if that is known

    def label(self):
        return f"// expect: violated {self.broken_rule}\n" if self.broken_rule else ""


class Judgement(NamedTuple):
    verdict: str  # the prover's: "proved", "refused" by its guard, "unproved", "slow" or "crash"
    fault: str = "none"  # the rule that the search found broken, or the assumption that excuses it
    has_input: bool = False
    clean_up_to: int = -1  # all heaps of up to so many objects were run

    def complaint(self):
        if self.verdict in ("proved", "refused") and self.fault not in ("none", *EXCUSES):
            return Complaint("The prover accepts this.", self.fault)
        if self.verdict == "refused" and self.fault == "none":
            return Complaint("The guard refuses the proof of this.")
        return Complaint("A crash or a hang.") if self.verdict == "crash" else None

    def outcome(self):
        """Its row in the counts."""
        if self.fault in EXCUSES:
            return f"violated, and proved assuming {self.fault}"
        if self.fault != "none":
            return "violated"
        if self.verdict == "proved":
            return "proved" if self.has_input else "proved, but no input was found"
        return "unknown, out of time" if self.verdict == "slow" else "unknown"


class Reproduction(NamedTuple):
    rule: str
    fails: bool
    is_checked: bool  # it does not say of itself that it cannot show the fault

    def complaint(self):
        if self.fails or not self.is_checked:
            return None
        return Complaint(f"The reproducer of {self.rule} does not fail.")


def run(*command, **options):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          errors="replace", check=False, **options)


def output_of(*command, **options):
    """Of a command that must succeed."""
    done = run(*command, **options)
    if done.returncode != 0:
        raise RuntimeError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def read_judgements(output):
    """What a judge has printed, by the functions' names."""
    return {name: Judgement(verdict, rest[0], rest[1] == "1", int(rest[2])) if rest
            else Judgement(verdict) for verdict, name, *rest in map(str.split, output.splitlines())}


class Tools:
    def __init__(self, build, scratch, prover="judge"):
        self.build, self.scratch, self.prover = build, scratch, prover
        self.source = scratch / "unit.c"
        self.compiler = os.environ.get("CC", "cc")

    def examine(self, program, unit):
        self.source.write_text(unit.text())
        return output_of(self.build / "tests/soundness" / program, self.source,
                         unit.first_line(), *unit.flags)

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
        judgements = read_judgements(self.examine(self.prover, unit))
        return {function: judgements[function.name] for function in unit.functions
                if function.name in judgements}

    def replay(self, unit):
        """Repeats sampled runs natively: how many agree, and the complaints about functions."""
        functions = {function.name: function for function in unit.functions}
        lines = self.examine("runs", unit).splitlines()
        wrong = {functions[line.split()[1]]: Complaint("A crash or a hang while sampling.")
                 for line in lines if line.startswith("crash")}
        if wrong:
            return 0, wrong
        program = self.scratch / "replay"
        output_of(self.compiler, *SANITIZED, "-D_GNU_SOURCE", "-rdynamic", "-o", program,
                  self.source, HERE / "programs/replay_main.c", "-ldl")
        done = run(program, input="".join(f"{line}\n" for line in lines), timeout=HANG_SECONDS,
                   env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"})
        answers = [line.split() for line in done.stdout.splitlines()]
        wrong = {functions[name]: Complaint("A native run ends in another state.")
                 for answer, name in answers if answer == "differs"}
        if done.returncode != 0:
            calls = [line.split()[1] for line in lines if line.startswith("call")]
            wrong[functions[calls[len(answers)]]] = Complaint("Only a native run faults.")
        return sum(answer == "agrees" for answer, _ in answers), wrong

    def reproduce(self, unit):
        """Yields each function that heapcheck finds violated, with its Reproduction."""
        folder, program = self.scratch / "reproducers", self.scratch / "reproducer"
        for function in unit.functions:
            self.source.write_text(unit.holding([function]).text())
            reproducer = folder / f"{function.name}.c"
            reproducer.unlink(missing_ok=True)
            report = run(self.build / "heapcheck", "--no-cache", "--timeout=1", "--function",
                         function.name, "--reproducers", folder, self.source, "--", *unit.flags)
            if not reproducer.exists():
                continue
            rule = re.search(r"error: .*\[([\w-]+)\]$", report.stdout, re.M)[1]
            built = run(self.compiler, *SANITIZED, *unit.flags, "-o", program, reproducer)
            fails = built.returncode == 0 and run(program, timeout=HANG_SECONDS).returncode != 0
            is_checked = "cannot check for" not in reproducer.read_text()
            yield function, Reproduction(rule, fails, is_checked)
