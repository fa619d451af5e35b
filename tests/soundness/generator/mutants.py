"""Small changes to a function or its contract. A mutant of a proved function is a near miss: if it
is wrong at all, it is wrong in one place, which is where a proof that is too kind would show."""

import re
from dataclasses import replace

SWAPS = [
    (r" == ", " != "), (r" != ", " == "), (r" < ", " <= "), (r" <= ", " < "), (r" <= ", " == "),
    (r" > ", " >= "), (r" >= ", " > "), (r" && ", " || "), (r" \|\| ", " && "), (r" \+ ", " - "),
    (r" - ", " + "), (r"!(?!=)", ""), (r"\b0\b", "1"), (r"\b1\b", "0"), (r"\bwhile\b", "if"),
    (r"\bbreak\b", "continue"), (r"\bif \((?=\w)", "if (!"), (r"\belse\b", ""),
    (r"(->[\w.]+)", r"\1\1"), (r"->[\w.]+", ""), (r"(?<= = )[\w>.-]+(?=;)", "NULL"),
    (r"_HEAD\(", "_TAIL("), (r"_TAIL\(", "_HEAD("), (r"_AFTER\(", "_BEFORE("),
    (r" ==> ", " <==> "), (r" ==> ", " && "), (r"\\in\b(?![^;]*;)", r"\\notin"),
    (r"\\notin\b", r"\\in"), (r"\\old\b", ""), (r"\\exists", r"\\forall"),
    (r"\\forall", r"\\exists"), (r"\breach\(", "reach1("), (r"\breach1\(", "reach("),
    (r"\btree\(", "dag("), (r"\bdag\(", "tree("), (r"\b(list|dag)\(", "acyclic("),
    (r"\blist\(", "ring("), (r"\bring\(", "list("), (r"\bdlist\(", "dring("),
    (r"\bdring\(", "dlist("), (r"\\valid\b", r"\\fresh"), (r"\\freed\b", r"\\valid"),
    (r" [-+] \{[^{}]*\}", ""), (r"\w+\|", ""), (r"(?<=^assigns )[^,(]*(\([^()]*\))?[^,(]*, ", ""),
]
FIELD = re.compile(r"(?:(?<=->)|(?<=\w\.))\w+")
VARIABLE = re.compile(r"(?<![\w>.\\])(?<!struct )[a-z]\w*\b(?!\s*\()")
DECLARED = re.compile(r"[*\s](\w+)\s*[,;)=]")
SIMPLE_STATEMENT = re.compile(r"(?!\s*(return\b|//))[^{}]*;$")


def substitute(random, line, pattern, replacement):
    matches = list(re.finditer(pattern, line))
    if not matches:
        return line
    match = random.choice(matches)
    return line[:match.start()] + match.expand(replacement) + line[match.end():]


def alter(random, function, line):
    """Changes an operator, a field or a variable."""
    code = "\n".join(function.code)
    kind = random.choice(("swap", "swap", "field", "variable"))
    if kind == "swap":
        swaps = [swap for swap in SWAPS if re.search(swap[0], line)]
        return substitute(random, line, *random.choice(swaps)) if swaps else line
    if kind == "field":
        return substitute(random, line, FIELD, random.choice(FIELD.findall(code) or ["next"]))
    variables = sorted(set(VARIABLE.findall(code)) & set(DECLARED.findall(code)))
    if not variables:
        return line
    pattern = rf"(?<![\w>.\\])({'|'.join(variables)})\b"
    return substitute(random, line, pattern, random.choice(variables))


def mutate_contract(random, function):
    clauses = list(function.clauses)
    index = random.randrange(len(clauses))
    if clauses[index].startswith("requires") and random.random() < 0.5:
        del clauses[index]
    else:
        clauses[index] = alter(random, function, clauses[index])
    return replace(function, clauses=tuple(clauses))


def mutate_code(random, function):
    code = list(function.code)
    start = next(index for index, line in enumerate(code) if "{" in line) + 1
    index = random.randrange(start, len(code))
    simple = [at for at in range(start, len(code)) if SIMPLE_STATEMENT.match(code[at])]
    if index not in simple or random.random() < 0.6:
        code[index] = alter(random, function, code[index])
    elif random.random() < 0.4:
        code[index] = ";"
    elif random.random() < 0.7 and index + 1 in simple:
        code[index], code[index + 1] = code[index + 1], code[index]
    else:
        code.insert(random.choice(simple), code[index])
    return replace(function, code=tuple(code))


def mutant(random, function, name):
    """It may not compile."""
    changed = function
    while changed == function or random.random() < 0.2:
        in_contract = changed.clauses and random.random() < 0.45
        changed = (mutate_contract if in_contract else mutate_code)(random, changed)
    return changed.renamed(name)
