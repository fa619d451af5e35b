/* Each construct is either lowered or named as unsupported, at its line. */
#include <string.h>

#include "reading.h"
#include "support/text.h"

static const char preamble[] =
    "#include <setjmp.h>\n#include <stdarg.h>\n#include <stdint.h>\n#include <stdio.h>\n"
    "#include <stdlib.h>\n" NODE "jmp_buf env; void unseen(void); struct bits { int a : 3; } bits; "
    "__attribute__((weak)) void hook(void) {} __attribute__((noreturn)) void die(void); "
    "__attribute__((malloc)) void *grab(size_t); __attribute__((pure)) int weigh(void *);\n";
enum { PREAMBLE_LINES = 6 };

/* A body, and words of what is said of it; NULL if it is understood. */
static const char *const constructs[][2] = {
    {"n->next = (void *)((uintptr_t)n | 1);", "tagged pointers"},
    {"n->next = (void *)i;", "made from an integer"},
    {"static uintptr_t kept; kept = (uintptr_t)n;", "kept in an integer"},
    {"__asm__(\"\" : \"+r\"(n));", "inline assembly"},
    {"setjmp(env);", "setjmp"},
    {"longjmp(env, 1);", "longjmp"},
    {"va_list v; va_start(v, i); n = va_arg(v, void *);", "va_arg"},
    {"void *to = i ? &&a : &&b; goto *to; a: n = 0; b:;", "label"},
    {"n->key = (int)((__int128)i * i >> 64);", "wider than 64 bits"},
    {"unseen();", NULL},
    {"hook();", NULL},
    {"n->next = realloc(n, 0);", "size of 0"},
    {"n->next = malloc(sizeof n);", "bytes for a struct node"},
    {"__asm__ volatile(\"\" ::: \"memory\"); __sync_synchronize();", NULL},
    {"if (__builtin_expect(!n, 0)) die();", NULL},
    {"n = *(struct node *volatile *)&n->next;", NULL},
    {"n = __atomic_exchange_n(&n->next, n, __ATOMIC_SEQ_CST);", NULL},
    {"switch (i) { case 1 ... 3: goto out; default: bits.a++; } out:;", NULL},
    {"printf(\"%lx\", (uintptr_t)n); n = (void *)((uintptr_t)&n->key - 8);", NULL},
    {"n->key = (int)(n->key * 0.5) + weigh(n);", NULL},
    {"n->next = grab(sizeof *n); *n->next = *n;", NULL},
};

static void constructs_are_lowered_or_named(void **state)
{
    Text text = {.arena = *state};
    text_add(&text, preamble);
    for (size_t i = 0; i < COUNT_OF(constructs); i++)
        text_format(&text, "void f%zu(struct node *n, long i, ...) { %s }\n", i, constructs[i][0]);
    const Program *program = program_of(*state, text_string(&text), NULL);
    for (size_t i = 0; i < COUNT_OF(constructs); i++) {
        const Instruction *refusal = first_instruction(
            function_named(program, arena_format(*state, "f%zu", i)), OP_UNSUPPORTED);
        const char *expected = constructs[i][1];
        if (refusal ? !expected || !strstr(refusal->text, expected) : expected != NULL)
            fail_msg("%s: %s", constructs[i][0], refusal ? refusal->text : "understood");
        if (refusal)
            assert_int_equal(refusal->location.line, PREAMBLE_LINES + 1 + i);
    }
}

static const Program *program_with_layouts(Arena *arena, const char *flag)
{
    return program_of(arena,
                      "struct link { struct link *next, *prev; };"
                      "struct all { char tag; int a : 3, b : 9; struct link links[2];"
                      "  union { struct link hidden; long n; } u; struct link *many[9];"
                      "  struct { int x; struct link in; }; unsigned count; char name[]; };"
                      "void f(struct all *p) {}",
                      flag);
}

static const Type *layout_of(const Program *program)
{
    return function_named(program, "f")->parameters.items[0]->type->target;
}

static void structs_are_laid_out_in_cells(void **state)
{
    const Type *all = layout_of(program_with_layouts(*state, "--target=x86_64-linux-gnu"));
    assert_string_equal(type_cell_at(all, 39)->path, "links[1].prev");
    assert_true(type_cell_at(all, 40)->hides_links);
    assert_true(type_cell_at(all, 56)->hides_links);
    assert_null(type_cell_at(all, 132));
    assert_string_equal(type_cell_at(all, 136)->path, "in.next");
    assert_string_equal(type_cell_at(all, 9999)->path, "name");
    assert_null(type_cell_at(all, -1));
    const Type *narrow = layout_of(program_with_layouts(*state, "--target=i386-linux-gnu"));
    assert_string_equal(type_cell_at(narrow, 16)->path, "links[1].prev");
}

static void offsets_are_those_at_which_a_type_is_held(void **state)
{
    const Program *program = program_with_layouts(*state, NULL);
    const Type *all = layout_of(program);
    uint32_t total = 0;
    VEC_EACH (inner, program->types) {
        Offsets offsets = {0};
        type_offsets_of(*state, all, *inner, &offsets);
        uint32_t next = 0;
        VEC_EACH (cell, all->cells)
            if (type_holds_at(all, cell->offset, *inner)) {
                assert_true(next < offsets.count);
                assert_int_equal(offsets.items[next++], cell->offset);
            }
        assert_int_equal(next, offsets.count);
        total += next;
    }
    assert_true(total > all->cells.count);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(constructs_are_lowered_or_named),
        SCRATCH_TEST(structs_are_laid_out_in_cells),
        SCRATCH_TEST(offsets_are_those_at_which_a_type_is_held),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
