"""The types that generated functions work on, and the states that they may start in.

Every world calls its linked type `node`, and gives it a key and a way to be made and released, so
that one generator of statements and one of claims serve them all."""

import re
from dataclasses import dataclass

PARAMETERS = ("node *a", "node *b", "node **pp", "struct box *h", "int *out", "int k")

DECLARATIONS = """\
#include <assert.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
typedef struct node node;
{types}
struct point {{ int x, y; }};
struct box {{ int count; node *first; node **tail; }};
struct data {{
    char flag;
    unsigned short small;
    unsigned low : 3, high : 5;
    long wide;
    int cells[4];
    struct point corner, path[2];
    union {{ struct point point; int first; }} either;
}};
node *g;
#define OWNER(p) ({owner})
#define KEY(p) OWNER(p)->key
//@ define owner(p) = {owner};
//@ define key(p) = owner(p)->key;
static inline node *make(int k)
{{
    {object} *o = calloc(1, sizeof *o);
    if (!o)
        return NULL;
    o->key = k;
    return {node_of};
}}
static inline void put(node **where, node *what)
{{
    *where = what;
}}
//@ requires \\valid(where);
void put_somehow(node **where, node *what)
{{
    *where = what;
}}
//@ requires \\valid(where);
//@ assigns *where;
//@ ensures *where == what;
void put_number(int *where, int what)
{{
    *where = what;
}}
//@ requires \\valid(where);
void put_char(char *where, int what)
{{
    *where = (char)what;
}}
//@ requires \\valid(where);
void put_y(struct point *where, int what)
{{
    where->y = what;
}}
//@ requires \\valid(p);
//@ ensures \\freed(p);
void release(void *p)
{{
    free(p);
}}
//@ requires \\valid(p);
//@ ensures \\freed(p);
void release_node(node *p)
{{
    free(p);
}}
"""


@dataclass(frozen=True)
class World:
    name: str
    types: str
    fields: tuple  # the pointer fields of a node; the first is the one that idioms follow
    links: tuple  # the first spans a whole shape
    shapes: tuple  # predicates of a root `@`
    statics: tuple = ()  # addresses of nodes that may not be freed
    embedded: bool = False

    def declarations(self):
        if self.embedded:
            return DECLARATIONS.format(types=self.types, owner="container_of(p, struct item, link)",
                                       object="struct item", node_of="&o->link")
        return DECLARATIONS.format(types=self.types, owner="(p)", object="node", node_of="o")


IN_ITEMS = r"(\forall x \in nodes(@, next); \valid(owner(x)))"
PARENTS = (r"(@ ==> @->up == NULL) && (\forall x \in nodes(@, left|right); "
           r"(x->left ==> x->left->up == x) && (x->right ==> x->right->up == x))")
SORTED = r"(\forall x, y \in nodes(@, next); reach(x, y, next) ==> key(x) <= key(y))"

WORLDS = (
    World("list", "struct node { node *next; int key; };", ("next",), ("next",),
          ("list(@, next)",) * 4 + (r"\valid(nodes(@, next))", f"list(@, next) && {SORTED}")),
    World("ring", "struct node { int key; node *next; };\nnode sentinel;", ("next",), ("next",),
          ("ring(@, next)", "ring(@, next)", "list(@, next)", "reach(@, &sentinel, next)"),
          statics=("(&sentinel)",)),
    World("doubly", "struct node { int key; node *next, *prev; };", ("next", "prev"),
          ("next", "next", "prev", "next|prev"),
          ("dlist(@, next, prev) && (@ ==> @->prev == NULL)", "dring(@, next, prev)",
           "dlist(@, next, prev)", r"list(@, next) && \valid(nodes(@, next|prev))")),
    World("tree", "struct node { node *left, *right; int key; };", ("left", "right"),
          ("left|right", "left|right", "left", "right"),
          ("tree(@, left|right)",) * 3 + ("dag(@, left|right)", r"\valid(nodes(@, left|right))")),
    World("parents", "struct node { node *up, *left, *right; int key; };", ("left", "right", "up"),
          ("left|right", "left|right", "up", "left"), (f"tree(@, left|right) && {PARENTS}",)),
    World("embedded",
          "#define container_of(p, T, member) ((T *)((char *)(p) - offsetof(T, member)))\n"
          "struct node { node *next, *prev; };\nstruct item { int key; node link, other; };",
          ("next", "prev"), ("next", "next", "prev"),
          ("list_head(@, struct item, link)", f"dring(@, next, prev) && {IN_ITEMS}",
           f"dlist(@, next, prev) && (@ ==> @->prev == NULL) && {IN_ITEMS}"), embedded=True),
)


def name_of(parameter):
    return re.search(r"\w+$", parameter)[0]


@dataclass(frozen=True)
class Scene:
    """What a function's `requires` gives it to work with."""
    world: World
    roots: tuple  # pointers to nodes, each of them also an lvalue
    slots: tuple  # valid pointers to pointers to nodes
    counters: tuple  # integer lvalues that are no keys
    requires: tuple
    idioms: tuple = ()  # whose statements and facts make sense here
    parameters: tuple = PARAMETERS

    def arguments(self):
        """Of a call that passes the parameters on."""
        return ", ".join(map(name_of, self.parameters))


def relate(random, world, root, first):
    """What is required of a further root."""
    mine, theirs = (f"nodes({pointer}, {world.links[0]})" for pointer in (root, first))
    shape = random.choice(world.shapes).replace("@", root)
    cleared = " && ".join(f"{root}->{field} == NULL" for field in world.fields)
    valid = rf"\valid({root}) && \valid(owner({root}))"
    return random.choice([
        [shape], [shape, f"disjoint({mine}, {theirs})"], [shape, f"disjoint({mine}, {theirs})"],
        [rf"{root} \in {theirs}"], [rf"{root} \in {theirs}"], [f"{{{root}}} <= {theirs}"],
        [valid, rf"{root} \notin {theirs}", cleared], [valid, cleared]])


def random_scene(random, world):
    roots = random.choice([("a",), ("a", "b"), ("a", "b"), ("a", "b"), ("(*pp)",), ("(*pp)", "b"),
                           ("h->first",), ("h->first", "a"), ("g", "a"), ("a", "(*pp)"),
                           ("a", "b", "g")])
    requires, slots, counters = [], [], []
    if "(*pp)" in roots:
        requires.append(r"\valid(pp)")
        slots.append("pp")
    if "h->first" in roots:
        requires.append(r"\valid(h)")
        counters.append("h->count")
    requires.append(random.choice(world.shapes).replace("@", roots[0]))
    for root in roots[1:]:
        requires += relate(random, world, root, roots[0])
    members = f"nodes({roots[0]}, {world.links[0]})"
    if "(*pp)" in roots and random.random() < 0.5:
        requires.append(f"outside(pp, {members})")
    if "h->first" in roots and random.random() < 0.4:
        field = world.fields[0]
        requires.append(rf"h->tail == &h->first || (\exists x \in {members}; "
                        f"h->tail == &x->{field})")
        slots.append("h->tail")
    if random.random() < 0.15:
        requires.append(r"\valid(out)")
        counters.append("(*out)")
    return Scene(world, roots, tuple(slots), tuple(counters), tuple(requires))
