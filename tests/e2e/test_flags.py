"""A flag that changes what the C means is followed, or else named."""

import pytest

from snippets import NODE, correct, correct_if, write, write_database


def verdicts(heapcheck, command, code, *arguments):
    write(heapcheck.folder, {"a.c": code})
    write_database(heapcheck.folder, [("../a.c", command)])
    report = heapcheck.json("--no-cache", *arguments)
    assert report["errors"] == []
    return {function["name"]: function["verdict"] for function in report["functions"]}


@pytest.mark.parametrize("command, condition", [
    ("gcc --std c99", "__STDC_VERSION__ == 199901L"),
    ("c99", "__STDC_VERSION__ == 199901L"),
    ("gcc --ansi", "defined __STRICT_ANSI__"),
    ("gcc --unsigned-char", "'\\377' > 0"),
    ("gcc -Wp,-UA -DA", "!defined A"),
    ("gcc -Xpreprocessor -DA -UA", "defined A"),
    ("clang -Xclang -UA -Wp,-DA", "!defined A"),
    ("gcc -fopenmp", "defined _OPENMP"),
    ("gcc -Ofast", "defined __FAST_MATH__"),
    ("gcc -D_FORTIFY_SOURCES", "defined _FORTIFY_SOURCES"),
    ("gcc -iprefix ../ -iwithprefix .", "__has_include(<a.c>)"),
    ("gcc --include-directory-after=..", "__has_include(<a.c>)"),
    ("CPATH=.. gcc", "__has_include(<a.c>)"),
    ("arm-none-eabi-gcc", "__ARM_SIZEOF_MINIMAL_ENUM == 1"),
    ("arm-none-eabi-gcc -fno-short-enums", "__ARM_SIZEOF_MINIMAL_ENUM == 4"),
    ("arm-linux-gnueabihf-gcc", "__ARM_SIZEOF_MINIMAL_ENUM == 4"),
    ("riscv-none-elf-gcc", "__SIZEOF_POINTER__ == 4"),
    ("aarch64-linux-gnu-gcc -mabi=lp64", "defined __aarch64__"),
    ("x86_64-linux-gnu-gcc -mabi=ms -mcpu=core2", "defined __x86_64__"),
    ("x86_64-linux-gnu-gcc -mthreads -mno-unaligned-access", "defined __x86_64__"),
    ("x86_64-w64-mingw32-gcc -mthreads", "defined _MT"),
    ("icx -xHost", "1"),
    ("icx --target=x86_64-linux-gnu -xCORE-AVX2", "defined __AVX2__"),
])
def test_a_flag_has_its_effect(heapcheck, command, condition):
    assert verdicts(heapcheck, command, NODE + correct_if(condition)) == {"clear": "proved"}


BIT_FIELDS = """
typedef int plain; typedef signed int explicit;
#define INT int
struct bits { int a : 3, b : 3; plain c : 8;
              explicit d : 3; signed e : 3; INT f : 3; int g : 32; };
"""


def test_plain_bit_fields_can_be_unsigned(heapcheck):
    code = BIT_FIELDS + "".join(
        f"/*@ requires \\valid(p); ensures \\result < 0; */\n"
        f"int {name}(struct bits *p) {{ p->{name} = -1; return p->{name}; }}\n"
        for name in "abcdeg")
    code += """
        /*@ requires \\valid(p); ensures \\result == 7 && p->a == 7; */
        int seven(struct bits *p) { p->a = p->b = 0; return --p->a; }
        /*@ requires \\valid(p); ensures \\result < 0; */
        int assigned(struct bits *p) { return p->a = -1; }
        /*@ requires \\valid(p); ensures \\result < 0; */
        int last(struct bits *p) { return ({ (p->a) = 7; }); }
        static const struct bits fixed = {-1};
        /*@ ensures \\result == 1; */
        int folded(void) { if (fixed.a < 0) return 1; return 0; }
        /*@ requires \\valid(p); ensures \\result < 0; */
        int hidden(struct bits *p) { p->f = -1; return p->f; }
        /*@ requires \\valid(p); ensures \\result < 0; */
        int mixed(struct bits *p) { p->a = p->e = -1; return p->a + p->e; }"""
    signed = verdicts(heapcheck, "gcc -funsigned-bitfields -fsigned-bitfields", code)
    assert {name for name in signed if signed[name] != "proved"} == {"seven"}
    unsigned = verdicts(heapcheck, "gcc -funsigned-bitfields", code)
    for name in "hidden", "assigned", "last", "folded", "mixed", "g":
        assert unsigned.pop(name) in ("violated", "unknown"), name
    assert unsigned == {"a": "violated", "b": "violated", "c": "violated", "d": "proved",
                        "e": "proved", "seven": "proved"}


def test_openmp_is_followed_as_far_as_one_thread_goes(heapcheck):
    serial = {"guarded": "critical", "wide": "simd"}
    parallel = {"shared": "parallel for", "copied": "simd private(p)",
                "odd": "parallel private(nonsense)"}
    code = "#ifdef _OPENMP\n#include <omp.h>\n#endif\n" + NODE + "".join(f"""
        /*@ requires \\valid(p); */
        void {name}(struct node *p) {{
            #pragma omp {directive}
            //@ loop invariant \\valid(p);
            for (int i = 0; i < 2; i++) p->next = 0;
        }}""" for name, directive in {**serial, **parallel}.items())
    without = verdicts(heapcheck, "gcc -fopenmp", code, "--", "-fno-openmp")
    assert set(without.values()) == {"proved"}
    assert verdicts(heapcheck, "gcc -fopenmp", code) == {
        **dict.fromkeys(serial, "proved"), **dict.fromkeys(parallel, "unknown")}
    assert "an OpenMP directive" in heapcheck().stdout


def test_a_common_variable_may_be_set_by_another_file(heapcheck):
    code = "int count;\nint main(void) {\n//@ assert count == 0;\nreturn 0; }\n"
    assert verdicts(heapcheck, "gcc", code) == {"main": "proved"}
    assert verdicts(heapcheck, "gcc -fcommon", code) == {"main": "unknown"}
    assert "another file may give 'count' a value" in heapcheck().stdout
    assert verdicts(heapcheck, "gcc -fcommon", "static " + code) == {"main": "proved"}


@pytest.mark.parametrize("command, reason", [
    ("aarch64-linux-gnu-gcc -mabi=ilp32", "ilp32"),
    ("x86_64-linux-gnu-gcc -march=future", "unknown target CPU 'future'"),
    ("x86_64-linux-gnu-gcc -mfpu=neon", "-mfpu"),
    ("gcc -std=c3000", "c3000"),
    ("clang --target=nonsense", "nonsense"),
    ("avr-gcc -mint8", "-mint8 changes the size of int"),
])
def test_a_flag_that_cannot_be_used_is_an_error_with_its_reason(heapcheck, command, reason):
    write(heapcheck.folder, {"a.c": NODE + correct()})
    write_database(heapcheck.folder, [("../a.c", command)])
    assert reason in heapcheck.json(status=2)["errors"][0]["message"]
