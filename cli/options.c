/* getopt_long finds the options; this file checks their values, and words the errors. */
#include "cli/options.h"

#include <ctype.h>
#include <getopt.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "cli/option_table.h"

enum {
    DEFAULT_TIMEOUT = 10,
    DEFAULT_MEGABYTES = 2048,
    DEFAULT_PRUNE_DAYS = 30,
    MAX_JOBS = 512,
    MAX_NUMBER = 1000000,
    MIN_MEGABYTES = 16,
    FIRST_CODE = 256, /* getopt_long returns this plus the OptionId */
    NOT_AN_OPTION = 1,
};

static const char *const COMMAND_NAMES[] = {"heapcheck",
                                            "heapcheck suggest",
                                            "heapcheck scan",
                                            "heapcheck cache stats",
                                            "heapcheck cache prune",
                                            "heapcheck cache merge"};

static uint32_t count_cores(void)
{
    cpu_set_t cores;
    int count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : MAX_JOBS;
    return count < MAX_JOBS ? (uint32_t)count : MAX_JOBS;
}

/* Returns what follows the number, or NULL if there is none in the range. */
static const char *scan_number(const char *text, uint32_t least, uint32_t most, uint32_t *number)
{
    char *end;
    unsigned long value = strtoul(text, &end, 10);
    *number = (uint32_t)value;
    return isdigit((unsigned char)text[0]) && value >= least && value <= most ? end : NULL;
}

/* Each of the readers of values returns NULL, or what the value should have been. */

static const char *read_number(Arena *arena, const char *text, uint32_t least, uint32_t most,
                               uint32_t *number)
{
    const char *end = scan_number(text, least, most, number);
    return end && !*end ? NULL : arena_format(arena, "a whole number from %u to %u", least, most);
}

static const char *read_shard(const char *text, Options *options)
{
    const char *end = scan_number(text, 1, MAX_NUMBER, &options->shard);
    end = end && *end == '/'
              ? scan_number(end + 1, options->shard, MAX_NUMBER, &options->shard_count)
              : NULL;
    return end && !*end ? NULL : "I/N with I from 1 to N, such as 2/4";
}

static const char *read_seconds(const char *text, double *seconds)
{
    char *end;
    *seconds = strtod(text, &end);
    return !*end && *seconds > 0 && *seconds <= MAX_NUMBER
               ? NULL
               : "a number of seconds above 0 and up to 1000000";
}

static const char *read_report_file(Arena *arena, const char *text, Options *options)
{
    const char *colon = strchr(text, ':');
    ReportFile file = {.path = colon ? colon + 1 : ""};
    if (!file.path[0] ||
        !report_format_named(arena_strndup(arena, text, (size_t)(colon - text)), &file.format))
        return "FORMAT:FILE, such as sarif:report.sarif";
    VEC_PUSH(arena, options->also, file);
    return NULL;
}

static const char *read_choice(Arena *arena, const char *text, const char *const choices[3],
                               int *choice)
{
    for (*choice = 2; *choice >= 0; --*choice) {
        if (strcmp(text, choices[*choice]) == 0)
            return NULL;
    }
    *choice = 0;
    return arena_format(arena, "%s, %s or %s", choices[0], choices[1], choices[2]);
}

static const char *read_checked_value(Arena *arena, OptionId id, const char *text, Options *options)
{
    static const char *const gates[] = {"unknown", "violated", "never"};
    static const char *const colours[] = {"auto", "always", "never"};
    const char *wanted;
    int choice;
    switch (id) {
    case OPTION_SHARD:
        return read_shard(text, options);
    case OPTION_JOBS:
        return read_number(arena, text, 1, MAX_JOBS, &options->settings.jobs);
    case OPTION_MEMORY_LIMIT:
        return read_number(arena, text, MIN_MEGABYTES, MAX_NUMBER,
                           &options->settings.memory_megabytes);
    case OPTION_OLDER_THAN:
        return read_number(arena, text, 0, MAX_NUMBER, &options->prune_days);
    case OPTION_TIMEOUT:
        return read_seconds(text, &options->settings.timeout);
    case OPTION_FORMAT:
        return report_format_named(text, &options->format) ? NULL
                                                           : "text, json, sarif, gitlab or html";
    case OPTION_ALSO:
        return read_report_file(arena, text, options);
    case OPTION_FAIL_ON:
        wanted = read_choice(arena, text, gates, &choice);
        options->fail_on = (FailOn)choice;
        return wanted;
    case OPTION_COLOUR:
        wanted = read_choice(arena, text, colours, &choice);
        options->colour = (Colour)choice;
        return wanted;
    default:
        abort();
    }
}

