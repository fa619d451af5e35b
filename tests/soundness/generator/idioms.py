r"""What real C does besides linking nodes: payloads, contexts, arrays, strings, library calls.

An idiom is a table of templates, for code and for contracts. In a template

  $p, $q   are pointers to nodes that can be followed,    $v   is one that may be NULL,
  $n       is an integer,                                 $t   is a local that is assigned,
  $r, $S   are a root of the scene and its nodes,         $f   is a link,

and `A :: B :: text` says that A and B must hold for the text to make sense."""

import re
from typing import NamedTuple

from generator.phrases import Phrase

HOLE = re.compile(r"\$\w")


class Idiom(NamedTuple):
    requires: tuple  # a scene takes one of these
    statements: tuple
    facts: tuple = ()  # predicates of the contract language
    places: tuple = ()  # items of an `assigns`


def fill(template, makers):
    """`makers` maps a hole's letter to what makes its phrase. Equal holes get one phrase."""
    phrases = {hole: makers[hole[1]]() for hole in dict.fromkeys(HOLE.findall(template))}
    *own, text = HOLE.sub(lambda hole: phrases[hole[0]].text, template).split(" :: ")
    guards = [guard for phrase in phrases.values() for guard in phrase.guards]
    return Phrase(text, tuple(dict.fromkeys([*guards, *own])))


def each(predicate):
    return rf"(\forall x \in $S; {predicate})"


def distinct(field):
    return rf"(\forall x, y \in $S; x != y ==> owner(x)->{field} != owner(y)->{field})"


JOBS = Idiom(
    (each(r"\valid(job(x))"), each(r"job(x) ==> \valid(job(x))"),
     each(r"\valid(job(x))") + " && " + distinct("data"),
     each(r"\valid(job(x)) && job(x)->holder == x"), each(r"\valid(job(x)) && job(x)->cost > 0"),
     r"$r && \valid(job($r))", each(r"\valid(job(x)) && list(job(x), after)")),
    ("JOB($p) :: n = JOB($p)->cost;", "JOB($p) :: JOB($p)->cost = $n;",
     "JOB($p) :: JOB($p)->holder = $v;", "JOB($p) :: $t = JOB($p)->holder;",
     "free(DATA($p));", "free(DATA($p));\nDATA($p) = NULL;", "DATA($p) = DATA($q);",
     "DATA($p) :: release(DATA($p));", "DATA($p) :: set_cost(DATA($p), $n);",
     "DATA($p) = calloc(1, sizeof(struct job));", "JOB($p) :: DATA($p) = JOB($p)->after;",
     "JOB($p) :: JOB($q) :: *JOB($p) = *JOB($q);", "n = DATA($p) == DATA($q);"),
    (r"\valid(job($p))", "job($p) == job($q)", "owner($p)->data == NULL",
     r"\valid(job($p)) :: job($p)->cost == $n", r"\valid(job($p)) :: job($p)->holder == $v",
     each(r"\valid(job(x))"), "outside(job($p), $S)"),
    ("job($r)->cost", "*job($r)", "owner($r)->data"))

PEERS = Idiom(
    (each(r"peer(x) \in $S"), each(r"peer(x) ==> \valid(owner(peer(x)))"),
     "$r && list(peer($r), $f)", each("owner(x)->data == x")),
    ("$t = DATA($p);", "DATA($p) = $v;", "DATA($p) :: ((node *)DATA($p))->$f = $v;",
     "DATA($p) :: KEY((node *)DATA($p)) = $n;", "free(DATA($p));",
     "DATA($p) :: set_link(DATA($p), $v);"),
    ("peer($p) == $v", r"peer($p) \in $S", "list(peer($p), $f)", r"\valid(peer($p))"),
    ("peer($r)->$f", "{peer($r)}"))

