"""C functions with contracts, as text that can be taken apart and put together again."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

ANNOTATED = re.compile(
    r"(?:^// expect: (?P<label>[^\n]*)\n)?"
    r"(?P<contract>^/\*@(?:(?!\*/).)*\*/\n|(?:^//@[^\n]*\n)+)"
    r"(?P<code>[^;{}/]*?(?P<name>\w+)\s*\([^;{}]*\{.*?^\})", re.S | re.M)
CLAUSE = re.compile(r"\b(?=(?:requires|ensures|assigns|define|trusted|terminates|decreases"
                    r"|establishes|dismantles)\b)")
MARGIN = re.compile(r"/\*@|@?\*/|//@|^\s*[@*] ", re.M)
LINKED = re.compile(r"^#ifdef LINKED$.*?^#endif$", re.S | re.M)
DEFINED = re.compile(r"^\w[^(\n]*?(\w+)\(", re.M)
LOOSER_THAN_AND = re.compile(r"\|\||==>|\?|\\forall|\\exists")


@dataclass(frozen=True)
class Function:
    name: str
    clauses: tuple  # "requires list(a, next)", without the semicolon
    code: tuple  # the lines of the definition

    def text(self):
        contract = [f"//@ {clause};" for clause in self.clauses or ("requires true",)]
        return "\n".join([*contract, *self.code]) + "\n"

    def in_another_file(self):
        """Its contract on a prototype, and its body only where the program is linked."""
        prototype = replace(self, code=(f"{self.code[0]};",)).text()
        return "\n".join([f"{prototype}#ifdef LINKED", *self.code, "#endif\n"])

    def renamed(self, name):
        """Its recursive calls are renamed too, so that it answers for its own contract."""
        call = re.compile(rf"\b{self.name}(?=\s*\()")
        return replace(self, name=name, code=tuple(call.sub(name, line) for line in self.code))


@dataclass(frozen=True)
class Unit:
    """A file: the functions to judge, after all that they need. What they call must be correct,
    since a proof takes a callee's contract on trust."""
    preamble: str
    functions: tuple
    flags: tuple = ()

    def text(self):
        return "\n".join([self.preamble, *(function.text() for function in self.functions)])

    def holding(self, functions):
        return replace(self, functions=tuple(functions))

    def linked(self):
        """With the bodies that other files of the program hold."""
        return replace(self, flags=(*self.flags, "-DLINKED"))

    def calls_other_file(self, function):
        bodies = "".join(LINKED.findall(self.preamble))
        return not set(DEFINED.findall(bodies)).isdisjoint(re.findall(r"\w+", function.text()))

    def first_line(self):
        """Of the functions in text()."""
        return self.preamble.count("\n") + 2

    def function_at(self, line):
        """The function that has this line of text(), or None."""
        end = self.first_line() - 1
        for function in self.functions:
            start, end = end, end + function.text().count("\n") + 1
            if start < line <= end:
                return function
        return None


def conjuncts(predicate):
    """The operands of its outermost &&, or else the predicate alone."""
    depth, outermost = 0, ""
    for character in predicate:
        depth += (character in "({") - (character in ")}")
        outermost += character if depth == 0 else " "
    if LOOSER_THAN_AND.search(outermost):
        return [predicate]
    cuts = [-2, *(match.start() for match in re.finditer("&&", outermost)), len(predicate)]
    return [predicate[start + 2:end].strip() for start, end in zip(cuts, cuts[1:])]


def read_clauses(annotation):
    """Each conjunct is a clause of its own, which a mutation or the shrinker can drop."""
    clauses = []
    for clause in CLAUSE.split(" ".join(MARGIN.sub(" ", annotation).split()))[1:]:
        keyword, _, rest = clause.rstrip("; ").partition(" ")
        clauses += [f"{keyword} {part}".strip() for part in conjuncts(rest)]
    return tuple(clauses)


def read_unit(path: Path):
    """The whole file as the preamble, and its annotated functions but those labelled as faulty.
    They need new names before the unit compiles."""
    text = path.read_text()
    functions = (Function(match["name"], read_clauses(match["contract"]),
                          tuple(match["code"].splitlines()))
                 for match in ANNOTATED.finditer(text) if match["label"] in (None, "proved"))
    return Unit(text, tuple(function for function in functions if function.name != "main" and
                            not any(clause.startswith(("define", "trusted"))
                                    for clause in function.clauses)),
                (f"-I{path.resolve().parent}",))
