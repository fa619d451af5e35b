/* SARIF 2.1.0, for code-scanning sites and editors. A finding is a result and its story a code
 * flow. Errors and assumptions are about the run, not defects, so they are notifications. */
#include <ctype.h>
#include <string.h>

#include "report/formats.h"
#include "report/json.h"
#include "report/source.h"
#include "report/wording.h"
#include "support/path.h"

#define SCHEMA                                                                                     \
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
#define SOURCE_ROOT "SRCROOT"

/* Even in plain text, `[text](target)` is a link (section 3.11.6), and C can be spelt so. Other
 * brackets stay as they are, because few viewers remove the backslashes. A brace is doubled,
 * since `{0}` is a placeholder (section 3.11.5). */
static json_t *message_json(Arena *arena, const char *message)
{
    bool looks_like_link = strstr(message, "](") != NULL;
    Text text = {.arena = arena};
    for (const char *at = message; *at; at++) {
        text_add(&text, looks_like_link && strchr("[]\\", *at) ? "\\" : "");
        text_append(&text, at, 1);
        if (*at == '{' || *at == '}')
            text_append(&text, at, 1);
    }
    return json_pack("{so}", "text", string_json(arena, text_string(&text)));
}

static const char *uri_of(Arena *arena, const char *path)
{
    Text uri = {.arena = arena};
    text_add(&uri, *path == '/' ? "file://" : "");
    for (const unsigned char *at = (const unsigned char *)path; *at; at++) {
        bool plain = (isascii(*at) && isalnum(*at)) || strchr("/-._~", *at);
        text_format(&uri, plain ? "%c" : "%%%02X", *at);
    }
    return text_string(&uri);
}

static json_t *artifact_json(const Report *report, const char *file)
{
    const char *path = portable_path(report->sources, file);
    if (strstr(path, "../"))
        path = path_resolve(report->arena, path);
    if (*path == '/')
        return json_pack("{ss}", "uri", uri_of(report->arena, path));
    return json_pack("{ss ss}", "uri", uri_of(report->arena, path), "uriBaseId", SOURCE_ROOT);
}

static json_t *location_json(const Report *report, Location location)
{
    if (!location.file)
        return json_object();
    json_t *physical = json_pack("{so}", "artifactLocation", artifact_json(report, location.file));
    if (location.line) {
        json_t *region = json_pack("{sI}", "startLine", (json_int_t)location.line);
        if (location.column)
            region = with_member(region, "startColumn",
                                 json_integer(source_utf16_column(report->sources, location)));
        physical = with_member(physical, "region", region);
    }
    return json_pack("{so}", "physicalLocation", physical);
}

static json_t *remark_json(const Report *report, Location location, const char *message)
{
    return with_member(location_json(report, location), "message",
                       message_json(report->arena, message));
}

static json_t *step_json(const Report *report, const Step *step)
{
    return json_pack("{so}", "location",
                     remark_json(report, step->location, step_with_heap(report->arena, step)));
}

static json_t *related_locations_json(const Report *report, const Finding *finding)
{
    json_t *locations = json_array();
    for (uint32_t i = 0; i < finding->notes.count; i++) {
        const Note *note = &finding->notes.items[i];
        json_t *location = remark_json(
            report, note->location.file ? note->location : finding->location, note->text);
        locations = with_item(locations, with_member(location, "id", json_integer(i + 1)));
    }
    return locations;
}

static json_t *with_baseline_state(json_t *result, const Entry *entry)
{
    result = with_member(result, "baselineState", json_string(entry->known ? "unchanged" : "new"));
    return with_member(result, "suppressions",
                       entry->known ? json_pack("[{ss ss}]", "kind", "external", "justification",
                                                "It is in the baseline.")
                                    : json_array());
}

