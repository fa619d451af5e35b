"""What heapcheck-solve prints of its input is no command to a terminal or a CI log."""

import re

import pytest
from conftest import Program

HOSTILE = ["\x1b[2J", "\x07\x08\x7f", "\x9b2J", "\udc9b2J", "\u202eb", "\rsat", "\n::error::boom\n",
           "\n \u3000::add-mask::x", "##[error]boom", "###[error]", "##vso[task.complete]"]
COMMAND = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\udc80-\udc9f\u202e]|^\s*::|##[a-z]*\[", re.M)


def shown(program, *arguments, script="", status):
    """Both streams, with their carriage returns."""
    done = program(*arguments, input=script.encode(errors="surrogateescape"), status=status,
                   encoding=None, errors=None)
    output = (done.stdout + done.stderr).decode(errors="surrogateescape")
    assert not COMMAND.search(output)
    assert "\\u{" in output
    return output


@pytest.mark.parametrize("text", HOSTILE, ids=ascii)
def test_names_and_strings(solve, text):
    declarations = (f"(declare-sort |S{text}| 0)(declare-const |n{text}| |S{text}|)"
                    f"(declare-const e (Set |S{text}|))(declare-const s String)"
                    f"(declare-const |G{text}| (Relation Int Int))"
                    f'(assert (= s "{text}"))(assert (set.member (tuple 1 2) |G{text}|))')
    for option in ("--model", "--model=dot"):
        shown(solve, option, "-", script=f"{declarations}(check-sat)", status=0)
    values = shown(solve, "-", script=f"{declarations}(check-sat)(get-value (|n{text}| s e))",
                   status=0)
    assert values.count("\n") == 2
    shown(solve, "-", script=f'(echo "{text}")', status=0)
    shown(solve, "-", script=f"(assert |{text}|)", status=2)
    shown(solve, "-", script=f"(declare-fun |{text}| (Int) Bool)(assert (|{text}| 1))(check-sat)",
          status=0)


@pytest.mark.parametrize("name", [*HOSTILE, "::error::x", ":"], ids=ascii)
def test_file_names(solve, tmp_path, name):
    check_proof = Program("heapcheck-check-proof", tmp_path)
    (tmp_path / name).write_text("(assert)")
    (tmp_path / "proof").write_text("(query 1)")
    shown(solve, name, status=2)
    shown(check_proof, name, "proof", status=2)


@pytest.mark.parametrize("option", ["--model=\x1b[2J", "--timeout=\n::error::", "--\x1b", "\x1bc"])
def test_options_and_missing_files(solve, option):
    shown(solve, option, "-", status=2)


def test_ordinary_text_is_printed_as_it_is(solve):
    name, lines = "|std::größe #1 [€]\udce9|", '"two\n\tlines"'
    done = solve("-", status=0,
                 input=f"(declare-const {name} Bool)(echo {lines})(check-sat)(get-value ({name}))")
    assert done.stdout == f"{lines}\nsat\n(({name} false))\n"
