/* The main command, from finding the sources to the report and the gate. */
#include "cli/commands.h"

#include <string.h>

#include "cli/clashes.h"
#include "cli/outputs.h"
#include "cli/terminal.h"
#include "driver/check/check_sources.h"
#include "driver/check/strict.h"
#include "report/baseline.h"
#include "report/unicode.h"

static bool is_among(const char *name, FunctionOutcomes functions)
{
    VEC_EACH (function, functions) {
        if (strcmp(function->result.name, name) == 0)
            return true;
    }
    return false;
}

static void require_named_functions(Arena *arena, const Options *options, const RunOutcome *run,
                                    Diagnostics *errors)
{
    VEC_EACH (name, options->settings.functions) {
        if (is_among(*name, run->functions))
            continue;
        const char *nearest = nearest_word(*name, run->passed_over.items, run->passed_over.count);
        diagnose(arena, errors, (Location){0},
                 "--function: found no function '%s' with a contract; %s", *name,
                 nearest ? arena_format(arena, "did you mean '%s'?", nearest)
                         : "if it has none, 'heapcheck suggest' proposes one");
    }
}

static bool has_checked_a_body(FunctionOutcomes functions)
{
    VEC_EACH (function, functions) {
        if (function->result.verdict != VERDICT_ASSUMED)
            return true;
    }
    return false;
}

static bool has_a_contract(FunctionOutcomes functions)
{
    VEC_EACH (function, functions) {
        if (function->contract.file || strcmp(function->result.name, "main") != 0)
            return true;
    }
    return false;
}

static const char *first_steps(Arena *arena, Strings structures)
{
    enum { MOST_NAMED = 5 };
    Text text = {.arena = arena};
    text_add(&text, "found no contracts");
    for (uint32_t i = 0; i < structures.count && i < MOST_NAMED; i++)
        text_format(&text, "%s%s",
                    i > 0                  ? ", "
                    : structures.count > 1 ? ", but these linked structures: "
                                           : ", but this linked structure: ",
                    structures.items[i]);
    if (structures.count > MOST_NAMED)
        text_format(&text, " and %u more", structures.count - MOST_NAMED);
    text_add(&text, "; 'heapcheck scan' looks for bugs without any, and 'heapcheck suggest' "
                    "proposes some");
    return text_string(&text);
}

/* A shard may well be empty, and what it lacks may be in another. Returns a remark for the user, or
 * NULL. */
static const char *judge_emptiness(Arena *arena, const Options *options, Sources sources,
                                   const RunOutcome *run, Diagnostics *errors)
{
    if (options->shard_count > 1)
        return NULL;
    require_named_functions(arena, options, run, errors);
    if (errors->count > 0)
        return NULL;
    const char *remark = NULL;
    if (sources.count == 0)
        remark = "found no C files";
    else if (!has_a_contract(run->functions) && options->settings.functions.count == 0)
        remark = first_steps(arena, run->structures);
    if (!options->require_contracts || has_checked_a_body(run->functions))
        return remark;
    diagnose(arena, errors, (Location){0}, "--require-contracts: %s",
             remark ? remark : "every contract is only assumed, so nothing was checked");
    return NULL;
}

static bool write_report(const Options *options, const Report *report, ReportFile file)
{
    Output output;
    ReportOptions style = {.format = file.format,
                           .colour = options_want_colour(options, file.path ? NULL : stdout),
                           .show_invariants = options->show_invariants,
                           .show_skipped = options->show_skipped,
                           .timings = options->timings};
    return output_open(&output, file.path) &&
           output_close(&output, report_write(report, &style, output.stream));
}

static bool write_reports(const Options *options, const Report *report)
{
    bool is_written = write_report(options, report, (ReportFile){options->format, options->output});
    VEC_EACH (file, options->also)
        is_written = write_report(options, report, *file) && is_written;
    if (options->output || options->format != FORMAT_TEXT)
        report_write_errors(report, options_want_colour(options, stderr), stderr);
    if (options->output)
        report_write_summary(report, options_want_colour(options, stderr), stderr);
    return is_written;
}

/* A baseline from a run that missed some files would forget what was accepted in them. */
static bool write_baseline(const char *path, const Report *report)
{
    if (report->errors.count > 0) {
        tell("error", "the baseline %s was not written, since the run had errors", path);
        return false;
    }
    Output output;
    return output_open(&output, path) &&
           output_close(&output, baseline_write(report, output.stream));
}

