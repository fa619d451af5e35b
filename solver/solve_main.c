/* heapcheck-solve: the engines on their own. Commands from a pipe are answered as they arrive, so
 * another program can hold a dialogue with it. */
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "solver/contact/contact.h"
#include "solver/script/script.h"
#include "solver/smtlib/printable.h"
#include "solver/statistics.h"

enum { STATUS_OK = 0, STATUS_BAD_INPUT = 2 };

static const char usage[] =
    "usage: heapcheck-solve [options] FILE...\n"
    "\n"
    "Decides DGRA, MLSS and linear arithmetic with set.card in SMT-LIB 2 (.smt2), and contact\n"
    "logic (.contact), and prints sat, unsat or unknown for each query. The file - is standard\n"
    "input.\n"
    "\n"
    "  --model            print a model after each sat\n"
    "  --model=dot        draw it for Graphviz instead\n"
    "  --connected        contact logic: only connected models count\n"
    "  --timeout SECONDS  of CPU time for each query; none by default\n"
    "  --proof FILE       write a proof of each DGRA or MLSS unsat, for heapcheck-check-proof\n"
    "  --statistics       print counters and times on standard error\n"
    "  --help, --version\n"
    "\n"
    "The exit status is 0, or 2 after bad input.\n";

typedef struct {
    ScriptOptions options;
    const char *proof_path;
    FILE *proofs;
    bool has_statistics;
} SolveRun;

typedef struct {
    const char *name;
    int descriptor;
    Text text;
    SmtSource source;
} ScriptInput;

/* Is false, for the caller to return. */
#define complain(...) (print_message("heapcheck-solve: error: " __VA_ARGS__), false)

static bool has_arrived(const ScriptInput *input, int milliseconds)
{
    return poll(&(struct pollfd){input->descriptor, POLLIN, 0}, 1, milliseconds) > 0;
}

static bool read_block(ScriptInput *input)
{
    char block[1 << 14];
    ssize_t count = read(input->descriptor, block, sizeof block);
    if (count < 0)
        return complain("cannot read %s: %s", input->name, strerror(errno));
    text_append(&input->text, block, (size_t)count);
    input->source.more_may_come = count > 0;
    input->source.bytes = text_string(&input->text);
    input->source.length = input->text.length;
    return true;
}

/* An unfinished command is read again from its start. So this takes all that has arrived, and
 * within a long command waits a millisecond for more. */
static bool read_more(ScriptInput *input)
{
    enum { LONG_COMMAND = 1 << 15, BATCH = 1 << 20 };
    size_t enough = 2 * input->text.length + BATCH;
    do {
        if (!read_block(input))
            return false;
    } while (input->source.more_may_come && input->text.length < enough &&
             has_arrived(input, input->text.length - input->source.offset > LONG_COMMAND));
    return true;
}

/* The time for reading is known only with the end of the script. This reads on until that, or until
 * the writer pauses, as it does in a dialogue. */
static bool read_to_the_end(ScriptInput *input)
{
    enum { MOST = 1 << 30, PAUSE_MILLISECONDS = 200 };
    while (input->source.more_may_come && input->text.length < MOST &&
           has_arrived(input, PAUSE_MILLISECONDS))
        if (!read_block(input))
            return false;
    return true;
}

/* Returns false for an error. */
static bool pass_on(const SolveRun *run, const ScriptInput *input, const ScriptStep *step)
{
    if (step->proof.length > 0)
        fwrite(step->proof.bytes, 1, step->proof.length, run->proofs);
    if (step->output.length > 0) {
        fwrite(step->output.bytes, 1, step->output.length, stdout);
        fflush(stdout);
    }
    const Diagnostic *problem = &step->problem;
    const char *severity = step->kind == STEP_ERROR ? "error" : "note";
    if (problem->message && problem->location.line > 0)
        print_message("%s:%u:%u: %s: %s", input->name, problem->location.line,
                      problem->location.column, severity, problem->message);
    else if (problem->message)
        print_message("%s: %s: %s", input->name, severity, problem->message);
    return step->kind != STEP_ERROR;
}

