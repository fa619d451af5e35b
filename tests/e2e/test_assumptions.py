"""What a proof rests on: in one file and across files, cold and warm, and under --strict."""

import json
import random

import pytest

NODE = "#include <stdlib.h>\nstruct node { struct node *next; int key; };\n"
ZERO = "/*@ assigns \\nothing; ensures \\result == 0; */\n"
TRUSTED = "/*@ trusted; assigns \\nothing; ensures \\result == 0; */\n"


def zero(name, *callees, result="0", contract=ZERO, before="", inside=""):
    """A function that promises 0, and returns `result` together with what its callees do."""
    terms = " | ".join([result, *(f"{callee}(x)" for callee in callees)])
    return f"{contract}{before}int {name}(int x)\n{{\n{inside}    return {terms};\n}}\n"


def prototype(name, contract=ZERO):
    return f"{contract}int {name}(int x);\n"


@pytest.fixture
def write(tmp_path):
    def write_files(**texts):
        """Each keyword is a file's name, with _ for its dot."""
        for name, text in texts.items():
            (tmp_path / name.replace("_", ".")).write_text(text)
    return write_files


def listed(function):
    return sorted(f"{each['kind']} {each['function']}" for each in function["assumptions"])


def proofs(heapcheck, *arguments):
    """For each proved function, the kind and the subject of each assumption."""
    return {function["name"]: listed(function)
            for function in heapcheck.json(*arguments)["functions"]
            if function["verdict"] == "proved"}


def test_a_callee_that_is_not_proved_is_passed_on(heapcheck, write):
    write(a_c=zero("wrong", result="x") + zero("hard", inside='    __asm__("ud2" ::: "memory");\n')
          + prototype("absent") + zero("good") + zero("middle", "wrong", "good")
          + zero("top", "middle", "hard", "absent") + zero("apart", "good"))
    assert proofs(heapcheck) == {
        "good": [], "apart": [], "middle": ["callee wrong"],
        "top": ["callee absent", "callee hard", "callee wrong"]}
    assert proofs(heapcheck, "--function", "apart") == {"apart": ["callee good"]}
    assert proofs(heapcheck, "--function", "apart", "--function", "good")["apart"] == []


def test_trusted_and_assume_come_through_helpers_pointers_and_files(heapcheck, write):
    write(a_h=prototype("vouched", TRUSTED) + prototype("far"),
          a_c='#include "a.h"\n'
          + zero("hopeful", result="x", contract="", before="static ",
                 inside="    //@ assume x == 0;\n")
          + "static int apply(int (*f)(int), int x) { return f(x); }\n"
          + zero("far", result="apply(hopeful, x) | apply(vouched, x)", contract=""),
          b_c='#include "a.h"\n' + zero("near", "far"))
    assert proofs(heapcheck, "--strict")["near"] == ["assume hopeful", "trusted vouched"]
    assert proofs(heapcheck, "--function", "far")["far"] == ["assume hopeful", "trusted vouched"]


def test_a_body_that_is_trusted_in_another_file(heapcheck, write):
    write(a_c=prototype("f") + zero("user", "f"), b_c=zero("f", result="x", contract=TRUSTED))
    assert proofs(heapcheck, "--strict") == {"user": ["trusted f"]}


@pytest.mark.parametrize("last, expected", [("0", []), ("x", ["callee pong"])])
def test_recursion_rests_on_nothing_if_the_whole_circle_is_proved(heapcheck, write, last, expected):
    write(a_c=prototype("pong") + zero("ping", result="x ? pong(x - 1) | ping(x - 1) : 0"),
          b_c=prototype("ping") + zero("pong", result=f"x > 1 ? ping(x - 1) : {last}"))
    assert proofs(heapcheck)["ping"] == expected


def test_static_namesakes_are_kept_apart(heapcheck, write):
    write(a_c=zero("f", before="static ") + zero("a", "f"),
          b_c=zero("f", result="x", before="static ") + zero("b", "f"),
          c_c=prototype("f") + zero("c", "f"))
    assert proofs(heapcheck) == {"f": [], "a": [], "b": ["callee f"], "c": ["callee f"]}


HEADER = "/*@ requires x < LIMIT; assigns one; ensures \\result == ANSWER; */\nint f(int x);\n"


