/* GitLab's Code Quality report, a subset of Code Climate's issues. It has no place for anything but
 * issues, so errors and assumptions are issues too. */
#include "report/fingerprint.h"
#include "report/formats.h"
#include "report/json.h"
#include "report/wording.h"

typedef struct {
    const char *check, *severity, *fingerprint, *description;
    Location location;
} Issue;

/* GitLab drops an issue that lacks a path or a line. */
static json_t *issue_json(const Report *report, Issue issue)
{
    Arena *arena = report->arena;
    const char *file = issue.location.file;
    json_t *location = json_pack(
        "{so s{sI}}", "path", string_json(arena, file ? portable_path(report->sources, file) : "."),
        "lines", "begin", (json_int_t)(issue.location.line ? issue.location.line : 1));
    json_t *object = json_pack("{ss ss ss s[s]}", "type", "issue", "engine_name", "heapcheck",
                               "check_name", issue.check, "categories", "Bug Risk");
    object = with_member(object, "description", string_json(arena, issue.description));
    object = with_member(object, "severity", json_string(issue.severity));
    object = with_member(object, "fingerprint", json_string(issue.fingerprint));
    return with_member(object, "location", location);
}

/* An indented block, in which Markdown takes nothing for markup. */
static const char *story_markdown(Arena *arena, const Finding *finding)
{
    Text plain = {.arena = arena}, block = {.arena = arena};
    VEC_EACH (step, finding->story)
        text_format(&plain, "line %u: %s\n", step->location.line, step_with_heap(arena, step));
    VEC_EACH (note, finding->notes)
        text_format(&plain, "note: %s\n", note->text);
    bool at_start = true;
    for (const char *at = text_string(&plain); *at; at++) {
        text_add(&block, at_start ? "    " : "");
        text_append(&block, at, 1);
        at_start = *at == '\n' || *at == '\r';
    }
    return text_string(&block);
}

static json_t *finding_json(const Report *report, const Entry *entry)
{
    const Finding *finding = entry->finding;
    const char *severity = entry->known                           ? "info"
                           : finding->verdict == VERDICT_VIOLATED ? "critical"
                                                                  : "minor";
    const char *description =
        arena_format(report->arena, "In '%s': %s", entry->function->name, finding->message);
    json_t *issue = issue_json(report, (Issue){rule_name(finding->rule), severity,
                                               entry->fingerprint, description, finding->location});
    const char *body = story_markdown(report->arena, finding);
    return with_member(issue, "content",
                       json_pack("{so}", "body", string_json(report->arena, body)));
}

/* Its fingerprint does not depend on which callers have it. */
static json_t *assumption_json(const Report *report, Fingerprinter *fingerprinter,
                               const SharedAssumption *shared)
{
    const Assumption *assumption = &shared->assumption;
    const char *kind = assumption_kind_name(assumption->kind);
    const char *identity = fingerprint(fingerprinter, assumption->location, assumption->function,
                                       shared->is_own ? "assumed" : kind);
    const char *description = arena_format(report->arena, "%s [%s]", assumption->text, kind);
    return issue_json(report,
                      (Issue){"assumed", "info", identity, description, assumption->location});
}

json_t *gitlab_report(const Report *report)
{
    Fingerprinter fingerprinter = {.arena = report->arena, .sources = report->sources};
    json_t *issues = ARRAY_JSON(report, report->entries, finding_json);
    VEC_EACH (error, report->errors) {
        const char *identity = fingerprint(&fingerprinter, error->location, NULL, "error");
        Issue issue = {"error", "blocker", identity, error->message, error->location};
        issues = with_item(issues, issue_json(report, issue));
    }
    SharedAssumptions assumptions = shared_assumptions(report);
    VEC_EACH (shared, assumptions)
        issues = with_item(issues, assumption_json(report, &fingerprinter, shared));
    return issues;
}
