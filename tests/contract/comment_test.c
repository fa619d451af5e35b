/* Which comments are annotations, their margins, and the places of their clauses. */
#include "testing.h"

static void other_comments_are_skipped(void **state)
{
    static const char *const comments[] = {"/* requires p; */",
                                           "/*@{*/",
                                           "/*@}*/",
                                           "/*@null@*/",
                                           "/*@*/",
                                           "/*@ */",
                                           "//@",
                                           "//@{",
                                           "/*@defines p@*/",
                                           "/*@-nullret@*/",
                                           "/**@assert */",
                                           "/*@requires isnull p@*/",
                                           "/*@ see the note */",
                                           "//@todo: it's 5\" wide; mend",
                                           "/*@param p the list; it\n requires nothing special */",
                                           "/*@ predicate sorted(int *a) = a[0] < a[1]; */"};
    for (size_t i = 0; i < COUNT_OF(comments); i++) {
        Reading reading = read_comment(*state, comments[i]);
        if (reading.annotation || reading.errors.count)
            fail_msg("taken for an annotation: %s", comments[i]);
    }
}

static void margins_and_remarks_are_ignored(void **state)
{
    static const char *const comments[] = {
        "/*@ requires p; ensures *pp == q; */",
        "/*@requires p;ensures *pp == q;@*/",
        "/*@ requires p;\n  @ ensures *pp\n  @   == q;\n  @*/",
        "/*@ requires p;\n * ensures *pp\n *\n\n * == q;\n */",
        "/*@ requires p;\n *ensures *pp == q;\n **/",
        "/*@\r\n\trequires p; // it's needed; ensures false;\r\n\tensures *pp == q;\r\n*/",
        "/*@ requires p; ensures\n        *pp == q;\n*/",
        "/*@ requires p; \\\n ensures\xc2\xa0*pp == q; // caf\xe9\n*/",
        "//@ requires p;\n  //@ ensures *pp // remark\n  //@ == q;",
        "//@{\n//@ requires p;\r//@ ensures *pp == q;\n//@}"};
    for (size_t i = 0; i < COUNT_OF(comments); i++) {
        Reading reading = read_comment(*state, comments[i]);
        if (!reading.is_sound)
            fail_msg("refused: %s", comments[i]);
        assert_int_equal(reading.contract.requires.count, 1);
        assert_int_equal(reading.contract.ensures.count, 1);
        assert_string_equal(reading.contract.ensures.items[0].text, "*pp == q");
    }
}

static void clauses_know_their_place(void **state)
{
    Reading reading =
        read_comment(*state, "/*@ requires p;\r\n *\tassigns \\nothing;\r\n *  trusted; */");
    assert_int_equal(reading.annotation->place, PLACE_FUNCTION);
    assert_int_equal(reading.contract.location.column, 5);
    assert_int_equal(reading.contract.assigns_location.line, 2);
    assert_int_equal(reading.contract.assigns_location.column, 4);
    assert_true(reading.contract.trusted && reading.contract.has_assigns);
    assert_int_equal(reading.contract.assigns.count, 0);

    assert_int_equal(read_sound(*state, "define d = 1;").annotation->place, PLACE_NONE);
    reading = read_sound(*state, "assume p; assert q; loop invariant cur;");
    assert_int_equal(reading.annotation->place, PLACE_LOOP);
    assert_true(reading.assertions.items[0].is_assumed);
    assert_false(reading.assertions.items[1].is_assumed);
    assert_int_equal(reading.loop.invariants.count, 1);
}

static void misplaced_clauses_are_reported(void **state)
{
    Arena *arena = ((World *)*state)->arena;
    Diagnostics errors = {0};
    AnnotationReader *reader = annotation_reader_new(arena, &errors);
    const char loop[] = "//@ loop invariant p;", define[] = "//@ define d = 1;";
    Location start = {"t.c", 7, 3};
    annotation_misplaced(reader, annotation_parse(reader, loop, strlen(loop), start, true));
    assert_true(annotation_parse(reader, define, strlen(define), start, true)->is_broken);
    assert_int_equal(errors.count, 2);
    assert_int_equal(errors.items[0].location.line, 7);
    assert_int_equal(errors.items[0].location.column, 7);
    assert_non_null(strstr(errors.items[0].message, "'loop invariant' is attached to nothing"));
    assert_non_null(strstr(errors.items[1].message, "file scope"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_comments_are_skipped),
        cmocka_unit_test(margins_and_remarks_are_ignored),
        cmocka_unit_test(clauses_know_their_place),
        cmocka_unit_test(misplaced_clauses_are_reported),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
