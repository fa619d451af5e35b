/* A Program that was packed and unpacked, or linked by itself, is the one that was read. */
#include <string.h>

#include "program/dump.h"
#include "program/link.h"
#include "program/pack.h"
#include "reading.h"

static const char SOURCE[] =
    "#include <stdlib.h>\n#include <string.h>\n" NODE
    "struct flags { unsigned seen : 1; union { int number; char text[4]; }; struct hidden *p; };\n"
    "static struct node first = {&first, -1}; void (*const release)(void *) = free;\n"
    "/*@ requires list(top, next) && \\forall n \\in nodes(top, next); n->key > 0;\n"
    "    assigns first, nodes(top, next); ensures \\result == NULL || \\fresh(\\result); */\n"
    "char *walk(struct node *top, struct flags *flags) {\n"
    "    //@ loop invariant list(top, next);\n"
    "    for (; top; top = top->next) first.key += flags->seen;\n"
    "    //@ assert top == NULL;\n"
    "    release(NULL); return strdup(\"text\"); }\n";

static Text packed(Arena *arena, const Program *program, bool is_abstract)
{
    Packer packer = {.codec = codec_writer(arena), .is_abstract = is_abstract};
    pack(&packer, &program_layout, program);
    return packer.codec.written;
}

static bool are_equal(Text a, Text b)
{
    return a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0;
}

static const char *dump_of(Arena *arena, const Program *program)
{
    Text text = {.arena = arena};
    program_dump(program, &text);
    return text_string(&text);
}

static void a_round_trip_changes_nothing(void **state)
{
    const Program *program = program_of(*state, SOURCE, NULL);
    Text bytes = packed(*state, program, false);
    Program copy;
    assert_true(unpack(*state, &program_layout, bytes.bytes, bytes.length, &copy));
    assert_non_null(strstr(dump_of(*state, &copy), "invariant list(top, next)"));
    assert_string_equal(dump_of(*state, &copy), dump_of(*state, program));
    assert_true(are_equal(packed(*state, &copy, false), bytes));
    const Type *node = function_named(&copy, "walk")->parameters.items[0]->type->target;
    assert_ptr_equal(node->members.items[0].type->target, node);
    assert_ptr_equal(copy.types.items[node->id], node);
}

static void damaged_bytes_are_refused_or_read_within_bounds(void **state)
{
    Text bytes = packed(
        *state, program_of(*state, NODE "int f(struct node *p) { return p->key; }", NULL), false);
    Program copy;
    for (size_t at = 0; at < bytes.length; at++) {
        Arena *scratch = arena_child(*state);
        assert_false(unpack(scratch, &program_layout, bytes.bytes, at, &copy));
        bytes.bytes[at] ^= 0x55;
        (void)unpack(scratch, &program_layout, bytes.bytes, bytes.length, &copy);
        bytes.bytes[at] ^= 0x55;
        arena_free(scratch);
    }
}

static void abstract_bytes_leave_out_only_the_places(void **state)
{
    const Program *program = program_of(*state, "int f(int x) { return x + 1; }", NULL);
    const Program *moved = program_of(*state, "\n\n  int f(int x) {\n return x + 1; }", NULL);
    const Program *changed = program_of(*state, "int f(int x) { return x + 2; }", NULL);
    assert_false(are_equal(packed(*state, program, false), packed(*state, moved, false)));
    assert_true(are_equal(packed(*state, program, true), packed(*state, moved, true)));
    assert_false(are_equal(packed(*state, program, true), packed(*state, changed, true)));
}

static void linking_a_unit_by_itself_changes_no_code(void **state)
{
    const Program *program = program_of(*state, SOURCE, NULL);
    LinkMap link = {0};
    VEC_PUSH(*state, link.units, (LinkUnit){program, type_identities(*state, program)});
    for (uint32_t entry = 0; entry < program->functions.count + program->globals.count; entry++) {
        const Function *function = entry_function(program, entry);
        VEC_PUSH(
            *state, link.targets,
            (LinkTarget){{0, entry}, {0, entry}, .is_checked = function && function->is_checked});
        table_put(*state, &link.target_of, (TableKey){0, entry, 0}, entry);
    }
    const Program *linked = link_program(*state, &link);
    assert_ptr_not_equal(function_named(linked, "walk"), function_named(program, "walk"));
    assert_string_equal(strchr(dump_of(*state, linked), '@'),
                        strchr(dump_of(*state, program), '@'));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_round_trip_changes_nothing),
        SCRATCH_TEST(damaged_bytes_are_refused_or_read_within_bounds),
        SCRATCH_TEST(abstract_bytes_leave_out_only_the_places),
        SCRATCH_TEST(linking_a_unit_by_itself_changes_no_code),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
