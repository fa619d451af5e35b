/* Loops made of goto, lists that grow while they are walked, and intrusive rings. */
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/queue.h>

struct job {
    struct job *next;
    int cost;
};

struct jobs {
    struct job *first;
    unsigned long visits;
};

// expect: proved
/*@ requires \valid(all) && list(all->first, next); terminates; */
void drop_free_jobs(struct jobs *all)
{
    struct job **at;

again:
    for (at = &all->first; *at != NULL; at = &(*at)->next) {
        struct job *job = *at;

        if (job->cost == 0) {
            *at = job->next;
            free(job);
            goto again;
        }
    }
}

// expect: violated termination
/*@ requires \valid(all) && list(all->first, next); terminates; */
void halve_costs(struct jobs *all)
{
    struct job *job;

again:
    for (job = all->first; job != NULL; job = job->next) {
        all->visits++;
        if (job->cost < 0) {
            job->cost |= 1;
            goto again;
        }
    }
}

// expect: proved
/*@ requires list(job, next); terminates; */
void split_each(struct job *job)
{
    while (job != NULL) {
        struct job *half = malloc(sizeof *half);

        if (half == NULL)
            return;
        *half = *job;
        job->next = half;
        job = half->next;
    }
}

// expect: not-proved
/*@ requires list(job, next); terminates; */
void split_for_ever(struct job *job)
{
    for (; job != NULL; job = job->next) {
        struct job *half = malloc(sizeof *half);

        if (half == NULL)
            abort();
        *half = *job;
        job->next = half;
    }
}

/* Costly jobs go to the back, and so come round again. */
// expect: violated termination
/*@ requires list(job, next) && last \in nodes(job, next) && last->next == NULL; terminates; */
void postpone(struct job *job, struct job *last)
{
    while (job != NULL) {
        struct job *next = job->next;

        if (job->cost > 9 && next != NULL) {
            job->next = NULL;
            last->next = job;
            last = job;
        }
        job = next;
    }
}

// expect: violated termination
/*@ requires \valid(nodes(job, next)); terminates; */
size_t count_jobs(const struct job *job)
{
    size_t count = 0;

    for (; job != NULL; job = job->next)
        count++;
    return count;
}

struct link {
    struct link *next, *prev;
};

// expect: proved
/*@ requires dring(head, next, prev); terminates; */
int count_backwards(const struct link *head)
{
    int count = 0;

    for (const struct link *at = head->prev; at != head; at = at->prev)
        count++;
    return count;
}

// expect: proved
/*@ requires dring(head, next, prev); terminates; */
void unlink_all(struct link *head)
{
    while (head->next != head) {
        struct link *first = head->next;

        head->next = first->next;
        first->next->prev = head;
        first->next = first->prev = first;
    }
}

// expect: violated termination
/*@ requires dring(head, next, prev); terminates; */
bool has_every_other(const struct link *head, const struct link *wanted)
{
    for (const struct link *at = head->next; at != head; at = at->next->next)
        if (at == wanted)
            return true;
    while (wanted != NULL && head != wanted)
        head = head->next;
    return false;
}

struct event {
    int when;
    TAILQ_ENTRY(event) link;
};

TAILQ_HEAD(events, event);

// expect: proved
/*@ requires tailq(queue, link); terminates; */
void cancel_all(struct events *queue)
{
    struct event *event;

    while ((event = TAILQ_FIRST(queue)) != NULL) {
        TAILQ_REMOVE(queue, event, link);
        free(event);
    }
}

// expect: proved
/*@ requires list(job, next); terminates; */
bool has_free_job(const struct job *job)
{
    bool is_done = false, is_found = false;

    while (!is_done) {
        if (job == NULL)
            is_done = true;
        else if (job->cost == 0)
            is_done = is_found = true;
        else
            job = job->next;
    }
    return is_found;
}
