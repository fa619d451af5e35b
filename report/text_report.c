/* The text report, laid out as a compiler's so that editors can jump to its places. Only lines that
 * start with a place are meant for them; a story is indented below its finding.
 *
 * Whatever came from the user goes through `add_styled`, which keeps it from steering a terminal.
 */
#include <string.h>

#include "report/excerpt.h"
#include "report/formats.h"
#include "report/unicode.h"
#include "report/wording.h"

/* Parameters of the terminal's "select graphic rendition". */
#define PLAIN ""
#define BOLD "1"
#define FAINT "2"
#define RED "1;31"
#define GREEN "1;32"
#define MAGENTA "1;35"
#define CYAN "1;36"

typedef struct {
    Text *out;
    Arena *arena;
    ReportSources *sources;
    bool colour;
} TextPrinter;

typedef struct {
    const char *label, *style;
} Severity;

static const Severity error_severity = {"error: ", RED}, warning_severity = {"warning: ", MAGENTA},
                      note_severity = {"note: ", CYAN};

static TextPrinter printer_for(Text *out, const Report *report, bool colour)
{
    return (TextPrinter){out, report->arena, report->sources, colour};
}

static void add_styled(const TextPrinter *printer, const char *style, const char *string)
{
    bool styled = printer->colour && *style;
    if (styled)
        text_format(printer->out, "\033[%sm", style);
    text_add_visible(printer->out, string);
    if (styled)
        text_add(printer->out, "\033[0m");
}

static const char *place_of(Arena *arena, Location location)
{
    if (!location.file)
        return "heapcheck: ";
    if (location.line == 0)
        return arena_format(arena, "%s: ", location.file);
    return arena_format(arena, "%s:%u:%u: ", location.file, location.line,
                        location.column ? location.column : 1);
}

static void add_heading(const TextPrinter *printer, Location location, Severity severity,
                        const char *message)
{
    add_styled(printer, BOLD, place_of(printer->arena, location));
    add_styled(printer, severity.style, severity.label);
    add_styled(printer, severity.label == note_severity.label ? PLAIN : BOLD, message);
    text_add(printer->out, "\n");
}

static void add_source_line(const TextPrinter *printer, Location location)
{
    Excerpt excerpt = excerpt_at(printer->arena, printer->sources, location);
    if (!excerpt.text)
        return;
    /* A line that starts with a space is never taken for a finding. */
    const char *margin = arena_format(printer->arena, " %4u", location.line);
    text_format(printer->out, "%s | %s\n", margin, excerpt.text);
    if (location.column == 0)
        return;
    text_format(printer->out, "%*s | %*s", (int)strlen(margin), "", (int)excerpt.caret_cell, "");
    add_styled(printer, GREEN, "^");
    text_add(printer->out, "\n");
}

static bool same_file(Location a, Location b)
{
    return a.file && b.file && strcmp(a.file, b.file) == 0;
}

static void add_step(const TextPrinter *printer, const Finding *finding, uint32_t index)
{
    const Step *step = &finding->story.items[index];
    Location location = step->location;
    text_format(printer->out, "    %2u. ", index + 1);
    if (location.file && location.line)
        add_styled(printer, FAINT,
                   same_file(location, finding->location)
                       ? arena_format(printer->arena, "line %u: ", location.line)
                       : arena_format(printer->arena, "%s:%u: ", location.file, location.line));
    add_styled(printer, PLAIN, step->text);
    text_add(printer->out, "\n");

    /* The calls that built a scan's input come before the entry, and need no pictures. */
    uint32_t entry = 0;
    while (entry < finding->story.count &&
           !strstr(finding->story.items[entry].text, "' is entered"))
        entry++;
    if (index != entry % finding->story.count && index + 1 != finding->story.count)
        return;
    VEC_EACH (line, step->heap.lines) {
        text_add(printer->out, "          ");
        add_styled(printer, CYAN, *line);
        text_add(printer->out, "\n");
    }
}

/* As with compilers, a note about another line shows that line. */
static void add_note(const TextPrinter *printer, const Finding *finding, const Note *note)
{
    Location at = note->location.file ? note->location : finding->location;
    add_heading(printer, at, note_severity, note->text);
    if (!same_file(at, finding->location) || at.line != finding->location.line)
        add_source_line(printer, at);
}

static void add_finding(const TextPrinter *printer, const Finding *finding)
{
    bool violated = finding->verdict == VERDICT_VIOLATED;
    add_heading(
        printer, finding->location, violated ? error_severity : warning_severity,
        arena_format(printer->arena, "%s [%s]", finding->message, rule_name(finding->rule)));
    add_source_line(printer, finding->location);
    if (finding->story.count)
        text_add(printer->out, "    A run that shows it:\n");
    for (uint32_t i = 0; i < finding->story.count; i++)
        add_step(printer, finding, i);
    VEC_EACH (note, finding->notes)
        add_note(printer, finding, note);
}

