/* Runs calls of the real library, each in a process of its own, and prints what they did.
 *
 * ASan does not see into the library or the kernel. So each argument has pages of its own, and
 * those of one that is gone may not be accessed. All paths and sockets are in the current folder.
 */
#include "headers.h"

#include <sys/mman.h>

enum { ROOM = 4 * 4096, MOST_ARGUMENTS = 4, UNTOUCHED_ERRNO = 12345 };

/* FAILING has bad descriptors and paths. With KEPT, an argument goes after the call. */
typedef enum { PLAIN, FAILING, IS_NULL, IS_GONE, IS_KEPT, VARIANTS } Variant;

typedef struct {
    int has_started, has_returned, error, result_class;
    long result;
    unsigned changed; /* a bit for each argument */
} Outcome;

typedef struct {
    void (*run)(int unused, ...);
    int pointers;
} Probe;

static Variant variant;
static int varied, file, end, listener, unbound;
static Outcome *outcome;
static char *pages[MOST_ARGUMENTS], before[MOST_ARGUMENTS][ROOM];

static const char *scratch(const char *name)
{
    return variant == FAILING ? "missing/missing" : name;
}

static void set_address(struct sockaddr_un *address, const char *name)
{
    address->sun_family = AF_UNIX;
    strcpy(address->sun_path, name);
}

static int new_file(const char *name)
{
    int descriptor = open(name, O_RDWR | O_CREAT | O_TRUNC, 0600);
    pwrite(descriptor, "12 a\n", 5, 0);
    return descriptor;
}

static FILE *new_stream(void)
{
    FILE *stream = fopen("file", "r+");
    if (variant == FAILING)
        close(fileno(stream));
    return stream;
}

static DIR *new_dir(void)
{
    DIR *folder = opendir("folder");
    if (variant == FAILING)
        close(dirfd(folder));
    return folder;
}

static void make_sockets(void)
{
    struct sockaddr_un address = {0};
    int ends[2];
    set_address(&address, "listener");
    listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
    bind(listener, (struct sockaddr *)&address, sizeof address);
    listen(listener, 4);
    connect(socket(AF_UNIX, SOCK_STREAM, 0), (struct sockaddr *)&address, sizeof address);
    unbound = socket(AF_UNIX, SOCK_STREAM, 0);
    socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
    write(ends[1], "12", 2);
    end = ends[0];
}

static void set_up(void)
{
    static const char *const leftovers[] = {"file", "new", "listener", "link"};
    for (size_t i = 0; i < sizeof leftovers / sizeof *leftovers; i++)
        remove(leftovers[i]);
    mkdir("folder", 0700);
    symlink("file", "link");
    file = new_file("file");
    dup2(new_file("input"), STDIN_FILENO);
    dup2(variant == FAILING ? open("input", O_RDONLY) : new_file("output"), STDOUT_FILENO);
    dup2(STDOUT_FILENO, STDERR_FILENO);
    setvbuf(stdout, NULL, _IONBF, 0);
    make_sockets();
    if (variant == FAILING)
        file = end = listener = unbound = -1;
}

static void *new_pages(int index)
{
    return pages[index] =
               mmap(NULL, ROOM, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static void take_away(int index)
{
    mprotect(pages[index], ROOM, PROT_NONE);
}

/* What is passed for an argument that has been made. One that is not in its pages is the library's,
 * or else a block of the heap. */
static void *as_passed(int index, void *made, int is_block)
{
    memcpy(before[index], pages[index], ROOM);
    if (index != varied || (variant != IS_NULL && variant != IS_GONE))
        return made;
    if (variant == IS_NULL)
        return NULL;
    if (is_block)
        free(made);
    take_away(index);
    return is_block ? made : pages[index];
}

static void start(void)
{
    outcome->has_started = 1;
    errno = UNTOUCHED_ERRNO;
}

/* For a time limit, without which the call would wait for ever. */
static void skip_null(void *made)
{
    if (variant == IS_NULL && pages[varied] == made) {
        start();
        _exit(0);
    }
}

static void finish(int pointers)
{
    outcome->error = errno == UNTOUCHED_ERRNO ? 0 : errno == EFAULT ? -1 : 1;
    outcome->has_returned = 1;
    for (int i = 0; variant <= FAILING && i < pointers; i++)
        outcome->changed |= (memcmp(before[i], pages[i], ROOM) != 0) << i;
}

static void write_later(FILE *stream)
{
    if (variant != IS_KEPT || !stream)
        return;
    take_away(varied);
    fputc('x', stream);
    fflush(stream);
}

static void observe(int index, Probe probe)
{
    int status;
    *outcome = (Outcome){0};
    pid_t child = fork();
    if (child == 0) {
        alarm(60);
        set_up();
        probe.run(0);
        _exit(0);
    }
    waitpid(child, &status, 0);
    dprintf(STDOUT_FILENO, "%d %d %d %d %d %d %d %d %ld %u\n", index, variant, varied, status,
            outcome->has_started, outcome->has_returned, outcome->error, outcome->result_class,
            outcome->result, outcome->changed);
}

static void observe_all(const Probe *probes, int count, const char *has_stream)
{
    outcome = mmap(NULL, ROOM, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (int i = 0; i < count; i++)
        for (variant = PLAIN; variant < (has_stream[i] == 'y' ? VARIANTS : IS_KEPT); variant++)
            for (varied = 0; varied < (variant <= FAILING ? 1 : probes[i].pointers); varied++)
                observe(i, probes[i]);
}
