/* Putting a run's results in order, and handing them to the writer of a format. */
#include "report/report.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "report/fingerprint.h"
#include "report/formats.h"
#include "report/json.h"

static int compare_functions(const void *left, const void *right)
{
    const FunctionResult *a = left, *b = right;
    int order = place_compare(a->location, b->location);
    return order ? order : strcmp(a->name, b->name);
}

static int compare_errors(const void *left, const void *right)
{
    const Diagnostic *a = left, *b = right;
    int order = place_compare(a->location, b->location);
    return order ? order : strcmp(a->message, b->message);
}

/* An error in a header comes once from each file that includes it. */
static Diagnostics distinct_errors(Arena *arena, Diagnostics errors)
{
    Diagnostics distinct = {0};
    if (errors.count > 1)
        qsort(errors.items, errors.count, sizeof *errors.items, compare_errors);
    VEC_EACH (error, errors)
        if (distinct.count == 0 || compare_errors(&VEC_LAST(distinct), error) != 0)
            VEC_PUSH(arena, distinct, *error);
    return distinct;
}

Report *report_new(Arena *arena, FunctionResults functions, Diagnostics errors)
{
    if (functions.count > 1)
        qsort(functions.items, functions.count, sizeof *functions.items, compare_functions);
    Report *report = NEW(arena, Report);
    *report = (Report){.arena = arena,
                       .functions = functions,
                       .errors = distinct_errors(arena, errors),
                       .sources = sources_new(arena)};

    Fingerprinter fingerprinter = {.arena = arena, .sources = report->sources};
    VEC_EACH (function, functions) {
        report->summary.functions[function->verdict]++;
        report->summary.proved_with_assumptions +=
            function->verdict == VERDICT_PROVED && function->assumptions.count > 0;
        report->summary.obligations += function->obligations;
        report->summary.cache_hits += function->cache_hits;
        VEC_EACH (finding, function->findings) {
            const char *identity = fingerprint(&fingerprinter, finding->location, function->name,
                                               rule_name(finding->rule));
            VEC_PUSH(arena, report->entries, (Entry){function, finding, identity, false});
        }
    }
    return report;
}

static bool has_finding_for_verdict(const FunctionResult *function)
{
    VEC_EACH (finding, function->findings)
        if (finding->verdict == function->verdict)
            return true;
    return false;
}

bool report_has_new(const Report *report, Verdict verdict)
{
    VEC_EACH (entry, report->entries)
        if (entry->finding->verdict == verdict && !entry->known)
            return true;
    VEC_EACH (function, report->functions)
        if (function->verdict == verdict && !has_finding_for_verdict(function))
            return true;
    return false;
}

bool report_format_named(const char *name, ReportFormat *format)
{
    static const char *const names[] = {[FORMAT_TEXT] = "text",
                                        [FORMAT_JSON] = "json",
                                        [FORMAT_SARIF] = "sarif",
                                        [FORMAT_GITLAB] = "gitlab",
                                        [FORMAT_HTML] = "html"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(name, names[i]) == 0) {
            *format = (ReportFormat)i;
            return true;
        }
    }
    return false;
}

bool report_wants_colour(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return !(refusal && *refusal) && terminal && strcmp(terminal, "dumb") != 0 &&
           isatty(fileno(stream));
}

static bool write_text(const Text *text, FILE *stream)
{
    return fwrite(text_string(text), 1, text->length, stream) == text->length &&
           fflush(stream) == 0;
}

bool report_write(const Report *report, const ReportOptions *options, FILE *stream)
{
    Text text = {.arena = report->arena};
    switch (options->format) {
    case FORMAT_JSON:
        return write_json(json_report(report, options->timings), stream);
    case FORMAT_SARIF:
        return write_json(sarif_report(report), stream);
    case FORMAT_GITLAB:
        return write_json(gitlab_report(report), stream);
    case FORMAT_HTML:
        return add_html_report(&text, report) && write_text(&text, stream);
    case FORMAT_TEXT:
        break;
    }
    add_text_report(&text, report, options);
    return write_text(&text, stream);
}

void report_write_findings(const Report *report, bool colour, FILE *stream)
{
    Text text = {.arena = report->arena};
    add_text_findings(&text, report, colour);
    write_text(&text, stream);
}

void report_write_errors(const Report *report, bool colour, FILE *stream)
{
    Text text = {.arena = report->arena};
    add_text_errors(&text, report, colour);
    write_text(&text, stream);
}

void report_write_summary(const Report *report, bool colour, FILE *stream)
{
    Text text = {.arena = report->arena};
    add_text_summary(&text, report, colour);
    write_text(&text, stream);
}
