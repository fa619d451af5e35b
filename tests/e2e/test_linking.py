"""The files of a run as one program: what each name leads to, and what becomes of bad input."""

import json

import pytest

from snippets import NODE, write

FREE = "void free(void *);\n"
WEAK = "__attribute__((weak)) "


def gives(number, name="answer", before=""):
    return f"{before}int {name}(void) {{ return {number}; }}\n"


def expects(number, name="user", callee="answer"):
    """Proved if the callee gives that number, and violated if it gives another."""
    return (f"int {callee}(void);\n//@ ensures \\result == {number};\n"
            f"int {name}(void) {{ return {callee}(); }}\n")


def starts(condition, before=""):
    return f"{before}int main(void) {{\n//@ assert {condition};\nreturn 0; }}\n"


def outcomes(heapcheck, *arguments):
    """By function: its verdict, its findings' rules, and the kinds of a proof's assumptions."""
    return {function["name"]: " ".join([
        function["verdict"], *(finding["rule"] for finding in function["findings"]),
        *sorted({each["kind"] for each in function["assumptions"]})])
        for function in heapcheck.json("--no-cache", *arguments)["functions"]}


def write_targets(folder, targets, flags=""):
    """A compile database as CMake writes it, from each target's name to its files."""
    write(folder, {"compile_commands.json": json.dumps([
        {"directory": str(folder), "file": file,
         "command": f"cc {flags} -o CMakeFiles/{target}.dir/{file}.o -c {file}"}
        for target, files in targets.items() for file in files])})


