"""Shows that the campaign can fail: plants bugs in the prover, one at a time, and exits 0 if the
random programs catch each. The sources are left alone. A changed copy of one file goes into the
build folder, where it takes that file's place in a second judge."""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from batch import ROOT, Batch
from tools import Tools, run

MAX_SEEDS = 100


class Bug(NamedTuple):
    what: str
    file: str  # in src/abstraction
    right: str
    wrong: str


BUGS = {
    "alias": Bug("a store is not seen through another pointer", "encode/heap.c",
                 "term_choose(heap, hit, write.value, missed)", "missed"),
    "free": Bug("a freed node keeps its links", "encode/graph.c",
                "if (event->kind == EVENT_ALLOC || event->kind == EVENT_FREE)",
                "if (event->kind == EVENT_ALLOC)"),
    "frame": Bug("a call keeps all reachability", "encode/graph_frame.c",
                 "? bit_new(circuit)", "? BIT_TRUE"),
    "loop": Bug("a loop's writes to a fixed place are forgotten", "obligation/head.c",
                "VEC_EACH (write, effects->fixed)", "if (false) VEC_EACH (write, effects->fixed)"),
    "invariant": Bug("an inferred invariant need only hold on entry", "obligation/head.c",
                     "i < inferred->count;", "i < inferred->count && !head;"),
    "dag": Bug("paths in a DAG never meet", "encode/shape.c",
               "if (fact->shape->kind == EXPR_TREE)", "if (true)"),
    "leak": Bug("any cell keeps a new object from leaking", "obligation/leak.c",
                "bit_or(x->circuit, is_held, is_old(a, anchor->value))", "BIT_TRUE"),
}


def plant(build, bug):
    source = (ROOT / "src/abstraction" / bug.file).read_text()
    if source.count(bug.right) != 1:
        sys.exit(f"{bug.file} must have '{bug.right}' just once; bring BUGS up to date")
    (build / "tests/soundness/planted.c").write_text(source.replace(bug.right, bug.wrong))
    built = run("cmake", "--build", build, "--target", "soundness_judge", "soundness_planted")
    if built.returncode != 0:
        sys.exit(built.stdout + built.stderr)


def hunt(build, scratch):
    """Whether a wrong proof turns up that the real prover does not make, and the programs tried."""
    healthy, programs = Tools(build, scratch), 0
    for seed in range(MAX_SEEDS):
        batch = Batch(Tools(build, scratch, prover="planted"), seed)
        batch.proofs()
        programs += batch.tally["programs"]
        for unit, function, complaint, _ in batch.findings:
            if (complaint.startswith("proved") and
                    not healthy.judge(unit.holding([function]))[function].complaint()):
                return True, programs
    return False, programs


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bugs", nargs="*", help=f"of {', '.join(BUGS)}; all by default")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    options = parser.parse_args()
    if not set(options.bugs) <= set(BUGS):
        parser.error(f"the bugs are {', '.join(BUGS)}")
    missed = 0
    for name in options.bugs or BUGS:
        plant(options.build, BUGS[name])
        with tempfile.TemporaryDirectory() as scratch:
            is_caught, programs = hunt(options.build.resolve(), Path(scratch))
        print(f"{name:10} {'caught' if is_caught else 'MISSED'} within {programs:5} programs: "
              f"{BUGS[name].what}", flush=True)
        missed += not is_caught
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
