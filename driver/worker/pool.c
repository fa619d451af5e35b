/* The parent sends a worker the number of a task over a socket, and gets back a header and some
 * bytes; the socket's end tells it of the worker's death. Time limits are the workers' own timers,
 * so the parent has no clock to watch. */
#include "driver/worker/pool.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "solver/statistics.h"
#include "support/vec.h"

enum {
    EXIT_WITHOUT_MEMORY = 86,
    IDLE_CORE_POLL_MILLISECONDS = 10,
};

typedef struct {
    pid_t process;
    int socket;
    uint32_t task;
    Text interim;
} Worker;

typedef struct {
    size_t size, is_interim;
} Header;

static int socket_to_parent = -1;

/* Each worker holds a core. The first has that of the parent, which only waits. */
typedef struct {
    Arena *arena;
    const Pool *pool;
    atomic_int *idle_cores;
    uint32_t next_task;
    VEC(Worker) workers;
    VEC(pid_t) leaving; /* those that were let go, and are yet to be waited for */
    int signals;        /* a signalfd, or -1 in an inner pool */
    sigset_t mask_before;
} Crew;

static bool is_outermost(const Crew *crew)
{
    return !crew->pool->idle_cores;
}

static bool send_all(int socket, const void *bytes, size_t size)
{
    for (const char *at = bytes; size > 0;) {
        ssize_t sent = send(socket, at, size, MSG_NOSIGNAL);
        if (sent < 0)
            return false;
        at += sent;
        size -= (size_t)sent;
    }
    return true;
}

static bool receive_all(int socket, void *bytes, size_t size)
{
    for (char *at = bytes; size > 0;) {
        ssize_t received = recv(socket, at, size, 0);
        if (received <= 0)
            return false;
        at += received;
        size -= (size_t)received;
    }
    return true;
}

static bool send_answer(Text answer, bool is_interim)
{
    return send_all(socket_to_parent, &(Header){answer.length, is_interim}, sizeof(Header)) &&
           send_all(socket_to_parent, answer.bytes, answer.length);
}

void pool_answer_for_now(Text interim)
{
    (void)send_answer(interim, true);
}

/* It counts writable memory, and so not the code of LLVM. AddressSanitizer reserves terabytes. */
static void limit_memory(uint32_t megabytes)
{
#ifdef HEAPCHECK_SANITIZE
    (void)megabytes;
#else
    struct rlimit limit;
    rlim_t bytes = (rlim_t)megabytes << 20;
    if (megabytes > 0 && getrlimit(RLIMIT_DATA, &limit) == 0 && bytes < limit.rlim_cur) {
        limit.rlim_cur = bytes;
        setrlimit(RLIMIT_DATA, &limit);
    }
#endif
}

static void become_worker(const Crew *crew, pid_t parent)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);
    VEC_EACH (worker, crew->workers)
        close(worker->socket);
    if (!is_outermost(crew))
        return;
    setpgid(0, 0);            /* so that whatever it starts can be ended with it */
    signal(SIGTTOU, SIG_IGN); /* that put it in the background, where it must not be stopped */
    close(crew->signals);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    limit_memory(crew->pool->memory_megabytes);
}

static _Noreturn void serve(const Crew *crew, int socket)
{
    jmp_buf exhausted;
    if (setjmp(exhausted) != 0)
        _exit(EXIT_WITHOUT_MEMORY);
    arena_catch(crew->arena, &exhausted);
    socket_to_parent = socket;
    for (uint32_t task; receive_all(socket, &task, sizeof task);) {
        Arena *arena = arena_child(crew->arena);
        Text answer = crew->pool->work(crew->pool->context, task, arena, crew->idle_cores);
        statistics_hand_in();
        limit_time(0);
        limit_waiting(0);
        if (!send_answer(answer, false))
            break;
        arena_free(arena);
    }
    _exit(EXIT_SUCCESS);
}

/* If the worker has just died, the task is found lost like any other. */
static void assign_task(Crew *crew, Worker *worker)
{
    worker->task = crew->next_task++;
    worker->interim.length = 0;
    send_all(worker->socket, &worker->task, sizeof worker->task);
}

static bool start_worker(Crew *crew)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    pid_t parent = getpid(), process = fork();
    if (process == 0) {
        close(ends[0]);
        become_worker(crew, parent);
        serve(crew, ends[1]);
    }
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return false;
    }
    if (is_outermost(crew))
        setpgid(process, process); /* the worker may not have got so far */
    VEC_PUSH(crew->arena, crew->workers, (Worker){process, ends[0], .interim.arena = crew->arena});
    assign_task(crew, &VEC_LAST(crew->workers));
    return true;
}

/* Returns how many of the wanted cores it got. */
static uint32_t take_idle_cores(atomic_int *idle_cores, uint32_t wanted)
{
    int idle = *idle_cores, taken;
    do
        taken = (uint32_t)idle < wanted ? idle : (int)wanted;
    while (!atomic_compare_exchange_weak(idle_cores, &idle, idle - taken));
    return (uint32_t)taken;
}

static void hire(Crew *crew)
{
    const Pool *pool = crew->pool;
    uint32_t waiting = pool->task_count - crew->next_task;
    uint32_t own = crew->workers.count == 0 && waiting > 0;
    uint32_t cores = own + take_idle_cores(crew->idle_cores, waiting - own);
    while (cores > 0 && start_worker(crew))
        cores--;
    bool is_stuck = own && crew->workers.count == 0;
    if (is_stuck)
        pool->lost(pool->context, crew->next_task++, (Loss){LOSS_CRASH, .detail = strerror(errno)});
    *crew->idle_cores += (int)(cores - is_stuck);
}

