"""heapcheck-solve as its users meet it: commands, models, bad input and limits."""

import codecs
import resource
from itertools import combinations

import pytest
from smt_semantics import Interpretations, parse

START = """(set-logic ALL)
(declare-sort Node 0)
(declare-const a Node) (declare-const b Node)
(declare-const G (Relation Node Node)) (declare-const H (Set (Tuple Node Node)))
(declare-const x (Set Node))
"""
PATH = "(set.member (tuple a b) (rel.tclosure G))"
DEEP = 100_000


def answers(solve, commands, *options):
    return solve(*options, "-", input=START + commands, status=0).stdout.split()


@pytest.mark.parametrize("commands, expected", [
    ("(push 2)(assert false)(check-sat)(pop 1)(check-sat)(pop 1)", "unsat sat"),
    ("(check-sat-assuming ((= a b) (distinct a b)))(check-sat)", "unsat sat"),
    ("(assert false)(reset)(declare-const a Bool)(assert a)(check-sat)", "sat"),
    ("(check-sat)(exit)(check-sat)", "sat"),
    ("(assert (let ((a b) (b a)) (and (set.member a x) (not (set.member b x)))))(check-sat)"
     "(assert (set.member a x))(check-sat)", "sat unsat"),
    ("(define-sort Pair (T) (Tuple T T))(declare-const e (Pair Node))"
     "(define-fun loop ((n Node)) (Pair Node) (tuple n n))"
     "(assert (set.member e G))(assert (rel.acyclic G))(check-sat)"
     "(assert (= e (loop a)))(check-sat)", "sat unsat"),
    (f"(assert {PATH})(assert (set.member (tuple b a) H))"
     "(check-sat-assuming ((rel.acyclic G) (rel.acyclic H)))"
     "(check-sat-assuming ((rel.acyclic (tuple G H))))", "sat unsat"),
    ("(assert (! (= x (ite (= a b) x (set.insert a x))) :named same))"
     "(check-sat-assuming (same (distinct a b) (not (set.member a x))))", "unsat"),
    ("(assert (set.member 1 (set.insert 2 (set.singleton (- 1)))))(check-sat)", "unsat"),
    ("(declare-const |a b| Node)(assert (distinct |a b| |a|))(check-sat)"
     "(assert (= a |a b|))(check-sat)", "sat unsat"),
])
def test_commands_and_terms(solve, commands, expected):
    assert answers(solve, commands) == expected.split()


def test_a_printed_model_satisfies_the_input(solve):
    formula = f"(and (and {PATH} (not (set.member (tuple a b) G))) (distinct G H))"
    output = solve("-", input=f"{START}(assert {formula})(check-sat)(get-model)"
                   f"(get-value ({PATH}))", status=0).stdout
    answer, model, values = parse(output)
    assert answer == "sat" and Interpretations.of_model(model).value(parse(formula)[0])
    assert [value for _, value in values] == ["true"]


def test_a_drawing_keeps_names_as_text(solve):
    script = f'{START}(declare-const |"&\\| Node)(assert {PATH})(check-sat)'
    drawing = solve("--model=dot", "-", input=script, status=0).stdout
    assert drawing.startswith("sat\ndigraph") and 'label="G"' in drawing
    assert r'label="|\"&amp;\\|"' in drawing


@pytest.mark.parametrize("formula, name", [
    ("(= (set.choose x) a)", "set.choose"),
    ("(forall ((n Node)) (set.member n x))", "forall"),
    ("(= H (rel.transpose G))", "rel.transpose"),
    ("(= H (rel.tclosure G))", "rel.tclosure"),
    ("(= 1.0 (+ 1.0 1.0))", "arithmetic on Real"),
])
def test_what_is_outside_the_logics_is_named(solve, formula, name):
    done = solve("-", input=f"{START}(push)(assert {formula})(check-sat)(pop)(check-sat)", status=0)
    assert done.stdout == "unknown\nsat\n"
    assert done.stderr.startswith("<stdin>:6:") and name in done.stderr


