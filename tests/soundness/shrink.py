"""Makes a function that shows a fault of heapcheck's as small as will still show it."""

import re
from dataclasses import replace

PARENTHESISED = r"\((?:[^()]|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))*\)"
CUTS = [re.compile(pattern) for pattern in (
    rf" \|\| (\\old)?{PARENTHESISED}", rf"(?<= )(\\old)?{PARENTHESISED} (\|\||==>) ",
    r"[\w>()*-]+ && ", r"->\w+(?=->)", r"(?<=assigns )[^,(]*(\([^()]*\))?[^,(]*, ")]


def block_end(lines, start):
    """The line that closes the brace which lines[start] leaves open, or `start`."""
    depth = 0
    for index in range(start, len(lines)):
        depth += lines[index].count("{") - lines[index].count("}")
        if depth <= 0:
            return index
    return start


def shorter(lines, first=0):
    """Without a line or a block, without a block's braces, or without a piece of a line."""
    for start in range(first, len(lines)):
        end = block_end(lines, start)
        yield lines[:start] + lines[end + 1:]
        if end > start:
            yield lines[:start] + lines[start + 1:end] + lines[end + 1:]
    for index in range(first, len(lines)):
        line = lines[index]
        for match in (match for cut in CUTS for match in cut.finditer(line)):
            yield (*lines[:index], line[:match.start()] + line[match.end():], *lines[index + 1:])


def smaller(function):
    first = next(index for index, line in enumerate(function.code) if "{" in line) + 1
    last = -2 if function.code[-2:][0].startswith("    return") else -1
    yield from (replace(function, code=(*code, *function.code[last:]))
                for code in shorter(function.code[:last], first))
    yield from (replace(function, clauses=clauses) for clauses in shorter(function.clauses))


def shrink(function, still_failing):
    """`still_failing` picks from many functions those that show the fault: judging them in one
    file costs little more than judging one."""
    while True:
        candidates = [candidate.renamed(f"shrunk{index}")
                      for index, candidate in enumerate(smaller(function))]
        failing = still_failing(candidates)
        if not failing:
            return function
        function = min(failing, key=lambda each: len(each.text())).renamed(function.name)