CONSTRUCTOR = "__attribute__((constructor{})) static void {}(void) {{ {} }}\n"
PROGRAMS = {
    "static namesakes": (
        {"a.c": gives(1, "own", "static ") + expects(3, callee="sum").replace(
            "return sum()", "return sum() + own()"),
         "b.c": gives(2, "own", "static ") + "int sum(void) { return own(); }\n"},
        {"user": "proved"}),
    "there and back": (
        {"a.c": "static int count;\nint bump(void) { return ++count; }\nint twice(void);\n"
                "//@ ensures count == \\old(count) + 2;\nvoid user(void) { twice(); }\n",
         "b.c": "int bump(void);\nint twice(void) { bump(); return bump(); }\n"},
        {"user": "proved"}),
    "a private global": (
        {"a.c": "int *counter(void);\nvoid tick(void);\n//@ ensures \\result == 0;\n"
                "int user(void) { int *p = counter(); *p = 0; tick(); return *p; }\n",
         "b.c": "static int ticks;\nint *counter(void) { return &ticks; }\n"
                "void tick(void) { ticks++; }\n"},
        {"user": "violated ensures"}),
    "an opaque type, beside a namesake": (
        {"a.c": "struct box;\nint peek(struct box *), answer(void);\n//@ requires \\valid(b);\n"
                "int user(struct box *b) { return answer() + peek(b); }\n",
         "b.c": "struct box { char tag; };\nint answer(void) { struct box b = {1}; "
                "return b.tag; }\n",
         "c.c": "struct box { long first, *second; };\n"
                "int peek(struct box *b) { return *b->second; }\n"},
        {"user": "violated null-deref"}),
    "a body checked against the caller's prototype": (
        {"a.c": NODE + "//@ requires \\valid(p);\nvoid drop(struct node *p);\n",
         "b.c": NODE + "void drop(struct node *p) { p->next->next = 0; }\n"},
        {"drop": "violated null-deref"}),
    "a contract that only the definition has": (
        {"a.c": "int half(int);\n//@ requires true;\nint user(void) { return half(3); }\n",
         "b.c": "//@ requires x % 2 == 0;\nint half(int x) { return x / 2; }\n"},
        {"user": "violated requires", "half": "proved"}),
    "a contract that only a third file has": (
        {"a.c": expects(4), "b.c": "//@ trusted; ensures \\result == 4;\nint answer(void);\n"},
        {"user": "proved trusted", "answer": "assumed trusted"}),
    "a trusted prototype stands in for the body": (
        {"a.c": "//@ trusted; ensures \\result > 0;\n" + expects(1).replace("== 1", "> 0"),
         "b.c": gives(2) + expects(2, "beside")},
        {"user": "proved trusted", "answer": "assumed trusted", "beside": "proved"}),
    "a file that another includes": (
        {"a.c": expects(1), "b.c": gives(1), "all.c": '#include "b.c"\n' + starts("true")},
        {"user": "proved", "main": "proved"}),
    "a static callee's contract, behind a body": (
        {"a.c": expects(1),
         "b.c": gives(2, "inner", "//@ ensures \\result == 1;\nstatic ")
         + "int answer(void) { return inner(); }\n"},
        {"user": "proved callee", "inner": "violated ensures"}),
    "a declaration with no parameters, and a struct by value": (
        {"h.h": "struct pair { int *place; long value; };\nvoid put(struct pair);\n",
         "a.c": '#include "h.h"\nvoid add();\n//@ ensures \\result == 3;\nint user(void) '
                "{ int x; put((struct pair){&x, 1}); add(&x, 2); return x; }\n",
         "b.c": '#include "h.h"\nvoid put(struct pair p) { *p.place = p.value; }\n'
                "void add(int *p, int more) { *p += more; }\n"}, {"user": "proved"}),
    "a body before its attributes": (
        {"a.c": "__attribute__((const)) " + expects(5), "b.c": gives(5)}, {"user": "proved"}),
    "weak alone": ({"a.c": expects(1), "b.c": gives(1, before=WEAK)}, {"user": "proved extern"}),
    "weak and strong": (
        {"a.c": gives(1, before=WEAK) + expects(2), "b.c": gives(2)}, {"user": "proved"}),
    "weak by a pragma": (
        {"a.c": expects(2), "b.c": "#pragma weak answer\n" + gives(1), "c.c": gives(2)},
        {"user": "proved"}),
    "inline in a header": (
        {"h.h": gives(1, before="inline "), "a.c": '#include "h.h"\nextern int answer(void);\n',
         "b.c": '#include "h.h"\n', "c.c": expects(1)}, {"user": "proved"}),
    "inline and external differ": (
        {"a.c": gives(1, before="inline ") + expects(2).partition("\n")[2], "b.c": gives(2)},
        {"user": "proved extern"}),
    "a constant table": (
        {"a.c": "extern int (*const choice)(void);\n//@ ensures \\result == 6;\n"
                "int user(void) { return choice(); }\n",
         "b.c": gives(6, before="static ") + "int (*const choice)(void) = answer;\n"},
        {"user": "proved"}),
    "one address for a library function": (
        {"a.c": FREE + "void (*chosen(void))(void *);\n//@ ensures \\result;\n"
         "int user(void) { return chosen() == free; }\n",
         "b.c": FREE + "void (*chosen(void))(void *) { return free; }\n"}, {"user": "proved"}),
    "errno": (
        {"a.c": "#include <errno.h>\nvoid quit(void);\n//@ ensures \\result == 0;\n"
                "int user(void) { errno = 0; quit(); return errno; }\n"
                "//@ assigns \\nothing;\nvoid quiet(void) { quit(); }\n",
         "b.c": "#include <unistd.h>\nvoid quit(void) { close(7); }\n"},
        {"user": "unknown ensures", "quiet": "proved"}),
    "a loan that another file overwrites": (
        {"a.c": "#include <time.h>\nvoid stamp(void);\n//@ ensures \\result;\nint user(time_t t) {"
                " struct tm *p = gmtime(&t); if (!p) return 1; int year = p->tm_year; stamp();"
                " return year == p->tm_year; }\n",
         "b.c": "#include <time.h>\nvoid stamp(void) { time_t t = 0; gmtime(&t); }\n"},
        {"user": "unknown ensures"}),
    "an initial value": (
        {"a.c": starts("level == 3", "extern int level;\n"), "b.c": "int level = 3;\n"},
        {"main": "proved"}),
    "constructors, by priority": (
        {"a.c": starts("level == 6", "int level = 1;\n" + CONSTRUCTOR.format(
            "(300)", "late", "level *= 2;")),
         "b.c": "extern int level;\n" + CONSTRUCTOR.format("(200)", "early", "level += 2;")},
        {"main": "proved"}),
    "constructors in no known order": (
        {"a.c": starts("level == 4", "int level = 1;\n" + CONSTRUCTOR.format(
            "", "one", "level *= 2;")),
         "b.c": "extern int level;\n" + CONSTRUCTOR.format("", "other", "level += 2;")},
        {"main": "proved extern"}),
    "a constructor that spoils main": (
        {"a.c": starts("level == 1", "int level = 1;\n"),
         "b.c": "extern int level;\n" + CONSTRUCTOR.format("", "spoil", "level = 0;")},
        {"main": "violated assert"}),
    "a destructor is listed": (
        {"a.c": starts("true"),
         "b.c": "int *gone;\n__attribute__((destructor)) static void end(void) { *gone = 0; }\n"},
        {"main": "proved extern"}),
    "a variable of another size is listed": (
        {"a.c": "extern long level;\n//@ requires true;\nvoid user(void) { level = 1; }\n",
         "b.c": "char level;\n"}, {"user": "proved extern"}),
    "a callback from a file that does not see its contract": (
        {"a.c": "//@ assigns \\nothing;\ntypedef void (*hook)(void);\n"
                "//@ requires f; assigns \\nothing;\nvoid run(hook f) { f(); }\n",
         "b.c": "void run(void (*f)(void));\nint level;\n"
                "static void idle(void) {}\nstatic void spoil(void) { level++; }\n"
                "//@ assigns \\nothing;\nvoid good(void) { run(idle); }\n"
                "//@ assigns \\nothing;\nvoid bad(void) { run(spoil); }\n"},
        {"run": "proved", "good": "proved extern", "bad": "proved callee extern"}),
    "another main's file is no part of the program": (
        {"a.c": expects(1) + starts("true"), "b.c": gives(2) + starts("true"), "c.c": gives(1)},
        {"user": "proved", "main": "proved"}),
    "the file that is needed anyway": (
        {"a.c": expects(1) + "int only(void);\nint more(void) { return only(); }\n",
         "b.c": gives(2), "c.c": gives(1) + gives(0, "only")}, {"user": "proved"}),
    "the nearest file is a guess": (
        {"x/a.c": expects(1), "x/b.c": gives(1), "y/b.c": gives(2)}, {"user": "proved extern"}),
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_what_a_name_leads_to(heapcheck, tmp_path, name):
    files, expected = PROGRAMS[name]
    write(tmp_path, files)
    assert outcomes(heapcheck) == expected


def test_a_constructor_that_may_be_another_programs_is_listed(heapcheck, tmp_path):
    write(tmp_path, {"a.c": starts("level == 1", "int level = 1;\n"), "c.c": starts("true"),
                     "b.c": "extern int level;\n" + CONSTRUCTOR.format("", "spoil", "level = 0;")})
    assert "no constructor of b.c changes what 'main' uses" in heapcheck(status=0).stdout


def test_a_common_global_takes_the_initialiser_of_another_file(heapcheck, tmp_path):
    write(tmp_path, {"a.c": starts("level == 3", "int level;\n"), "b.c": "int level = 3;\n"})
    assert outcomes(heapcheck, "--", "-fcommon") == {"main": "proved"}
    assert outcomes(heapcheck) == {"main": "violated assert"}


def test_a_database_with_two_programs(heapcheck, tmp_path):
    write(tmp_path, {"one.c": expects(1, "first") + starts("true"), "p.c": gives(1),
                     "two.c": expects(1, "second") + starts("true"), "q.c": gives(2)})
    write_targets(tmp_path, {"one": ["one.c", "p.c"], "two": ["two.c", "q.c"]})
    assert outcomes(heapcheck) == {"first": "proved", "second": "violated ensures",
                                   "main": "proved"}


def test_a_file_compiled_in_two_ways_links_with_its_like(heapcheck, tmp_path):
    write(tmp_path, {"a.c": expects("WAY"), "b.c": gives("WAY"),
                     "compile_commands.json": json.dumps([
                         {"directory": str(tmp_path), "file": file,
                          "command": f"cc -DWAY={way} -c {file}"}
                         for way in (1, 2) for file in ("a.c", "b.c")])})
    assert outcomes(heapcheck) == {"user": "proved"}


def test_named_files_are_checked_and_the_others_read(heapcheck, tmp_path):
    write(tmp_path, {"a.c": expects(1), "broken.c": "#error\n",
                     "b.c": gives(1) + "//@ ensures false;\nvoid wrong(void) {}\n"})
    write_targets(tmp_path, {"all": ["a.c", "b.c", "broken.c"]})
    assert heapcheck.verdicts("a.c", status=0) == {"user": "proved"}
    (tmp_path / "compile_commands.json").unlink()
    assert heapcheck.verdicts("a.c", status=1) == {"user": "unknown"}


@pytest.mark.parametrize("files, places", [
    ({"b.c": gives(1), "c.c": "\n" + gives(1)}, ["b.c:1", "c.c:2"]),
    ({"b.c": "\nint answer(int x) { return x; }\n"}, ["a.c:1", "b.c:2"]),
    ({"b.c": "\nlong answer(void) { return 1; }\n"}, ["a.c:1", "b.c:2"]),
])
def test_a_conflict_gets_both_places(heapcheck, tmp_path, files, places):
    write(tmp_path, {"a.c": expects(1), **files})
    done = heapcheck("--format=json", status=1)
    ((finding,),) = (function["findings"] for function in json.loads(done.stdout)["functions"])
    assert (finding["rule"], finding["line"]) == ("unsupported", 3)
    assert all(place in finding["message"] and place in done.stderr for place in places)


def test_structs_that_differ_are_a_disagreement(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + "void cut(struct node *);\n//@ requires \\valid(p);\n"
                                   "void user(struct node *p) { cut(p); }\n",
                     "b.c": "struct node { int key; struct node *next; };\n"
                            "void cut(struct node *p) { p->next = 0; }\n"})
    assert "a.c:2:6: this declaration of 'cut' disagrees with its definition at b.c:2" in heapcheck(
        status=1).stderr


