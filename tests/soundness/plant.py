"""Shows that the campaign can fail: plants bugs in the prover, one at a time, and exits 0 if the
random programs catch each.

The sources are left alone. A changed copy of one file goes into the build folder, where it takes
that file's place in a second judge. A bug is a statement put at the start of a function, so it
depends only on that function's name and parameters."""

import argparse
import re
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from batch import ROOT, SUBJECTS, Batch
from tools import Tools, output_of

MAX_SEEDS = 60


class Bug(NamedTuple):
    what: str
    function: str  # in abstraction/
    statement: str
    subject: str = "proofs"  # of the campaign


BUGS = {
    "alias": Bug("a store is not seen through another pointer", "look_past_write",
                 "if (address != heap->events.items[state].address)"
                 "    return look_back(heap, heap->events.items[state].before, address, width);"),
    "free": Bug("a call or a loop frees nothing", "heap_may_free", "return BIT_FALSE;"),
    "invariant": Bug("an invariant need only hold when the loop is entered", "arrive_at_head",
                     "if (entered) return;"),
    "forall": Bug("a goal about all nodes is asked only of the first", "for_all",
                  "Set first = {.kind = EXPR_SINGLETON, .start = domain ? domain->start : 0};"
                  "if (side == SIDE_PROVE && domain && domain->view) domain = &first;"),
    "segment": Bug("a segment runs past its end", "view_reach", "avoided = NO_PTR;"),
    "dag": Bug("paths in a DAG never meet", "claim_shape",
               "if (expr->kind == EXPR_DAG && side == SIDE_ASSUME) {"
               "    Expr *tree = arena_copy(logic->arena, expr, sizeof *expr);"
               "    tree->kind = EXPR_TREE;"
               "    expr = tree;"
               "}"),
    "leak": Bug("any pointer but NULL keeps a new object from leaking", "leads_to_object",
                "return bit_not(ptr_is_null(a->x->pointers, from));"),
    "count": Bug("a node that the code does not name never makes a count wrong", "examine",
                 "((Census *)tally->census)->probes.items[tally->census->probes.count - 1] ="
                 "    (CountedNode){0};", "counting"),
    "casts": Bug("an object that only a cast or an index speaks of does not exist", "classify_move",
                 "return MOVE_INWARD;", "realistic"),
}


def planted_source(bug):
    """The file that defines the bug's function, with the bug in it."""
    opening = re.compile(rf"^\w[^;{{}}]*\b{bug.function}\([^;{{}}]*\)\n{{", re.M)
    for path in sorted(ROOT.glob("abstraction/**/*.c")):
        source = path.read_text()
        if match := opening.search(source):
            return f"{source[:match.end()]}\n{bug.statement}{source[match.end():]}"
    sys.exit(f"the prover has no function {bug.function}; bring BUGS up to date")


def plant(build, bug):
    (build / "tests/soundness/planted.c").write_text(planted_source(bug))
    output_of("cmake", "--build", build, "--target", "soundness_judge", "soundness_planted")


def hunt(build, scratch, subject):
    """Whether a proof is refuted or refused that the real prover's is not, and the programs."""
    healthy, programs = Tools(build, scratch), 0
    for seed in range(MAX_SEEDS):
        batch = Batch(Tools(build, scratch, prover="planted"), seed)
        SUBJECTS[subject](batch)
        programs += batch.tally["programs"]
        for unit, function, _, _ in batch.findings:
            if not healthy.judge(unit.holding([function]))[function].complaint():
                return True, programs
    return False, programs


def main():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bugs", nargs="*", help=f"of {', '.join(BUGS)}; all by default")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--write", type=Path, help="only write the first bug's file there")
    options = parser.parse_args()
    if not set(options.bugs) <= set(BUGS):
        parser.error(f"the bugs are {', '.join(BUGS)}")
    if options.write:
        options.write.write_text(planted_source(BUGS[options.bugs[0]]))
        return 0
    missed = 0
    for name in options.bugs or BUGS:
        plant(options.build, BUGS[name])
        with tempfile.TemporaryDirectory() as scratch:
            is_caught, programs = hunt(options.build.resolve(), Path(scratch), BUGS[name].subject)
        print(f"{name:10} {'caught' if is_caught else 'MISSED'} within {programs:5} programs: "
              f"{BUGS[name].what}", flush=True)
        missed += not is_caught
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
