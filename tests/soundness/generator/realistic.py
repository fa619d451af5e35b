"""Worlds and scenes that look like real C, for the idioms to work in.

The object that holds a node is an `item`, with a payload and a name. The node is the item
itself, its first member, or a later one."""

import re
from dataclasses import dataclass, replace

from generator.idioms import IDIOMS, fill
from generator.phrases import Phrase
from generator.worlds import DECLARATIONS, PARAMETERS, World, name_of, random_scene

DATA = "int key; void *data; char *name; char tag[4];"
MORE_PARAMETERS = ("void *context", "node **slots", "struct table *table", "struct job *rows",
                   "char *text")
CONTAINER_OF = "#define container_of(p, T, member) ((T *)((char *)(p) - offsetof(T, member)))\n"

# The bodies under LINKED stand for another file of the program.
MORE_DECLARATIONS = """\
#include <errno.h>
#include <stdio.h>
struct job { int cost; node *holder; struct job *after; };
struct table { node *buckets[2]; struct job queue[2]; node **more; };
struct special { item base; int extra; node *partner; };
node *all_slots[3];
struct job all_rows[3];
#define DATA(p) OWNER(p)->data
#define NAME(p) OWNER(p)->name
#define JOB(p) ((struct job *)DATA(p))
#define SPECIAL(p) ((struct special *)OWNER(p))
//@ define job(p) = (struct job *)owner(p)->data;
//@ define peer(p) = (node *)owner(p)->data;
//@ define name(p) = owner(p)->name;
//@ define special(p) = (struct special *)owner(p);
static inline void *new_block(size_t size)
{
    return calloc(1, size);
}
//@ requires \\valid(text);
void drop_text(char *text)
{
    free(text);
}
//@ requires \\valid((struct job *)job);
//@ assigns ((struct job *)job)->cost;
//@ ensures ((struct job *)job)->cost == cost;
void set_cost(void *job, int cost);
//@ requires \\valid((node *)from);
void set_link(void *from, void *to);
#ifdef LINKED
void set_cost(void *job, int cost)
{
    ((struct job *)job)->cost = cost;
}
void set_link(void *from, void *to)
{
    ((node *)from)->FIELD = to;
}
#endif
"""


@dataclass(frozen=True)
class RealisticWorld(World):
    owner: str = "(p)"  # the item of a node p
    item: str = "struct node"
    node_of: str = "o"  # the node of an item o

    def declarations(self):
        types = f"{self.types}\ntypedef {self.item} item;"
        common = DECLARATIONS.format(types=types, owner=self.owner, object="item",
                                     node_of=self.node_of)
        return common + MORE_DECLARATIONS.replace("FIELD", self.fields[0])


def whole(name, members, *rest):
    return RealisticWorld(name, f"struct node {{ {members} }};", *rest)


def embedded(name, links, members, owner, fields, spans, shapes):
    types = f"{CONTAINER_OF}struct node {{ {links} }};\nstruct item {{ {members} }};"
    in_items = rf"(\forall x \in nodes(@, {spans[0]}); \valid(owner(x)))"
    shapes = tuple(shape if shape.startswith("list_head") else f"{shape} && {in_items}"
                   for shape in shapes)
    return RealisticWorld(name, types, fields, spans, shapes, owner=owner, item="struct item",
                          node_of="&o->link")


BY_MEMBER, BY_CAST = "container_of(p, struct item, link)", "((struct item *)(p))"
SINGLY = ("next",), ("next",), ("list(@, next)", "list(@, next)", "ring(@, next)")
DOUBLY = ("next", "prev"), ("next", "next", "prev")
HEADED = *DOUBLY, ("list_head(@, struct item, link)", "dring(@, next, prev)")

REALISTIC_WORLDS = (
    whole("cells", f"node *next; {DATA}", *SINGLY),
    embedded("link first", "node *next, *prev;", f"node link; {DATA}", BY_MEMBER, *HEADED),
    whole("payload first", "void *data; node *next, *prev; int key; char *name; char tag[4];",
          *DOUBLY, ("dlist(@, next, prev) && (@ ==> @->prev == NULL)",)),
    embedded("derived", "node *next;", f"node link; {DATA}", BY_CAST, *SINGLY),
    whole("children", f"node *child[2]; {DATA}", ("child[0]", "child[1]"),
          ("child", "child[0]|child[1]", "child[0]"), ("tree(@, child)", "dag(@, child)")),
    embedded("link last", "node *next, *prev;", f"{DATA} node link;", BY_MEMBER, *HEADED),
    embedded("derived tree", "node *left, *right;", f"node link; {DATA}", BY_CAST,
             ("left", "right"), ("left|right", "left"), ("tree(@, left|right)",)),
)


def realistic_scene(random, world):
    """A plain scene, and up to two idioms with what they require. It has no parameter that it
    does not need, since one of type T * alone would tell heapcheck that a T may exist."""
    scene = random_scene(random, world)
    idioms = tuple(random.sample(IDIOMS, random.choice((0, 1, 1, 1, 1, 2, 2))))
    root = scene.roots[0]
    makers = {"r": lambda: Phrase(root), "S": lambda: Phrase(f"nodes({root}, {world.links[0]})"),
              "f": lambda: Phrase(world.fields[0])}
    requires = (fill(random.choice(idiom.requires), makers).text for idiom in idioms)
    scene = replace(scene, idioms=idioms, requires=(*scene.requires, *requires))
    statements = (statement for idiom in idioms for statement in idiom.statements)
    words = re.findall(r"\w+", " ".join(["k", *scene.requires, *statements]))
    return replace(scene, parameters=tuple(
        each for each in (*PARAMETERS, *MORE_PARAMETERS) if name_of(each) in words))
