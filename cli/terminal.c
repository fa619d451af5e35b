/* The progress line holds no file names, so it never wraps and can always be wiped. */
#include "cli/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "report/unicode.h"
#include "support/deadline.h"

#define WIPE_LINE "\r\033[K"
#define SECONDS_BETWEEN_UPDATES 0.1

enum { BAR_WIDTH = 20 };

__attribute__((format(printf, 2, 0))) static void write_message(FILE *stream, const char *format,
                                                                va_list arguments)
{
    char *message;
    int length = vasprintf(&message, format, arguments);
    if (length < 0) {
        fputs("out of memory\n", stream);
        return;
    }
    write_visible_line(stream, message, (size_t)length);
    free(message);
}

void tell(const char *kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "heapcheck: %s: ", kind);
    write_message(stderr, format, arguments);
    va_end(arguments);
}

void print_line(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_message(stdout, format, arguments);
    va_end(arguments);
}

static void show(ProgressLine *progress)
{
    double now = monotonic_seconds();
    if (!progress->is_wanted || progress->total == 0 ||
        (progress->is_shown && now - progress->shown_at < SECONDS_BETWEEN_UPDATES))
        return;
    char bar[BAR_WIDTH + 1] = {0};
    memset(bar, '#', (uint64_t)BAR_WIDTH * progress->done / progress->total);
    fprintf(stderr, WIPE_LINE "[%-*s] %u of %u file%s", BAR_WIDTH, bar, progress->done,
            progress->total, progress->total == 1 ? "" : "s");
    progress->is_shown = true;
    progress->shown_at = now;
}

ProgressLine progress_start(const Options *options, uint32_t total)
{
    const char *terminal = getenv("TERM");
    ProgressLine progress = {.total = total};
    progress.is_wanted = !options->no_progress && isatty(STDERR_FILENO) &&
                         !(terminal && strcmp(terminal, "dumb") == 0);
    show(&progress);
    return progress;
}

void progress_show(ProgressLine *progress, uint32_t done, uint32_t total)
{
    progress->done = done;
    progress->total = total;
    show(progress);
}

void progress_end(ProgressLine *progress)
{
    if (progress->is_shown)
        fputs(WIPE_LINE, stderr);
    progress->is_shown = false;
}