@pytest.mark.parametrize("definition", [
    "(define-fun-rec p () Bool (not p))",
    "(define-fun-rec f ((n Node)) Bool (not (f n)))",
    "(define-funs-rec ((p () Bool) (q () Bool)) (q (not p)))",
    "(assert (= a b))(define-fun-rec p () Bool (xor p (= a b)))",
])
def test_a_recursive_definition_may_have_no_solution(solve, definition):
    done = solve("-", status=0, input=f"{START}(push){definition}(check-sat)(get-value (a))"
                 "(check-sat-assuming ((distinct a a)))(pop)(check-sat)")
    unknown, no_model, *others = done.stdout.splitlines()
    assert (unknown, others) == ("unknown", ["unsat", "sat"]) and "no model" in no_model
    assert done.stderr.startswith("<stdin>:6:") and "-rec'" in done.stderr


def test_a_global_recursive_definition_outlasts_pop(solve):
    assert answers(solve, "(set-option :global-declarations true)(push)"
                   "(define-fun-rec p () Bool (not p))(pop)(check-sat)(reset-assertions)(check-sat)"
                   "(reset)(check-sat)") == ["unknown", "unknown", "sat"]


@pytest.mark.parametrize("declaration, formula", [
    ("(declare-datatype Int ((only)))(declare-const i Int)(declare-const j Int)", "(distinct i j)"),
    ("(declare-datatypes ((String 0)) (((only))))(declare-const i String)(declare-const j String)",
     "(distinct i j)"),
    ("(declare-datatypes () ((Real only)))(declare-const i Real)(declare-const j Real)",
     "(distinct i j)"),
    ("(declare-datatype Box ((set.union (left Node) (right Node))))",
     "(= (set.union a b) (set.union b a))"),
    ("(define-fun-rec tuple ((n Node)) Node a)", "(and (distinct a b) (= (tuple a) (tuple b)))"),
])
def test_a_foreign_declaration_hides_what_is_built_in(solve, declaration, formula):
    assert answers(solve, f"{declaration}(assert {formula})(check-sat)") == ["unknown"]


@pytest.mark.parametrize("command, column, words", [
    ("(assert (set.member a x)", 1, "never closed"),
    ("(check-sat))", 12, "closes nothing"),
    ("(asert true)", 2, "'assert'"),
    ("(assert (set.menber a x))", 10, "'set.member'"),
    ("(assert (set.member x a))", 23, "expected a set"),
    ("(assert (= a x))", 14, "(Set Node)"),
    ("(assert (rel.acyclic x))", 22, "expected a graph"),
    ("(assert (set.subset x))", 9, "takes 2 arguments"),
    ("(declare-const a Node)", 16, "already declared"),
    ("(declare-const y Set)", 18, "(set-logic MLSS)"),
    ("(pop)", 1, "more levels"),
])
def test_an_error_has_its_line_and_column(solve, command, column, words):
    message = solve("-", input=START + command, status=2).stderr
    assert message.startswith(f"<stdin>:6:{column}: error: ") and words in message


@pytest.mark.parametrize("script", ["", START])
def test_a_script_without_a_query_gets_a_note(solve, script):
    done = solve("-", input=script, status=0)
    assert done.stdout == "" and "no (check-sat)" in done.stderr


def test_a_bad_file_hides_no_other(solve, tmp_path):
    (tmp_path / "bad.smt2").write_text("(check-sat)(assert")
    (tmp_path / "bad.contact").write_text("C(a, b) &\n  C(a b)")
    (tmp_path / "wide.smt2").write_text("(check-sat)", encoding="utf-16")
    (tmp_path / "good.contact").write_text("C(a, b) & a=0")
    done = solve("bad.smt2", "missing.smt2", "bad.contact", "wide.smt2", "good.contact", status=2)
    assert done.stdout == "sat\nunsat\n"
    for part in ("bad.smt2:1:12: error", "cannot read missing.smt2", "bad.contact:2:7:", "UTF-16"):
        assert part in done.stderr


