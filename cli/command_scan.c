/* `heapcheck scan`: a check whose files are handed to scan/ in place of the prover. */
#include "cli/commands.h"

#include <string.h>

#include "cli/terminal.h"
#include "driver/worker/limits.h"
#include "report/reproducer.h"
#include "scan/scan.h"

static FunctionOutcome outcome_of(Arena *arena, const Settings *settings,
                                  const ScanFinding *finding, const ReproducedCode *code)
{
    FunctionOutcome outcome = outcome_describe(arena, finding->function);
    outcome.result.verdict = VERDICT_VIOLATED;
    VEC_PUSH(arena, outcome.result.findings, finding->finding);
    if (settings->reproducers)
        outcome.reproducer = reproducer_text(arena, finding->failure, code);
    return outcome;
}

static FileOutcome scan_file(Arena *arena, const Settings *settings, const Program *program,
                             const ReproducedCode *code)
{
    limit_overrun(settings->timeout * (program->functions.count + 1));
    ScanOutcome scan =
        scan_program(arena, program, &(ScanOptions){settings->alloc_succeeds, settings->timeout});
    limit_time(0);

    FileOutcome outcome = {.left_out = scan.unscanned, .passed_over = scan.scanned};
    VEC_EACH (finding, scan.findings)
        if (settings_select(settings, finding->function->name))
            VEC_PUSH(arena, outcome.functions, outcome_of(arena, settings, finding, code));
    if (scan.is_cut_short)
        diagnose(arena, &outcome.errors, (Location){.file = program->file},
                 "the scan took over %g seconds for each function; --timeout allows more",
                 settings->timeout);
    return outcome;
}

static bool is_named(const RunOutcome *run, const char *name)
{
    VEC_EACH (scanned, run->passed_over)
        if (strcmp(*scanned, name) == 0)
            return true;
    VEC_EACH (function, run->functions)
        if (strcmp(function->result.name, name) == 0)
            return true;
    return false;
}

static const char *judge_scan(Arena *arena, const Options *options, Sources sources,
                              const RunOutcome *run, Diagnostics *errors)
{
    if (options->shard_count > 1)
        return NULL;
    VEC_EACH (name, options->settings.functions) {
        if (is_named(run, *name))
            continue;
        const char *nearest = nearest_word(*name, run->passed_over.items, run->passed_over.count);
        diagnose(arena, errors, (Location){0}, "--function: scanned no external function '%s'%s",
                 *name, nearest ? arena_format(arena, "; did you mean '%s'?", nearest) : "");
    }
    return sources.count == 0 && errors->count == 0 ? "found no C files" : NULL;
}

int command_scan(Arena *arena, const Options *options)
{
    return run_and_report(arena, options, (RunKind){scan_file, judge_scan});
}
