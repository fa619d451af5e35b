"""Each reproducer is compiled and run: it fails on the faulty file, and passes on the mended one.

In the sources below, `[[wrong|right]]` marks what the mending changes.
"""

import json
import re
import subprocess

import pytest

from snippets import write

PRELUDE = """\
#define _GNU_SOURCE
#include <assert.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
struct node { struct node *next; const int key; unsigned seen : 1; };
void defined_elsewhere(void);
void unrelated(void) { defined_elsewhere(); }
"""

CASES = {
    "ensures": ("ensures", r"""
        struct entry { int id; TAILQ_ENTRY(entry) link; };
        TAILQ_HEAD(queue, entry);
        /*@ requires tailq(q, link) && e \in tailq_items(q, link);
            ensures  tailq(q, link) && \unchanged(tailq_items(q, link)); */
        static void f(struct queue *q, struct entry *e) {
            [[|TAILQ_REMOVE(q, e, link);]]
            TAILQ_INSERT_HEAD(q, e, link);
        }
        int main(void) { return f == NULL; }"""),
    "failed-allocation": ("null-deref", r"""
        //@ ensures list(\result, next) && \fresh(nodes(\result, next));
        struct node *f(int count) {
            struct node *all = NULL;
            for (int i = 0; i < count; i++) {
                struct node *n = malloc(sizeof *n);
                if (!n [[&& i != 2|]]) abort();
                n->next = all;
                all = n;
            }
            return all;
        }"""),
    "endless-loop": ("termination", r"""
        //@ requires list(p, next); terminates;
        void f(struct node *p) { while (p) p = p->key ? p->next : [[p|NULL]]; }"""),
    "type-invariant": ("type-invariant", r"""
        struct stack { struct node *top; };
        //@ type invariant ok(struct stack *s) = list(s->top, next);
        void f(struct stack *s) { free(s->top); [[|s->top = NULL;]] }"""),
    "dangling": ("invalid-deref", r"""
        //@ requires \valid(p) && p->next;
        int f(struct node *p) { return [[p->next->key|p->key]]; }"""),
    "keyword": ("use-after-free", r"""
        //@ requires \valid(p) && \valid(name);
        int f(struct node *p, const char *name, double weight) {
            int key = p->key;
            if (p->seen && key == -7 && weight > 1.5 && strcmp(name, "drop") == 0) free(p);
            return [[p->key|key]];
        }"""),
    "callback-without-body": ("null-deref", r"""
        extern struct node *all;
        //@ trusted; requires \valid(p); assigns \nothing;
        int visit(struct node *p);
        //@ requires \valid(p) && p != all && callback == visit;
        int f(struct node *p, int (*callback)(struct node *))
        { return callback(p) + [[p->next->key|p->key]]; }"""),
    "resized-to-nothing": ("double-free", r"""
        //@ requires \valid(p);
        char *f(char *p, size_t size) {
            char *q = realloc(p, size);
            if (!q [[|&& size]]) free(p);
            return q;
        }"""),
    "lock-not-made": ("leak", r"""
        #include <pthread.h>
        //@ requires true;
        void f(void) {
            pthread_mutex_t *lock = malloc(sizeof *lock), *other = malloc(sizeof *other);
            if (!lock || !other || pthread_mutex_init(other, NULL)) abort();
            if (pthread_mutex_lock(other)) abort();
            if (pthread_mutex_init(lock, NULL)) { free(other); [[|free(lock);]] return; }
            free(lock);
            free(other);
        }"""),
    "nondet": ("double-free", r"""
        int __VERIFIER_nondet_int(void);
        int main(void) {
            struct node *p = calloc(1, sizeof *p);
            if (__VERIFIER_nondet_int() == 3 && __VERIFIER_nondet_int() == 4) {
                free(p);
                [[|p = NULL;]]
            }
            free(p);
            return 0;
        }"""),
    "embedded": ("invalid-free", r"""
        struct ring { struct ring *next, *prev; };
        struct task { long id; struct ring link; };
        //@ requires \valid(container_of(p, struct task, link)); ensures \freed(p);
        void f(struct ring *p) { free([[p|(char *)p - offsetof(struct task, link)]]); }"""),
    "callee-without-body": ("leak", r"""
        extern struct node *all;
        //@ assigns \nothing; ensures \result == NULL || \fresh(\result);
        struct node *make(void);
        //@ requires list(all, next);
        void f(void) { struct node *n = make(); if (n) { n->next = all; [[|all = n;]] } }"""),
    "further-call": ("ensures", r"""
        //@ requires list(p, next); assigns \nothing; ensures \result == p;
        struct node *checked(struct node *p);
        //@ requires list(p, next) && p; ensures \result != NULL;
        struct node *f(struct node *p) { return checked(p)[[->next|->next ? p : checked(p)]]; }"""),
    "promised-frees": ("leak", r"""
        //@ requires list(p, next); assigns nodes(p, next); ensures \freed(\old(nodes(p, next)));
        void drop(struct node *p);
        //@ requires list(p, next);
        void f(struct node *p) {
            struct node *n = calloc(1, sizeof *n);
            if (n) { n->next = p; drop([[p|n]]); }
        }"""),
    "same-value": ("assigns", r"""
        //@ requires \valid(p) && p->next == NULL; assigns p->seen;
        void f(struct node *p) { p->seen = 1; [[p->next = NULL;|]] }"""),
    "recursive-call": ("requires", r"""
        //@ requires list(p, next) && depth >= 0;
        int f(struct node *p, int depth)
        { return p [[|&& depth]] ? f(p->next, depth - 1) : 0; }"""),
    "written-invariant": ("invariant", r"""
        //@ requires list(head, next);
        struct node *f(struct node *head) {
            struct node *last = NULL;
            /*@ loop invariant last == NULL ||
              @                last->next == p; */
            for (struct node *p = head; p; p = p->next) last = [[head|p]];
            return last;
        }"""),
    "written-assert": ("assert", r"""
        //@ requires \valid(p);
        int f(struct node *p) {
            struct node dummy = {[[NULL|p]], 0, 0};
            //@ assert reach(&dummy, p, next);
            return dummy.key;
        }"""),
    "asprintf": ("leak", r"""
        //@ requires \valid(p);
        void f(struct node *p) {
            char *text;
            int length = asprintf(&text, "%s %u", "seen", p->seen + 0U);
            if (length [[== 5|>= 0]]) free(text);
        }"""),
    "getline": ("leak", r"""
        //@ assigns \nothing;
        int f(void) {
            char *line = NULL;
            size_t room = 0;
            int count = 0;
            while (getline(&line, &room, stdin) != -1) count++;
            if ([[count != 2|1]]) free(line);
            return count;
        }"""),
    "posix_memalign": ("null-deref", r"""
        //@ ensures \result == NULL || \fresh(\result);
        struct node *f(void) {
            struct node *n = NULL;
            if (posix_memalign((void **)&n, 16, sizeof *n) [[<|!=]] 0) return NULL;
            n->next = NULL;
            return n;
        }"""),
    "subscript-in-struct": ("out-of-bounds", r"""
        struct row { int cells[4], sum; };
        //@ requires \valid(r);
        void f(struct row *r, unsigned i) { if (i [[<=|<]] 4) r->cells[i] = 0; }"""),
    "string-in-struct": ("out-of-bounds", r"""
        struct user { char name[ [[8|64]] ]; long id; };
        //@ requires \valid(name);
        long f(const char *name) {
            struct user u = {"", 0};
            if (strlen(name) < 12) strcpy(u.name, name);
            return u.id;
        }"""),
    "line-in-allocation": ("out-of-bounds", r"""
        //@ requires true;
        void f(void) {
            char *line = malloc(strlen("a line"));
            if (line && fgets(line, [[80|6]], stdin)) puts("read");
            free(line);
        }"""),
    "literal": ("read-only", r"""
        static void cut(char *s) { s[1] = 0; }
        //@ requires true;
        void f(void) { char [[*word|word[8] ]] = "word"; cut(word); }"""),
    "divisor": ("division-by-zero", r"""
        //@ requires list(p, next);
        int f(struct node *p) { return 100 / (p ? 1 : [[p != NULL|2]]); }"""),
    "c-assert": ("assert", r"""
        //@ requires \valid(accept);
        void f(int (*accept)(int)) { int got = accept(1); assert(got != 12 [[||| got]]); }"""),
}

