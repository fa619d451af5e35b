"""No comment that is meant as a contract is passed over, and its macros mean what they do in C."""

import pytest

BLANKS = ["\u3000", "\u00a0", "\ufeff", "\u200b", "\u2003", "\u202f", "\u2028", "\u2060", "\udca0",
          "\u2063", "\u2800", "\u3164", "\uffa0"]


def functions(comments):
    return "".join(f"{comment}\nint f{i}(void) {{ return 0; }}\n"
                   for i, comment in enumerate(comments))


def report(heapcheck, text, *arguments):
    (heapcheck.folder / "a.c").write_text(text, errors="surrogateescape")
    result = heapcheck.json("a.c", *arguments)
    return {each["name"]: each["verdict"] for each in result["functions"]}, result["errors"]


def test_any_blank_is_a_space(heapcheck):
    shapes = ["/*@~ensures false; */", "/*@ ~ ensures~ false~;~*/", "//@~ensures false;",
              "/*@ requires true;\n~@~ensures false;\n~@*/", "/*@\n~* ensures false;\n~*/"]
    comments = [shape.replace("~", blank) for shape in shapes for blank in BLANKS]
    comments.append("\u3000//@ ensures true &&\n\u3000//@ false;\n\u00a0")
    verdicts, errors = report(heapcheck, functions(comments))
    assert (list(verdicts.values()), errors) == (["violated"] * len(comments), [])


def test_a_blank_may_precede_a_statement(heapcheck):
    text = "void f(int x) {\n\u3000//@ assert x;\n\u3000x++;\n}\n"
    assert report(heapcheck, text) == ({"f": "violated"}, [])


@pytest.mark.parametrize("comment", [
    "/*\u3000@ ensures false; */", "/*\u200b@ ensures false; */", "/*\uff20 ensures false; */",
    "/*\u200e@ ensures false; */", "//\u2066@ ensures false;", "/*\u061c@ ensures false; */",
    "/*  @ ensures false; */", "/** @ ensures false; */", "/*\n  @ ensures false;\n  @*/",
    "/* Gives 0.\n * @ ensures false;\n */", "/* @ ensures(false); */", "/*!@ ensures false; */",
    "//\t@\tensures false;", "/// @ ensures false;", "// @ensures false;",
    "// @ ensures true &&\n// @ false;", "/*@ ens\u200bures false; */", "/*@ \u202eensures 0; */",
    "/*@\udca1\udca1ensures false; */", "/*@ \u0435nsur\u0435s false; */",
    "/*@ \uff45\uff4e\uff53\uff55\uff52\uff45\uff53 false; */", "/*@ - ensures false; */",
    "/*@: ensures false; */", "/*@ behavior all: ensures false; */", "/*@ post false; */",
    "/*@ \\result == 1; */", "//@todo\n//@ ensures false;"])
def test_a_near_miss_is_an_error(heapcheck, comment):
    verdicts, errors = report(heapcheck, functions([comment]))
    assert errors and verdicts.get("f0") != "proved"


def test_other_comments_are_left_alone(heapcheck):
    comments = ["/** @requires the lock; it is not taken here. */", "/// @ensures nothing;",
                "// //@ ensures false;", "// /*@ requires true;\n//   @ ensures false;\n//   @*/",
                "/* requires true;\n  @ ensures false; */", "/* mail@ requires a domain; */",
                "// @ assume nothing", "/*@ ghost int seen; */", "//@ open list(p);",
                "/*@ predicate ok(int *p) = \\valid(p); */", "/*@-nullret@*/"]
    assert report(heapcheck, functions(comments)) == ({}, [])


def returning(name, macro):
    return f"/*@ ensures \\result == {macro}; */\nint {name}(void) {{ return {macro}; }}\n"


def test_pop_macro_brings_a_meaning_back(heapcheck):
    text = "".join([
        "enum { HIDDEN = 7 };\n#define N 1\n#define NEXT (N + 1)\n",
        '#pragma push_macro("N")\n#pragma push_macro("HIDDEN")\n',
        "#undef N\n#define N 2\n#define HIDDEN 8\n", returning("pushed", "N"),
        '#pragma push_macro("N")\n#undef N\n#define N 3\n#pragma pop_macro("N")\n',
        '#if 0\n#pragma pop_macro("N")\n#endif\n// #pragma pop_macro("N")\n',
        returning("popped_once", "N"),
        '#pragma pop_macro("N")\n#pragma pop_macro("HIDDEN")\n#pragma pop_macro("N")\n',
        returning("popped_twice", "N"), returning("indirect", "NEXT"),
        returning("declared", "HIDDEN")])
    verdicts, errors = report(heapcheck, text)
    assert (list(verdicts.values()), errors) == (["proved"] * 5, [])


@pytest.mark.parametrize("before, after, message", [
    ('_Pragma("push_macro(\\"N\\")")\n#undef N\n#define N 2\n_Pragma("pop_macro(\\"N\\")")\n'
     "#define USED N\n", "", "defined anew"),
    ('_Pragma("push_macro(\\"USED\\")")\n#define USED 1\n#undef USED\n#define USED 2\n'
     '_Pragma("pop_macro(\\"USED\\")")\nenum { USED };\n', "", "pop_macro"),
    ('#define USED (N + 1)\n#pragma push_macro("N")\n#undef N\n#define N 2\n',
     '#pragma pop_macro("N")\n', "defined anew")])
def test_a_macro_of_uncertain_meaning_is_refused(heapcheck, before, after, message):
    verdicts, errors = report(heapcheck, "#define N 1\n" + before + returning("f", "USED") + after)
    assert "f" not in verdicts and message in errors[0]["message"]


@pytest.mark.parametrize("second, is_refused", [(4, False), (8, True)])
def test_a_header_that_is_included_twice(heapcheck, tmp_path, second, is_refused):
    (tmp_path / "t.h").write_text(returning("NAME", "SIZE"))
    text = "".join(f'#define NAME {name}\n#define SIZE {size}\n#include "t.h"\n'
                   "#undef NAME\n#undef SIZE\n" for name, size in [("a", 4), ("b", second)])
    verdicts, errors = report(heapcheck, text + "#define SIZE 16\n")
    assert verdicts == ({} if is_refused else {"a": "proved", "b": "proved"})
    assert any("between inclusions" in error["message"] for error in errors) == is_refused
