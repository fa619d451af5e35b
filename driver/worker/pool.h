/* Runs numbered tasks in forked workers, so that a crash, a hang or exhausted memory costs one
 * task.
 *
 * A worker sees the parent's memory as it was at the fork, and answers in bytes. It may run a pool
 * of its own: the pools of one run share the cores, and an inner pool takes up those that the outer
 * one no longer needs. */
#ifndef HEAPCHECK_DRIVER_WORKER_POOL_H
#define HEAPCHECK_DRIVER_WORKER_POOL_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "driver/worker/limits.h"
#include "support/text.h"

/* Why a task gave no answer. */
typedef struct {
    enum { LOSS_CRASH, LOSS_TIME, LOSS_MEMORY, LOSS_WAITING } cause; /* see limits.h */
    const char *detail; /* of a crash: "Segmentation fault" */
    Text interim;       /* the task's latest interim answer; empty if it gave none */
} Loss;

typedef struct {
    uint32_t task_count;
    uint32_t jobs;             /* of the outermost pool: workers at a time, in all */
    uint32_t memory_megabytes; /* of the outermost pool: for each process; 0 for no limit */
    atomic_int *idle_cores;    /* of an inner pool: as its worker was given them; otherwise NULL */

    void *context;
    /* In a worker. The arena is freed afterwards. */
    Text (*work)(void *context, uint32_t task, Arena *arena, atomic_int *idle_cores);
    /* In the parent, one of these two for each task, in no fixed order. */
    void (*answered)(void *context, uint32_t task, const void *bytes, size_t size);
    void (*lost)(void *context, uint32_t task, Loss loss);
} Pool;

/* Returns 0, or the signal that asked the outermost pool to stop, such as Ctrl-C's. Either way no
 * worker is left, nor any process that one started. Disconnect the cache first. */
int pool_run(Arena *arena, const Pool *pool);

/* In a worker: what the parent is to know if the task is lost from here on. */
void pool_answer_for_now(Text interim);

#endif