static Worker remove_worker(Crew *crew, uint32_t index)
{
    Worker worker = crew->workers.items[index], last = VEC_POP(crew->workers);
    crew->workers.items[index] = last;
    close(worker.socket);
    if (crew->workers.count > 0)
        ++*crew->idle_cores;
    return worker;
}

/* Ends the process and, in the outermost pool, all that it started. Returns its wait status. */
static int bury(const Crew *crew, pid_t process)
{
    int status = 0;
    kill(is_outermost(crew) ? -process : process, SIGKILL);
    waitpid(process, &status, 0);
    return status;
}

static Loss loss_of(Arena *arena, int status)
{
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_WITHOUT_MEMORY)
        return (Loss){.cause = LOSS_MEMORY};
    if (WIFEXITED(status))
        return (Loss){LOSS_CRASH,
                      .detail = arena_format(arena, "exit status %d", WEXITSTATUS(status))};
    if (WTERMSIG(status) == SIGPROF || WTERMSIG(status) == SIGALRM)
        return (Loss){.cause = WTERMSIG(status) == SIGPROF ? LOSS_TIME : LOSS_WAITING};
    return (Loss){LOSS_CRASH, .detail = arena_strdup(arena, strsignal(WTERMSIG(status)))};
}

static void hear(Crew *crew, uint32_t index)
{
    const Pool *pool = crew->pool;
    Worker *worker = &crew->workers.items[index];
    uint32_t task = worker->task;
    Arena *scratch = arena_child(crew->arena);
    Header header = {0};
    bool has_header = receive_all(worker->socket, &header, sizeof header);
    void *bytes = has_header ? arena_grow(scratch, NULL, 0, header.size) : NULL;
    if (!bytes || !receive_all(worker->socket, bytes, header.size)) {
        Worker dead = remove_worker(crew, index);
        Loss loss = loss_of(scratch, bury(crew, dead.process));
        loss.interim = dead.interim;
        pool->lost(pool->context, task, loss);
    } else if (header.is_interim) {
        worker->interim.length = 0;
        text_append(&worker->interim, bytes, header.size);
    } else {
        if (crew->next_task < pool->task_count)
            assign_task(crew, worker);
        else
            VEC_PUSH(crew->arena, crew->leaving, remove_worker(crew, index).process);
        pool->answered(pool->context, task, bytes, header.size);
    }
    arena_free(scratch);
}

/* Deals with the workers that have news. Returns the signal that came, or 0. */
static int attend(Crew *crew)
{
    Arena *scratch = arena_child(crew->arena);
    uint32_t count = crew->workers.count;
    struct pollfd *watched = NEW_ARRAY(scratch, struct pollfd, count + 1);
    for (uint32_t i = 0; i <= count; i++)
        watched[i] =
            (struct pollfd){i < count ? crew->workers.items[i].socket : crew->signals, POLLIN, 0};
    bool wants_cores = !is_outermost(crew) && crew->next_task < crew->pool->task_count;
    poll(watched, count + 1, count == 0 ? 0 : wants_cores ? IDLE_CORE_POLL_MILLISECONDS : -1);

    struct signalfd_siginfo received = {0};
    if (!watched[count].revents || read(crew->signals, &received, sizeof received) <= 0) {
        for (uint32_t i = count; i-- > 0;) { /* downwards, as the last takes a leaver's place */
            if (watched[i].revents)
                hear(crew, i);
        }
    }
    arena_free(scratch);
    return (int)received.ssi_signo;
}

static void watch_signals(Crew *crew)
{
    sigset_t stopping;
    sigemptyset(&stopping);
    sigaddset(&stopping, SIGINT);
    sigaddset(&stopping, SIGTERM);
    struct sigaction on_hangup;
    if (sigaction(SIGHUP, NULL, &on_hangup) == 0 && on_hangup.sa_handler != SIG_IGN)
        sigaddset(&stopping, SIGHUP); /* unless under nohup */
    crew->signals = signalfd(-1, &stopping, SFD_CLOEXEC);
    sigprocmask(SIG_BLOCK, crew->signals >= 0 ? &stopping : NULL, &crew->mask_before);
    signal(SIGCHLD, SIG_DFL); /* if it came ignored, no wait status could be had */
}

static int work_off(Crew *crew)
{
    int stopped_by = 0;
    while (!stopped_by && (crew->next_task < crew->pool->task_count || crew->workers.count > 0)) {
        hire(crew);
        stopped_by = attend(crew);
    }
    while (crew->workers.count > 0)
        VEC_PUSH(crew->arena, crew->leaving, remove_worker(crew, 0).process);
    VEC_EACH (process, crew->leaving)
        bury(crew, *process);
    return stopped_by;
}

int pool_run(Arena *arena, const Pool *pool)
{
    Crew crew = {.arena = arena, .pool = pool, .idle_cores = pool->idle_cores, .signals = -1};
    if (!is_outermost(&crew))
        return work_off(&crew);

    atomic_int none = 0, *shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE,
                                        MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    crew.idle_cores = shared != MAP_FAILED ? shared : &none;
    if (shared != MAP_FAILED)
        *shared = (int)pool->jobs - 1;
    watch_signals(&crew);
    int stopped_by = work_off(&crew);
    if (crew.signals >= 0)
        close(crew.signals);
    sigprocmask(SIG_SETMASK, &crew.mask_before, NULL);
    if (shared != MAP_FAILED)
        munmap(shared, sizeof *shared);
    return stopped_by;
}
