"""Termination as a user meets it: the option, the note without the claim, and other files."""

from snippets import NODE, write

STUCK = NODE + """/*@ requires list(p, next); %s */
void stuck(struct node *p) { while (p) p = p->next ? p->next : p; }
"""
WALK = """/*@ requires list(p, next); */
void walk(struct node *p) { while (p) p = p->next; }
"""
RARE = "k * k == 4242777u * 4242777u"


def by_name(report):
    return {function["name"]: function for function in report["functions"]}


def test_without_the_claim_a_hang_is_only_a_note(heapcheck, tmp_path):
    write(tmp_path, {"a.c": STUCK % "" + WALK})
    for _ in ("cold", "warm"):
        text = heapcheck("a.c", status=0).stdout
        assert "a.c:3:30: note: a run of 'stuck' never leaves this loop (from p -> n1" in text
    functions = by_name(heapcheck.json("a.c"))
    assert functions["stuck"]["verdict"] == "proved"
    assert [note["line"] for note in functions["stuck"]["notes"]] == [3]
    assert "notes" not in functions["walk"]


def test_the_option_claims_it_of_all_and_is_part_of_the_key(heapcheck, tmp_path):
    write(tmp_path, {"a.c": STUCK % "" + WALK})
    assert heapcheck.verdicts("a.c") == {"stuck": "proved", "walk": "proved"}
    assert heapcheck.verdicts("--termination", "a.c") == {"stuck": "violated", "walk": "proved"}


def test_the_story_ends_at_the_loop(heapcheck, tmp_path):
    write(tmp_path, {"a.c": STUCK % "terminates;"})
    (finding,) = by_name(heapcheck.json("a.c"))["stuck"]["findings"]
    assert (finding["rule"], finding["line"]) == ("termination", 3)
    assert finding["story"][0]["heap"]["text"] == ["p -> n1 -> NULL"]
    assert finding["story"][-1]["message"] == "the loop comes round again, and so on for ever"
    assert '"termination"' in heapcheck("--format", "sarif", "a.c", status=1).stdout


def test_a_callee_that_claims_it_is_blamed_itself(heapcheck, tmp_path):
    caller = "/*@ requires list(p, next); terminates; */\nvoid f(struct node *p) { stuck(p); }\n"
    write(tmp_path, {"claims.c": STUCK % "terminates;" + caller, "silent.c": STUCK % "" + caller})
    functions = by_name(heapcheck.json("claims.c"))
    assert (functions["stuck"]["verdict"], functions["f"]["verdict"]) == ("violated", "proved")
    assert [each["kind"] for each in functions["f"]["assumptions"]] == ["callee"]
    assert heapcheck.verdicts("silent.c") == {"stuck": "proved", "f": "violated"}


def test_claims_in_two_files_cannot_rest_on_each_other(heapcheck, tmp_path):
    contract = "/*@ terminates; assigns \\nothing; */"
    header = "".join(f"{contract} void {name}(unsigned n, unsigned k);\n" for name in "fg")
    g = '#include "a.h"\nvoid g(unsigned n, unsigned k) { f(n, k); }\n'
    f = '#include "a.h"\nvoid f(unsigned n, unsigned k) { if (n) g(%s, k); }\n'
    write(tmp_path, {"a.h": header, "g.c": g, "f.c": f % "n - 1"})
    assert heapcheck.verdicts("f.c", "g.c") == {"f": "proved", "g": "proved"}
    write(tmp_path, {"f.c": f % f"{RARE} ? n : n - 1"})
    assert heapcheck.verdicts("f.c", "g.c") == {"f": "unknown", "g": "unknown"}


def test_a_caller_answers_for_the_function_that_it_hands_over(heapcheck, tmp_path):
    write(tmp_path, {
        "apply.c": "/*@ requires f != NULL; terminates; */\n"
                   "void apply(void (*f)(unsigned), unsigned k) { f(k); }\n",
        "user.c": "void apply(void (*f)(unsigned), unsigned k);\n"
                  f"static void spin(unsigned k) {{ while ({RARE}) continue; }}\n"
                  "/*@ terminates; */\nvoid user(unsigned k) { apply(spin, k); }\n"})
    assert heapcheck.verdicts("apply.c", "user.c")["user"] == "unknown"
