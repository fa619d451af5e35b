"""heapcheck-solve on integers and the sizes of sets. Random formulas are held against brute force:
each printed model is evaluated here, and each unsat must have no model among the small ones.
HEAPCHECK_RANDOM_FORMULAS sets how many there are."""

import operator
import os
import subprocess
from collections import Counter
from itertools import combinations, product
from random import Random

import pytest
from smt_semantics import parse, write

FORMULAS = int(os.environ.get("HEAPCHECK_RANDOM_FORMULAS", 600))
WALK = 15
START = """(set-logic ALL)(declare-sort Node 0)
(declare-const i Int)(declare-const j Int)(declare-const a Node)(declare-const b Node)
(declare-const S (Set Int))(declare-const T (Set Int))
(declare-const A (Set Node))(declare-const B (Set Node))(declare-const C (Set Node))
"""


def quotient(a, b):
    return (a - a % abs(b)) // b


MEANINGS = {
    "+": operator.add, "-": lambda a, b=None: -a if b is None else a - b, "*": operator.mul,
    "div": quotient, "mod": lambda a, b: a % abs(b), "abs": abs,
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "distinct": operator.ne, "not": operator.not_, "or": operator.or_,
    "ite": lambda condition, then, otherwise: then if condition else otherwise,
    "set.card": len, "set.is_singleton": lambda s: len(s) == 1, "set.is_empty": operator.not_,
    "set.union": operator.or_, "set.inter": operator.and_, "set.minus": operator.sub,
    "set.subset": operator.le, "set.member": lambda x, s: x in s,
    "set.singleton": lambda x: frozenset([x]),
    "set.insert": lambda *parts: parts[-1] | frozenset(parts[:-1]),
}


def values_of(term, models):
    """The term's value in each of the models."""
    if isinstance(term, str):
        return [int(term)] * len(models) if term.isdigit() else [model[term] for model in models]
    if term[0] == "as":
        return [frozenset() if term[1] == "set.empty" else term[1]] * len(models)
    return list(map(MEANINGS[term[0]], *(values_of(operand, models) for operand in term[1:])))


class Language:
    """Random formulas about sets of one sort, and all their small interpretations."""

    def __init__(self, integers, elements, sets, universe):
        self.integers, self.elements, self.sets = integers, elements, sets
        subsets = [frozenset(members) for size in range(len(universe) + 1)
                   for members in combinations(universe, size)]
        ranges = dict.fromkeys(elements or [], universe) | dict.fromkeys(integers, range(-1, 4))
        ranges |= dict.fromkeys(sets, subsets)
        self.small = [dict(zip(ranges, values)) for values in product(*ranges.values())]

    def integer(self, random, depth):
        if depth <= 0:
            return random.choice([*self.integers, str(random.randrange(4))])
        factor = random.choice(["2", "3", ["-", "2"]])
        operand = self.integer(random, depth - random.randint(1, 2))
        return random.choice([
            *[lambda: ["set.card", self.set(random, depth - 1)]] * 5,
            lambda: [random.choice("+-"), operand, self.integer(random, depth - 1)],
            lambda: [random.choice(["*", "div", "mod"]), operand, factor],
            lambda: [random.choice(["-", "abs"]), operand],
            lambda: ["ite", self.formula(random, depth - 1), operand, self.integer(random, 0)],
        ])()

    def element(self, random, depth):
        if not self.elements:
            return self.integer(random, random.choice([0, 0, depth]))
        if depth > 0 and random.random() < 0.1:
            return ["ite", self.formula(random, depth - 1), *self.elements]
        return random.choice(self.elements)

    def set(self, random, depth):
        if depth <= 0 or random.random() < 0.3:
            return random.choice(self.sets)
        operand = self.set(random, depth - 1)
        return random.choice([
            *[lambda: [random.choice(["set.union", "set.inter", "set.minus"]), operand,
                       self.set(random, depth - 1)]] * 5,
            lambda: ["set.singleton", self.element(random, depth - 1)],
            lambda: ["set.insert", self.element(random, depth - 1), operand],
            lambda: ["ite", self.formula(random, depth - 1), operand, self.set(random, 0)],
        ])()

    def formula(self, random, depth):
        atom = random.choice([
            *[lambda: [random.choice(["<", "<=", ">", ">=", "=", "="]), self.integer(random, depth),
                       self.integer(random, random.randint(0, depth))]] * 4,
            lambda: ["set.member", self.element(random, depth), self.set(random, depth)],
            lambda: ["=", self.element(random, depth), self.element(random, 0)],
            lambda: [random.choice(["set.subset", "="]), self.set(random, depth),
                     self.set(random, depth)],
            lambda: [random.choice(["set.is_singleton", "set.is_empty"]), self.set(random, depth)],
        ])()
        if depth > 0 and random.random() < 0.2:
            return ["or", atom, self.formula(random, depth - 1)]
        return ["not", atom] if random.random() < 0.3 else atom


