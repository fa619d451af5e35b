/* What a finding says. */
#include <string.h>

#include "subject.h"
#include "support/text.h"

static int set_up(void **state)
{
    return read_subjects(state, "stories.c");
}

static Finding finding_of(const Subjects *subjects, const char *name)
{
    const Failure *failure = search_subject(subjects, name, 6).failure;
    assert_non_null(failure);
    return failure_finding(subjects->arena, failure);
}

/* All its words, a line for each. */
static const char *told(const Subjects *subjects, const char *name)
{
    Finding finding = finding_of(subjects, name);
    Text text = {.arena = subjects->arena};
    text_format(&text, "%s\n", finding.message);
    VEC_EACH (step, finding.story) {
        text_format(&text, "%u: %s\n", step->location.line, step->text);
        VEC_EACH (line, step->heap.lines)
            text_format(&text, "  %s\n", *line);
    }
    VEC_EACH (note, finding.notes)
        text_format(&text, "note %u: %s\n", note->location.line, note->text);
    return text_string(&text);
}

static void assert_tells(const Subjects *subjects, const char *name, const char *words)
{
    const char *text = told(subjects, name);
    if (!strstr(text, words))
        fail_msg("no \"%s\" in:\n%s", words, text);
}

static void a_story_goes_from_the_entry_to_the_fault(void **state)
{
    assert_string_equal(told(*state, "free_all"),
                        "'p->next' is read while 'p' points to freed memory\n"
                        "22: 'free_all' is entered\n"
                        "  head -> n1 -> NULL\n"
                        "25: n1 is freed\n"
                        "  head -> n1 (freed)\n"
                        "24: n1->next is read\n"
                        "  head -> n1 (freed)\n"
                        "note 25: n1 was freed here\n");
}

static void a_false_clause_is_explained_by_its_nodes(void **state)
{
    assert_tells(*state, "push", "n1->next leads back to n1 and closes a cycle");
    assert_tells(*state, "push", "note 10: that link was last set here");
    assert_tells(*state, "drop_second", "n3 is missing from 'nodes(head, next)'");
    assert_tells(*state, "unlink_next", "n1->next is n3, but n3->prev is not n1");
    assert_tells(*state, "clear_first", "for n = n2, 'n->key != key' is false");
}

static void a_pointer_that_left_its_array_is_named(void **state)
{
    assert_tells(*state, "header_of", "(char *)text - 4 lies outside its object");
    assert_null(strstr(told(*state, "free_both"), "outside its object"));
}

static void a_leak_names_the_allocation_and_the_lost_node(void **state)
{
    assert_int_equal(finding_of(*state, "make_two").location.line, 45);
    assert_tells(*state, "make_two", "44: the allocation fails");
    assert_tells(*state, "make_two", "new1 is lost");
}

static void a_picture_has_the_links_and_marks_the_culprit(void **state)
{
    Picture heap = VEC_LAST(finding_of(*state, "push").story).heap;
    assert_int_equal(heap.nodes.count, 1);
    assert_string_equal(heap.variables.items[0].name, "\\result");
    const Arrow *link = &heap.nodes.items[0].links.items[0];
    assert_string_equal(link->name, "next");
    assert_int_equal(link->target, 0);
    assert_true(link->highlighted);
}

static void a_place_is_named_as_the_source_names_it(void **state)
{
    assert_tells(*state, "cut_third", "'(*link)->next' is read while '*link' is NULL");
    assert_tells(*state, "cut_third", "*slot1 -> n1 -> NULL");
}

static void a_missing_requires_is_suggested(void **state)
{
    assert_tells(*state, "push", "add 'requires n \\notin nodes(head, next);'");
    assert_tells(*state, "copy_key", "add 'requires \\valid(to) && \\valid(from);'");
    assert_tells(*state, "concatenate", "add 'requires disjoint(nodes(a, next), nodes(b, next));'");
    assert_tells(*state, "length", "add 'requires list(head, next);'");
    assert_tells(*state, "take_spare", "add 'requires out != &spare;'");
    assert_tells(*state, "node_before", "add 'requires n \\in nodes(head, next) && head != n;'");
}

static void no_requires_is_suggested_that_would_hide_a_bug(void **state)
{
    assert_null(strstr(told(*state, "free_both"), "add 'requires"));
    assert_null(strstr(told(*state, "drop_second"), "add 'requires"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_story_goes_from_the_entry_to_the_fault),
        cmocka_unit_test(a_false_clause_is_explained_by_its_nodes),
        cmocka_unit_test(a_pointer_that_left_its_array_is_named),
        cmocka_unit_test(a_leak_names_the_allocation_and_the_lost_node),
        cmocka_unit_test(a_picture_has_the_links_and_marks_the_culprit),
        cmocka_unit_test(a_place_is_named_as_the_source_names_it),
        cmocka_unit_test(a_missing_requires_is_suggested),
        cmocka_unit_test(no_requires_is_suggested_that_would_hide_a_bug),
    };
    return cmocka_run_group_tests(tests, set_up, drop_subjects);
}
