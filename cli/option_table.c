/* The table of options, and the help that is made from it. */
#include "cli/option_table.h"

enum {
    CHECK = 1 << COMMAND_CHECK,
    SUGGEST = 1 << COMMAND_SUGGEST,
    PRUNE = 1 << COMMAND_CACHE_PRUNE,
    GATE = CHECK | 1 << COMMAND_SCAN,
    READ = GATE | SUGGEST,
    ALL = READ | PRUNE | 1 << COMMAND_CACHE_STATS | 1 << COMMAND_CACHE_MERGE,
    HELP_COLUMN = 30,
};

static const OptionSpec SPECS[OPTION_COUNT] = {
    [OPTION_DATABASE] = {'p', READ, "--database", "DIR", "where compile_commands.json is",
                         "What to check"},
    [OPTION_FUNCTION] = {0, READ, "--function", "NAME", "only this function; repeatable", NULL},
    [OPTION_SHARD] = {0, READ, "--shard", "I/N", "a stable share of the files; I counts from 1",
                      NULL},
    [OPTION_MODELS] = {0, READ, "--models", "FILE", "more models of library functions; repeatable",
                       NULL},
    [OPTION_ALLOC_SUCCEEDS] = {0, READ, "--assume-alloc-succeeds", NULL,
                               "malloc and its kin never return NULL", NULL},
    [OPTION_TERMINATION] = {0, CHECK, "--termination", NULL,
                            "every checked function must terminate", NULL},

    [OPTION_FORMAT] = {0, GATE, "--format", "FORMAT", "text (default), json, sarif, gitlab or html",
                       "Output"},
    [OPTION_OUTPUT] = {'o', READ, "--output", "FILE", "write the report here", NULL},
    [OPTION_ALSO] = {0, GATE, "--also", "FORMAT:FILE",
                     "one more report of the same run; repeatable", NULL},
    [OPTION_REPRODUCERS] = {0, GATE, "--reproducers", "DIR", "a runnable C file for each violation",
                            NULL},
    [OPTION_SHOW_INVARIANTS] = {0, CHECK, "--show-invariants", NULL,
                                "print the inferred loop invariants", NULL},
    [OPTION_SHOW_SKIPPED] = {0, GATE, "--show-skipped", NULL, "list what was passed over, and why",
                             NULL},
    [OPTION_COLOUR] = {0, READ, "--color", "WHEN", "auto (default), always or never", NULL},
    [OPTION_NO_PROGRESS] = {0, READ, "--no-progress", NULL, "no progress line on a terminal", NULL},
    [OPTION_TIMINGS] = {0, GATE, "--timings", NULL, "each function's seconds, in JSON", NULL},
    [OPTION_STATISTICS] = {0, READ, "--statistics", NULL,
                           "the prover's counters and times, on stderr", NULL},
    [OPTION_DUMP_FORMULAS] = {0, CHECK, "--dump-formulas", "DIR",
                              "each verification condition as a file for heapcheck-solve", NULL},
    [OPTION_DUMP_PROGRAM] = {0, CHECK, "--dump-program", NULL,
                             "print the code as it was read; check nothing", NULL},

    [OPTION_FAIL_ON] = {0, GATE, "--fail-on", "VERDICT", "unknown (default), violated or never",
                        "The gate"},
    [OPTION_STRICT] = {0, CHECK, "--strict", NULL, "proofs may rest only on trusted and assume",
                       NULL},
    [OPTION_CERTIFY] = {0, CHECK, "--certify", NULL, "check each proof independently; no cache",
                        NULL},
    [OPTION_BASELINE] = {0, GATE, "--baseline", "FILE", "fail only on findings that are not in it",
                         NULL},
    [OPTION_WRITE_BASELINE] = {0, GATE, "--write-baseline", "FILE", "accept the present findings",
                               NULL},
    [OPTION_REQUIRE_CONTRACTS] = {0, CHECK, "--require-contracts", NULL,
                                  "finding nothing to check is an error", NULL},

    [OPTION_JOBS] = {'j', READ, "--jobs", "N", "workers; all cores by default", "Resources"},
    [OPTION_TIMEOUT] = {0, READ, "--timeout", "SECONDS",
                        "of CPU time for each function; 10 by default", NULL},
    [OPTION_MEMORY_LIMIT] = {0, READ, "--memory-limit", "MB", "for each worker; 2048 by default",
                             NULL},
    [OPTION_CACHE] = {0, ALL, "--cache", "FILE", DEFAULT_CACHE " by default", NULL},
    [OPTION_NO_CACHE] = {0, READ, "--no-cache", NULL, "neither read nor write a cache", NULL},

    [OPTION_WRITE] = {0, SUGGEST, "--write", NULL, "suggest: edit the files instead", "Other"},
    [OPTION_OLDER_THAN] = {0, PRUNE, "--older-than", "DAYS",
                           "cache prune: unused this long; 30 by default", NULL},
    [OPTION_HELP] = {'h', ALL, "--help", NULL, "print this help", NULL},
    [OPTION_VERSION] = {0, ALL, "--version", NULL, "print the version", NULL},
};

static const char INTRODUCTION[] =
    "usage: heapcheck [options] [FILE|DIR ...] [-- compiler flags]\n"
    "       heapcheck scan [options] [FILE|DIR ...] [-- compiler flags]\n"
    "       heapcheck suggest [--write] [options] [FILE|DIR ...] [-- compiler flags]\n"
    "       heapcheck cache stats|prune|merge [--cache FILE] [OTHER.db ...]\n"
    "\n"
    "Proves the contracts in C comments for heaps of every size, or shows a small\n"
    "heap on which the code fails. With no path it checks the compile_commands.json\n"
    "in . or build/, else the C files below this folder. For code without\n"
    "contracts, `scan` looks for bugs, and `suggest` prints a diff that adds some.\n";

static const char CONCLUSION[] =
    "\n"
    "Exit status: 0 the gate passes; 1 it fails; 2 the run could not be done in full.\n";

const OptionSpec *option_spec(OptionId id)
{
    return &SPECS[id];
}

void options_write_help(FILE *stream)
{
    fputs(INTRODUCTION, stream);
    for (const OptionSpec *spec = SPECS; spec < SPECS + OPTION_COUNT; spec++) {
        if (spec->heading)
            fprintf(stream, "\n%s:\n", spec->heading);
        int width = spec->letter ? fprintf(stream, "  -%c, ", spec->letter) : fprintf(stream, "  ");
        width += fprintf(stream, "%s %s", spec->name, spec->value ? spec->value : "");
        fprintf(stream, "%*s%s\n", HELP_COLUMN - width, "", spec->help);
    }
    fputs(CONCLUSION, stream);
}
