"""Contact logic on chains, cycles and nestings of regions, satisfiable and not, in each mode.

Each unsatisfiable member fails for a reason that belongs to its mode: with `connected` it has
models but no connected one, and with `measured` it has models if its `<=m` atoms are left out. The
alternations are the same in both of their modes.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise, product

MODES = ("plain", "connected", "measured", "connected and measured")


@dataclass(frozen=True)
class Family:
    """The conjuncts of a shape, and of what each mode adds to it."""

    shape: list[str]  # has connected models, all of which cross the whole shape
    growing: list[str]  # comparisons that the shape can meet
    contradiction: list[str]  # with the shape
    gap: list[str]  # leaves models of `growing`, but no connected ones
    too_small: list[str]  # contradicts `growing`
    weightless_bridge: list[str]  # the gap, as comparisons


def heavier(a: str, b: str) -> str:
    return f"~<=m({a}, {b})"


def strip(regions: list[str], closed: bool) -> Family:
    """Regions that cover the space. Only neighbours may touch, and every other pair of them must.

    One pair of neighbours is joined only by a bridge, or two pairs if the strip is closed.
    """
    count = len(regions)
    far = [(a, b) for (i, a), (j, b) in combinations(enumerate(regions), 2)
           if j - i > 1 and not (closed and j - i == count - 1)]
    gaps = [regions[i:i + 2] for i in ([1, count // 2 | 1] if closed else [count // 2 | 1])]
    bridges = [f"{a}{b}" for a, b in gaps]
    shape = [f"<=(1, {' + '.join(regions + bridges)})"]
    shape += [f"C({a}, {b})" for a, b in zip(regions[::2], regions[1::2])]
    shape += [f"~C({a}, {b})" for a, b in far + [(a, b) for a, b in gaps]]
    shape += [f"~C({bridge}, {other})" for bridge, gap in zip(bridges, gaps)
              for other in regions + bridges if other not in (*gap, bridge)]
    return Family(shape, [heavier(b, a) for a, b in pairwise(regions)],
                  [f"C({regions[0]}, -({' + '.join(regions[:2] + regions[-1:])}))"],
                  [f"{bridge}=0" for bridge in bridges], [f"<=m({regions[-1]}, {regions[0]})"],
                  [f"<=m(1, {' + '.join(regions)})"])


def nesting(regions: list[str]) -> Family:
    """Each region lies deep inside the next. The first has a point, and so has the outside."""
    inner, outer = regions[len(regions) // 2], regions[len(regions) // 2 + 1]
    shape = [f"~{regions[0]}=0", f"~-{regions[-1]}=0"]
    shape += [f"~C({a}, -{b})" for a, b in pairwise(regions)]
    return Family(shape, [heavier(b, a) for a, b in pairwise(regions) if a != inner],
                  [f"C({regions[0]}, -{regions[-1]})"], [f"<=({outer}, {inner})"],
                  [f"<=m({regions[-1]}, {regions[0]})"], [f"<=m({outer}, {inner})"])


def alternation(regions: list[str], answer: str, scrambled: bool) -> list[str]:
    """A cycle of inclusions and comparisons by turns, of which one inclusion is proper.

    The satisfiable one lacks the last comparison. Scrambling spells and orders it at random.
    """
    chance = random.Random(1)
    inclusions = ["<=({0}, {1})", "{0} * -{1}=0", "<=(-{1}, -{0})", "<=({0} + {1}, {1})"]
    comparisons = ["<=m({0}, {1})", "<=m(-{1}, -{0})"]
    conjuncts = [f"~<=({regions[1]}, {regions[0]})"]
    for i, pair in enumerate(pairwise(regions + regions[:answer == "unsat"])):
        spellings = comparisons if i % 2 else inclusions
        conjuncts.append((chance.choice(spellings) if scrambled else spellings[0]).format(*pair))
    if scrambled:
        chance.shuffle(conjuncts)
    return conjuncts


def members(count: int) -> Iterator[tuple[str, str, str, list[str]]]:
    """Each member's family, mode, answer and conjuncts."""
    regions = [f"r{i}" for i in range(count)]
    families = {"chain": strip(regions, closed=False), "cycle": strip(regions, closed=True),
                "nesting": nesting(regions)}
    for (name, family), mode in product(families.items(), MODES):
        conjuncts = family.shape + (family.growing if "measured" in mode else [])
        faults = (family.contradiction, family.gap, family.too_small, family.weightless_bridge)
        yield name, mode, "sat", conjuncts
        yield name, mode, "unsat", conjuncts + faults[MODES.index(mode)]
    for scrambled, mode, answer in product((False, True), MODES[2:], ("sat", "unsat")):
        name = "scrambled alternation" if scrambled else "alternation"
        yield name, mode, answer, alternation(regions, answer, scrambled)
