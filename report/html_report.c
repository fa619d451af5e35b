/* One page that needs nothing beside it. It holds the JSON report and the source around each place,
 * which the scripts in page/ draw. Where scripts are forbidden, as in some viewers of CI artifacts,
 * it shows the text report instead. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "report/formats.h"
#include "report/json.h"
#include "report/source.h"
#include "report/unicode.h"
#include "report/wording.h"
#include "support/log_command.h"

extern const char page_html[], page_css[], page_dom_js[], page_source_js[], page_heap_js[],
    page_detail_js[], page_main_js[];

enum { LINES_BEFORE = 40, LINES_AFTER = 120, LONGEST_LINE = 2000 };

/* The page's sources: {file: {line number: text}}. NULL once memory has run out. */
typedef struct {
    const Report *report;
    json_t *files;
} Quoter;

static void quote_around(Quoter *quoter, Location location)
{
    Arena *arena = quoter->report->arena;
    if (!source_line(quoter->report->sources, location))
        return;
    Strings lines = source_lines(quoter->report->sources, location.file);
    const char *file = as_utf8(arena, location.file);
    json_t *quoted = json_incref(json_object_get(quoter->files, file));
    quoted = quoted ? quoted : json_object();
    for (uint32_t line = location.line > LINES_BEFORE ? location.line - LINES_BEFORE : 1;
         line <= lines.count && line <= location.line + LINES_AFTER; line++) {
        char number[sizeof "4294967295"];
        snprintf(number, sizeof number, "%u", line);
        if (json_object_get(quoted, number))
            continue;
        const char *text = lines.items[line - 1];
        if (strlen(text) > LONGEST_LINE)
            text = arena_format(arena, "%.*s...", LONGEST_LINE, text);
        quoted = with_member(quoted, number, string_json(arena, text));
    }
    quoter->files = with_member(quoter->files, file, quoted);
}

static void quote_notes(Quoter *quoter, Notes notes)
{
    VEC_EACH (note, notes)
        quote_around(quoter, note->location);
}

static json_t *sources_json(const Report *report)
{
    Quoter quoter = {report, json_object()};
    VEC_EACH (error, report->errors)
        quote_around(&quoter, error->location);
    VEC_EACH (function, report->functions) {
        quote_around(&quoter, function->location);
        quote_notes(&quoter, function->notes);
        quote_notes(&quoter, function->invariants);
    }
    SharedAssumptions assumptions = shared_assumptions(report);
    VEC_EACH (shared, assumptions)
        quote_around(&quoter, shared->assumption.location);
    VEC_EACH (entry, report->entries) {
        quote_around(&quoter, entry->finding->location);
        quote_notes(&quoter, entry->finding->notes);
        VEC_EACH (step, entry->finding->story)
            quote_around(&quoter, step->location);
    }
    return quoter.files;
}

static json_t *remedies_json(void)
{
    json_t *remedies = json_object();
    for (Rule rule = 0; rule < RULE_COUNT; rule++)
        remedies = with_member(remedies, rule_name(rule), json_string(rule_guide(rule)->remedy));
    return remedies;
}

typedef enum { IN_ELEMENT, IN_JSON } PageContext;

static void add_escaped(Text *out, const char *string, PageContext context)
{
    for (const char *at = string; *at; at++) {
        bool is_command =
            context == IN_JSON && opens_log_command(string, (size_t)(at - string), *at);
        if (!strchr("<>&", *at) && !is_command)
            text_append(out, at, 1);
        else if (context == IN_JSON)
            text_format(out, "\\u%04x", *at);
        else
            text_add(out, *at == '<' ? "&lt;" : *at == '>' ? "&gt;" : "&amp;");
    }
}

static bool add_data(Text *out, const Report *report)
{
    json_t *data = json_pack("{ss so so so}", "version", HEAPCHECK_VERSION, "report",
                             json_report(report, false), "sources", sources_json(report),
                             "remedies", remedies_json());
    char *encoded = json_dumps(data, JSON_COMPACT);
    json_decref(data);
    if (!encoded) {
        errno = ENOMEM;
        return false;
    }
    add_escaped(out, encoded, IN_JSON);
    free(encoded);
    return true;
}

/* Copies the template up to its next slot, and returns what follows the slot. */
static const char *add_up_to(Text *out, const char *template, const char *slot)
{
    const char *end = strstr(template, slot);
    text_append(out, template, (size_t)(end - template));
    return end + strlen(slot);
}

bool add_html_report(Text *out, const Report *report)
{
    const char *rest = add_up_to(out, page_html, "@STYLE@");
    text_add(out, page_css);

    rest = add_up_to(out, rest, "@TEXT@");
    Text plain = {.arena = report->arena};
    add_text_report(&plain, report, &(ReportOptions){.show_invariants = true});
    add_escaped(out, text_string(&plain), IN_ELEMENT);

    rest = add_up_to(out, rest, "@DATA@");
    if (!add_data(out, report))
        return false;

    rest = add_up_to(out, rest, "@SCRIPT@");
    text_format(out, "%s%s%s%s%s%s", page_dom_js, page_source_js, page_heap_js, page_detail_js,
                page_main_js, rest);
    return true;
}