static json_t *result_json(const Report *report, const Entry *entry)
{
    Arena *arena = report->arena;
    const Finding *finding = entry->finding;
    const char *name = entry->function->name;
    json_t *location =
        with_member(location_json(report, finding->location), "logicalLocations",
                    json_pack("[{so ss}]", "name", string_json(arena, name), "kind", "function"));

    json_t *result =
        json_pack("{ss si ss}", "ruleId", rule_name(finding->rule), "ruleIndex", (int)finding->rule,
                  "level", finding->verdict == VERDICT_VIOLATED ? "error" : "warning");
    const char *message = arena_format(arena, "In '%s': %s", name, finding->message);
    result = with_member(result, "message", message_json(arena, message));
    result = with_member(result, "locations", json_pack("[o]", location));
    result = with_member(result, "partialFingerprints",
                         json_pack("{ss}", "heapcheckStatement/v1", entry->fingerprint));
    if (finding->story.count) {
        json_t *steps = ARRAY_JSON(report, finding->story, step_json);
        result = with_member(result, "codeFlows",
                             json_pack("[{s[{so}]}]", "threadFlows", "locations", steps));
    }
    if (finding->notes.count)
        result = with_member(result, "relatedLocations", related_locations_json(report, finding));
    if (report->has_baseline)
        result = with_baseline_state(result, entry);
    return with_member(result, "properties",
                       json_pack("{ss}", "verdict", verdict_name(finding->verdict)));
}

static json_t *rule_json(Arena *arena, Rule rule)
{
    const RuleGuide *guide = rule_guide(rule);
    json_t *tags = json_pack("[s]", "correctness");
    if (guide->weakness)
        tags = with_item(tags, json_sprintf("external/cwe/cwe-%u", guide->weakness));
    json_t *object = json_pack("{ss ss}", "id", rule_name(rule), "name", guide->title);
    object = with_member(object, "shortDescription", message_json(arena, guide->meaning));
    object = with_member(object, "fullDescription", message_json(arena, guide->meaning));
    object = with_member(object, "help", message_json(arena, guide->remedy));
    return with_member(object, "properties", json_pack("{so}", "tags", tags));
}

static json_t *tool_json(Arena *arena)
{
    json_t *rules = json_array();
    for (Rule rule = 0; rule < RULE_COUNT; rule++)
        rules = with_item(rules, rule_json(arena, rule));
    return json_pack("{s{ss ss ss so}}", "driver", "name", "heapcheck", "version",
                     HEAPCHECK_VERSION, "semanticVersion", HEAPCHECK_VERSION, "rules", rules);
}

static json_t *notification_json(const Report *report, const char *level, Note note)
{
    json_t *object =
        json_pack("{ss so}", "level", level, "message", message_json(report->arena, note.text));
    if (!note.location.file)
        return object;
    return with_member(object, "locations", json_pack("[o]", location_json(report, note.location)));
}

static json_t *assumption_json(const Report *report, const SharedAssumption *shared)
{
    const Assumption *assumption = &shared->assumption;
    json_t *properties =
        json_pack("{ss so}", "kind", assumption_kind_name(assumption->kind), "functions",
                  ARRAY_JSON(report->arena, shared->functions, string_item_json));
    return with_member(
        notification_json(report, "note", (Note){assumption->location, assumption->text}),
        "properties", properties);
}

static json_t *invocation_json(const Report *report)
{
    json_t *notifications = json_array();
    VEC_EACH (error, report->errors)
        notifications =
            with_item(notifications,
                      notification_json(report, "error", (Note){error->location, error->message}));
    SharedAssumptions assumptions = shared_assumptions(report);
    VEC_EACH (shared, assumptions)
        notifications = with_item(notifications, assumption_json(report, shared));
    return json_pack("{sb so}", "executionSuccessful", report->errors.count == 0,
                     "toolExecutionNotifications", notifications);
}

json_t *sarif_report(const Report *report)
{
    Arena *arena = report->arena;
    const char *root = path_join(arena, path_resolve(arena, "."), "");
    json_t *run = json_pack("{so ss}", "tool", tool_json(arena), "columnKind", "utf16CodeUnits");
    run = with_member(run, "originalUriBaseIds",
                      json_pack("{s{ss}}", SOURCE_ROOT, "uri", uri_of(arena, root)));
    run = with_member(run, "invocations", json_pack("[o]", invocation_json(report)));
    run = with_member(run, "results", ARRAY_JSON(report, report->entries, result_json));
    return json_pack("{ss ss s[o]}", "$schema", SCHEMA, "version", "2.1.0", "runs", run);
}
