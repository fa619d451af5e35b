/* The JSON report: all that a run found, for scripts. The HTML page draws from it too. Members may
 * be added within a version, but never changed or removed. */
#include "report/formats.h"
#include "report/json.h"
#include "report/wording.h"

enum { JSON_REPORT_VERSION = 1 };

static json_t *with_location(Arena *arena, json_t *object, Location location)
{
    object = with_member(object, "file", string_json(arena, location.file ? location.file : ""));
    object = with_member(object, "line", json_integer(location.line));
    return with_member(object, "column", json_integer(location.column));
}

static json_t *message_json(Arena *arena, Location location, const char *message)
{
    return with_member(with_location(arena, json_object(), location), "message",
                       string_json(arena, message));
}

static json_t *error_json(Arena *arena, const Diagnostic *error)
{
    return message_json(arena, error->location, error->message);
}

static json_t *skip_json(Arena *arena, const Skip *skip)
{
    return with_member(message_json(arena, skip->location, skip->reason), "kind",
                       json_string(skip->kind));
}

static json_t *note_json(Arena *arena, const Note *note)
{
    return message_json(arena, note->location, note->text);
}

static json_t *assumption_json(Arena *arena, const Assumption *assumption)
{
    json_t *object = message_json(arena, assumption->location, assumption->text);
    object = with_member(object, "kind", json_string(assumption_kind_name(assumption->kind)));
    object = with_member(object, "function", string_json(arena, assumption->function));
    return with_member(object, "via", with_location(arena, json_object(), assumption->via));
}

static json_t *invariant_json(Arena *arena, const Note *invariant)
{
    return with_member(with_location(arena, json_object(), invariant->location), "predicate",
                       string_json(arena, invariant->text));
}

static json_t *arrow_json(Arena *arena, const Arrow *arrow)
{
    json_t *target = arrow->target >= 0                ? json_integer(arrow->target)
                     : arrow->target == POINTS_TO_NULL ? json_null()
                                                       : json_string("invalid");
    return json_pack("{so so so sb}", "name", string_json(arena, arrow->name), "target", target,
                     "inner", string_json(arena, arrow->inner), "highlighted", arrow->highlighted);
}

static json_t *node_json(Arena *arena, const PictureNode *node)
{
    json_t *object =
        json_pack("{so so so}", "name", string_json(arena, node->name), "type",
                  string_json(arena, node->type), "data", string_json(arena, node->data));
    object = with_member(object, "freed", json_boolean(node->freed));
    object = with_member(object, "highlighted", json_boolean(node->highlighted));
    return with_member(object, "links", ARRAY_JSON(arena, node->links, arrow_json));
}

static json_t *step_json(Arena *arena, const Step *step)
{
    json_t *heap = json_object();
    heap = with_member(heap, "text", ARRAY_JSON(arena, step->heap.lines, string_item_json));
    heap = with_member(heap, "variables", ARRAY_JSON(arena, step->heap.variables, arrow_json));
    heap = with_member(heap, "nodes", ARRAY_JSON(arena, step->heap.nodes, node_json));
    return with_member(message_json(arena, step->location, step->text), "heap", heap);
}

static json_t *finding_json(Arena *arena, const Entry *entry)
{
    const Finding *finding = entry->finding;
    json_t *object = json_pack("{ss ss}", "rule", rule_name(finding->rule), "verdict",
                               verdict_name(finding->verdict));
    object = with_location(arena, object, finding->location);
    object = with_member(object, "message", string_json(arena, finding->message));
    object = with_member(object, "fingerprint", json_string(entry->fingerprint));
    object = with_member(object, "in_baseline", json_boolean(entry->known));
    object = with_member(object, "notes", ARRAY_JSON(arena, finding->notes, note_json));
    return with_member(object, "story", ARRAY_JSON(arena, finding->story, step_json));
}

static json_t *function_json(Arena *arena, const FunctionResult *function, json_t *findings)
{
    Assumptions assumptions = assumptions_of(arena, function);
    json_t *object = json_pack("{so}", "name", string_json(arena, function->name));
    object = with_location(arena, object, function->location);
    object = with_member(object, "verdict", json_string(verdict_name(function->verdict)));
    object = with_member(object, "findings", findings);
    object = with_member(object, "assumptions", ARRAY_JSON(arena, assumptions, assumption_json));
    object =
        with_member(object, "invariants", ARRAY_JSON(arena, function->invariants, invariant_json));
    if (function->notes.count > 0)
        object = with_member(object, "notes", ARRAY_JSON(arena, function->notes, note_json));
    object = with_member(object, "obligations", json_integer(function->obligations));
    return with_member(object, "cache_hits", json_integer(function->cache_hits));
}

static json_t *functions_json(const Report *report, bool timings)
{
    json_t *functions = json_array();
    uint32_t next_entry = 0;
    VEC_EACH (function, report->functions) {
        json_t *findings = json_array();
        for (uint32_t i = 0; i < function->findings.count; i++)
            findings = with_item(findings,
                                 finding_json(report->arena, &report->entries.items[next_entry++]));
        json_t *object = function_json(report->arena, function, findings);
        if (timings)
            object = with_member(object, "seconds", json_real(function->seconds));
        functions = with_item(functions, object);
    }
    return functions;
}

static json_t *summary_json(const ReportSummary *summary)
{
    json_t *object = json_object();
    for (Verdict verdict = VERDICT_PROVED; verdict <= VERDICT_ASSUMED; verdict++)
        object =
            with_member(object, verdict_name(verdict), json_integer(summary->functions[verdict]));
    object = with_member(object, "proved_with_assumptions",
                         json_integer(summary->proved_with_assumptions));
    object = with_member(object, "obligations", json_integer((json_int_t)summary->obligations));
    object = with_member(object, "cache_hits", json_integer((json_int_t)summary->cache_hits));
    return with_member(object, "in_baseline", json_integer(summary->known));
}

json_t *json_report(const Report *report, bool timings)
{
    json_t *errors = ARRAY_JSON(report->arena, report->errors, error_json);
    json_t *summary =
        with_member(summary_json(&report->summary), "skipped", json_integer(report->skips.count));
    return json_pack("{si so so so so}", "version", JSON_REPORT_VERSION, "functions",
                     functions_json(report, timings), "errors", errors, "skipped",
                     ARRAY_JSON(report->arena, report->skips, skip_json), "summary", summary);
}