FLAGS = ["-std=gnu11", "-O2", "-D_FORTIFY_SOURCE=2", "-Wall", "-Wextra", "-Werror", "-Wno-address"]


def version(source, side):
    return PRELUDE + re.sub(r"\[\[(.*?)\|(.*?)\]\]", lambda match: match[side], source) + "\n"


def run(reproducer):
    program = reproducer.with_suffix("")
    subprocess.run(["cc", *FLAGS, "-fsanitize=address", reproducer, "-o", program], check=True)
    return subprocess.run([program], capture_output=True, text=True, timeout=120,
                          env={"PATH": "/usr/bin:/bin", "ASAN_OPTIONS": "symbolize=0"})


@pytest.mark.parametrize("case", CASES)
def test_fails_until_mended(heapcheck, tmp_path, case):
    rule, source = CASES[case]
    file = tmp_path / "a user's file.c"
    file.write_text(version(source, 1))
    report = heapcheck.json("--no-cache", "--reproducers", "out", file.name, "--", *FLAGS)
    assert [finding["rule"] for function in report["functions"]
            for finding in function["findings"]] == [rule]
    (reproducer,) = (tmp_path / "out").glob("*.c")

    faulty = run(reproducer)
    assert faulty.returncode != 0
    signs = "reproduced|AddressSanitizer|Assertion|runtime error"
    assert re.search(signs, faulty.stderr), faulty.stderr

    file.write_text(version(source, 2))
    mended = run(reproducer)
    assert mended.returncode == 0, mended.stderr


