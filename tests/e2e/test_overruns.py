"""What a user is told of an access out of bounds, a write to a constant and a division by 0."""

import pytest

PRELUDE = """#include <stdlib.h>
#include <string.h>
struct user { int ids[4]; char name[8]; unsigned count; };
static const int limit = 1;
void take(char *to, int items);
"""

# The parameters, the requires and the body; the rule, the message, the last step and a note.
FINDINGS = {
    "member": (
        "struct user *u, unsigned i", r"\valid(u)", "u->ids[i] = 0;", "out-of-bounds",
        "memory is written outside the member 'ids'",
        "4 bytes are written at offset 16 of u->ids, which has 16 bytes", "'requires i < 4;'"),
    "string": (
        "const char *s", r"\valid(s)", "char word[6]; strcpy(word, s);", "out-of-bounds",
        "'strcpy' writes outside 'word'",
        "7 bytes are written at offset 0 of word, which has 6 bytes", ""),
    "allocation": (
        "void", "true", "struct user *u = malloc(sizeof(long)); if (u) u->count = 0; free(u);",
        "out-of-bounds", "'u->count' is written outside its allocation",
        "4 bytes are written at offset 24 of new1, which has 8 bytes",
        "new1 was allocated here, with 8 bytes"),
    "model": (
        "void", "true", "char two[8]; take(two, 3);", "out-of-bounds",
        "'take' writes outside 'two'",
        "12 bytes are written at offset 0 of two, which has 8 bytes", ""),
    "constant": (
        "void", "true", "*(int *)&limit = 2;", "read-only",
        "memory is written in 'limit', which is read-only", "limit is written", ""),
    "divisor": (
        "struct user *u", r"\valid(u)", "u->ids[0] %= u->count;", "division-by-zero",
        "the divisor 'u->count' is 0", "a number is divided by 0", "'requires u->count != 0;'"),
}


@pytest.mark.parametrize("case", FINDINGS)
def test_a_finding_says_what_does_not_fit(heapcheck, tmp_path, case):
    parameters, requires, body, rule, message, step, note = FINDINGS[case]
    (tmp_path / "a.models").write_text("take(to, items): writes to[items 4]\n")
    (tmp_path / "a.c").write_text(
        f"{PRELUDE}//@ requires {requires};\nvoid f({parameters}) {{ {body} }}\n")
    text = heapcheck("--models", "a.models", "a.c", status=1).stdout
    assert f"error: {message} [{rule}]" in text
    assert f": {step}\n" in text and note in text
