/* The program heapcheck: reads the command line and hands over to a command. */
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "cache/cache.h"
#include "cli/commands.h"
#include "cli/terminal.h"
#include "solver/circuit/circuit.h"
#include "solver/statistics.h"

static int run_command(Arena *arena, const Options *options)
{
    switch (options->command) {
    case COMMAND_HELP:
        options_write_help(stdout);
        return STATUS_PASSED;
    case COMMAND_VERSION:
        printf("heapcheck %s (build %.12s)\n", HEAPCHECK_VERSION, cache_engine_version());
        return STATUS_PASSED;
    case COMMAND_CHECK:
        return command_check(arena, options);
    case COMMAND_SCAN:
        return command_scan(arena, options);
    case COMMAND_SUGGEST:
        return command_suggest(arena, options);
    default:
        return command_cache(arena, options);
    }
}

static int run(Arena *arena, int count, char **words)
{
    Options options;
    const char *problem = options_parse(arena, count, words, &options);
    if (!problem && options.statistics && !statistics_start())
        problem = "out of memory";
    if (problem) {
        tell("error", "%s", problem);
        return STATUS_INCOMPLETE;
    }
    if (options.certify)
        circuits_certify();
    int status = run_command(arena, &options);
    if (options.statistics)
        statistics_write(stderr);
    return status;
}

/* If one is closed, our own files would get its number. Writing to it still fails. */
static void occupy_standard_streams(void)
{
    int stream;
    do
        stream = open("/dev/null", O_RDONLY);
    while (stream >= 0 && stream <= STDERR_FILENO);
    if (stream >= 0)
        close(stream);
}

int main(int count, char **words)
{
    occupy_standard_streams();
    signal(SIGXFSZ, SIG_IGN); /* past `ulimit -f` a write then fails, as on a full disk */
    jmp_buf exhausted;
    Arena *volatile arena = arena_new(&exhausted);
    volatile int status = STATUS_INCOMPLETE;
    if (setjmp(exhausted) == 0 && arena)
        status = run(arena, count, words);
    else
        tell("error", "out of memory");
    arena_free(arena);
    return status;
}
