/* Arenas, and the containers that live in them. */
#include <stdalign.h>
#include <string.h>

#include "scratch.h"
#include "support/map.h"
#include "support/random.h"
#include "support/text.h"
#include "support/vec.h"

static void blocks_are_zeroed_aligned_and_apart(void **state)
{
    enum { BLOCKS = 300 };
    unsigned char *blocks[BLOCKS];
    size_t sizes[BLOCKS];
    Random random = {1};
    for (size_t i = 0; i < BLOCKS; i++) {
        sizes[i] = 1 + random_below(&random, i % 2 ? 40 : 9000);
        blocks[i] = arena_alloc(*state, sizes[i], 1);
        assert_int_equal((uintptr_t)blocks[i] % alignof(max_align_t), 0);
        assert_int_equal(blocks[i][0] | blocks[i][sizes[i] - 1], 0);
        memset(blocks[i], (unsigned char)(i | 1), sizes[i]);
    }
    for (size_t i = 0; i < BLOCKS; i++) {
        assert_int_equal(blocks[i][0], (unsigned char)(i | 1));
        assert_int_equal(blocks[i][sizes[i] - 1], (unsigned char)(i | 1));
    }
}

static void a_child_may_go_before_its_family(void **state)
{
    Arena *elder = arena_child(*state), *younger = arena_child(*state);
    const char *kept = arena_strdup(younger, "kept");
    arena_strdup(arena_child(elder), "gone");
    arena_free(elder);
    assert_string_equal(kept, "kept");
}

static void exhaustion_jumps_to_the_familys_handler(void **state)
{
    jmp_buf handler;
    Arena *child = arena_child(*state);
    assert_null(arena_catch(child, &handler));
    if (setjmp(handler) == 0) {
        arena_alloc(child, SIZE_MAX / 2, 4);
        fail_msg("a size that overflows was allocated");
    }
    assert_ptr_equal(arena_catch(*state, NULL), &handler);
    assert_string_equal(arena_format(child, "%s %d", "still", 1), "still 1");
}

static void a_vector_may_push_its_own_items_while_it_moves(void **state)
{
    Indices numbers = {0};
    VEC_PUSH(*state, numbers, 0);
    while (numbers.count < 5000)
        VEC_PUSH(*state, numbers, VEC_LAST(numbers) + 1);
    uint32_t expected = 0;
    VEC_EACH (number, numbers)
        assert_int_equal(*number, expected++);
    assert_int_equal(expected, 5000);
    assert_int_equal(VEC_POP(numbers), 4999);
}

static void a_map_agrees_with_an_array(void **state)
{
    enum { KEYS = 500 };
    uint32_t expected[KEYS];
    memset(expected, 0xff, sizeof expected);
    Map map = {0};
    Random random = {2};
    for (uint32_t turn = 0; turn < 4 * KEYS; turn++) {
        uint32_t number = random_below(&random, KEYS);
        char *key = arena_format(*state, "%0*u", (int)(number % 20), number);
        assert_int_equal(map_get(&map, key, strlen(key)), expected[number]);
        map_put(*state, &map, key, strlen(key), expected[number] = turn);
        key[0] = '!';
    }
    assert_int_equal(map_get(&map, "", 0), MAP_ABSENT);
    map_put(*state, &map, "", 0, 7);
    assert_int_equal(map_get(&map, "", 0), 7);
}

static void a_text_stays_terminated_as_it_grows(void **state)
{
    Text text = {.arena = *state};
    assert_string_equal(text_string(&text), "");
    for (int i = 0; i < 3000; i++) {
        text_format(&text, "%04d", i);
        text_append(&text, ",;", 1);
    }
    assert_int_equal(text.length, 15000);
    assert_int_equal(strlen(text_string(&text)), 15000);
    assert_memory_equal(text.bytes, "0000,0001,", 10);
    assert_string_equal(text.bytes + 14990, "2998,2999,");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(blocks_are_zeroed_aligned_and_apart),
        SCRATCH_TEST(a_child_may_go_before_its_family),
        SCRATCH_TEST(exhaustion_jumps_to_the_familys_handler),
        SCRATCH_TEST(a_vector_may_push_its_own_items_while_it_moves),
        SCRATCH_TEST(a_map_agrees_with_an_array),
        SCRATCH_TEST(a_text_stays_terminated_as_it_grows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