static const char *read_value(Arena *arena, OptionId id, const char *text, Options *options)
{
    const char **names[OPTION_COUNT] = {
        [OPTION_DATABASE] = &options->database,
        [OPTION_OUTPUT] = &options->output,
        [OPTION_REPRODUCERS] = &options->settings.reproducers,
        [OPTION_DUMP_FORMULAS] = &options->settings.formulas,
        [OPTION_BASELINE] = &options->baseline,
        [OPTION_WRITE_BASELINE] = &options->write_baseline,
        [OPTION_CACHE] = &options->cache,
    };
    if (names[id])
        *names[id] = text;
    else if (id == OPTION_FUNCTION)
        VEC_PUSH(arena, options->settings.functions, text);
    else if (id == OPTION_MODELS)
        VEC_PUSH(arena, options->settings.model_files, text);
    else
        return read_checked_value(arena, id, text, options);
    return text[0] && strncmp(text, "--", 2) != 0 ? NULL : "a name";
}

static void set_switch(OptionId id, Options *options)
{
    bool *switches[OPTION_COUNT] = {
        [OPTION_ALLOC_SUCCEEDS] = &options->settings.alloc_succeeds,
        [OPTION_TERMINATION] = &options->settings.all_terminate,
        [OPTION_SHOW_INVARIANTS] = &options->show_invariants,
        [OPTION_SHOW_SKIPPED] = &options->show_skipped,
        [OPTION_NO_PROGRESS] = &options->no_progress,
        [OPTION_TIMINGS] = &options->timings,
        [OPTION_DUMP_PROGRAM] = &options->settings.dump_program,
        [OPTION_STATISTICS] = &options->statistics,
        [OPTION_CERTIFY] = &options->certify,
        [OPTION_STRICT] = &options->strict,
        [OPTION_REQUIRE_CONTRACTS] = &options->require_contracts,
        [OPTION_WRITE] = &options->write,
    };
    if (switches[id])
        *switches[id] = true;
}

static const char *unknown_option(Arena *arena, const char *word)
{
    const char *names[OPTION_COUNT];
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        names[id] = option_spec(id)->name;
    bool is_long = word[1] == '-';
    const char *name =
        arena_format(arena, "%s%.*s", is_long ? "" : "-", (int)strcspn(word, "="), word);
    const char *nearest = nearest_word(name, names, OPTION_COUNT);
    if (nearest)
        return arena_format(arena, "unknown option '%s'; did you mean '%s'?", word, nearest);
    if (!is_long)
        return arena_format(arena,
                            "unknown option '%s'; compiler flags go after --, as in "
                            "'heapcheck list.c -- %s'",
                            word, word);
    return arena_format(arena, "unknown option '%s'; 'heapcheck --help' lists them", word);
}

static OptionId option_of_code(int code)
{
    OptionId id = 0;
    while (id < OPTION_COUNT && code != FIRST_CODE + (int)id &&
           (!code || code != option_spec(id)->letter))
        id++;
    return id;
}

/* `given` gets a bit for each OptionId. */
static const char *take_option(Arena *arena, int code, const char *word, Options *options,
                               uint64_t *given)
{
    OptionId id = option_of_code(code == ':' || code == '?' ? optopt : code);
    if (id == OPTION_COUNT)
        return unknown_option(arena, word);
    const OptionSpec *spec = option_spec(id);
    const char *name = word[1] == '-' ? spec->name : arena_format(arena, "-%c", spec->letter);
    if (code == ':')
        return arena_format(arena, "%s needs a value: %s %s", name, name, spec->value);
    if (code == '?')
        return arena_format(arena, "%s takes no value", name);
    *given |= UINT64_C(1) << id;
    if (!spec->value) {
        set_switch(id, options);
        return NULL;
    }
    const char *wanted = read_value(arena, id, optarg, options);
    return wanted ? arena_format(arena, "%s takes %s, not '%s'", name, wanted, optarg) : NULL;
}