static bool starts_as_proofs_do(const char *path)
{
    static const char opening[] = "(query ";
    char start[sizeof opening] = {0};
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    size_t length = fread(start, 1, sizeof start, file);
    fclose(file);
    return length == sizeof start && memcmp(start, opening, length - 1) == 0 &&
           isdigit((unsigned char)start[length - 1]);
}

/* The only contents that proofs may replace are other proofs. */
static bool open_proofs(SolveRun *run, const ScriptInput *input)
{
    const char *path = run->proof_path;
    struct stat script, old;
    if (stat(path, &old) == 0 && S_ISREG(old.st_mode)) {
        if (fstat(input->descriptor, &script) == 0 && script.st_dev == old.st_dev &&
            script.st_ino == old.st_ino)
            return complain("the proof would overwrite the script %s", path);
        if (old.st_size > 0 && !starts_as_proofs_do(path))
            return complain("the proof would overwrite %s, which holds something else; name a new "
                            "file after --proof, and then the script",
                            path);
    }
    run->proofs = fopen(path, "we");
    return run->proofs || complain("cannot write %s: %s", path, strerror(errno));
}

static bool run_smtlib(const SolveRun *run, ScriptInput *input, Script *script)
{
    double timeout = run->options.timeout;
    struct stat file;
    if (timeout > 0 && fstat(input->descriptor, &file) == 0 && S_ISREG(file.st_mode) &&
        !read_to_the_end(input))
        return false;
    Deadline look_ahead = timeout > 0 ? deadline_in(timeout / 4) : (Deadline){0};
    bool answered = false;
    for (;;) {
        ScriptStep step = script_step(script, &input->source, &run->options);
        answered |= step.kind == STEP_ANSWERED;
        if (!pass_on(run, input, &step))
            return false;
        if (step.kind == STEP_EXIT || (step.kind == STEP_END && !input->source.more_may_come))
            break;
        if (step.kind == STEP_END && !read_more(input))
            return false;
        if (step.kind == STEP_ANSWERED && timeout > 0) {
            look_ahead = deadline_in(timeout / 4);
        } else if (deadline_passed(look_ahead)) {
            look_ahead = (Deadline){0};
            if (!read_to_the_end(input))
                return false;
        }
    }
    if (!answered)
        print_message("%s: note: there is no (check-sat), so nothing was decided", input->name);
    return true;
}

static bool run_contact(const SolveRun *run, ScriptInput *input, Script *script)
{
    if (run->proof_path)
        return complain("%s is contact logic, and --proof is for DGRA and MLSS", input->name);
    while (input->source.more_may_come && input->source.length <= CONTACT_MAX_BYTES)
        if (!read_more(input))
            return false;
    ScriptStep step = script_contact(script, &input->source, &run->options);
    return pass_on(run, input, &step);
}

static bool run_input(SolveRun *run, ScriptInput *input)
{
    Script *script = script_new(input->text.arena);
    const char *dot = strrchr(input->name, '.');
    Language language = LANGUAGE_UNCLEAR;
    if (dot && strcmp(dot, ".smt2") == 0)
        language = LANGUAGE_SMTLIB;
    if (dot && strcmp(dot, ".contact") == 0)
        language = LANGUAGE_CONTACT;
    do {
        if (!read_more(input))
            return false;
        if (language == LANGUAGE_UNCLEAR)
            language = guess_language(&input->source);
    } while (language == LANGUAGE_UNCLEAR);
    if (language == LANGUAGE_SMTLIB && run->proof_path && !open_proofs(run, input))
        return false;
    return (language == LANGUAGE_SMTLIB ? run_smtlib : run_contact)(run, input, script);
}

