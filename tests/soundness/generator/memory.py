"""Functions that work on bytes: arrays and indices, computed sizes, headers, unions, divisions, and
pointers into the middle of an allocation.

A function is one to three episodes. Backquotes in an episode hold choices, of which the first
is right and the others mostly are not, and `$N` is a small length. So most functions are correct,
or wrong in one place."""

import re

from unit import Function

DECLARATIONS = """\
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct rec { char name[8]; int marks[4]; struct rec *next; char *cursor; };
struct header { size_t size; struct header *next; };
struct text { size_t length; char data[]; };
struct base { int kind; };
struct derived { struct base base; long extra; };
struct pair { char *first, *second; };
union cell { union cell *link; long number; };
static int table[6];
static const char *const words[] = {"no", "one", "three"};
static const int limits[3] = {1, 2, 3};
static long *watched;
static inline void *obtain(size_t size)
{
    void *p = calloc(1, size);
    if (!p)
        abort();
    return p;
}
static inline void copy_bytes(void *to, const void *from, size_t count)
{
    for (size_t at = 0; at < count; at++)
        ((char *)to)[at] = ((const char *)from)[at];
}
//@ requires \\valid(p);
void zero(int *p, unsigned count)
{
    for (unsigned at = 0; at < count; at++)
        p[at] = 0;
}
//@ requires \\valid(p);
//@ assigns *p;
void mark(char *p)
{
    *p = '!';
}
//@ requires \\valid(b) && \\valid(watched);
//@ ensures \\freed(b);
void retire(struct base *b)
{
    free(b);
    ++*watched;
}
//@ requires \\valid(p) && \\valid(p->first) && outside(p->first, {p});
void drop_first(struct pair *p)
{
    free(p->first);
}
"""

PARAMETERS = {"r": "struct rec *r", "s": "const char *s", "i": "unsigned i", "n": "size_t n",
              "k": "int k"}
REQUIRES = {"r": (r"\valid(r)", r"\valid(r->next)"), "s": (r"\valid(s)",), "n": ("n < 40",)}

EPISODES = """\
int a[$N] = {0};
if (i `<|<=` $N) sum += a[i];

int a[$N];
for (int j = 0; j `<|<=` $N; j++) a[j] = j;
sum += a[`0|$N - 1|i`];

if (`k >= 0 && |`k < 6) table[k]++;

sum += table[`i|k` % `6|7`];

r->marks[i & `3|7`] = k;

if (i < `8|9`) r->name[i] = 1;

if (i < `3|4`) sum += words[i][`0|2|4`];

if (i < 3) `sum += limits[i]|*(int *)&limits[i] = 0`;

char word[] = "word";
mark(`word|(char *)words[0]`);

if (`k > 0|k >= 0|k != -1`) sum += 100 / k;

sum += (int)(i % (n `+ 1|`));

int *a = obtain((n + 1) * sizeof `*a|(char)`);
a[n `|+ 1`] = 1;
free(a);

struct rec *a = obtain($N * sizeof *a);
if (i `<|<=` $N) a[i].next = a;
free(`a|&a[i % $N]`);

struct rec *a = obtain(sizeof `*a|a`);
a->cursor = NULL;
free(a);

char *b = obtain(n + 1);
memset(b, 1, n + `1|2`);
free(b);

char b[$N];
if (n `<=|!=` sizeof b) memcpy(b, r->name, n `% 8|`);

char b[8] = "abcdefg";
`memmove|memcpy`(b, b + 1, n % 8);
sum += b[0];

memset(&r->marks, 0, `sizeof r->marks|sizeof *r - offsetof(struct rec, marks)`);
sum += r->next->name[0];

for (size_t j = 0; j < `sizeof r->name|sizeof *r`; j++) ((char *)r)[j] = 0;
sum += r->next->name[0];

struct rec c = {.cursor = obtain(4)}, d;
`memcpy|copy_bytes`(&d, &c, sizeof c);
free(d.cursor);
`|free(c.cursor);`

struct pair a = {obtain(8)}, b;
a.second = a.first + `0|1|i % 2`;
memcpy(&b, &a, sizeof a);
free(b.second);

char *b = obtain(8);
r->cursor = b + i % 8;
`|free(b);`
sum += *r->cursor;
`free(b);|`

char *b = obtain(8);
struct pair a = {b + `0|2`};
drop_first(&a);

struct header *h = obtain(sizeof *h + n + `1|0`);
char *b = (char *)(h + 1);
b[n] = 0;
free(`h|b`);

struct header *h = obtain(sizeof *h + sizeof(`struct rec|int`));
struct rec *a = (void *)((char *)h + sizeof *h);
a->next = r;
free((struct header *)a - `1|0`);

struct text *t = obtain(sizeof *t + strlen(s) `+ 1|`);
strcpy(t->data, s);
free(t);

char b[$N];
if (strlen(s) `<|<=` sizeof b) strcpy(b, s);

char b[$N];
strncpy(b, s, sizeof b);
`b[$N - 1] = 0;|`
sum += (int)strlen(b);

char b[$N];
snprintf(b, `sizeof b|64`, "%u", i);

strcpy(r->name, words[i % 3]);
strcat(r->name, `"ab"|"abcd"`);

union cell a, b = {.number = 1};
a.link = &b;
`|a.number = 0;`
sum += (int)a.link->number;

union cell *a = obtain(sizeof *a);
a->link = obtain(sizeof *a);
`free(a->link);|`
free(a);

struct base *b = obtain(sizeof(struct `derived|base`));
((struct derived *)b)->extra = 1;
free(b);

static long kept;
struct derived *d = obtain(sizeof *d);
watched = `&kept|&d->extra`;
retire(&d->base);

int a[$N];
zero(a, $N `|+ 1`);
sum += a[0];""".split("\n\n")


def episode(random):
    def choose(match):
        right, *others = match[1].split("|")
        return right if random.random() < 0.75 else random.choice(others)

    text = re.sub(r"`(.*?)`", choose, random.choice(EPISODES))
    return text.replace("$N", str(random.randint(2, 9))).splitlines()


def memory_function(random, name):
    body = [line for _ in range(random.randint(1, 3)) for line in ("{", *episode(random), "}")]
    words = set(re.findall(r"\w+", re.sub(r'"[^"]*"', "", " ".join(body))))
    used = [each for each in PARAMETERS if each in words]
    clauses = [f"requires {claim}" for each in used for claim in REQUIRES.get(each, ())]
    if "r" in used and "s" in used:
        clauses.append("requires outside(s, {r})")
    head = f"int {name}({', '.join(PARAMETERS[each] for each in used) or 'void'})"
    lines = (f"    {line}" for line in ("int sum = 0;", *body, "return sum;"))
    return Function(name, tuple(clauses), (head, "{", *lines, "}"))
