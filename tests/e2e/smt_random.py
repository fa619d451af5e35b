"""Seeded random formulas of DGRA and MLSS, each with a space of small interpretations to search."""

import itertools
from functools import reduce

from smt_semantics import Interpretations, write

PURE = "Set"
EDGE = ("Tuple", "Int", "Int")
GRAPH, NODES = ("Set", EDGE), ("Set", "Int")
FAMILIES = ("Set", NODES)


def subsets(members):
    return [frozenset(chosen) for size in range(len(members) + 1)
            for chosen in itertools.combinations(members, size)]


class Signature:
    """Some constants, the sorts to compare, and how often to ask about paths. `universe` has the
    values that brute force tries for each sort, or is None if there are too many constants."""

    def __init__(self, logic, constants, sorts, universe, path_share=0.0):
        self.constants, self.sorts, self.path_share = constants, sorts, path_share
        self.graphs = [name for name, sort in constants.items() if sort == GRAPH]
        self.declarations = f"(set-logic {logic})" + "".join(
            f"(declare-const {name} {write(sort)})" for name, sort in constants.items()) + "\n"
        self.space = Interpretations.every(
            {name: universe[sort] for name, sort in constants.items() if sort == "Int"},
            {name: universe[member_sort(sort)] for name, sort in constants.items()
             if sort != "Int"}) if universe else Interpretations(0, {})

    def term(self, random, sort, depth):
        if depth > 0 and random.random() < 0.04:
            return ("ite", self.atom(random, 0), *self.terms(random, sort, depth - 1))
        if sort == EDGE:
            return ("tuple", *self.terms(random, "Int", 0))
        if sort == "Int" and random.random() < 0.08:
            return random.choice("01")
        if sort == "Int" or depth == 0 or random.random() < 0.3:
            return random.choice([name for name, own in self.constants.items() if own == sort])
        head = random.choices(["set.union", "set.inter", "set.minus", "set.singleton", "set.insert",
                               "set.empty"], [6, 3, 5, 4, 3, 1])[0]
        if head == "set.empty":
            return ("as", head, sort)
        if head not in ("set.singleton", "set.insert"):
            return (head, *self.terms(random, sort, depth - 1))
        rest = [self.term(random, sort, depth - 1)] if head == "set.insert" else []
        return (head, self.term(random, member_sort(sort), depth - 1), *rest)

    def terms(self, random, sort, depth):
        return self.term(random, sort, depth), self.term(random, sort, depth)

    def atom(self, random, depth):
        if random.random() < self.path_share:
            graph = self.term(random, GRAPH, random.randint(0, depth))
            if random.random() < 0.2:
                return ("rel.acyclic", graph)
            return ("set.member", self.term(random, EDGE, 0), ("rel.tclosure", graph))
        sort = random.choice(self.sorts)
        head = random.choice(["=", "distinct"] if sort == "Int" else
                             ["=", "set.subset", "set.subset", "set.member", "set.member"])
        first = self.term(random, member_sort(sort) if head == "set.member" else sort, depth)
        return (head, first, self.term(random, sort, depth))

    def long_path(self, random):
        """A path whose last edge starts at no named node."""
        graph, edge = self.term(random, GRAPH, 1), self.term(random, EDGE, 0)
        absent = [("not", ("set.member", ("tuple", name, edge[2]), graph))
                  for name, sort in self.constants.items() if sort == "Int"]
        return reduce(lambda a, b: ("and", a, b), absent,
                      ("set.member", edge, ("rel.tclosure", graph)))

    def update(self, random):
        """One graph is another with an edge taken out and some put in."""
        before, after = random.sample(self.graphs, 2)
        gone, *added = (self.term(random, EDGE, 0) for _ in range(random.randint(2, 4)))
        kept = ("set.minus", before, ("set.singleton", gone))
        return ("=", after, reduce(lambda graph, edge: ("set.insert", edge, graph), added, kept))

    def formula(self, random, size=2):
        if len(self.graphs) > 1 and random.random() < 0.08:
            return self.update(random)
        if random.random() < self.path_share / 8:
            return self.long_path(random)
        if size > 0 and random.random() < 0.2:
            head = random.choice(["or", "or", "and", "=>", "xor", "=", "ite"])
            return (head, *(self.formula(random, size - 1) for _ in range(2 + (head == "ite"))))
        atom = self.atom(random, random.randint(1, 2))
        return ("not", atom) if random.random() < 0.45 else atom


def member_sort(sort):
    return PURE if sort == PURE else sort[1]


def dgra(nodes, graphs, sets, size=0):
    constants = dict.fromkeys(nodes, "Int") | dict.fromkeys(graphs, GRAPH)
    points = [str(point) for point in range(size)]
    universe = {"Int": points, EDGE: list(itertools.product(points, points))} if size else None
    return Signature("ALL", constants | dict.fromkeys(sets, NODES),
                     [GRAPH] * 5 + ["Int"] + [NODES] * len(sets), universe, 0.55)


def untyped(names):
    """The search gives each constant every value of rank below 4."""
    return Signature("MLSS", dict.fromkeys(names, PURE), [PURE],
                     {PURE: subsets(subsets([frozenset()]))} if len(names) < 5 else None)


def typed(nodes, sets, families):
    constants = dict.fromkeys(nodes, "Int") | dict.fromkeys(sets, NODES)
    return Signature("ALL", constants | dict.fromkeys(families, FAMILIES),
                     ["Int", NODES, NODES, FAMILIES, FAMILIES],
                     {"Int": ["0", "1"], NODES: subsets(["0", "1"])} if len(sets) < 3 else None)


SIGNATURES = {
    "dgra": lambda: [dgra("abc", "G", "", 3), dgra("ab", "GHK", "", 2), dgra("abc", "GH", "x", 2),
                     dgra("abcde", "GHKL", "xy")],
    "mlss": lambda: [untyped("xy"), untyped("xyz"), untyped("uxyz"), untyped("uvwxyz")],
    "urelements": lambda: [typed("ab", "xy", "P"), typed("abc", "xy", "PQ"),
                           typed("abcd", "uxyz", "PQR")],
}