COUNTERS = Idiom(
    (each(r"\valid((int *)owner(x)->data)"), "$r && owner($r)->data == &key($r)",
     r"$r && \valid((int *)owner($r)->data)"),
    ("DATA($p) :: *(int *)DATA($p) = $n;", "DATA($p) :: n = *(int *)DATA($p);",
     "DATA($p) = &KEY($q);", "free(DATA($p));", "DATA($p) :: put_number(DATA($p), $n);",
     "DATA($p) = (void *)(long)k;"),
    (r"\valid((int *)owner($p)->data) :: *(int *)owner($p)->data == $n",
     "owner($p)->data == &key($q)"),
    ("*(int *)owner($r)->data",))

JOB_CONTEXT = Idiom(
    (r"\valid((struct job *)context)", r"\valid((struct job *)context) && outside(context, $S)",
     r"\valid((struct job *)context) && ((struct job *)context)->holder \in $S",
     "list((struct job *)context, after) && context"),
    ("((struct job *)context)->cost = $n;", "n = ((struct job *)context)->cost;",
     "$t = ((struct job *)context)->holder;", "((struct job *)context)->holder = $v;",
     "set_cost(context, $n);", "free(context);", "DATA($p) = context;",
     "memset(context, 0, sizeof(struct job));"),
    ("((struct job *)context)->cost == $n", "((struct job *)context)->holder == $v",
     r"\valid((struct job *)context)", "context == owner($p)->data", "context == $v"),
    ("((struct job *)context)->cost", "*(struct job *)context"))

NODE_CONTEXT = Idiom(
    (r"(node *)context \in $S", r"\valid((node *)context) && (node *)context \notin $S",
     "context && list((node *)context, $f)", r"\valid(context)"),
    ("$t = context;", "((node *)context)->$f = $v;", "$p->$f = context;",
     "set_link(context, $v);", "$t = ((node *)context)->$f;", "free(context);", "context = $p;"),
    ("context == $v", r"(node *)context \in $S", "list((node *)context, $f)",
     "((node *)context)->$f == $v"),
    ("((node *)context)->$f", "nodes((node *)context, $f)"))

SLOT_CONTEXT = Idiom(
    (r"\valid((node **)context)", r"\valid((node **)context) && *(node **)context \in $S",
     r"\valid((void **)context) && list((node *)*(void **)context, $f)",
     r"\valid((struct box *)context) && list(((struct box *)context)->first, $f)"),
    ("*(node **)context = $v;", "$t = *(node **)context;", "*(void **)context = $v;",
     "$t = *(void **)context;", "put_somehow(context, $v);", "context = &$p->$f;",
     "$t = ((struct box *)context)->first;"),
    ("*(node **)context == $v", "context == &$p->$f", "outside(context, $S)",
     "*(void **)context == NULL"),
    ("*(node **)context",))

SLOTS = Idiom(
    (r"\valid(slots) && slots[1] == NULL", r"\valid(slots) && slots[1] \in $S",
     r"\valid(slots) && (k == 2 ==> list(slots[1], $f))", r"\valid(slots) && \valid(&slots[1])",
     r"\valid(slots) && list(slots[0], $f) && list(slots[1], $f)",
     # The search builds no array for a bare pointer, so these say where it is.
     *(f"{home} && {claim}"
       for home in ("slots == &all_slots[0]", r"\valid(table) && slots == &table->buckets[0]")
       for claim in ("slots[1] == NULL", r"slots[1] \in $S", "list(slots[1], $f)", "true"))),
    ("$t = slots[1];", "slots[1] = $v;", "slots[0] = slots[1];", "k == 2 :: $t = slots[1];",
     "slots[1] :: slots[1]->$f = $v;", "$t = slots[k & 1];", "slots[k & 1] = $v;",
     "put_somehow(slots + 1, $v);", "$t = *++slots;", "free(slots);",
     "memmove(slots, slots + 1, sizeof *slots);", "memset(slots, 0, 2 * sizeof *slots);"),
    ("slots[1] == $v", "slots[0] == slots[1]", "k == 2", r"slots[1] \in $S", "list(slots[1], $f)",
     "&slots[1] == &$p->$f"),
    ("slots[0]", "slots[1]", "*slots"))