static void add_findings(const TextPrinter *printer, const Report *report)
{
    const FunctionResult *announced = NULL;
    VEC_EACH (entry, report->entries) {
        if (entry->known)
            continue;
        if (entry->function != announced) {
            announced = entry->function;
            Location file = {.file = announced->location.file};
            add_styled(printer, BOLD, place_of(printer->arena, file));
            text_add(printer->out, "In function '");
            add_styled(printer, BOLD, announced->name);
            text_add(printer->out, "':\n");
        }
        add_finding(printer, entry->finding);
        text_add(printer->out, "\n");
    }
}

static void add_invariants(const TextPrinter *printer, const FunctionResult *function)
{
    Location loop = {0};
    VEC_EACH (invariant, function->invariants) {
        Location at = invariant->location;
        if (!same_file(at, loop) || at.line != loop.line || at.column != loop.column)
            add_heading(
                printer, at, note_severity,
                arena_format(printer->arena, "inferred for this loop of '%s':", function->name));
        loop = at;
        text_add(printer->out, "    //@ loop invariant ");
        add_styled(printer, PLAIN, invariant->text);
        text_add(printer->out, ";\n");
    }
}

static void add_notes(const TextPrinter *printer, const Report *report)
{
    VEC_EACH (function, report->functions)
        VEC_EACH (note, function->notes)
            add_heading(printer, note->location, note_severity, note->text);
}

static void add_assumptions(const TextPrinter *printer, const Report *report)
{
    SharedAssumptions all = shared_assumptions(report);
    VEC_EACH (shared, all) {
        const Assumption *assumption = &shared->assumption;
        add_heading(printer, assumption->location, note_severity,
                    arena_format(printer->arena, "%s [%s]", assumption->text,
                                 assumption_kind_name(assumption->kind)));
    }
}

void add_text_findings(Text *out, const Report *report, bool colour)
{
    TextPrinter printer = printer_for(out, report, colour);
    add_findings(&printer, report);
}

void add_text_errors(Text *out, const Report *report, bool colour)
{
    TextPrinter printer = printer_for(out, report, colour);
    VEC_EACH (error, report->errors) {
        add_heading(&printer, error->location, error_severity, error->message);
        add_source_line(&printer, error->location);
    }
}

static const char *counted(Arena *arena, uint32_t count, const char *noun)
{
    return arena_format(arena, "%u %s%s", count, noun, count == 1 ? "" : "s");
}

void add_text_summary(Text *out, const Report *report, bool colour)
{
    static const char *const styles[] = {[VERDICT_PROVED] = GREEN,
                                         [VERDICT_VIOLATED] = RED,
                                         [VERDICT_UNKNOWN] = MAGENTA,
                                         [VERDICT_ASSUMED] = CYAN};
    TextPrinter printer = printer_for(out, report, colour);
    Arena *arena = report->arena;
    Verdict first = report->is_scan ? VERDICT_VIOLATED : VERDICT_PROVED;
    Verdict last = report->is_scan ? VERDICT_VIOLATED : VERDICT_ASSUMED;
    text_format(
        out, report->is_scan ? "%s scanned: " : "%s: ",
        counted(arena, report->is_scan ? report->scanned : report->functions.count, "function"));
    for (Verdict verdict = first; verdict <= last; verdict++) {
        uint32_t count = report->summary.functions[verdict];
        text_add(out, verdict == first ? "" : ", ");
        add_styled(&printer, count ? styles[verdict] : PLAIN,
                   arena_format(arena, "%u %s", count, verdict_name(verdict)));
    }
    uint32_t resting = report->summary.proved_with_assumptions;
    if (resting > 0) {
        text_add(out, "; ");
        add_styled(&printer, CYAN,
                   arena_format(arena, "%s %s on assumptions", counted(arena, resting, "proof"),
                                resting == 1 ? "rests" : "rest"));
    }
    if (report->skips.count > 0)
        text_format(out, "; %u skipped (see --show-skipped)", report->skips.count);
    if (report->has_baseline)
        text_format(out, "; %s, %u in the baseline",
                    counted(arena, report->entries.count - report->summary.known, "new finding"),
                    report->summary.known);
    if (report->errors.count) {
        text_add(out, "; ");
        add_styled(&printer, RED, counted(arena, report->errors.count, "error"));
        text_add(out, " left the run incomplete");
    }
    text_add(out, "\n");
}

/* The order suits a terminal, where the end is what stays in view. */
void add_text_report(Text *out, const Report *report, const ReportOptions *options)
{
    TextPrinter printer = printer_for(out, report, options->colour);
    add_findings(&printer, report);
    if (options->show_invariants)
        VEC_EACH (function, report->functions)
            add_invariants(&printer, function);
    add_notes(&printer, report);
    add_assumptions(&printer, report);
    if (options->show_skipped)
        VEC_EACH (skip, report->skips)
            add_heading(&printer, skip->location, note_severity,
                        arena_format(report->arena, "skipped: %s", skip->reason));
    add_text_errors(out, report, options->colour);
    add_text_summary(out, report, options->colour);
}
