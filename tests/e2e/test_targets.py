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


EXPRESSIONS = [
    "sizeof(int)", "sizeof(long)", "sizeof(1L)", "sizeof(40000)", "sizeof(0x8000)", "sizeof('a')",
    "sizeof(sizeof(int))", "sizeof(0x80000000)", "sizeof(2147483648)", "-1 < 0x8000", "-1L < 1U",
    "0xffffU + 1", "~0U", "~0UL", "(unsigned)-1", "(int)0x18000", "(long)0x180000000",
    "(unsigned short)1 > -1", "(unsigned short)65535 + (unsigned short)1", "(char)255",
    "(signed char)255", "(unsigned char)255"]


@pytest.mark.parametrize("flag", [
    "--target=msp430", "--target=avr", "--target=x86_64-w64-mingw32", "--target=i686-linux-gnu",
    "--target=aarch64-linux-gnu", "--target=x86_64-linux-gnu", "-funsigned-char"])
def test_a_contract_computes_as_the_code_does(heapcheck, tmp_path, flag):
    (tmp_path / "a.c").write_text("".join(
        f"/*@ ensures \\result == (long long)({text}); */\n"
        f"long long f{i}(void) {{ return {text}; }}\n" for i, text in enumerate(EXPRESSIONS)))
    verdicts = heapcheck.verdicts("a.c", "--", flag)
    assert [text for i, text in enumerate(EXPRESSIONS) if verdicts[f"f{i}"] != "proved"] == []


@pytest.mark.parametrize("target, verdict", [("msp430", "violated"), ("i686", "proved")])
def test_a_sum_in_a_contract_wraps_as_the_targets_int(heapcheck, tmp_path, target, verdict):
    (tmp_path / "a.c").write_text("/*@ requires x == 65535; ensures \\result + 1 > 0; */\n"
                                  "unsigned f(unsigned x) { return x; }\n")
    assert heapcheck.verdicts("a.c", "--", f"--target={target}") == {"f": verdict}
