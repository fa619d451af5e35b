#include "example.h"

#include <stdlib.h>

FunctionResult function_with(Arena *arena, Verdict verdict, Rule rule, Location location)
{
    FunctionResult function = {.name = "f", .location = {location.file, 1, 1}, .verdict = verdict};
    VEC_PUSH(arena, function.findings,
             (Finding){.rule = rule, .verdict = verdict, .location = location, .message = "fails"});
    return function;
}

FunctionResult function_full_of(Arena *arena, const char *word)
{
    Note note = {{word, 1, 2}, word};
    PictureNode node = {.name = word, .type = word, .data = word, .freed = true};
    VEC_PUSH(arena, node.links, (Arrow){word, 0, word, true});
    VEC_PUSH(arena, node.links, (Arrow){word, POINTS_NOWHERE, NULL, false});
    Step step = {.location = note.location, .text = word};
    VEC_PUSH(arena, step.heap.nodes, node);
    VEC_PUSH(arena, step.heap.variables, (Arrow){word, POINTS_TO_NULL, NULL, false});
    VEC_PUSH(arena, step.heap.lines, word);

    FunctionResult function = function_with(arena, VERDICT_VIOLATED, RULE_LEAK, note.location);
    Finding *finding = function.findings.items;
    function.name = finding->message = word;
    function.obligations = 70000;
    function.cache_hits = 3;
    function.seconds = 0.25;
    VEC_PUSH(arena, finding->story, step);
    VEC_PUSH(arena, finding->notes, note);
    VEC_PUSH(
        arena, function.assumptions,
        (Assumption){ASSUMPTION_ASSUME, note.location, note.text, function.name, note.location});
    VEC_PUSH(arena, function.invariants, note);
    return function;
}

Report *report_of(Arena *arena, FunctionResult function)
{
    FunctionResults functions = {0};
    VEC_PUSH(arena, functions, function);
    return report_new(arena, functions, (Diagnostics){0});
}

const char *rendered(const Report *report, ReportOptions options)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&bytes, &size);
    assert_true(report_write(report, &options, stream));
    fclose(stream);
    const char *text = arena_strndup(report->arena, bytes, size);
    free(bytes);
    return text;
}
