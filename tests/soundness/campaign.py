"""Tries to catch heapcheck out with random programs, and exits 1 if it does.

  proofs       holds the prover, on its own, against the search of all small heaps
  realistic    the same, on casts, payloads, arrays, strings, library calls and several files
  memory       the same, on indices, sizes, headers, unions, divisions and interior pointers
  counting     the same, on the sizes of sets and the counters that keep them
  termination  the same, on loops that are claimed to end
  samples      the same, but only on mutants of the samples and the labelled cases
  runs         holds the interpreter's runs against native runs under AddressSanitizer
  reproducers  compiles and runs the reproducers of violations, each of which must fail

Work comes in batches, one for each seed. Each finding is shrunk, and written as a labelled case."""

import argparse
import json
import os
import sys
import tempfile
from collections import Counter
from pathlib import Path

from batch import ROOT, SUBJECTS, Batch
from shrink import shrink
from tools import Tools


class Journal:
    """The counts of finished batches. With a file, they outlast the run."""

    def __init__(self, path, first_seed):
        self.path, self.next_seed, self.tally = path, first_seed, Counter()
        if path and path.exists():
            saved = json.loads(path.read_text())
            self.next_seed, self.tally = saved["next_seed"], Counter(saved["tally"])

    def add(self, counts):
        self.next_seed += 1
        self.tally.update(counts)
        if self.path:
            draft = self.path.with_name(f"{self.path.name}.new")
            draft.write_text(json.dumps({"next_seed": self.next_seed, "tally": self.tally}))
            draft.replace(self.path)


def shrunk(tools, finding):
    def still_failing(functions):
        found = finding.examine(tools.compilable(finding.unit.holding(functions)))
        return [function for function, what in found.items() if what == finding.complaint]

    return shrink(finding.function, still_failing)


def write_case(path, finding, function):
    case = f"/* {finding.complaint.text} */\n{finding.complaint.label()}{function.text()}"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"{finding.unit.preamble}\n{case}")
    print(f"{path}:\n{case}", flush=True)


def write_undecided(folder, seed, units):
    folder.mkdir(parents=True, exist_ok=True)
    for index, unit in enumerate(units):
        if unit.functions:
            (folder / f"undecided_{seed}_{index}.c").write_text(unit.text())


def run_batch(options, seed):
    """Writes its findings, and returns its counts."""
    folder = options.findings or options.build / "findings"
    with tempfile.TemporaryDirectory() as scratch:
        batch = Batch(Tools(options.build.resolve(), Path(scratch)), seed)
        SUBJECTS[options.subject](batch)
        for index, finding in enumerate(batch.findings):
            function = finding.function if options.no_shrink else shrunk(batch.tools, finding)
            write_case(folder / f"{options.subject}_{seed}_{index}.c", finding, function)
        if options.undecided:
            write_undecided(options.undecided, seed, batch.undecided)
        return batch.tally


def read_options():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("subject", choices=SUBJECTS)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--seed", type=int, default=0, help="of the first batch")
    parser.add_argument("--programs", type=int, default=1000, help="at least so many")
    parser.add_argument("--journal", type=Path, help="a file from which a stopped run goes on")
    parser.add_argument("--findings", type=Path, help="a folder; BUILD/findings by default")
    parser.add_argument("--undecided", type=Path,
                        help="a folder for the functions that are neither proved nor seen to fail")
    parser.add_argument("--eager-cuts", action="store_true",
                        help="prove with a cut point after each change of the heap")
    parser.add_argument("--no-shrink", action="store_true")
    return parser.parse_args()


def main():
    options = read_options()
    if options.eager_cuts:
        os.environ["EAGER_CUTS"] = "1"
    journal = Journal(options.journal, options.seed)
    # A short run may draw only faulty programs, and then goes on for a while.
    while journal.tally["programs"] < options.programs * (1 if journal.tally["compared"] else 5):
        journal.add(run_batch(options, journal.next_seed))
    for name, count in sorted(journal.tally.items()):
        print(f"{count:7} {name}")
    if not journal.tally["compared"]:
        sys.exit("nothing was compared, so nothing could have been found")
    return 1 if journal.tally["findings"] else 0


if __name__ == "__main__":
    sys.exit(main())
