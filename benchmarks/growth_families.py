"""Functions that make the same few list operations many times in a row, as C text.

Each family gives a file whose function `work` has as many operations as are asked for. The
operations take turns and their constants differ, so no two stretches of the code are the same.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Family:
    name: str
    lists: str
    source: Callable[[int], str]


SINGLY = r"""#include <stdlib.h>
struct node { int key; struct node *next; };
struct list { struct node *head; };
/*@ define items(l) = nodes(l->head, next);
    define well_formed(l) = \valid(l) && list(l->head, next); */
"""

DOUBLY = r"""#include <stdlib.h>
struct node { int key; struct node *next, *prev; };
struct list { struct node *head; };
/*@ define items(l) = nodes(l->head, next);
    define well_formed(l) = \valid(l) && dlist(l->head, next, prev) &&
                            (l->head != NULL ==> l->head->prev == NULL); */
"""

HELPER_CONTRACTS = [
    r"""/*@ requires well_formed(l);
    assigns l->head, items(l);
    ensures well_formed(l) && \fresh(l->head) && items(l) == \old(items(l)) + {l->head}; */
""",
    r"""/*@ requires well_formed(l);
    ensures well_formed(l) && items(l) == \old(items(l)); */
""",
    r"""/*@ requires well_formed(l);
    assigns l->head, items(l);
    ensures well_formed(l) && items(l) == \old(items(l) - {l->head});
    ensures \old(l->head) != NULL ==> \freed(\old(l->head)); */
""",
]

SINGLY_HELPERS = [
    """static void push(struct list *l, int key) {
    struct node *n = malloc(sizeof *n);
    if (!n) abort();
    n->key = key;
    n->next = l->head;
    l->head = n;
}
""",
    """static void swap_first_two(struct list *l) {
    struct node *a = l->head;
    if (!a || !a->next) return;
    struct node *b = a->next;
    a->next = b->next;
    b->next = a;
    l->head = b;
}
""",
    """static void drop(struct list *l) {
    struct node *n = l->head;
    if (!n) return;
    l->head = n->next;
    free(n);
}
""",
]

DOUBLY_HELPERS = [
    """static void push(struct list *l, int key) {
    struct node *n = malloc(sizeof *n);
    if (!n) abort();
    n->key = key;
    n->prev = NULL;
    n->next = l->head;
    if (l->head) l->head->prev = n;
    l->head = n;
}
""",
    """static void swap_first_two(struct list *l) {
    struct node *a = l->head;
    if (!a || !a->next) return;
    struct node *b = a->next;
    a->next = b->next;
    if (a->next) a->next->prev = a;
    b->next = a;
    b->prev = NULL;
    a->prev = b;
    l->head = b;
}
""",
    """static void drop(struct list *l) {
    struct node *n = l->head;
    if (!n) return;
    l->head = n->next;
    if (l->head) l->head->prev = NULL;
    free(n);
}
""",
]

CALLS = ["push(l, #);", "swap_first_two(l);", "push(l, -#);", "drop(l);"]

ONLY_NEW_NODES_ARE_ADDED = r"""/*@ requires well_formed(l);
    ensures well_formed(l) && \fresh(items(l) - \old(items(l))); */
void work(struct list *l)"""

WITHIN_ITS_FRAME = r"""/*@ requires well_formed(l);
    assigns l->head, items(l);
    ensures well_formed(l); */
void work(struct list *l)"""

QUEUES = r"""#include <stddef.h>
#include <sys/queue.h>
struct job { int key; KIND_ENTRY(job) link; };
KIND_HEAD(queue, job);
/*@ define jobs(q) = kind_items(q, link);
    define apart(a, b) = a != b && kind(a, link) && kind(b, link) && disjoint(jobs(a), jobs(b)); */
"""

SAME_JOBS = r"""/*@ requires apart(a, b);
    ensures apart(a, b) && jobs(a) + jobs(b) == \old(jobs(a) + jobs(b)); */
void work(struct queue *a, struct queue *b)"""

STAILQ_MOVES = [
    "if ((j = STAILQ_FIRST(a))) { STAILQ_REMOVE_HEAD(a, link); STAILQ_INSERT_TAIL(b, j, link); }",
    "if ((j = STAILQ_FIRST(b))) { STAILQ_REMOVE_HEAD(b, link); STAILQ_INSERT_TAIL(b, j, link); }",
    "if ((j = STAILQ_FIRST(b)) && j->key > #) {"
    " STAILQ_REMOVE_HEAD(b, link); STAILQ_INSERT_HEAD(a, j, link); }",
]

TAILQ_MOVES = [
    "if ((j = TAILQ_FIRST(a))) { TAILQ_REMOVE(a, j, link); TAILQ_INSERT_TAIL(b, j, link); }",
    "if ((j = TAILQ_FIRST(b))) { TAILQ_REMOVE(b, j, link); TAILQ_INSERT_TAIL(b, j, link); }",
    "if ((j = TAILQ_FIRST(b)) && j->key > #) {"
    " TAILQ_REMOVE(b, j, link); TAILQ_INSERT_HEAD(a, j, link); }",
]

KEEPS_OLD_NODES = r"""/*@ requires well_formed(l);
    assigns l->head;
    ensures well_formed(l) && \old(items(l)) <= items(l);
    ensures \fresh(items(l) - \old(items(l))); */