static const char *scan_words(Arena *arena, int count, char **words, Options *options,
                              uint64_t *given)
{
    struct option table[OPTION_COUNT + 1] = {0};
    for (OptionId id = 0; id < OPTION_COUNT; id++) {
        const OptionSpec *spec = option_spec(id);
        table[id] = (struct option){spec->name + 2, spec->value ? required_argument : no_argument,
                                    NULL, FIRST_CODE + (int)id};
    }
    const char *problem = NULL;
    optind = 0;
    for (int at = 1, code;
         !problem && (code = getopt_long(count, words, "-:p:o:j:h", table, NULL)) != -1;
         at = optind) {
        if (code == NOT_AN_OPTION)
            VEC_PUSH(arena, options->paths, optarg);
        else
            problem = take_option(arena, code, words[at], options, given);
    }
    for (int i = optind; i < count; i++)
        VEC_PUSH(arena, options->compiler_flags, words[i]);
    return problem;
}

static bool take_word(Strings *words, const char *word)
{
    if (words->count == 0 || strcmp(words->items[0], word) != 0)
        return false;
    memmove((void *)words->items, (void *)(words->items + 1),
            --words->count * sizeof *words->items);
    return true;
}

static const char *take_command(Arena *arena, Options *options)
{
    Strings *words = &options->paths;
    if (take_word(words, "suggest")) {
        options->command = COMMAND_SUGGEST;
    } else if (take_word(words, "scan")) {
        options->command = COMMAND_SCAN;
        options->settings.scans = true;
    } else if (!take_word(words, "cache")) {
        options->command = COMMAND_CHECK;
    } else if (take_word(words, "merge")) {
        options->command = COMMAND_CACHE_MERGE;
        return words->count > 0 ? NULL
                                : "name the caches to add: heapcheck cache merge OTHER.db ...";
    } else {
        bool is_stats = take_word(words, "stats");
        if (!is_stats && !take_word(words, "prune"))
            return "'heapcheck cache' takes stats, prune or merge; for a folder, write ./cache";
        options->command = is_stats ? COMMAND_CACHE_STATS : COMMAND_CACHE_PRUNE;
        if (words->count > 0)
            return arena_format(arena, "'%s' takes no path; did you mean '--cache %s'?",
                                COMMAND_NAMES[options->command], words->items[0]);
    }
    return NULL;
}

const char *options_parse(Arena *arena, int count, char **words, Options *options)
{
    *options = (Options){.shard = 1,
                         .shard_count = 1,
                         .settings = {.timeout = DEFAULT_TIMEOUT,
                                      .jobs = count_cores(),
                                      .memory_megabytes = DEFAULT_MEGABYTES},
                         .cache = DEFAULT_CACHE,
                         .prune_days = DEFAULT_PRUNE_DAYS};
    uint64_t given = 0;
    const char *problem = scan_words(arena, count, words, options, &given);
    if (given & (UINT64_C(1) << OPTION_HELP | UINT64_C(1) << OPTION_VERSION)) {
        options->command = given & UINT64_C(1) << OPTION_HELP ? COMMAND_HELP : COMMAND_VERSION;
        return NULL;
    }
    if (!problem)
        problem = take_command(arena, options);
    for (OptionId id = 0; id < OPTION_COUNT && !problem; id++) {
        if (given & UINT64_C(1) << id && !(option_spec(id)->commands & 1U << options->command))
            problem = arena_format(arena, "%s does not apply to '%s'", option_spec(id)->name,
                                   COMMAND_NAMES[options->command]);
    }
    if (given & UINT64_C(1) << OPTION_NO_CACHE || options->certify)
        options->cache = NULL;
    if (options->output && strcmp(options->output, "-") == 0)
        options->output = NULL;
    return problem;
}

bool options_want_colour(const Options *options, FILE *stream)
{
    return options->colour == COLOUR_AUTO ? stream && report_wants_colour(stream)
                                          : options->colour == COLOUR_ALWAYS;
}
