"""What DGRA and MLSS formulas mean, with none of the solver's code.

A term is a string or a tuple of terms, as in SMT-LIB. It is evaluated in many interpretations at
once, each a bit of an integer: a formula gives the mask of those where it holds, a Choice maps each
value to the mask where the term has it, and a Subset maps each value to the mask where it is a
member. One model is the case of one bit.
"""

import itertools
import re
from functools import reduce
from operator import and_, or_


class Choice(dict):
    pass


class Subset(dict):
    pass


def write(term):
    return term if isinstance(term, str) else f"({' '.join(map(write, term))})"


def parse(text):
    """The S-expressions of the text."""
    stack = [[]]
    for token in re.findall(r"[()]|\|[^|]*\||[^\s()]+", text):
        if token == "(":
            stack.append([])
        else:
            item = tuple(stack.pop()) if token == ")" else token
            stack[-1].append(item)
    return stack[0]


class Interpretations:
    def __init__(self, count, constants):
        self.all = (1 << count) - 1
        self.constants = constants

    @classmethod
    def of_model(cls, definitions):
        """The one interpretation that a get-model describes."""
        model = cls(1, {})
        model.constants = {name: model.value(term) for _, name, _, _, term in definitions}
        return model

    @classmethod
    def every(cls, nodes, sets):
        """All ways to give each of `nodes` one of its values, and each of `sets` some of its."""
        widths = [(len(values) - 1).bit_length() for values in nodes.values()]
        bits = sum(widths) + sum(map(len, sets.values()))
        space = cls(1 << bits, {})
        columns = (space.all // ((1 << (1 << bit)) + 1) for bit in range(bits))
        for (name, values), width in zip(nodes.items(), widths):
            masks = [space.all]
            for column in itertools.islice(columns, width):
                masks = [mask & side for mask in masks for side in (column, ~column)]
            space.constants[name] = Choice()
            for value, mask in zip(itertools.cycle(values), masks):
                space.constants[name][value] = space.constants[name].get(value, 0) | mask
        for name, values in sets.items():
            space.constants[name] = Subset(zip(values, columns))
        return space

    def choice(self, term):
        value = self.value(term)
        if isinstance(value, Choice):
            return value
        cases = [(frozenset(), self.all)]
        for member, inside in value.items():
            cases = [(members, mask) for known, within in cases
                     for members, mask in ((known | {member}, within & inside),
                                           (known, within & ~inside)) if mask]
        return Choice(cases)

    def within(self, a, b):
        return reduce(and_, (~mask | b.get(member, 0) for member, mask in a.items()), self.all)

    def equal(self, a, b):
        if isinstance(a, Subset):
            return self.within(a, b) & self.within(b, a)
        return meet(a, b) if isinstance(a, Choice) else self.all & ~(a ^ b)

    def value(self, term):
        if isinstance(term, str):
            if term in self.constants:
                return self.constants[term]
            return {"true": self.all, "false": 0, "set.empty": Subset()}.get(
                term, Choice({term: self.all}))
        head, *operands = term
        if head == "as":
            return self.value(operands[0])
        if head == "let":
            bound = {name: self.value(value) for name, value in operands[0]}
            return Interpretations(self.all.bit_length(), self.constants | bound).value(operands[1])
        if head == "tuple":
            parts = itertools.product(*(self.choice(part).items() for part in operands))
            return Choice((values, reduce(and_, masks))
                          for values, masks in (zip(*part) for part in parts))
        if head == "set.singleton":
            return Subset(self.choice(operands[0]))
        if head == "set.insert":
            return unite([*map(self.choice, operands[:-1]), self.value(operands[-1])])
        if head == "set.member":
            return meet(self.choice(operands[0]), self.value(operands[1]))
        return self.apply(head, *map(self.value, operands))

    def apply(self, head, a, b=None, c=None):
        if head == "ite" and isinstance(b, dict):
            return type(b)((key, a & b.get(key, 0) | ~a & c.get(key, 0)) for key in b | c)
        return {
            "ite": lambda: a & b | ~a & c,
            "not": lambda: self.all & ~a,
            "and": lambda: a & b,
            "or": lambda: a | b,
            "=>": lambda: self.all & ~a | b,
            "xor": lambda: a ^ b,
            "=": lambda: self.equal(a, b),
            "distinct": lambda: self.all & ~self.equal(a, b),
            "set.subset": lambda: self.within(a, b),
            "set.union": lambda: unite([a, b]),
            "set.inter": lambda: Subset((key, mask & b.get(key, 0)) for key, mask in a.items()),
            "set.minus": lambda: Subset((key, mask & ~b.get(key, 0)) for key, mask in a.items()),
            "rel.tclosure": lambda: closure(a),
            "rel.acyclic": lambda: reduce(
                and_, (~mask for (x, y), mask in closure(a).items() if x == y), self.all),
        }[head]()


def meet(a, b):
    return reduce(or_, (mask & b.get(key, 0) for key, mask in a.items()), 0)


def unite(sets):
    union = Subset()
    for members in sets:
        for member, mask in members.items():
            union[member] = union.get(member, 0) | mask
    return union


def closure(graph):
    """Warshall's algorithm."""
    paths = Subset((edge, mask) for edge, mask in graph.items() if mask)
    for middle in {head for _, head in paths}:
        onward = [(head, mask) for (tail, head), mask in paths.items() if tail == middle]
        for tail, first in [(tail, mask) for (tail, head), mask in paths.items() if head == middle]:
            for head, second in onward:
                paths[tail, head] = paths.get((tail, head), 0) | first & second
    return paths
