/* Results as bytes: nothing is lost, and damage is noticed or harmless. */
#include "example.h"
#include "report/codec.h"

static Text encoded(Arena *arena, FunctionResult function)
{
    Codec out = codec_writer(arena);
    codec_function(&out, &function);
    return out.written;
}

static bool decodes(Arena *arena, const void *bytes, size_t size, FunctionResult *function)
{
    Codec in = codec_reader(arena, bytes, size);
    codec_function(&in, function);
    return codec_finished(&in);
}

static void a_result_comes_back_whole(void **state)
{
    FunctionResult before = function_full_of(*state, "caf\xe9 \xff\n"), after;
    Text bytes = encoded(*state, before);
    assert_true(decodes(*state, bytes.bytes, bytes.length, &after));
    assert_string_equal(after.name, "caf\xe9 \xff\n");
    ReportOptions everything = {.format = FORMAT_JSON, .timings = true};
    assert_string_equal(rendered(report_of(*state, after), everything),
                        rendered(report_of(*state, before), everything));
}

static void null_stays_apart_from_empty(void **state)
{
    Diagnostics errors = {0}, read;
    VEC_PUSH(*state, errors, (Diagnostic){{NULL, 0, UINT32_MAX}, ""});
    Codec out = codec_writer(*state);
    codec_diagnostics(&out, &errors);
    Codec in = codec_reader(*state, out.written.bytes, out.written.length);
    codec_diagnostics(&in, &read);
    assert_true(codec_finished(&in));
    assert_int_equal(read.count, 1);
    assert_null(read.items[0].location.file);
    assert_int_equal(read.items[0].location.column, UINT32_MAX);
    assert_string_equal(read.items[0].message, "");
}

static void bytes_cut_short_or_left_over_are_refused(void **state)
{
    FunctionResult function;
    Text bytes = encoded(*state, function_full_of(*state, "word"));
    for (size_t size = 0; size < bytes.length; size++)
        assert_false(decodes(*state, bytes.bytes, size, &function));
    assert_false(decodes(*state, bytes.bytes, bytes.length + 1, &function));
}

static void damaged_bytes_are_refused_or_can_be_reported(void **state)
{
    Text bytes = encoded(*state, function_full_of(*state, "w"));
    unsigned char *byte = (unsigned char *)bytes.bytes;
    uint32_t refused = 0;
    for (size_t i = 0; i < bytes.length * 8; i++) {
        FunctionResult function;
        Arena *arena = arena_child(*state);
        byte[i / 8] ^= 1U << i % 8;
        if (decodes(arena, byte, bytes.length, &function))
            assert_contains(rendered(report_of(arena, function), (ReportOptions){0}), "1 function");
        else
            refused++;
        byte[i / 8] ^= 1U << i % 8;
        arena_free(arena);
    }
    assert_in_range(refused, bytes.length, bytes.length * 8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_result_comes_back_whole),
        SCRATCH_TEST(null_stays_apart_from_empty),
        SCRATCH_TEST(bytes_cut_short_or_left_over_are_refused),
        SCRATCH_TEST(damaged_bytes_are_refused_or_can_be_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