static bool run_within_memory(SolveRun *run, ScriptInput *input)
{
    jmp_buf on_exhaustion;
    Arena *arena = input->text.arena = arena_new(&on_exhaustion);
    if (!arena)
        return complain("memory ran out");
    if (setjmp(on_exhaustion)) {
        arena_free(arena);
        return complain("memory ran out while reading %s", input->name);
    }
    bool done = run_input(run, input);
    arena_free(arena);
    return done;
}

static bool run_file(SolveRun *run, const char *path)
{
    bool piped = strcmp(path, "-") == 0;
    ScriptInput input = {.name = piped ? "<stdin>" : path,
                         .descriptor = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC)};
    if (input.descriptor < 0)
        return complain("cannot read %s: %s", path, strerror(errno));
    bool done = run_within_memory(run, &input);
    if (!piped)
        close(input.descriptor);
    return done;
}

static bool set_model_style(SolveRun *run, const char *style)
{
    if (style && strcmp(style, "dot") != 0 && strcmp(style, "text") != 0)
        return complain("unknown kind of model '%s'; use --model or --model=dot", style);
    run->options.model = style && style[0] == 'd' ? MODEL_DOT : MODEL_TEXT;
    return true;
}

static bool set_timeout(SolveRun *run, const char *text)
{
    char *end;
    run->options.timeout = strtod(text, &end);
    if (*end || !isfinite(run->options.timeout) || run->options.timeout <= 0)
        return complain("--timeout takes a positive number of seconds, not '%s'", text);
    return true;
}

static bool take_option(SolveRun *run, int option, const char *spelling)
{
    switch (option) {
    case 'm':
        return set_model_style(run, optarg);
    case 't':
        return set_timeout(run, optarg);
    case 'c':
        run->options.connected = true;
        return true;
    case 'p':
        run->options.proofs = true;
        run->proof_path = optarg;
        return true;
    case 's':
        run->has_statistics = true;
        return statistics_start() || complain("memory ran out");
    case ':':
        return complain("%s needs a value", spelling);
    default:
        if (optopt && strncmp(spelling, "--", 2) != 0)
            return complain("unknown option '-%c'; --help lists them", optopt);
        return complain("unknown option '%s'; --help lists them", spelling);
    }
}

static bool finish_output(FILE *stream, const char *name)
{
    bool failed = ferror(stream);
    return (fclose(stream) == 0 && !failed) || complain("cannot write %s", name);
}

static bool run_files(SolveRun *run, char **paths, int count)
{
    if (count == 0)
        return complain("no input; name a file, or - for standard input (see --help)");
    if (run->proof_path && count > 1)
        return complain("--proof takes one script at a time");
    bool fine = true;
    statistics_enter(PHASE_READING);
    for (int i = 0; i < count; i++)
        fine &= run_file(run, paths[i]);
    if (run->has_statistics)
        statistics_write(stderr);
    if (run->proofs)
        fine &= finish_output(run->proofs, run->proof_path);
    return finish_output(stdout, "the answers") && fine;
}

int main(int count, char **arguments)
{
    static const struct option options[] = {
        {"model", optional_argument, NULL, 'm'},   {"connected", no_argument, NULL, 'c'},
        {"timeout", required_argument, NULL, 't'}, {"proof", required_argument, NULL, 'p'},
        {"statistics", no_argument, NULL, 's'},    {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},       {0}};
    SolveRun run = {0};
    for (int option; (option = getopt_long(count, arguments, ":h", options, NULL)) != -1;) {
        if (option == 'h' || option == 'v') {
            fputs(option == 'h' ? usage : "heapcheck-solve " HEAPCHECK_VERSION "\n", stdout);
            return STATUS_OK;
        }
        if (!take_option(&run, option, arguments[optind - 1]))
            return STATUS_BAD_INPUT;
    }
    return run_files(&run, arguments + optind, count - optind) ? STATUS_OK : STATUS_BAD_INPUT;
}