@pytest.mark.parametrize("macros, added, answer, expected", [
    ((5, 0), "", 0, []),
    ((5, 0), "/*@ ensures two == \\old(two); */", 0, []),
    ((5, 0), "/*@ requires x > 0; */", 0, ["callee f"]),
    ((5, 0), "/*@ assigns two; */", 0, ["callee f"]),
    ((1, 0), "", 0, ["callee f"]),
    ((5, 1), "", 1, ["callee f"]),
    ((5, 0), "/*@ ensures nonsense; */", 0, ["callee f"]),
    ((5, 0), "#error broken", 0, ["callee f", "extern f"]),
])
def test_the_body_must_keep_the_contract_that_the_caller_saw(
        heapcheck, write, macros, added, answer, expected):
    start = '#define LIMIT {}\n#define ANSWER {}\nextern int one, two;\n#include "f.h"\n'
    write(f_h=HEADER,
          f_c=start.format(*macros) + f"{added}\nint f(int renamed) {{ return {answer}; }}\n",
          user_c=start.format(5, 0) + "//@ ensures \\result == 0;\nint g(void) { return f(3); }\n")
    assert proofs(heapcheck)["g"] == expected


def test_what_differs_between_files_without_changing_the_contract(heapcheck, write):
    """An opaque type, errno, and the names of parameters and bound variables."""
    contract = ("/*@ requires \\valid(b) && list({0}, next)"
                " && \\forall {1} \\in nodes({0}, next); {1}->key > 0; assigns \\nothing; */\n")
    function = "void {}(struct box *b, struct node *{})"
    write(f_c=f"#include <errno.h>\n{NODE}struct box {{ int size; }};\n{contract.format('h', 'n')}"
          f"{function.format('f', 'h')} {{ if (errno) abort(); }}\n",
          user_c=f"{NODE}struct box;\n{contract.format('l', 'm')}{function.format('f', 'l')};\n"
          f"{contract.format('l', 'm')}{function.format('g', 'l')} {{ f(b, l); }}\n")
    assert proofs(heapcheck) == {"f": [], "g": []}


def test_attributes_are_extern_and_models_are_not(heapcheck, write):
    write(a_c=NODE + """\
int hash(int) __attribute__((const));
void *grab(size_t) __attribute__((malloc));
_Noreturn void die(void);
static void check(int x) { if (x) die(); }
""" + zero("hashes", inside="    hash(x);\n") + zero("dies", result="x", inside="    check(x);\n")
          + zero("grabs", inside="    free(grab(4));\n") + zero("top", "dies")
          + zero("plain", inside="    free(malloc(4));\n    if (abs(x)) abort();\n"))
    assert proofs(heapcheck) == {"hashes": ["extern hash"], "dies": ["extern die"], "plain": [],
                                 "grabs": ["extern grab"], "top": ["extern die"]}


def test_weak_definitions(heapcheck, write):
    weak = "__attribute__((weak)) "
    write(user_c=prototype("hook") + zero("user", "hook"),
          weak_c=zero("hook", before=weak) + zero("beside", "hook"),
          good_c=zero("hook"), bad_c=zero("hook", result="x"),
          other_c=zero("fallback") + 'int named(int) __attribute__((weak, alias("fallback")));\n'
          + zero("bare", contract="", before=weak) + zero("by_alias", "named")
          + "static int apply(int (*f)(int)) { return f(1); }\n"
          + zero("by_pointer", result="apply(bare)"))
    assert proofs(heapcheck, "user.c", "weak.c") == {
        "hook": [], "user": ["extern hook"], "beside": ["extern hook"]}
    assert proofs(heapcheck, "user.c", "weak.c", "good.c")["user"] == []
    assert proofs(heapcheck, "user.c", "weak.c", "bad.c") == {
        "hook": [], "user": ["callee hook"], "beside": ["callee hook"]}
    assert proofs(heapcheck, "other.c") == {
        "fallback": [], "by_alias": ["extern named"], "by_pointer": ["extern bare"]}


def test_a_warm_caller_follows_its_callee(heapcheck, write):
    write(a_c=prototype("f") + zero("user", "f"))
    for result, expected in ("0", []), ("x", ["callee f"]), ("0", []):
        write(b_c=zero("f", result=result))
        assert proofs(heapcheck)["user"] == expected
    assert proofs(heapcheck, "a.c")["user"] == ["callee f"]