@pytest.mark.parametrize("arguments", [[], ["--timeout=0", "-"], ["--model=svg", "-"], ["--fast"]])
def test_bad_options(solve, arguments):
    assert "error" in solve(*arguments, input="", status=2).stderr


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_byte_order_mark_line_ends_and_comments(solve, tmp_path, line_end):
    script = f"; caf\xe9 (\n{START}(assert {PATH}) ; |\n(check-sat)\n  (oops)"
    (tmp_path / "a.smt2").write_bytes(
        codecs.BOM_UTF8 + script.replace("\n", line_end).encode("latin-1"))
    done = solve("a.smt2", status=2)
    assert done.stdout == "sat\n" and done.stderr.startswith("a.smt2:9:4: error")


@pytest.mark.parametrize("opening, closing", [
    ("(not ", ")"), ("(and (= a b) ", ")"), ("(let ((a b)) ", ")"), ("(ite (= a b) ", " false)")])
def test_a_deep_formula_is_solved(solve, opening, closing):
    formula = opening * DEEP + "(distinct a b)" + closing * DEEP
    expected = "sat" if opening == "(not " else "unsat"
    assert answers(solve, f"(assert {formula})(check-sat)") == [expected]


@pytest.mark.parametrize("command", [
    "(assert (= x " + "(set.union x " * DEEP + "x" + ")" * DEEP + "))",
    "(assert (= " + "(set.singleton " * DEEP + "x" + ")" * DEEP + " x))",
    "(assert (= " + "(tuple " * DEEP + "x" + ")" * DEEP + " x))",
    "(declare-const y " + "(Set " * DEEP + "Node" + ")" * DEEP + ")",
], ids=["unions", "singletons", "tuples", "sort"])
def test_a_deep_set_is_refused_with_the_limit(solve, command):
    assert "the limit is" in solve("-", input=START + command, status=2).stderr


def test_dumped_obligations_are_answered_alike(heapcheck, solve, tmp_path):
    """Only a long list breaks the second, so its proof is tried before its fault is found."""
    walk = "".join("if (!p) return 0; p = p->next;\n" for _ in range(24))
    (tmp_path / "a.c").write_text(f"""struct node {{ struct node *next; }};
/*@ requires list(p, next); ensures list(\\result, next); */
struct node *holds(struct node *p) {{ {walk} return p; }}
/*@ requires list(p, next); ensures \\result == NULL; */
struct node *fails(struct node *p) {{ {walk} return p; }}
""")
    verdicts = heapcheck.verdicts("--dump-formulas", "out", "--timeout=120", "a.c")
    assert verdicts["holds"] == "proved" != verdicts["fails"]
    for function, answer in (("holds", "unsat\n"), ("fails", "sat\n")):
        assert solve(max(tmp_path.glob(f"out/{function}-*.smt2")), status=0).stdout == answer


def pigeons(count):
    """One hole too few: far beyond any time limit."""
    return "".join([f"(declare-const p{i} Int)" for i in range(count)] + [
        f"(assert (or {' '.join(f'(= p{i} {hole})' for hole in range(1, count))}))"
        for i in range(count)] + [
        f"(assert (distinct p{i} p{j}))" for i, j in combinations(range(count), 2)])


def test_the_query_after_a_timeout_runs(solve):
    done = solve("--timeout=0.5", "-", status=0, timeout=60,
                 input=f"(push){pigeons(30)}(check-sat)(pop)(check-sat)")
    assert done.stdout == "unknown\nsat\n" and "time limit" in done.stderr


def test_a_query_without_memory_is_unknown(solve, build):
    if "HEAPCHECK_SANITIZE:BOOL=ON" in (build / "CMakeCache.txt").read_text():
        pytest.skip("AddressSanitizer cannot run under a limit on memory")
    sets = "".join(f"(declare-const s{i + 1} (Set Int))(assert (set.member {i} s{i}))"
                   f"(assert (set.subset s{i} s{i + 1}))" for i in range(3000))
    done = solve("-", input=f"(push)(declare-const s0 (Set Int)){sets}(check-sat)(pop)(check-sat)",
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (30 << 20,) * 2))
    assert done.stdout == "unknown\nsat\n" and "memory ran out" in done.stderr
