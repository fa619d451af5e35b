"""Seeded random formulas of DGRA and MLSS, each with a space of small interpretations to search."""

import itertools

from smt_semantics import Interpretations, write

PURE = "Set"
EDGE = ("Tuple", "Int", "Int")
GRAPH, NODES = ("Set", EDGE), ("Set", "Int")
FAMILIES = ("Set", NODES)


def subsets(members):
    return [frozenset(chosen) for size in range(len(members) + 1)
            for chosen in itertools.combinations(members, size)]


class Signature:
    """Some constants, the sorts to compare, and how often to ask about paths."""

    def __init__(self, logic, constants, sorts, universe, path_share=0.0):
        self.constants, self.sorts, self.path_share = constants, sorts, path_share
        self.declarations = f"(set-logic {logic})" + "".join(
            f"(declare-const {name} {write(sort)})" for name, sort in constants.items()) + "\n"
        self.space = Interpretations.every(
            {name: universe[sort] for name, sort in constants.items() if sort == "Int"},
            {name: universe[member_sort(sort)] for name, sort in constants.items()
             if sort != "Int"})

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

    def formula(self, random, size=2):
        if size > 0 and random.random() < 0.2:
            head = random.choice(["or", "or", "and", "=>", "xor", "=", "ite"])
            return (head, *(self.formula(random, size - 1) for _ in range(2 + (head == "ite"))))
        atom = self.atom(random, random.randint(1, 2))
        return ("not", atom) if random.random() < 0.45 else atom


def member_sort(sort):
    return PURE if sort == PURE else sort[1]


def dgra(nodes, graphs, sets, size):
    constants = dict.fromkeys(nodes, "Int") | dict.fromkeys(graphs, GRAPH)
    points = [str(point) for point in range(size)]
    return Signature("ALL", constants | dict.fromkeys(sets, NODES),
                     [GRAPH] * 5 + ["Int"] + [NODES] * len(sets),
                     {"Int": points, EDGE: list(itertools.product(points, points))}, 0.55)


def untyped(names):
    """The search gives each constant every value of rank below 4."""
    return Signature("MLSS", dict.fromkeys(names, PURE), [PURE],
                     {PURE: subsets(subsets([frozenset()]))})


def typed(nodes, sets, families):
    constants = dict.fromkeys(nodes, "Int") | dict.fromkeys(sets, NODES)
    return Signature("ALL", constants | dict.fromkeys(families, FAMILIES),
                     ["Int", NODES, NODES, FAMILIES, FAMILIES],
                     {"Int": ["0", "1"], NODES: subsets(["0", "1"])})


SIGNATURES = {
    "dgra": lambda: [dgra("abc", "G", "", 3), dgra("ab", "GHK", "", 2), dgra("abc", "GH", "x", 2)],
    "mlss": lambda: [untyped("xy"), untyped("xyz"), untyped("uxyz")],
    "urelements": lambda: [typed("ab", "xy", "P"), typed("abc", "xy", "PQ")],
}