def ask(process, formula):
    """Keeps the formula if it leaves a model. Returns the answer and that model."""
    process.stdin.write(f"(push)(assert {write(formula)})(check-sat)\n")
    process.stdin.flush()
    answer = process.stdout.readline().strip()
    if answer != "sat":
        process.stdin.write("(pop)")
        return answer, None
    lines = "".join(iter(process.stdout.readline, ")\n"))
    definitions = parse(lines + ")")[0]
    return answer, {name: values_of(value, [{}])[0] for _, name, _, _, value in definitions}


def walk(process, language, random, counts):
    process.stdin.write("(reset)" + START)
    kept, small = [], language.small
    for _ in range(WALK):
        formula = language.formula(random, random.randint(1, 3))
        left = [model for model, holds in zip(small, values_of(formula, small)) if holds]
        answer, model = ask(process, formula)
        counts[answer] += 1
        story = " ".join(map(write, [*kept, formula]))
        assert answer == "sat" or not left, f"{answer}: {story}"
        if answer == "sat":
            kept.append(formula)
            small = left
            assert all(values_of(each, [model])[0] for each in kept), story


@pytest.mark.parametrize("signature", [
    (["i", "j"], None, ["S", "T"], range(4)),
    (["i"], ["a", "b"], ["A", "B", "C"], ["x", "y", "z"]),
], ids=["integers", "nodes"])
def test_answers_agree_with_brute_force(build, signature):
    language, counts = Language(*signature), Counter()
    with subprocess.Popen([build / "heapcheck-solve", "--model", "--timeout=60", "-"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        for seed in range(FORMULAS // WALK):
            walk(process, language, Random(seed), counts)
    print(dict(counts))
    assert min(counts["sat"], counts["unsat"]) > FORMULAS // 10
    assert counts["unknown"] <= FORMULAS // 100


def run(solve, commands, *options, status=0):
    return solve(*options, "-", input=START + commands, status=status)


@pytest.mark.parametrize("commands, expected", [
    ("(assert (< 0 i j 3))(check-sat)(assert (distinct i 1))(check-sat)", "sat unsat"),
    ("(assert (= (* 2 i) (+ 1 (* j 4))))(check-sat)", "unsat"),
    ("(assert (= (- 10 i j) (div 100 5 2) 10))(assert (> i j 0))(check-sat)", "unsat"),
    ("(declare-const m Int)(declare-const n Int)"
     "(assert (>= (- i (* 7 n) (* 2 m)) 8))(assert (= (- (* 6 n) (* 5 j) (* 7 i)) (- 16)))"
     "(assert (= (+ (* 6 j) (* 4 m) (* 6 i)) (- 2)))(check-sat)", "unsat"),
    ("(assert (distinct (div (- 7) (- 2)) 4))(check-sat)", "unsat"),
    ("(define-fun times ((k Int) (n Int)) Int (* k n))(assert (= (times 3 i) 12))(check-sat)"
     "(assert (distinct i 4))(check-sat)", "sat unsat"),
    ("(assert (= (set.card A) 20000))(assert (set.subset A B))(check-sat)"
     "(assert (< (set.card B) 20000))(check-sat)", "sat unsat"),
    ("(assert (set.member (set.card S) S))(check-sat)(assert (= S (set.singleton 2)))(check-sat)",
     "sat unsat"),
    ("(declare-const R (Relation Node Int))(assert (set.member (tuple a i) R))"
     "(assert (set.member (tuple b 1) R))(check-sat-assuming ((= (set.card R) 5)))"
     "(assert (set.is_singleton R))(check-sat)(assert (> i 1))(check-sat)", "sat sat unsat"),
    ('(declare-const s String)(assert (= (set.card (set.insert s "x" (set.singleton "y"))) 2))'
     '(check-sat)(assert (distinct s "x" "y"))(check-sat)', "sat unsat"),
    ("(define-fun abs ((n Int)) Int 0)(declare-const mod Int)(assert (= (abs 5) mod 0))(check-sat)",
     "sat"),
])
def test_terms(solve, commands, expected):
    assert run(solve, commands).stdout.split() == expected.split()


def test_sets_that_are_nested_or_apart_have_few_regions(solve):
    sets = "".join(f"(declare-const s{n} (Set Node))(declare-const t{n} (Set Node))"
                   f"(assert (= (set.card s{n}) (set.card t{n}) {n}))" for n in range(40))
    chain = "".join(f"(assert (set.subset s{n} s{n + 1}))" for n in range(39))
    assert run(solve, f"{sets}{chain}(check-sat)(assert (= s7 s8))(check-sat)").stdout.split() == [
        "sat", "unsat"]


OVERLAPPING = "".join(f"(declare-const s{n} (Set Node))(assert (> (set.card s{n}) 1))"
                      f"(assert (> (set.card (set.union s{n} A)) 1))" for n in range(14))


@pytest.mark.parametrize("commands, cause", [
    ("(assert (= (* i j) 6))", "product of two variables"),
    ("(assert (distinct (mod i 0) i))", "by 0"),
    ("(assert (= (div 6 i) 2))", "by a variable"),
    (f"(assert (= (* {2 ** 30} i) j))", "2^30"),
    (f"(assert (< i {2 ** 200}))", "2^80"),
    ("(assert (= (set.card A) 1000000000))", "too large to check"),
    ("(assert (= (set.card (set.singleton A)) i))", "sets of sets"),
    ("(declare-const G (Relation Node Node))(assert (rel.acyclic G))(assert (< i j))", "paths"),
    (OVERLAPPING, "4096 regions"),
], ids=range(9))
def test_what_cannot_be_decided_is_named(solve, commands, cause):
    done = run(solve, commands + "(check-sat)")
    assert done.stdout == "unknown\n" and cause in done.stderr


@pytest.mark.parametrize("formula, words", [
    ("(< i a)", "expected a term of sort Int"),
    ("(= (set.card i) 1)", "expected a set"),
    ("(= (mod i) 1)", "takes 2 arguments"),
    ("(= (set.crad A) 1)", "did you mean 'set.card'"),
])
def test_bad_input_gets_its_place(solve, formula, words):
    done = run(solve, f"(assert {formula})", status=2)
    assert done.stderr.startswith("<stdin>:5:") and words in done.stderr


def test_values_are_exact_or_refused(solve):
    square = f"(* i {2 ** 100})"
    done = run(solve, f"(assert (= i (- {2 ** 70})))(check-sat)(get-value ({square}))"
               f"(get-value ((+ i 1)))(get-value ({square}))")
    answer, error, value, again = done.stdout.splitlines()
    assert (answer, value) == ("sat", f"(((+ i 1) (- {2 ** 70 - 1})))")
    assert "too large" in error and again == error


def test_an_unsat_with_arithmetic_says_that_it_has_no_proof(solve, build, tmp_path):
    script, proof = tmp_path / "both.smt2", tmp_path / "both.proof"
    script.write_text(START + "(check-sat-assuming ((< i j i)))"
                      "(check-sat-assuming ((= a b) (distinct a b)))")
    done = solve("--proof", proof, script, status=0)
    assert done.stdout == "unsat\nunsat\n" and done.stderr.count("no proof is written") == 1
    checked = subprocess.run([build / "heapcheck-check-proof", script, proof],
                             stdout=subprocess.PIPE, text=True, check=True)
    assert checked.stdout == "query 2: unsat, verified\n"
