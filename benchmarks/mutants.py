"""Functions in C text, and every copy of one that differs from it by one small slip."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.S)
ANNOTATION = re.compile(r"/\*@.*?\*/\n?|(?:[ \t]*//@[^\n]*\n)+", re.S)
STATEMENT = re.compile(r"^[ \t]+(?!return\b|//|/\*)[^{}\n]*;\n", re.M)
DECLARATION = re.compile(r"\s*(?!else\b|goto\b)\w+[\s*]+\w")
OPERATORS = [
    (" == ", " != "), (" != ", " == "), (" < ", " >= "), (" <= ", " > "), (" > ", " <= "),
    (" >= ", " < "), (" && ", " || "), (r" \|\| ", " && "), (r"!(?!=)", ""),
    (r"\bwhile\b", "if"), (r"\bbreak\b", "continue"), (r"\bif \((?=\w+\))", "if (!"),
    (r"\btrue\b", "false"), (r"\bfalse\b", "true"), (r"_HEAD\(", "_TAIL("),
    (r"_TAIL\(", "_HEAD("), (r"(?<= = )[\w>.*-]+(?=;)", "NULL"),
    (r"(?<=return )[\w>.*-]+(?=;)", "NULL"),
]


@dataclass(frozen=True)
class Definition:
    name: str
    contract: str  # or ""
    head: str
    body: str
    start: int  # of the contract, or else of the head


def definitions(text: str) -> dict[str, Definition]:
    """The functions of a file that starts each one, and nothing in one, at the margin."""
    blank = COMMENT.sub(lambda comment: re.sub(r"[^\n]", " ", comment[0]), text)
    contracts = {comment.end(): comment[0] for comment in ANNOTATION.finditer(text)}
    found = {}
    for match in re.finditer(r"^(\w[^;{}()#]*?(\w+)\([^;{}]*\)\s*)(\{[^\n]*\}$|\{.*?^\})", blank,
                             re.M | re.S):
        contract = contracts.get(match.start(), "")
        found[match[2]] = Definition(match[2], contract, match[1], text[match.start(3):match.end()],
                                     match.start() - len(contract))
    return found


def replaced(body: str, pattern: str, replacement: str) -> Iterator[str]:
    for match in re.finditer(pattern, body):
        yield body[:match.start()] + replacement + body[match.end():]


def changed_statements(body: str) -> Iterator[str]:
    """Each one dropped, and each swapped with the next."""
    statements = [match for match in STATEMENT.finditer(body) if not DECLARATION.match(match[0])]
    for statement in statements:
        yield body[:statement.start()] + ";\n" + body[statement.end():]
    for first, second in zip(statements, statements[1:]):
        if first.end() == second.start():
            yield body[:first.start()] + second[0] + first[0] + body[second.end():]


def changed_names(function: Definition) -> Iterator[str]:
    """Each use of a field or a pointer variable turned into the next one; each link skipped, and
    each followed twice."""
    body = function.body
    fields = list(dict.fromkeys(re.findall(r"->(\w+)", body)))
    for field, other in zip(fields, fields[1:] + fields[:1]):
        for replacement in (f"->{other}", "", f"->{field}->{field}"):
            yield from replaced(body, rf"->{field}\b", replacement)
    pointers = list(dict.fromkeys(
        re.findall(r"(?:\w |, )\*+(\w+)|\w+_t (\w+)", function.head + body)))
    names = [name for name in map("".join, pointers) if name != function.name]
    for name, other in zip(names, names[1:] + names[:1]):
        yield from replaced(body, rf"(?<![\w>.]){name}\b", other)


def mutants(function: Definition) -> list[str]:
    """Their bodies. Not all of them compile."""
    bodies = [*changed_statements(function.body), *changed_names(function)]
    for pattern, replacement in OPERATORS:
        bodies += replaced(function.body, pattern, replacement)
    return [body for body in dict.fromkeys(bodies) if body != function.body]
