/* A baseline lists fingerprints, with the file, function and rule beside each for its readers. It
 * holds no lines and is sorted by name, so it changes only when the findings do. */
#include "report/baseline.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "report/fingerprint.h"
#include "report/json.h"
#include "report/unicode.h"
#include "support/file.h"

enum { BASELINE_VERSION = 1 };

#define BASELINE_KIND "heapcheck-baseline"
#define WRITE_IT_AGAIN "write it with --write-baseline"

struct Baseline {
    Map verdicts;  /* by fingerprint */
    Map timed_out; /* by `function_key`, for each function that has a finding: whether it did */
};

static const char *function_key(Arena *arena, const char *file, const char *function)
{
    return arena_format(arena, "%s\n%s", as_utf8(arena, file), as_utf8(arena, function));
}

static const char *file_of(const Report *report, const Entry *entry)
{
    const char *file = entry->function->location.file;
    return file ? portable_path(report->sources, file) : "";
}

static json_t *parse(Arena *arena, const Text *text, Location at, Diagnostics *errors)
{
    const char *bytes = text_string(text);
    size_t skipped = strncmp(bytes, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    json_error_t error;
    json_t *root =
        json_loadb(bytes + skipped, text->length - skipped, JSON_REJECT_DUPLICATES, &error);
    if (root)
        return root;

    const char *cause;
    if (text->length == skipped) {
        cause = "is empty; " WRITE_IT_AGAIN;
    } else if (memchr(bytes, '\0', text->length < 4 ? text->length : 4)) {
        cause = "is UTF-16 or binary; save it as UTF-8";
    } else {
        at.line = error.line > 0 ? (uint32_t)error.line : 0;
        at.column = error.column > 0 ? (uint32_t)error.column : 0;
        cause = strstr(bytes, "\n<<<<<<< ")
                    ? "holds a merge conflict; resolve it, or " WRITE_IT_AGAIN
                    : arena_format(arena, "is not valid JSON: %s", error.text);
    }
    diagnose(arena, errors, at, "the baseline %s", cause);
    return NULL;
}

/* This and the next return what is wrong, or NULL. */
static const char *add_finding(Arena *arena, Baseline *baseline, json_t *finding)
{
    const char *digits, *file, *function, *rule, *verdict;
    json_error_t error;
    if (json_unpack_ex(finding, &error, 0, "{ss ss ss ss ss}", "fingerprint", &digits, "file",
                       &file, "function", &function, "rule", &rule, "verdict", &verdict) != 0)
        return arena_strdup(arena, error.text);
    if (strlen(digits) != FINGERPRINT_DIGITS || digits[strspn(digits, "0123456789abcdef")])
        return arena_format(arena, "a fingerprint is %d hexadecimal digits", FINGERPRINT_DIGITS);
    bool violated = strcmp(verdict, verdict_name(VERDICT_VIOLATED)) == 0;
    if (!violated && strcmp(verdict, verdict_name(VERDICT_UNKNOWN)) != 0)
        return "a verdict is \"violated\" or \"unknown\"";

    map_put(arena, &baseline->verdicts, digits, FINGERPRINT_DIGITS,
            violated ? VERDICT_VIOLATED : VERDICT_UNKNOWN);
    const char *key = function_key(arena, file, function);
    bool timed_out = strcmp(rule, rule_name(RULE_TIMEOUT)) == 0 ||
                     map_get(&baseline->timed_out, key, strlen(key)) == true;
    map_put(arena, &baseline->timed_out, key, strlen(key), timed_out);
    return NULL;
}

static const char *add_findings(Arena *arena, Baseline *baseline, const json_t *root)
{
    const char *kind = json_string_value(json_object_get(root, "kind"));
    const json_t *version = json_object_get(root, "version");
    const json_t *findings = json_object_get(root, "findings");
    if (!kind || strcmp(kind, BASELINE_KIND) != 0)
        return "this is not a baseline";
    if (!json_is_integer(version))
        return "the baseline has no whole number for its \"version\"";
    if (json_integer_value(version) != BASELINE_VERSION)
        return arena_format(arena,
                            "the baseline has version %lld, and this heapcheck reads only %d",
                            (long long)json_integer_value(version), BASELINE_VERSION);
    if (!json_is_array(findings))
        return "the baseline has no array of \"findings\"";
    for (size_t i = 0; i < json_array_size(findings); i++) {
        const char *fault = add_finding(arena, baseline, json_array_get(findings, i));
        if (fault)
            return arena_format(arena, "finding %zu of the baseline is malformed: %s", i + 1,
                                fault);
    }
    return NULL;
}

const Baseline *baseline_read(Arena *arena, const char *path, Diagnostics *errors)
{
    Location file = {.file = path};
    Text text = {.arena = arena};
    if (!file_read(path, &text)) {
        diagnose(arena, errors, file, "cannot read the baseline: %s%s", strerror(errno),
                 errno == ENOENT ? "; " WRITE_IT_AGAIN : "");
        return NULL;
    }
    json_t *root = parse(arena, &text, file, errors);
    if (!root)
        return NULL;
    Baseline *baseline = NEW(arena, Baseline);
    const char *fault = add_findings(arena, baseline, root);
    json_decref(root);
    if (fault)
        diagnose(arena, errors, file, "%s; " WRITE_IT_AGAIN, fault);
    return fault ? NULL : baseline;
}

/* A violation is known only as that very violation. Whether a function that is not proved runs out
 * of time depends on the machine, so a timeout on one side matches any doubt on the other. */
static bool holds(const Baseline *baseline, const Report *report, const Entry *entry)
{
    uint32_t verdict = map_get(&baseline->verdicts, entry->fingerprint, FINGERPRINT_DIGITS);
    if (entry->finding->verdict == VERDICT_VIOLATED)
        return verdict == VERDICT_VIOLATED;
    const char *key = function_key(report->arena, file_of(report, entry), entry->function->name);
    uint32_t timed_out = map_get(&baseline->timed_out, key, strlen(key));
    return verdict != MAP_ABSENT || timed_out == true ||
           (timed_out != MAP_ABSENT && entry->finding->rule == RULE_TIMEOUT);
}

void baseline_apply(const Baseline *baseline, Report *report)
{
    report->has_baseline = true;
    report->summary.known = 0;
    VEC_EACH (entry, report->entries) {
        entry->known = holds(baseline, report, entry);
        report->summary.known += entry->known;
    }
}

typedef struct {
    const char *file;
    const Entry *entry;
} BaselineRow;

static int compare_rows(const void *left, const void *right)
{
    const BaselineRow *a = left, *b = right;
    int order = strcmp(a->file, b->file);
    order = order ? order : strcmp(a->entry->function->name, b->entry->function->name);
    return order ? order : strcmp(a->entry->fingerprint, b->entry->fingerprint);
}

static json_t *row_json(Arena *arena, const BaselineRow *row)
{
    const Entry *entry = row->entry;
    return json_pack("{so so ss ss ss}", "file", string_json(arena, row->file), "function",
                     string_json(arena, entry->function->name), "rule",
                     rule_name(entry->finding->rule), "verdict",
                     verdict_name(entry->finding->verdict), "fingerprint", entry->fingerprint);
}

bool baseline_write(const Report *report, FILE *stream)
{
    VEC(BaselineRow) rows = {0};
    VEC_EACH (entry, report->entries)
        VEC_PUSH(report->arena, rows, (BaselineRow){file_of(report, entry), entry});
    if (rows.count > 1)
        qsort(rows.items, rows.count, sizeof *rows.items, compare_rows);
    json_t *findings = ARRAY_JSON(report->arena, rows, row_json);
    return write_json(json_pack("{ss si so}", "kind", BASELINE_KIND, "version", BASELINE_VERSION,
                                "findings", findings),
                      stream);
}