int work(struct list *l)"""

BSD_LIST = """#include <stdlib.h>
#include <sys/queue.h>
struct node { int key; LIST_ENTRY(node) link; };
LIST_HEAD(list, node);
"""

KEEPS_OLD_ELEMENTS = r"""/*@ requires bsd_list(l, link);
    ensures bsd_list(l, link) && \old(bsd_list_items(l, link)) <= bsd_list_items(l, link); */
int work(struct list *l)"""

ALLOCATE = "if (!(n = malloc(sizeof *n))) return -1; n->key = #; "

SINGLY_LOOPS = [
    "{ struct node *r = NULL, *p = l->head;"
    " while (p) { struct node *t = p->next; p->next = r; r = p; p = t; } l->head = r; }",
    "for (struct node *p = l->head; p; p = p->next) p->key += #;",
    "for (struct node **s = &l->head; *s;) { struct node *p = *s;"
    " if (p->key == #) { *s = p->next; free(p); } else s = &p->next; }",
]

DOUBLY_LOOPS = [
    "for (struct node *p = l->head, *t; p; p = t) {"
    " t = p->next; p->next = p->prev; p->prev = t; l->head = p; }",
    "for (struct node *p = l->head; p; p = p->next) p->key += #;",
    "for (struct node *p = l->head, *t; p; p = t) { t = p->next; if (p->key != #) continue;"
    " if (p->prev) p->prev->next = t; else l->head = t; if (t) t->prev = p->prev; free(p); }",
]

NO_NODES_ARE_ADDED = r"""/*@ requires well_formed(l);
    ensures well_formed(l) && items(l) <= \old(items(l)); */
void work(struct list *l)"""


def in_a_row(before: str, operations: Sequence[str], first: str = "",
             last: str = "") -> Callable[[int], str]:
    """`before` ends in the function's head. A # in an operation becomes its number."""
    def source(count: int) -> str:
        lines = [operations[i % len(operations)].replace("#", str(i + 1)) for i in range(count)]
        body = "".join(f"    {line}\n" for line in (first, *lines, last) if line)
        return f"{before} {{\n{body}}}\n"
    return source


def with_contracts(helpers: Sequence[str]) -> str:
    return "".join(contract + helper for contract, helper in zip(HELPER_CONTRACTS, helpers))


def queues(kind: str) -> str:
    return QUEUES.replace("KIND", kind).replace("kind", kind.lower()) + SAME_JOBS


def wide_struct(fields: int) -> str:
    """List reversal, on nodes with so many integer fields."""
    members = "".join(f"    int field{i};\n" for i in range(fields))
    return f"struct node {{\n{members}    struct node *next;\n}};\n" + r"""
/*@ requires list(h, next);
    ensures list(\result, next) && nodes(\result, next) == \old(nodes(h, next)); */
struct node *work(struct node *h) {
    struct node *r = 0;
    while (h) { struct node *t = h->next; h->next = r; r = h; h = t; }
    return r;
}
"""


FAMILIES = [
    Family("calls with contracts", "singly",
           in_a_row(SINGLY + with_contracts(SINGLY_HELPERS) + WITHIN_ITS_FRAME, CALLS)),
    Family("calls with contracts", "doubly",
           in_a_row(DOUBLY + with_contracts(DOUBLY_HELPERS) + ONLY_NEW_NODES_ARE_ADDED, CALLS)),
    Family("calls without", "singly",
           in_a_row(SINGLY + "".join(SINGLY_HELPERS) + ONLY_NEW_NODES_ARE_ADDED, CALLS)),
    Family("calls without", "doubly",
           in_a_row(DOUBLY + "".join(DOUBLY_HELPERS) + WITHIN_ITS_FRAME, CALLS)),
    Family("sys/queue.h", "singly", in_a_row(queues("STAILQ"), STAILQ_MOVES, "struct job *j;")),
    Family("sys/queue.h", "doubly", in_a_row(queues("TAILQ"), TAILQ_MOVES, "struct job *j;")),
    Family("allocations", "singly",
           in_a_row(SINGLY + KEEPS_OLD_NODES, [ALLOCATE + "n->next = l->head; l->head = n;"],
                    "struct node *n;", "return 0;")),
    Family("allocations", "doubly",
           in_a_row(BSD_LIST + KEEPS_OLD_ELEMENTS, [ALLOCATE + "LIST_INSERT_HEAD(l, n, link);"],
                    "struct node *n;", "return 0;")),
    Family("loops", "singly", in_a_row(SINGLY + NO_NODES_ARE_ADDED, SINGLY_LOOPS)),
    Family("loops", "doubly", in_a_row(DOUBLY + NO_NODES_ARE_ADDED, DOUBLY_LOOPS)),
]