static bool gate_fails(const Options *options, const Report *report)
{
    if (options->write_baseline || options->fail_on == FAIL_ON_NEVER)
        return false;
    return report_has_new(report, VERDICT_VIOLATED) ||
           (options->fail_on == FAIL_ON_UNKNOWN && report_has_new(report, VERDICT_UNKNOWN));
}

static void write_dump(const char *dump, FILE *stream)
{
    while (*dump) {
        size_t length = strcspn(dump, "\n");
        write_visible_line(stream, dump, length);
        dump += length + (dump[length] == '\n');
    }
}

static int write_dumps(Arena *arena, const Options *options, Sources sources, const RunOutcome *run,
                       Diagnostics errors)
{
    Output output;
    if (!output_open(&output, options->output))
        return STATUS_INCOMPLETE;
    for (uint32_t i = 0; i < sources.count; i++)
        write_dump(run->dumps[i] ? run->dumps[i] : "", output.stream);
    bool is_written = output_close(&output, true);
    report_write_errors(report_new(arena, (FunctionResults){0}, errors),
                        options_want_colour(options, stderr), stderr);
    return is_written && errors.count == 0 ? STATUS_PASSED : STATUS_INCOMPLETE;
}

static void show_progress(void *progress, uint32_t done, uint32_t total)
{
    progress_show(progress, done, total);
}

static RunOutcome run_checks(Arena *arena, const Options *options, Sources sources, Sources others,
                             Ledger *ledger, Diagnostics *errors, Examiner examine)
{
    /* An empty shard leaves a cache too, since the step that merges them expects one of each. */
    bool has_work = sources.count > 0 || options->shard_count > 1;
    Cache *cache = has_work && !options->settings.dump_program ? open_cache(arena, options) : NULL;
    ProgressLine progress = progress_start(options, 0);
    RunOutcome run = check_sources(
        arena, &(RunRequest){&options->settings, sources, others, cache, ledger, errors,
                             .progressed = show_progress, .context = &progress,
                             .takes_all = examine != NULL, .examine = examine});
    progress_end(&progress);
    VEC_EACH (conflict, run.conflicts)
        tell("warning", "%s:%u:%u: %s", conflict->location.file, conflict->location.line,
             conflict->location.column, conflict->message);
    close_cache(arena, cache);
    return run;
}

int run_and_report(Arena *arena, const Options *options, RunKind kind)
{
    if (!outputs_prepare(arena, options))
        return STATUS_INCOMPLETE;
    Diagnostics errors = {0};
    const Baseline *baseline =
        options->baseline ? baseline_read(arena, options->baseline, &errors) : NULL;
    Ledger *ledger = ledger_new(arena);
    Sources others = {0}, sources = sources_find(arena, options, ledger, &errors, &others);
    sources_warn_of_flags(ledger);
    if (outputs_clash_with_sources(arena, options, sources))
        return STATUS_INCOMPLETE;
    RunOutcome run = run_checks(arena, options, sources, others, ledger, &errors, kind.examine);
    if (run.stopped_by) {
        tell("note", "interrupted%s", options->cache ? "; what was solved is in the cache" : "");
        return STATUS_AFTER_SIGNAL(run.stopped_by);
    }
    if (options->settings.dump_program)
        return write_dumps(arena, options, sources, &run, errors);

    const char *remark = kind.judge(arena, options, sources, &run, &errors);
    if (options->settings.reproducers)
        write_reproducers(arena, options->settings.reproducers, run.functions, &errors);
    FunctionResults results = {0};
    VEC_EACH (function, run.functions) {
        if (options->strict)
            strict_apply(arena, &function->result);
        VEC_PUSH(arena, results, function->result);
    }
    Report *report = report_new(arena, results, errors);
    report->skips = ledger_close(ledger);
    report->is_scan = options->settings.scans;
    report->scanned = run.passed_over.count;
    if (baseline)
        baseline_apply(baseline, report);

    bool is_complete = write_reports(options, report) && errors.count == 0;
    if (options->write_baseline && !write_baseline(options->write_baseline, report))
        is_complete = false;
    if (remark)
        tell("note", "%s", remark);
    return !is_complete                  ? STATUS_INCOMPLETE
           : gate_fails(options, report) ? STATUS_FAILED
                                         : STATUS_PASSED;
}

int command_check(Arena *arena, const Options *options)
{
    return run_and_report(arena, options, (RunKind){NULL, judge_emptiness});
}
