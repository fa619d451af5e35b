"""What users are told about calls that are not followed, and the calls that cross files."""

import re
import subprocess

import pytest

from snippets import write

NODE = "#include <stdlib.h>\nstruct node { struct node *next; int key; };\n"
NOTIFYING = """
{}void notify(struct node *n, int times);
/*@ requires \\valid(n); */
int f(struct node *n) {{ notify(n, 2); return n->key; }}
"""
LOGGER = """
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
static FILE *log_file;
static void (*handler)(const char *message, void *context), *context;
void log_to(void (*to)(const char *, void *), void *with) { handler = to; context = with; }
void log_open(const char *path) { log_file = fopen(path, "a"); }
static void emit(const char *format, va_list list) {
    char line[80];
    vsnprintf(line, sizeof line, format, list);
    for (char *at = line; *at; at++) if (*at == '\\n') *at = ' ';
    if (handler) handler(line, context);
    if (log_file) fputs(line, log_file);
}
void log_line(const char *format, ...) {
    va_list list;
    va_start(list, format);
    emit(format, list);
    va_end(list);
}
"""


def test_the_advice_on_an_unseen_callee_can_be_pasted(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + NOTIFYING.format("")})
    [function] = heapcheck.json("a.c")["functions"]
    contract, model = re.findall(r"'(/\*@.*\*/|notify\(.*)'",
                                 function["findings"][0]["notes"][0]["message"])
    write(tmp_path, {"a.models": model + "\n"})
    assert heapcheck.verdicts("--models=a.models", "a.c")["f"] == "proved"
    write(tmp_path, {"a.c": NODE + NOTIFYING.format(contract)})
    assert heapcheck.verdicts("a.c")["f"] == "proved"


def test_a_logger_in_another_file_neither_stops_a_proof_nor_hides_a_fault(heapcheck, tmp_path):
    write(tmp_path, {"log.c": LOGGER, "a.c": NODE + """
        void log_line(const char *format, ...);
        /*@ requires list(h, next); assigns \\nothing; */
        void good(struct node *h) { for (; h; h = h->next) log_line("%d", h->key); }
        /*@ requires list(h, next); */
        int bad(struct node *h) { log_line("start"); return h->key; }
        """})
    good, bad = heapcheck.json("a.c", "log.c")["functions"]
    assert good["verdict"] == "proved"
    assert sorted(each["kind"] for each in good["assumptions"]) == ["callee", "extern"]
    assert [finding["rule"] for finding in bad["findings"]] == ["null-deref"]


def test_a_callback_in_another_file_is_held_to_the_contract(heapcheck, tmp_path):
    header = NODE + """/*@ requires \\valid(n); assigns \\nothing; */
        typedef void (*look_fn)(struct node *n);
        void look(struct node *n);
        """
    write(tmp_path, {"a.h": header,
                     "a.c": '#include "a.h"\n//@ ensures 1;\nlook_fn f(void) { return look; }'})
    for body, verdict in (("(void)n->key;", "proved"), ("n->key = 0;", "violated")):
        write(tmp_path, {"b.c": f'#include "a.h"\nvoid look(struct node *n) {{ {body} }}'})
        assert heapcheck.verdicts("a.c", "b.c") == {"f": verdict}


@pytest.mark.parametrize("clause, message", [
    ("ensures \\obeys(visit, any)", "only in 'requires'"),
    ("requires \\obeys(n, any)", "a parameter that points to a function"),
    ("requires \\obeys(visit, bare)", "no prototype or typedef with a contract"),
    ("requires \\obeys(visit, other)", "not of the parameter's type"),
])
def test_a_bad_obeys_is_an_error_at_its_line(heapcheck, tmp_path, clause, message):
    write(tmp_path, {"a.c": f"""/*@ assigns \\nothing; */ void any(int); void bare(int);
        /*@ assigns \\nothing; */ void other(long, long);
        /*@ {clause}; */
        void f(int *n, void (*visit)(int)) {{ visit(0); }}
        """})
    [error] = heapcheck.json("a.c")["errors"]
    assert error["line"] == 3 and message in error["message"]


@pytest.mark.parametrize("wrong", ["reset(pool); return n->key;", "free(n); return 0;"])
def test_a_reproducer_plays_the_pool(heapcheck, tmp_path, wrong):
    source = """void *take(int *pool, size_t size); void reset(int *pool);
        /*@ requires \\valid(pool); */
        int f(int *pool) {{
            struct node *n = take(pool, sizeof *n);
            if (!n) return 0;
            n->key = 1;
            {}
        }}
        """
    write(tmp_path, {"a.c": NODE + source.format(wrong),
                     "a.models": "take(p, size): allocates_in p size\nreset(p): releases p\n"})
    heapcheck("--models=a.models", "--reproducers=out", "a.c", status=1)
    for text, fails in ((wrong, True), ("return n->key;", False)):
        write(tmp_path, {"a.c": NODE + source.format(text)})
        subprocess.run(["cc", "-w", "-fsanitize=address", "out/f.c", "-o", "f"], cwd=tmp_path,
                       check=True)
        done = subprocess.run(["./f"], cwd=tmp_path, capture_output=True, check=False)
        assert (done.returncode != 0) == fails


