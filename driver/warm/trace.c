/* libclang's interface has no hook for this. But the dynamic linker prefers a program's functions
 * to the C library's, so this file defines the few by which LLVM reaches files and the calendar.
 * Each does its work through a sibling that takes a folder or a buffer. */
#include "driver/warm/trace.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* No arena, since a failure must not jump out of clang. A record is a digit and a string. */
static struct {
    FILE *stream; /* NULL unless a trace is being taken */
    char *bytes;
    size_t size;
    bool saw_status, saw_date;
} journal;

static void record(const char *path, ProbeResult result)
{
    int error = errno;
    if (journal.stream)
        fprintf(journal.stream, "%d%s%c", (int)result, path, '\0');
    errno = error;
}

static int record_status(const char *path, int failure)
{
    journal.saw_status |= journal.stream != NULL;
    record(path, failure ? PROBE_ABSENT : PROBE_PRESENT);
    return failure;
}

static bool takes_mode(int flags)
{
    return (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
}

static int open_and_record(const char *path, int flags, mode_t mode)
{
    int descriptor = openat(AT_FDCWD, path, flags, mode);
    record(path, descriptor < 0 ? PROBE_ABSENT : PROBE_OPENED);
    return descriptor;
}

/* The headers may declare these names in ways that a definition would clash with. */
int traced_open(const char *path, int flags, ...) __asm__("open");
int traced_open64(const char *path, int flags, ...) __asm__("open64");
int traced_stat(const char *path, struct stat *status) __asm__("stat");
int traced_stat64(const char *path, struct stat64 *status) __asm__("stat64");
int traced_access(const char *path, int mode) __asm__("access");
DIR *traced_opendir(const char *path) __asm__("opendir");
struct tm *traced_localtime(const time_t *moment) __asm__("localtime");
struct tm *traced_gmtime(const time_t *moment) __asm__("gmtime");

int traced_open(const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    mode_t mode = takes_mode(flags) ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    return open_and_record(path, flags, mode);
}

int traced_open64(const char *path, int flags, ...)
{
    va_list rest;
    va_start(rest, flags);
    mode_t mode = takes_mode(flags) ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    return open_and_record(path, flags | O_LARGEFILE, mode);
}

int traced_stat(const char *path, struct stat *status)
{
    return record_status(path, fstatat(AT_FDCWD, path, status, 0));
}

int traced_stat64(const char *path, struct stat64 *status)
{
    return record_status(path, fstatat64(AT_FDCWD, path, status, 0));
}

/* Being refused says nothing of whether the file is there. */
int traced_access(const char *path, int mode)
{
    int failure = faccessat(AT_FDCWD, path, mode, 0);
    record(path, failure && (mode == F_OK || errno != EACCES) ? PROBE_ABSENT : PROBE_PRESENT);
    return failure;
}

DIR *traced_opendir(const char *path)
{
    int descriptor = openat(AT_FDCWD, path, O_RDONLY | O_DIRECTORY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor >= 0 || errno == ENOENT)
        record(path, descriptor < 0 ? PROBE_ABSENT : PROBE_PRESENT);
    DIR *listing = descriptor < 0 ? NULL : fdopendir(descriptor);
    if (descriptor >= 0 && !listing)
        close(descriptor);
    return listing;
}

struct tm *traced_localtime(const time_t *moment)
{
    static struct tm parts;
    journal.saw_date = true;
    tzset();
    return localtime_r(moment, &parts);
}

struct tm *traced_gmtime(const time_t *moment)
{
    static struct tm parts;
    journal.saw_date = true;
    return gmtime_r(moment, &parts);
}

void trace_start(void)
{
    journal.saw_status = journal.saw_date = false;
    journal.stream = open_memstream(&journal.bytes, &journal.size);
}

FileTrace trace_stop(Arena *arena)
{
    FILE *stream = journal.stream;
    journal.stream = NULL;
    if (!stream)
        return (FileTrace){0};
    bool has_failed = ferror(stream) != 0;
    has_failed |= fclose(stream) != 0;
    FileTrace trace = {.is_whole = !has_failed && journal.saw_status && !journal.saw_date};
    for (size_t at = 0; trace.is_whole && at < journal.size; at += strlen(journal.bytes + at) + 1)
        VEC_PUSH(arena, trace.probes,
                 (Probe){arena_strdup(arena, journal.bytes + at + 1),
                         (ProbeResult)(journal.bytes[at] - '0')});
    free(journal.bytes);
    journal.bytes = NULL;
    return trace;
}
