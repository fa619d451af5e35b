/* Workers that answer, crash, hang and run out of memory. */
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "driver/worker/pool.h"
#include "scratch.h"

enum { MAX_TASKS = 16, LONG_ANSWER = 3 << 20 };

/* Each letter of the script is a task, and each letter of the log says how it ended. */
typedef struct {
    const char *script;
    char log[MAX_TASKS + 1];
    atomic_int *arrivals;
} Play;

static int perform(Arena *arena, Play *play, uint32_t jobs, atomic_int *idle_cores);

static void meet_another(const Play *play)
{
    limit_time(20);
    for (++*play->arrivals; *play->arrivals < 2;)
        usleep(100);
}

static Text act(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores)
{
    const Play *play = context;
    Text answer = {.arena = arena};
    switch (play->script[task]) {
    case 'c':
        raise(SIGKILL);
        break;
    case 'h':
        limit_time(0.01);
        for (;;)
            getpid();
    case 'b':
        limit_waiting(0.06);
        for (;;)
            pause();
    case 's':
        limit_time(0.1);
        usleep(200000);
        break;
    case 'a':
    case 'A':
        pool_answer_for_now((Text){.bytes = (char[]){"x"}, .length = 1});
        pool_answer_for_now((Text){.bytes = (char[]){"A"}, .length = 1});
        if (play->script[task] == 'A')
            raise(SIGKILL);
        break;
    case 'm':
        arena_alloc(arena, 1, (size_t)1 << 30);
        break;
    case 'i':
        kill(getppid(), SIGINT);
        pause();
        break;
    case 'w':
        meet_another(play);
        break;
    case 'n': {
        Play inner = {"wwc.", "", play->arrivals};
        perform(arena, &inner, 0, idle_cores);
        text_add(&answer, strcmp(inner.log, "..c.") == 0 ? "." : "wrong");
        return answer;
    }
    case 'l':
        text_format(&answer, "%*s", LONG_ANSWER - 1, "");
        break;
    }
    text_add(&answer, ".");
    return answer;
}

static void log_answer(void *context, uint32_t task, const void *bytes, size_t size)
{
    Play *play = context;
    assert_int_equal(size, play->script[task] == 'l' ? LONG_ANSWER : 1);
    play->log[task] = ((const char *)bytes)[size - 1];
}

static void log_loss(void *context, uint32_t task, Loss loss)
{
    Play *play = context;
    play->log[task] = *(loss.interim.length > 0 ? loss.interim.bytes : &"chmb"[loss.cause]);
}

static int perform(Arena *arena, Play *play, uint32_t jobs, atomic_int *idle_cores)
{
    return pool_run(arena, &(Pool){.task_count = (uint32_t)strlen(play->script),
                                   .jobs = jobs,
                                   .memory_megabytes = 256,
                                   .idle_cores = idle_cores,
                                   .context = play,
                                   .work = act,
                                   .answered = log_answer,
                                   .lost = log_loss});
}

static void assert_plays(Arena *arena, const char *script, uint32_t jobs, const char *log,
                         int signal)
{
    Play play = {
        script, "",
        mmap(NULL, sizeof(atomic_int), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)};
    assert_int_equal(perform(arena, &play, jobs, NULL), signal);
    assert_string_equal(play.log, log);
    munmap(play.arrivals, sizeof(atomic_int));
}

static void a_lost_task_costs_only_itself(void **state)
{
    for (uint32_t jobs = 1; jobs <= 16; jobs *= 4)
        assert_plays(*state, "c.lh.cc.", jobs, "c..h.cc.", 0);
    assert_plays(*state, "", 2, "", 0);
}

static void sleep_counts_as_waiting_and_not_as_time(void **state)
{
    assert_plays(*state, "sb", 2, ".b", 0);
}

static void a_lost_task_leaves_its_own_latest_interim_answer(void **state)
{
    assert_plays(*state, "acA.", 1, ".cA.", 0);
}

static void memory_is_limited(void **state)
{
#ifdef HEAPCHECK_SANITIZE
    skip();
#endif
    assert_plays(*state, ".m.", 1, ".m.", 0);
}

/* Two tasks `w` end only if they run at the same time. */
static void tasks_run_side_by_side(void **state)
{
    assert_plays(*state, "ww", 2, "..", 0);
}

static void an_inner_pool_takes_the_cores_that_fall_idle(void **state)
{
    assert_plays(*state, "n...", 2, "....", 0);
}

static void an_interrupt_keeps_the_answers_so_far(void **state)
{
    assert_plays(*state, "..i.", 1, "..", SIGINT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_lost_task_costs_only_itself),
        SCRATCH_TEST(sleep_counts_as_waiting_and_not_as_time),
        SCRATCH_TEST(a_lost_task_leaves_its_own_latest_interim_answer),
        SCRATCH_TEST(memory_is_limited),
        SCRATCH_TEST(tasks_run_side_by_side),
        SCRATCH_TEST(an_inner_pool_takes_the_cores_that_fall_idle),
        SCRATCH_TEST(an_interrupt_keeps_the_answers_so_far),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