TABLE = Idiom(
    (r"\valid(table) && list(table->buckets[0], $f) && list(table->buckets[1], $f)",
     r"\valid(table) && table->buckets[1] \in $S",
     r"\valid(table) && table->queue[1].holder \in $S",
     r"\valid(table) && \valid(table->more) && table->more[1] == $r"),
    ("$t = table->buckets[k & 1];", "table->buckets[k & 1] = $v;", "table->buckets[1] = $v;",
     "table->queue[k & 1].cost = $n;", "$t = table->queue[1].holder;",
     "set_cost(&table->queue[1], $n);", "DATA($p) = &table->queue[k & 1];",
     "table->more :: $t = table->more[1];", "free(table->more);", "free(table->queue);",
     "table->queue[0] = table->queue[1];", "table->more = table->buckets;"),
    ("table->buckets[1] == $v", "table->queue[1].cost == $n", "table->queue[0].holder == $v",
     "list(table->buckets[0], $f)", "table->more[1] == $v"),
    ("table->buckets[1]", "table->buckets", "table->queue[1].cost", "*table"))

ROWS = Idiom(
    (r"\valid(rows) && rows[1].cost == 0", r"\valid(rows) && (k == 2 ==> rows[1].holder \in $S)",
     r"\valid(rows) && \valid(&rows[1])", r"\valid(rows) && rows->after == &rows[1]",
     r"\valid(rows) && $r && $r[1].$f == NULL",
     *(f"{home} && {claim}"
       for home in ("rows == &all_rows[0]", r"\valid(table) && rows == &table->queue[0]")
       for claim in ("rows[1].cost == 0", r"rows[1].holder \in $S", "rows->after == &rows[1]"))),
    ("n = rows[1].cost;", "rows[1].cost = $n;", "k == 2 :: $t = rows[1].holder;",
     "rows[k & 1].holder = $v;", "rows[0] = rows[1];", "set_cost(rows + 1, $n);", "rows++;",
     "free(rows);", "free(&rows[1]);", "rows->after :: rows->after->cost = $n;", "$t = $p + 1;"),
    ("rows[1].cost == $n", "rows->cost == rows[1].cost", "rows[1].holder == $v", "k == 2",
     r"\valid(&rows[1])", "rows->after == &rows[1]"),
    ("rows[1].cost", "rows->cost", "*rows"))

NAMES = Idiom(
    (each(r"\valid(name(x))"), each(r"\valid(name(x))") + " && " + distinct("name"),
     each(r"name(x) ==> \valid(name(x))"), each(r"\valid(name(x)) && name(x)[0] != 0"),
     r"$r && name($r) == &owner($r)->tag[0]"),
    ("free(NAME($p));", "free(NAME($p));\nNAME($p) = NULL;", "NAME($p) = NAME($q);",
     "NAME($p) :: NAME($q) = strdup(NAME($p));", "NAME($p) :: n = (int)strlen(NAME($p));",
     "NAME($p) :: NAME($q) :: n = !strcmp(NAME($p), NAME($q));", "NAME($p) :: *NAME($p) = 0;",
     "NAME($p) :: *NAME($p) :: NAME($p)++;", "NAME($p) = OWNER($q)->tag;", 'NAME($p) = "none";',
     "NAME($p) :: NAME($q) = strchr(NAME($p), ':');", "NAME($p) :: n = NAME($p)[0];",
     'strcpy(OWNER($p)->tag, "ab");', "DATA($p) = NAME($q);"),
    (r"\valid(name($p))", "name($p) == name($q)", r"\valid(name($p)) :: *name($p) == 0",
     "owner($p)->tag[1] == 0", each(r"\valid(name(x))")),
    ("name($r)[..]", "owner($r)->name", "owner($r)->tag"))

