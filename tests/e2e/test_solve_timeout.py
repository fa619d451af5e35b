"""--timeout stops every phase. Each input here needs far more CPU time in one of them than the
process is allowed."""

import resource

import pytest

MANY = 40_000
CONSTANTS = "(declare-const n Int)(declare-const s (Set Int))"
NUMBERS = " ".join(map(str, range(MANY)))
LONG_TO_READ = (f"{CONSTANTS}(define-fun f ((x Int)) Bool (= x {' x '.join(NUMBERS.split())}))"
                + "(assert (f n))" * MANY)


def run(solve, *arguments, **options):
    return solve("--timeout=0.3", *arguments, status=0, **options,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (4, 4)))


@pytest.mark.parametrize("link", ["C(r{0}, r{1})", "~<=m(r{1}, r{0})", "~r{0}=0 & <=m(r{0}, r{1})"])
def test_a_long_chain_of_regions(solve, link):
    chain = " & ".join(link.format(i, i + 1) for i in range(3 * MANY))
    done = run(solve, "--connected", "--model", "-", input=chain)
    assert done.stdout == "unknown\n" and "time limit" in done.stderr


def test_reading_is_stopped_and_each_request_gets_its_reply(solve, tmp_path):
    rest = ('; (check-sat)\n(check-sat)(get-model)(echo "(check-sat)")( |check-sat| )'
            "(exit)(check-sat)")
    (tmp_path / "a.smt2").write_text(LONG_TO_READ + rest)
    done = run(solve, "a.smt2")
    error = '(error "the time limit was reached")'
    assert done.stdout.splitlines() == ["unknown", error, error, "unknown"]
    assert done.stderr.startswith("a.smt2:1:") and "were read" in done.stderr


def test_reading_from_a_pipe_is_stopped(solve):
    done = run(solve, "-", input=LONG_TO_READ + "(assert (f n))" * 5 * MANY + "(check-sat)")
    assert done.stdout == "unknown\n" and "were read" in done.stderr


def test_reading_without_a_query_is_not_stopped_in_silence(solve, tmp_path):
    (tmp_path / "a.smt2").write_text(f"(check-sat){LONG_TO_READ}")
    done = run(solve, "a.smt2")
    assert done.stdout == "sat\n" and "were read" in done.stderr


def test_the_values_of_a_model_are_stopped(solve, tmp_path):
    numbers = " ".join(map(str, range(5000)))
    (tmp_path / "a.smt2").write_text(
        f"{CONSTANTS}(define-const big (Set Int) (set.insert {numbers} s))(check-sat)"
        f"(get-value ({'big ' * MANY}))(get-value (n))")
    done = run(solve, "a.smt2")
    answer, error, value = done.stdout.splitlines()
    assert answer == "sat" and "time limit" in error and value.startswith("((n ")