CALLBACKS = NODE + """#include <string.h>
/*@ assigns \\nothing; */
typedef void (*quiet_fn)(int);
typedef void (*any_fn)(int);
struct ops { int id; quiet_fn tell; };
struct raw { int id; any_fn tell; };
static int seen;
static void loud(int key) { seen = key; }
static void quiet(int key) {}
"""
RUN = "/*@ requires f != NULL; assigns \\nothing; */\nvoid run(quiet_fn f) { f(1); }\n"


def outcome(heapcheck, *files):
    """The verdict on f, and what it assumes of callbacks."""
    [function] = [each for each in heapcheck.json(*files)["functions"] if each["name"] == "f"]
    texts = [each["message"] for each in function["assumptions"]]
    return function["verdict"], " ".join(text for text in texts if "'run' keeps" not in text)


@pytest.mark.parametrize("body", [
    "any_fn g = loud; memcpy(&o->tell, &g, sizeof g);",
    "struct raw r = {1, loud}; memcpy(o, &r, sizeof r);",
    "any_fn g = loud; void *to = o; memcpy((char *)to + 8, &g, sizeof g);",
    "struct raw r = {1, loud}; copy(o, &r, sizeof r);",
    "any_fn *slot = &o->tell; *slot = loud;",
    "union { any_fn a; quiet_fn q; } u = {.a = loud}; o->tell = u.q;",
    "void (*p)(any_fn) = run; p(loud);",
    "void (*p)(any_fn) = obey; p(loud);",
    "static const struct { void (*p)(any_fn); } t = {run}; t.p(loud);",
])
def test_a_way_past_the_contract_of_a_callback_is_listed(heapcheck, tmp_path, body):
    write(tmp_path, {"a.c": CALLBACKS + RUN + f"""
        static void copy(void *to, const void *from, size_t size) {{ memcpy(to, from, size); }}
        /*@ requires \\obeys(g, quiet_fn); assigns \\nothing; */
        void obey(any_fn g) {{ g(1); }}
        /*@ requires \\valid(o); */
        void f(struct ops *o) {{ {body} }}
        """})
    verdict, assumed = outcome(heapcheck, "a.c")
    assert verdict == "unknown" or "get to 'quiet_fn' by way of another type" in assumed


def test_callbacks_that_keep_their_types_need_no_assumption(heapcheck, tmp_path):
    write(tmp_path, {"a.c": CALLBACKS + RUN + """
        /*@ requires \\valid(o); */
        void f(struct ops *o) {
            struct ops *copy = calloc(1, sizeof *copy);
            void (*p)(quiet_fn) = run;
            quiet_fn *slot = &o->tell;
            if (!copy) return;
            memcpy(copy, o, sizeof *o);
            memset(o, 0, sizeof *o);
            *slot = quiet;
            p(quiet);
            free(copy);
        }
        """})
    assert outcome(heapcheck, "a.c") == ("proved", "")


def test_a_prototype_without_the_typedef_does_not_hide_the_contract(heapcheck, tmp_path):
    user = "//@ assigns \\nothing;\nvoid f(void) { run(loud); }\n"
    write(tmp_path, {"a.c": CALLBACKS + "void run(any_fn f);\n" + RUN + user,
                     "b.c": CALLBACKS + RUN,
                     "c.c": CALLBACKS + "void run(any_fn f);\n" + user})
    assert outcome(heapcheck, "a.c")[0] == "violated"
    assert "pass through 'run'" in outcome(heapcheck, "b.c", "c.c")[1]


@pytest.mark.parametrize("source, expected", [
    ("void f(make_fn g) { if (g) g(); }", "hands out no new object"),
    ("void f(fill_fn g) { struct node *n; if (g) g(&n); }", "hands out no new object"),
    ("make_fn f(void) { return make; }", "what 'make' allocates is not lost"),
    ("void f(void) { struct node *n; fill(&n, 0); }", "no new object that it leaves behind"),
])
def test_a_new_object_that_no_contract_tells_of_is_listed(heapcheck, tmp_path, source, expected):
    write(tmp_path, {"a.c": NODE + """#include <stdarg.h>
        /*@ assigns \\nothing; */ typedef struct node *(*make_fn)(void);
        /*@ assigns *out; */ typedef void (*fill_fn)(struct node **out);
        static struct node *make(void) { return calloc(1, sizeof(struct node)); }
        static void fill(struct node **out, ...) {
            va_list list;
            va_start(list, out);
            *out = va_arg(list, int) ? make() : NULL;
            va_end(list);
        }
        //@ ensures 1;
        """ + source})
    verdict, assumed = outcome(heapcheck, "a.c")
    assert verdict == "proved" and expected in assumed