SHARED = """#include <stdlib.h>
struct box;
inline int twice(int x) { return 2 * x; }
int box_weight(struct box *box);
void box_close(struct box *box);
"""
ACROSS_FILES = {
    "private-state": ("null-deref", r"""
        //@ requires \valid(box);
        int f(struct box *box) { return box_weight(box); }""", r"""
        struct box { struct box *inner; int weight; };
        static int depth;
        static int step(struct box *box) { return twice(box->weight) + SPARE; }
        int box_weight(struct box *box)
        { return depth == 7 [[|&& box->inner]] ? step(box->inner) : 0; }"""),
    "freed-there": ("use-after-free", r"""
        //@ requires \valid(box);
        static int step(struct box *box) { box_close(box); return box_weight(box); }
        int main(void) { return step == NULL; }""", r"""
        struct box { int weight; };
        void elsewhere(void);
        static void step(void) { elsewhere(); }
        void (*unrelated)(void) = step;
        int box_weight(struct box *box) { return twice(box->weight); }
        void box_close(struct box *box) { [[free(box)|(void)box]]; }"""),
    "allocated-there": ("leak", r"""
        //@ requires \valid(box);
        void f(struct box *box) { box_close(box); }""", r"""
        void box_close(struct box *box)
        { void *p = malloc(8); (void)box; [[(void)p|free(p)]]; }"""),
}


@pytest.mark.parametrize("case", ACROSS_FILES)
def test_a_run_that_crosses_files(heapcheck, tmp_path, case):
    rule, user, library = ACROSS_FILES[case]

    def write_library(side):
        text = re.sub(r"\[\[(.*?)\|(.*?)\]\]", lambda match: match[side], library)
        write(tmp_path, {"box.c": f'#include "box.h"\nextern int twice(int);\n{text}\n'})

    write(tmp_path, {"box.h": SHARED, "user.c": f'#include "box.h"\n{user}\n'})
    write_library(1)
    (tmp_path / "compile_commands.json").write_text(json.dumps([
        {"directory": str(tmp_path), "file": name, "command": f"cc {flags} -c {name}"}
        for name, flags in [("user.c", ""), ("box.c", "-DSPARE=1")]]))
    report = heapcheck.json("--no-cache", "--reproducers", "out", "user.c")
    assert [finding["rule"] for function in report["functions"]
            for finding in function["findings"]] == [rule]
    (reproducer,) = (tmp_path / "out").glob("*.c")
    faulty = run(reproducer)
    assert faulty.returncode == 1 and re.search("reproduced|AddressSanitizer", faulty.stderr)
    write_library(2)
    mended = run(reproducer)
    assert mended.returncode == 0, mended.stderr
