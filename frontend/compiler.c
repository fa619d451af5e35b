/* clang is started as `clang @/dev/stdin`, so it reads its arguments from a pipe. Files made after
 * that reach it as /proc/PID/fd/N. */
#include "frontend/compiler.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/text.h"

enum { SECONDS_TO_OBJECT = 60 };

static void close_channels(Compiler *compiler)
{
    int channels[] = {compiler->orders[0], compiler->orders[1], compiler->output,
                      compiler->messages};
    for (size_t i = 0; i < COUNT_OF(channels); i++)
        if (channels[i] >= 0)
            close(channels[i]);
    *compiler = (Compiler){.seconds = compiler->seconds};
}

/* libclang does not heed CCC_OVERRIDE_OPTIONS, and the two must read the same code. */
static int spawn(Compiler *compiler)
{
    unsetenv("CCC_OVERRIDE_OPTIONS");
    char program[] = HEAPCHECK_CLANG, orders[] = "@/dev/stdin";
    char *arguments[] = {program, orders, NULL};
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    int channels[] = {compiler->orders[0], compiler->output, compiler->messages};
    for (int i = 0; i < 3 && !error; i++)
        error = posix_spawn_file_actions_adddup2(&actions, channels[i], i);
    if (!error)
        error = posix_spawn(&compiler->process, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    rlim_t seconds = (rlim_t)compiler->seconds + 1;
    if (!error && compiler->seconds > 0)
        prlimit(compiler->process, RLIMIT_CPU, &(struct rlimit){seconds, seconds}, NULL);
    return error;
}

/* Returns 0 or an errno. We keep the pipe's reading end too, so that writing raises no SIGPIPE. */
static int start(Compiler *compiler)
{
    if (compiler->process)
        return 0;
    *compiler = (Compiler){.seconds = compiler->seconds,
                           .orders = {-1, -1},
                           .output = memfd_create("bitcode", MFD_CLOEXEC),
                           .messages = memfd_create("messages", MFD_CLOEXEC)};
    bool has_channels =
        compiler->output >= 0 && compiler->messages >= 0 && pipe2(compiler->orders, O_CLOEXEC) == 0;
    int error = has_channels ? spawn(compiler) : errno;
    if (error)
        close_channels(compiler);
    return error;
}

void compiler_start(Compiler *compiler)
{
    (void)start(compiler);
}

/* Returns the wait status. How long that takes depends on the load, so no alarm may cut it short.
 */
static int await_end(pid_t process)
{
    sigset_t alarm, before;
    sigemptyset(&alarm);
    sigaddset(&alarm, SIGALRM);
    pthread_sigmask(SIG_BLOCK, &alarm, &before);
    int status = -1;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR)
        continue;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return status;
}

void compiler_stop(Compiler *compiler)
{
    if (!compiler->process)
        return;
    kill(compiler->process, SIGKILL);
    (void)await_end(compiler->process);
    close_channels(compiler);
}

typedef struct {
    Arena *arena;
    char self[32]; /* our process as /proc knows it */
    VEC(int) files;
    Text arguments;
    int error;
} CompilerJob;