TEXT = Idiom(
    (r"\valid(text)", r"\valid(text) && text[0] == 'a' && text[1] == 0",
     r"text ==> \valid(text)", r"\valid(text) && outside(text, $S)", r"\valid(&text[1])"),
    ("text :: n = (int)strlen(text);", "text :: text[0] = (char)k;", "text :: n = atoi(text);",
     "text :: text[0] :: text[1] = 0;", "free(text);", "text :: text = strchr(text, 'a');",
     "text :: *text :: free(text + 1);", "NAME($p) = text;", "text :: put_char(text, $n);",
     "text :: n = (int)strtol(text, &text, 10);", 'snprintf(text, 2, "%d", k);',
     'text :: sscanf(text, "%d", &KEY($p));', 'n = printf("%s", text);',
     "text :: strncpy(OWNER($p)->tag, text, 3);", "text = (char *)$p;", "text :: drop_text(text);"),
    (r"\valid(text)", r"\valid(text) :: text[0] == 'a'", r"\valid(text) :: text[1] == 0",
     "text == name($p)", "outside(text, $S)"),
    ("text[..]", "*text", "text[1]"))

INTERIORS = Idiom(
    ("true", r"\valid(context)", "$r && context == &key($r)", "$r && context == owner($r)"),
    ("free($p);", "free(&KEY($p));", "free(&$p->$f);", "free(OWNER($p)->tag);", "free(context);",
     "free((char *)OWNER($p) + (k & 8));", "release(&KEY($p));", "release_node($p);",
     "context = &KEY($p);", "context = &$p->$f;", "context :: release(context);",
     "drop_text(OWNER($p)->tag);", "DATA($p) = &KEY($q);\nfree(DATA($p));",
     "context = realloc(&$p->$f, sizeof(item));\nfree(context);"),
    (r"\valid(context)", "context == $v", "outside(context, $S)"))

BLOCKS = Idiom(
    ("true", "k >= 0 && k < 4", "k > 0 && k < 4"),
    ("k >= 0 :: return malloc((size_t)k * sizeof(node));",
     "k >= 0 :: return calloc((size_t)k, sizeof(node));",
     "k >= 0 :: $t = calloc(1, sizeof(item) + (size_t)k);",
     "k > 0 :: $t = calloc(2, sizeof(node));\nif ($t) $t->$f = $t + 1;",
     "k >= 0 :: DATA($p) = malloc((size_t)k * 8);", "$t = new_block(sizeof(item));",
     "k >= 0 :: NAME($p) = realloc(NAME($p), (size_t)k);",
     "$t = realloc(OWNER($p), sizeof(item));",
     "memcpy(OWNER($p), OWNER($q), sizeof(item));", "memcpy(&$p->$f, &t, sizeof t);",
     "memset(OWNER($p), 0, sizeof(item));", "n = memcmp($p, $q, sizeof(node)) == 0;",
     "KEY($p) = rand();", "errno = $n;", "KEY($p) = abs($n & 7);"),
    (r"\valid(owner($v))", r"\valid(owner($p)->data)", "k == 0"))

SUBTYPES = Idiom(
    (each(r"\valid((struct special *)owner(x))"),
     each(r"key(x) == 1 ==> \valid((struct special *)owner(x))"),
     r"$r && \valid((struct special *)owner($r)) && special($r)->partner \in $S",
     r"$r && \valid(container_of(owner($r), struct special, base))"),
    ("SPECIAL($p)->extra = $n;", "KEY($p) == 1 :: n = SPECIAL($p)->extra;", "free(SPECIAL($p));",
     "KEY($p) == 1 :: $t = SPECIAL($p)->partner;", "SPECIAL($p)->partner = $v;",
     "SPECIAL($p)->base.key = $n;", "*SPECIAL($p) = *SPECIAL($q);",
     "DATA($p) = calloc(1, sizeof(struct special));"),
    (r"\valid(special($p))", r"\valid(special($p)) :: special($p)->extra == $n",
     r"\valid(special($p)) :: special($p)->partner == $v", "key($p) == 1"),
    ("special($r)->extra", "*special($r)"))

IDIOMS = (JOBS, JOBS, PEERS, COUNTERS, JOB_CONTEXT, NODE_CONTEXT, SLOT_CONTEXT, SLOTS, TABLE, ROWS,
          NAMES, TEXT, INTERIORS, BLOCKS, SUBTYPES)