def test_two_definitions_in_files_that_need_each_other(heapcheck, tmp_path):
    write(tmp_path, {"a.c": expects(1) + gives(0, "twin"), "b.c": gives(1) + gives(0, "twin")})
    assert "a.c:4:5: 'twin' is also defined at b.c:2" in heapcheck(status=0).stderr


def test_two_definitions_in_one_program_that_no_proof_needs(heapcheck, tmp_path):
    write(tmp_path, {"a.c": starts("true"), "b.c": gives(1), "c.c": gives(2)})
    (skip,) = heapcheck.json(status=0)["skipped"]
    assert (skip["kind"], skip["file"]) == ("conflict", "b.c") and "c.c:1" in skip["message"]
    write_targets(tmp_path, {"one": ["a.c", "b.c"], "library": ["c.c"]})
    assert heapcheck.json(status=0)["skipped"] == []


def test_unrelated_files_with_namesakes_pass_in_silence(heapcheck, tmp_path):
    write(tmp_path, {f"{n}.c": f"int level = {n};\n" + gives(n) + expects(n)
                     + starts(f"level == {n}") for n in range(3)})
    done = heapcheck(status=0)
    assert done.stderr == "" and "6 proved" in done.stdout and "assum" not in done.stdout.replace(
        "0 assumed", "")


