"""Contracts and runs lay out memory as the target does."""

import pytest

BIT_FIELDS = """
struct bits { unsigned a : 3, b : 5; int c : 7, d : 9; };
static const struct bits fixed = {5, 17, -3, 200};

/*@ requires \\valid(p); ensures p->a == 5 && p->d == -2 && \\unchanged(p->b); */
void good_set(struct bits *p) { p->a = 5; p->d = -2; }

/*@ requires \\valid(p); ensures \\result == p->b + p->c; */
int good_get(struct bits *p) { return p->b + p->c; }

/*@ ensures \\result == 17 && fixed.a == 5 && fixed.c == -3 && fixed.d == 200; */
int good_constant(void) { const struct bits *p = &fixed; return p->b; }

/*@ requires \\valid(p) && p->a == 0; ensures \\result == 0; */
int bad_get(struct bits *p) { return p->b & 7; }
"""

BYTES = """
union word { unsigned whole; unsigned char bytes[4]; };

/*@ ensures \\result == 1; */
int low_byte_first(void) { union word w; w.whole = 1; return w.bytes[0]; }

/*@ ensures \\result == 1; */
int first_byte_low(void) { union word w; w.whole = 0; w.bytes[0] = 1; return w.whole; }
"""


@pytest.mark.parametrize("target", ["x86_64", "s390x", "powerpc", "aarch64_be"])
def test_bit_fields(heapcheck, tmp_path, target):
    (tmp_path / "a.c").write_text(BIT_FIELDS)
    assert heapcheck.verdicts("a.c", "--", f"--target={target}-linux-gnu") == {
        "good_set": "proved", "good_get": "proved", "good_constant": "proved",
        "bad_get": "violated"}


@pytest.mark.parametrize("target, is_wrong", [("x86_64", False), ("s390x", True)])
def test_order_of_bytes(heapcheck, tmp_path, target, is_wrong):
    (tmp_path / "a.c").write_text(BYTES)
    verdicts = heapcheck.verdicts("a.c", "--", f"--target={target}-linux-gnu")
    assert [verdict == "violated" for verdict in verdicts.values()] == [is_wrong, is_wrong]
