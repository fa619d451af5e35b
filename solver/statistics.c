/* Adds up the counters of all processes of a run, and prints them.
 *
 * The total lies in memory that forked workers share, so it needs no messages. */
#include "solver/statistics.h"

#include <assert.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "support/deadline.h"

_Thread_local Statistics statistics;

static Statistics *total; /* or NULL */
static _Thread_local PhaseId present_phase = PHASE_OTHER;
static _Thread_local double phase_start;

/* A forked process has a clock of its own, and its parent hands in what was counted before. */
static void restart(void)
{
    statistics = (Statistics){0};
    present_phase = PHASE_OTHER;
    phase_start = cpu_seconds();
}

bool statistics_start(void)
{
    void *shared =
        mmap(NULL, sizeof *total, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED || pthread_atfork(NULL, NULL, restart) != 0)
        return false;
    total = shared;
    restart();
    return true;
}

PhaseId statistics_enter(PhaseId phase)
{
    PhaseId left = present_phase;
    if (total) {
        double now = cpu_seconds();
        statistics.nanoseconds[left] += (uint64_t)((now - phase_start) * 1e9);
        phase_start = now;
    }
    present_phase = phase;
    return left;
}

/* Other processes may be claiming slots of the same table. */
static uint64_t *count_of(InstanceCount *slots, const char *name)
{
    for (size_t slot = (uintptr_t)name, tries = 0;; slot++, tries++) {
        InstanceCount *entry = &slots[slot % INSTANCE_SLOTS];
        const char *owner = __atomic_load_n(&entry->name, __ATOMIC_RELAXED);
        assert(tries < INSTANCE_SLOTS);
        if (!owner && __atomic_compare_exchange_n(&entry->name, &owner, name, false,
                                                  __ATOMIC_RELAXED, __ATOMIC_RELAXED))
            owner = name;
        if (owner == name)
            return &entry->count;
    }
}

void statistics_count_instances(const char *name, uint64_t count)
{
    if (total)
        *count_of(statistics.instances, name) += count;
}

static void move_counters(uint64_t *from, uint64_t *to, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        __atomic_fetch_add(&to[i], from[i], __ATOMIC_RELAXED);
        from[i] = 0;
    }
}

void statistics_hand_in(void)
{
    if (!total)
        return;
    statistics_enter(PHASE_OTHER);
    move_counters(statistics.counts, total->counts, COUNTERS);
    move_counters(statistics.nanoseconds, total->nanoseconds, PHASES);
    for (InstanceCount *own = statistics.instances; own < statistics.instances + INSTANCE_SLOTS;
         own++)
        if (own->count)
            move_counters(&own->count, count_of(total->instances, own->name), 1);
}

static int by_name(const void *left, const void *right)
{
    const InstanceCount *a = left, *b = right;
    return strcmp(a->name ? a->name : "", b->name ? b->name : "");
}

static void write_instances(FILE *stream)
{
    InstanceCount sorted[INSTANCE_SLOTS];
    memcpy(sorted, total->instances, sizeof sorted);
    qsort(sorted, INSTANCE_SLOTS, sizeof *sorted, by_name);
    for (size_t i = 0; i < INSTANCE_SLOTS; i++)
        if (sorted[i].count)
            fprintf(stream, "%12" PRIu64 "  instances of %s\n", sorted[i].count, sorted[i].name);
}

#define AS_WORDS(id, words) words,

void statistics_write(FILE *stream)
{
    static const char *const counters[] = {EACH_COUNTER(AS_WORDS)};
    static const char *const phases[] = {EACH_PHASE(AS_WORDS)};
    assert(total);
    statistics_hand_in();
    for (size_t i = 0; i < COUNTERS; i++)
        if (total->counts[i])
            fprintf(stream, "%12" PRIu64 "  %s\n", total->counts[i], counters[i]);
    write_instances(stream);
    for (size_t i = 0; i < PHASES; i++)
        if (total->nanoseconds[i])
            fprintf(stream, "%12.3f  CPU seconds for %s\n", (double)total->nanoseconds[i] / 1e9,
                    phases[i]);
}