def test_a_file_that_does_not_compile_costs_only_what_needs_it(heapcheck, tmp_path):
    write(tmp_path, {"a.c": expects(1) + expects(2, "other", "fine"), "c.c": gives(2, "fine"),
                     "b.c": '#include "absent.h"\n' + gives(1)})
    user, other = heapcheck.json(status=2)["functions"]
    assert (user["verdict"], other["verdict"]) == ("unknown", "proved")
    assert "b.c, which does not compile" in user["findings"][0]["message"]


def test_a_fault_in_another_file_is_told_there(heapcheck, tmp_path):
    write(tmp_path, {"a.c": NODE + "void cut(struct node *);\n//@ requires \\valid(p);\n"
                                   "void user(struct node *p) { cut(p->next); }\n",
                     "b.c": NODE + "void cut(struct node *p) { p->next = 0; }\n"})
    text = heapcheck(status=1).stdout
    assert "a.c:4" in text and "b.c:2" in text and "[null-deref]" in text


def test_suggest_follows_calls_and_spares_the_proofs_of_other_files(heapcheck, tmp_path):
    write(tmp_path, {
        "a.c": NODE + "void cut(struct node *);\nvoid clear(struct node *p) { cut(p); }\n",
        "b.c": NODE + "void cut(struct node *p) { p->next = 0; }\n"
                      "int weigh(struct node *p) { return p->next ? 41 : 14; }\n",
        "c.c": NODE + "int weigh(struct node *);\n"
                      "//@ requires \\valid(p); ensures \\result % 27 == 14;\n"
                      "int user(struct node *p) { return weigh(p); }\n"})
    assert "the proof of 'user' needs" in heapcheck("suggest", "--write", status=0).stderr
    assert outcomes(heapcheck) == {"clear": "proved", "cut": "proved", "user": "proved"}


def test_a_main_without_a_contract_is_followed_only_so_far(heapcheck, tmp_path):
    names = [f"f{n}" for n in range(501)]
    program = "void all(void);\nint main(void) { all(); return 0; }\n"
    write(tmp_path, {"a.c": program, "b.c": "".join(f"void {name}(void) {{}}\n" for name in names)
                     + f"void all(void) {{ {' '.join(f'{name}();' for name in names)} }}\n"})
    assert "leads to over 500 functions" in heapcheck(status=1).stdout
    write(tmp_path, {"a.c": program.replace("int main", "//@ requires true;\nint main")})
    assert heapcheck.verdicts() == {"main": "proved"}