def random_project(generator, write):
    """Writes one, and gives what each proof rests on by a walk of its call graph."""
    names = [f"f{number}" for number in range(18)]
    roles = {name: generator.choice(["good"] * 7 + ["assume", "wrong", "trusted", "absent"])
             for name in names}
    calls = {name: generator.sample(names, generator.randrange(3))
             if roles[name] in ("good", "assume") else [] for name in names}
    files = {f"part{number}_c": '#include "all.h"\n' for number in range(4)}
    for name in names:
        if roles[name] != "absent":
            files[generator.choice(sorted(files))] += zero(
                name, contract="", inside="    //@ assume x > 0;\n" * (roles[name] == "assume"),
                result="x" if roles[name] == "wrong" else
                " | ".join(["0", *(f"(x > 1 ? {callee}(1) : 0)" for callee in calls[name])]))
    write(all_h="".join(prototype(name, TRUSTED if roles[name] == "trusted" else ZERO)
                        for name in names), **files)
    kinds = {"assume": "assume", "trusted": "trusted", "wrong": "callee", "absent": "callee"}
    expected = {}
    for name in names:
        reached = [name]
        for each in reached:
            reached += [callee for callee in calls[each] if callee not in reached]
        if roles[name] in ("good", "assume"):
            expected[name] = sorted(f"{kinds[roles[each]]} {each}"
                                    for each in reached if roles[each] in kinds)
    return expected


@pytest.mark.parametrize("seed", range(3))
def test_one_run_and_merged_shards_agree_with_the_call_graph(heapcheck, write, seed):
    expected = random_project(random.Random(seed), write)
    assert any(expected.values()) and proofs(heapcheck, "--cache", "whole.db") == expected
    for shard in 1, 2:
        heapcheck("--strict", "--shard", f"{shard}/2", "--cache", f"{shard}.db")
    heapcheck("cache", "merge", "1.db", "2.db", status=0)
    for options in [], ["--strict"]:
        assert heapcheck(*options).stdout == heapcheck(*options, "--cache", "whole.db").stdout
    assert proofs(heapcheck) == expected


DOUBTFUL = prototype("absent") + zero("middle", "absent") + zero("top", "middle") + zero("good")


@pytest.mark.parametrize("order", [(False, True, False), (True, False, True)])
def test_strict_is_not_stored(heapcheck, write, order):
    write(a_c=DOUBTFUL)
    for is_strict in order:
        verdict = "unknown" if is_strict else "proved"
        assert heapcheck.verdicts(*["--strict"] * is_strict, status=int(is_strict)) == {
            "absent": "assumed", "middle": verdict, "top": verdict, "good": "proved"}


def test_strict_points_at_the_call_and_heeds_the_gate(heapcheck, write):
    write(a_c=DOUBTFUL)
    top = next(each for each in heapcheck.json("--strict")["functions"] if each["name"] == "top")
    (finding,) = top["findings"]
    assert (finding["rule"], finding["line"], finding["notes"][0]["line"]) == ("assumption", 11, 1)
    assert "'absent'" in finding["message"] and listed(top) == ["callee absent"]
    heapcheck("--strict", "--fail-on", "violated", status=0)


def test_a_strict_baseline_takes_mended_callees_and_no_new_calls(heapcheck, write):
    start = prototype("one") + prototype("two") + prototype("three")
    start += ZERO + "int f(int x)\n{\n    one(x);\n    two(x);\n"
    write(a_c=start + "    return 0;\n}\n")
    heapcheck("--write-baseline", "lenient.json", status=0)
    heapcheck("--strict", "--baseline", "lenient.json", status=1)
    heapcheck("--strict", "--write-baseline", "strict.json", status=0)
    write(b_c=zero("one"))
    heapcheck("--strict", "--baseline", "strict.json", status=0)
    write(a_c=start + "    three(x);\n    return 0;\n}\n")
    assert "'three'" in heapcheck("--strict", "--baseline", "strict.json", status=1).stdout


def test_each_format_names_the_kind(heapcheck, write):
    write(a_c=zero("wrong", result="x") + zero("middle", "wrong") + zero("top", "middle"))
    said = "assumed for 'middle' and 'top': 'wrong' keeps its contract, but it is violated"
    assert heapcheck().stdout.splitlines()[-2:] == [
        f"a.c:1:5: note: {said} [callee]",
        "3 functions: 2 proved, 1 violated, 0 unknown, 0 assumed; 2 proofs rest on assumptions"]
    assert heapcheck.json()["summary"]["proved_with_assumptions"] == 2
    (invocation,) = json.loads(heapcheck("--format", "sarif").stdout)["runs"][0]["invocations"]
    (notification,) = invocation["toolExecutionNotifications"]
    assert notification["message"]["text"] == said
    assert notification["properties"] == {"kind": "callee", "functions": ["middle", "top"]}
    issue = json.loads(heapcheck("--format", "gitlab").stdout)[-1]
    assert (issue["description"], issue["severity"]) == (f"{said} [callee]", "info")
    write(a_c=zero("wrong", result="x") + zero("new", "wrong"))
    assert json.loads(heapcheck("--format", "gitlab").stdout)[-1]["fingerprint"] == \
        issue["fingerprint"]
