"""Functions whose contracts count.

One kind is a random function with random claims about the sizes of its sets. The other keeps two
counted lists through a few episodes, in which backquotes hold choices as in memory.py. Their
counters are of any width and sign, and the claims sit close to the truth."""

import re
from dataclasses import replace

from generator.claims import Claims
from generator.functions import random_function
from generator.phrases import Phrase, join
from unit import Function

COMPARISONS = ("==", "==", "<=", "<=", ">=", ">=", "<", "!=")
COUNTERS = ("int", "unsigned", "long", "size_t", "int", "size_t", "unsigned char", "short")

DECLARATIONS = """\
#include <stdlib.h>
struct cell {{ struct cell *next; int key; }};
struct bag {{ struct cell *first; {counter} size; }};
typedef {counter} counter;
//@ define cells(b) = nodes(b->first, next);
//@ define counted(b) = \\valid(b) && list(b->first, next) && b->size == \\card(cells(b));
"""

EPISODES = """\
struct cell *c = calloc(1, sizeof *c);
if (c) { c->next = a->first; a->first = c; `a->size++;|b->size++;|` n++; }

if (a->size `> 0|>= 0|!= 1`) {
    struct cell *c = a->first;
    a->first = c->next;
    `a->size--;|`
    free(c);
}

if (b->size `>= 2|>= 1`) n += b->first->next != NULL;

while (a->size > `k|k - 1` && k >= 0) {
    struct cell *c = a->first;
    a->first = c->next;
    c->next = b->first;
    b->first = c;
    a->size--;
    `b->size++;|b->size += 2;`
}

for (struct cell *c = a->first; `c|c && c->next`; c = c->next) n++;

for (struct cell *c = b->first; c; c = c->next) n += c->key > k;

struct cell *c = a->first;
for (counter i = `0|-1`; i `<|<=` a->size; i++) c = c->next;

struct cell **end = &a->first;
while (*end) end = &(*end)->next;
*end = b->first;
a->size `+=|=` b->size;
b->first = NULL;
b->size = 0;

for (struct cell **at = &b->first; *at;) {
    struct cell *c = *at;
    if (c->key == k) { *at = c->next; free(c); b->size--; `|break;` } else at = &c->next;
}

struct bag t = *a;
a->first = b->first;
a->size = `b|a`->size;
b->first = t.first;
b->size = t.size;

if (a->size % 2 == `1|0`) n += a->first->key == k;

if (a->size `>|>=` b->size) n += a->first->key == k;""".split("\n\n")

QUANTITIES = (r"\card(cells(a))", r"\card(cells(b))", r"\card(cells(a) + cells(b))", "a->size",
              r"\card(cells(a)) + b->size")
CHANGES = (r"\card(cells(a) - \old(cells(a)))", r"\card(\old(cells(b)) - cells(b))",
           r"\card(cells(b) * \old(cells(a)))", r"\result")


def size_claim(random, claims):
    """A comparison of two sums, most of whose parts are sizes."""
    def part():
        if random.random() < 0.3:
            return Phrase(random.choice(("0", "1", "1", "2", "k")))
        return join(random.choice((r"\card({})",) * 5 + (r"2 * \card({})", r"\card({}) / 2")),
                    claims.set())

    def side():
        return part() if random.random() < 0.6 else join(
            f"{{}} {random.choice('++-')} {{}}", part(), part())

    size = join(r"\card({})", (claims.entry or claims).set())
    if claims.entry and random.random() < 0.4:
        other = join(f"{{}} + {random.choice((0, 0, 0, 1, -1))}", size.old())
        return claims.guarded(join(f"{{}} {random.choice(COMPARISONS)} {{}}", size, other))
    return claims.guarded(join(f"{{}} {random.choice(COMPARISONS)} {{}}",
                               random.choice((size, side())), side()))


def function_with_sizes(random, scene, name):
    function = random_function(random, scene, name)
    clauses = [clause for clause in function.clauses if not clause.startswith("ensures")]
    if random.random() < 0.5:
        clauses.append(f"requires {size_claim(random, Claims(random, scene))}")
    at_return = Claims(random, scene, (r"\result",), two_states=True)
    claims = (size_claim(random, at_return) for _ in range(random.choice((1, 1, 2))))
    return replace(function, clauses=(*clauses, f"ensures {' || '.join(claims)}"))


def bag_declarations(random):
    return DECLARATIONS.format(counter=random.choice(COUNTERS))


def bag_function(random, name):
    def choose(match):
        right, *others = match[1].split("|")
        return right if random.random() < 0.8 else random.choice(others)

    episodes = (re.sub(r"`(.*?)`", choose, random.choice(EPISODES)).splitlines()
                for _ in range(random.choice((1, 1, 2))))
    body = [line for episode in episodes for line in ("{", *episode, "}")]
    now = random.choice((*QUANTITIES, *CHANGES))
    then = rf"\old({now if now in QUANTITIES else random.choice(QUANTITIES)})"
    claim = f"{now} {random.choice(COMPARISONS)} {then} + {random.choice((0, 0, 1, -1))}"
    clauses = ("requires counted(a) && counted(b) && a != b && disjoint(cells(a), cells(b))",
               f"ensures {random.choice(('counted(a) && counted(b)', claim))}")
    lines = (f"    {line}" for line in ("long n = 0;", *body, "return n;"))
    return Function(name, clauses,
                    (f"long {name}(struct bag *a, struct bag *b, int k)", "{", *lines, "}"))
