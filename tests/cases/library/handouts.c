/* Allocators that hand out their object through a pointer: asprintf, getline, posix_memalign. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct job {
    struct job *next;
    char *label;
    int id;
};

//@ define jobs(h) = nodes(h, next);

// expect: proved
/*@ requires list(head, next);
    ensures  \result == NULL || (\fresh(\result) && \fresh(\result->label) && \result->next == head);
*/
struct job *job_new(struct job *head, int id)
{
    struct job *job = malloc(sizeof *job);
    if (!job)
        return NULL;
    if (asprintf(&job->label, "job %d of %zu", id, sizeof *job) < 0) {
        free(job);
        return NULL;
    }
    job->next = head;
    return job;
}

// expect: violated leak
/*@ ensures \result == NULL || \fresh(\result); */
struct job *job_new_leaky(int id)
{
    struct job *job = calloc(1, sizeof *job);
    if (!job || asprintf(&job->label, "job %d", id) == -1)
        return NULL;
    return job;
}

// expect: violated leak
/*@ requires \valid(job); */
int job_print(const struct job *job)
{
    char *text;
    if (asprintf(&text, "job %d", job->id) == -1)
        return -1;
    return puts(text);
}

// expect: violated invalid-deref
/*@ requires \valid(job); */
int job_initial(const struct job *job)
{
    char *text;
    asprintf(&text, "%d", job->id);
    int initial = text[0];
    free(text);
    return initial;
}

/* Some libraries clear the pointer when they fail. */
// expect: not-proved
/*@ requires \valid(job);
    ensures  \result < 0 ==> job->label == \old(job->label);
*/
int job_rename(struct job *job)
{
    return asprintf(&job->label, "job %d", job->id);
}

/* Others do not. */
// expect: violated ensures
/*@ requires \valid(job);
    ensures  \result < 0 ==> job->label == NULL;
*/
int job_name(struct job *job)
{
    return asprintf(&job->label, "job %d", job->id);
}

// expect: proved
/*@ requires \valid(format);
    assigns  \nothing;
    ensures  \result == NULL || \fresh(\result);
*/
char *format_text(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return length == -1 ? NULL : text;
}

// expect: proved
/*@ requires \valid(in);
    ensures  list(\result, next) && \fresh(jobs(\result));
*/
struct job *jobs_read(FILE *in)
{
    struct job *head = NULL;
    char *line = NULL;
    size_t room = 0;
    while (getline(&line, &room, in) != -1) {
        if (line[0] == '#')
            continue;
        struct job *job = calloc(1, sizeof *job);
        if (!job)
            break;
        job->id = atoi(line);
        job->next = head;
        head = job;
    }
    free(line);
    return head;
}

// expect: proved
/*@ requires \valid(in);
    ensures  \result == NULL || \fresh(\result);
*/
char *field_read(FILE *in)
{
    char *field = NULL;
    size_t room = 0;
    if (getdelim(&field, &room, ':', in) > 0)
        return field;
    free(field);
    return NULL;
}

/* The buffer is there even at the end of the file. */
// expect: violated leak
/*@ requires \valid(in); */
char *line_read(FILE *in)
{
    char *line = NULL;
    size_t room = 0;
    return getline(&line, &room, in) < 0 ? NULL : line;
}

/* The second line may need a larger buffer. */
// expect: not-proved
/*@ requires \valid(in); */
int first_initial(FILE *in)
{
    char *line = NULL;
    size_t room = 0;
    int initial = 0;
    if (getline(&line, &room, in) > 0) {
        const char *first = line;
        if (getline(&line, &room, in) > 0)
            initial = first[0];
    }
    free(line);
    return initial;
}

// expect: proved
/*@ requires \valid(head) && list(*head, next);
    ensures  list(*head, next) && \old(jobs(*head)) <= jobs(*head);
    ensures  \result == 0 ==> \fresh(*head);
*/
int job_push_aligned(struct job **head)
{
    struct job *job;
    int error = posix_memalign((void **)&job, 64, sizeof *job);
    if (error)
        return -error;
    job->next = *head;
    *head = job;
    return 0;
}

// expect: proved
/*@ ensures \result == NULL || (\fresh(\result) && \result->next == NULL); */
struct job *job_new_aligned(void)
{
    void *block;
    if (posix_memalign(&block, 64, sizeof(struct job)) != 0)
        return NULL;
    return memset(block, 0, sizeof(struct job));
}

/* It fails with a positive number. */
// expect: violated null-deref
/*@ assigns \nothing; */
struct job *job_new_unchecked(void)
{
    struct job *job = NULL;
    if (posix_memalign((void **)&job, 64, sizeof *job) < 0)
        return NULL;
    job->next = NULL;
    return job;
}