static void write_all(CompilerJob *job, int file, Bytes contents)
{
    for (size_t done = 0; done < contents.size && !job->error;) {
        ssize_t count = write(file, contents.bytes + done, contents.size - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            job->error = errno;
    }
}

/* The path by which clang can read a file that we have just opened. */
static const char *share(CompilerJob *job, int file)
{
    if (file < 0)
        job->error = errno;
    else
        VEC_PUSH(job->arena, job->files, file);
    return arena_format(job->arena, "/proc/%s/fd/%d", job->self, file);
}

static const char *share_bytes(CompilerJob *job, Bytes contents)
{
    int file = memfd_create("input", MFD_CLOEXEC);
    const char *path = share(job, file);
    write_all(job, file, contents);
    return path;
}

static void add_argument(CompilerJob *job, const char *argument)
{
    text_add(&job->arguments, "\"");
    for (; *argument; argument++) {
        if (*argument == '"' || *argument == '\\')
            text_add(&job->arguments, "\\");
        text_append(&job->arguments, argument, 1);
    }
    text_add(&job->arguments, "\"\n");
}

/* -remap-file splits at the first semicolon, but knows a file under any of its paths. */
static void add_overlay(CompilerJob *job, const Overlay *overlay)
{
    const char *path = overlay->path;
    if (strchr(path, ';'))
        path = share(job, open(path, O_RDONLY | O_CLOEXEC));
    add_argument(job, "-Xclang");
    add_argument(job, "-remap-file");
    add_argument(job, "-Xclang");
    add_argument(job, arena_format(job->arena, "%s;%s", path, share_bytes(job, overlay->contents)));
}

/* The arguments go in a file of their own, so that writing to the pipe never blocks. */
static void give_orders(Compiler *compiler, CompilerJob *job, Strings arguments, Overlays overlays)
{
    if (readlink("/proc/self", job->self, sizeof job->self - 1) < 0)
        job->error = errno;
    VEC_EACH (overlay, overlays)
        add_overlay(job, overlay);
    VEC_EACH (argument, arguments)
        add_argument(job, *argument);
    Bytes list = {text_string(&job->arguments), job->arguments.length};
    const char *order = arena_format(job->arena, "@%s", share_bytes(job, list));
    write_all(job, compiler->orders[1], (Bytes){order, strlen(order)});
    close(compiler->orders[1]);
    compiler->orders[1] = -1;
}

static Bytes read_back(Arena *arena, int file)
{
    off_t size = lseek(file, 0, SEEK_END);
    if (size <= 0)
        return (Bytes){"", 0};
    char *bytes = arena_alloc(arena, (size_t)size + 1, 1);
    ssize_t count = pread(file, bytes, (size_t)size, 0);
    return (Bytes){bytes, count > 0 ? (size_t)count : 0};
}

static const char *first_error(Arena *arena, const char *messages)
{
    const char *line = strstr(messages, "error: ");
    if (!line)
        return HEAPCHECK_CLANG " ended abnormally";
    while (line > messages && line[-1] != '\n')
        line--;
    return arena_strndup(arena, line, strcspn(line, "\n"));
}

const char *compiler_run(Compiler *compiler, Arena *arena, Strings arguments, Overlays overlays,
                         Bytes *output)
{
    int error = start(compiler);
    if (error)
        return arena_format(arena, "cannot run %s: %s", HEAPCHECK_CLANG, strerror(error));
    CompilerJob job = {.arena = arena, .arguments = {.arena = arena}};
    give_orders(compiler, &job, arguments, overlays);
    int status = await_end(compiler->process);
    bool succeeded = status == 0;
    VEC_EACH (file, job.files)
        close(*file);
    Bytes answer = read_back(arena, succeeded ? compiler->output : compiler->messages);
    close_channels(compiler);
    if (job.error)
        return arena_format(arena, "cannot pass files to clang through /proc: %s",
                            strerror(job.error));
    *output = answer;
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)
        return HEAPCHECK_CLANG
            " was killed: either the system ended it, or it used up the CPU time "
            "for reading a file, which a --timeout above 60 raises";
    return succeeded ? NULL : first_error(arena, answer.bytes);
}

const char *compiler_objection(Arena *arena, Strings flags, const char *path)
{
    const char *const last[] = {"-fsyntax-only", "-fno-crash-diagnostics", "-fno-color-diagnostics",
                                path};
    Strings arguments = {0};
    VEC_EACH (flag, flags)
        VEC_PUSH(arena, arguments, *flag);
    for (size_t i = 0; i < COUNT_OF(last); i++)
        VEC_PUSH(arena, arguments, last[i]);
    Bytes output;
    const char *error = compiler_run(&(Compiler){.seconds = SECONDS_TO_OBJECT}, arena, arguments,
                                     (Overlays){0}, &output);
    return error ? error : "libclang crashed or ran out of memory, though clang accepts the file";
}
