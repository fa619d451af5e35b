/* Functions of the C library that keep state, call back, or start a thread. */
#define _GNU_SOURCE
#include <alloca.h>
#include <getopt.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct node {
    struct node *next;
    int key;
};

// expect: proved
/*@ requires \valid(text); assigns \nothing; */
size_t count_letters(const char *text)
{
    size_t total = 0;
    char *copy = strdup(text);
    if (!copy)
        return 0;
    for (char *word = strtok(copy, " "); word; word = strtok(NULL, " "))
        total += strlen(word);
    free(copy);
    return total;
}

// expect: violated use-after-free
/*@ requires \valid(text); */
int splits_freed(const char *text)
{
    char *copy = strdup(text);
    if (!copy)
        return 0;
    strtok(copy, " ");
    free(copy);
    return strtok(NULL, " ") != NULL;
}

// expect: violated leak
/*@ requires \valid(text); */
void splits_and_loses(const char *text)
{
    char *copy = strdup(text);
    if (copy)
        strtok(copy, " ");
}

// expect: not-proved
/*@ requires \valid(text); */
void frees_word(const char *text)
{
    char *copy = strdup(text);
    if (copy)
        free(strtok(copy, " "));
}

// expect: violated null-deref
/*@ requires \valid(line); */
size_t trusts_first_word(char *line)
{
    return strlen(strtok(line, " "));
}

// expect: proved
/*@ requires \valid(line); */
size_t count_fields(char *line)
{
    size_t total = 0;
    char *rest;
    for (char *word = strtok_r(line, ",", &rest); word; word = strtok_r(NULL, ",", &rest))
        total += strlen(word);
    return total;
}

// expect: proved
/*@ requires \valid(text); assigns \nothing; */
size_t separates(const char *text)
{
    size_t total = 0;
    char *copy = strdup(text), *rest = copy, *field;
    while ((field = strsep(&rest, ":")))
        total += strlen(field);
    free(copy);
    return total;
}

// expect: not-proved
/*@ requires \valid(text); */
void frees_cursor(const char *text)
{
    char *rest = strdup(text);
    strsep(&rest, ":");
    free(rest);
}

static int comparisons;

static int by_value(const void *a, const void *b)
{
    return *(const int *)a < *(const int *)b ? -1 : *(const int *)a > *(const int *)b;
}

static int by_value_counted(const void *a, const void *b)
{
    comparisons++;
    return by_value(a, b);
}

// expect: proved
/*@ requires list(h, next); assigns \nothing; */
int median(struct node *h)
{
    int keys[3] = {3, 1, h ? h->key : 0};
    qsort(keys, 3, sizeof *keys, by_value);
    int *found = bsearch(&keys[0], keys, 3, sizeof *keys, by_value);
    return found ? *found : keys[1];
}

// expect: not-proved
/*@ ensures \result == 3; */
int trusts_order(void)
{
    int keys[3] = {3, 1, 2};
    qsort(keys, 3, sizeof *keys, by_value);
    return keys[0];
}

// expect: not-proved
/*@ requires comparisons == 0; ensures comparisons <= 2; */
void counts_comparisons(void)
{
    int keys[6] = {3, 1, 2};
    qsort(keys, 6, sizeof *keys, by_value_counted);
}

// expect: not-proved
/*@ requires true; */
int trusts_search(int key)
{
    int keys[2] = {1, 2};
    return *(int *)bsearch(&key, keys, 2, sizeof *keys, by_value);
}

static const struct option long_options[] = {{"count", required_argument, NULL, 'n'},
                                             {"depth", required_argument, NULL, 1000},
                                             {"colour", optional_argument, NULL, 'c'},
                                             {NULL, 0, NULL, 0}};

// expect: proved
/*@ requires \valid(words); */
int reads_options(int count, char **words)
{
    int total = 0;
    for (int c; (c = getopt_long(count, words, "n:c::v", long_options, NULL)) != -1;)
        if (c == 'n' || c == 1000)
            total += atoi(optarg);
    return total;
}

// expect: not-proved
/*@ requires \valid(words); */
int reads_missing_argument(int count, char **words)
{
    return getopt(count, words, "n:v") == 'v' ? atoi(optarg) : 0;
}

// expect: not-proved
/*@ requires \valid(words); ensures \unchanged(optind); */
void keeps_index(int count, char **words)
{
    getopt(count, words, "v");
}

// expect: proved
/*@ requires \valid(path); assigns \nothing; */
size_t resolves(const char *path)
{
    char buffer[PATH_MAX], *own = realpath(path, NULL);
    size_t length = own ? strlen(own) : 0;
    free(own);
    return realpath(path, buffer) ? strlen(buffer) : length;
}

// expect: violated leak
/*@ requires \valid(path); */
int resolves_and_loses(const char *path)
{
    return realpath(path, NULL) != NULL;
}

// expect: violated leak
/*@ requires true; */
int forgets_pipe(void)
{
    FILE *pipe = popen("true", "r");
    return pipe != NULL;
}

// expect: proved
/*@ requires \valid(name); assigns \nothing; */
size_t copies_to_stack(const char *name)
{
    char *copy = alloca(strlen(name) + 1);
    return strlen(strcpy(copy, name));
}

// expect: violated invalid-free
/*@ requires size > 0; */
void frees_stack(size_t size)
{
    free(alloca(size));
}

// expect: violated ensures
/*@ requires size > 0; ensures \valid(\result); */
char *returns_stack(size_t size)
{
    char *room = alloca(size);
    return room;
}

static void *consume(void *job)
{
    free(job);
    return NULL;
}

static void *fill(void *job)
{
    ((struct node *)job)->key = 1;
    return NULL;
}

// expect: proved assuming callee
/*@ requires list(h, next); ensures list(h, next); */
int hands_off(struct node *h)
{
    pthread_t thread;
    struct node *job = calloc(1, sizeof *job);
    if (job && pthread_create(&thread, NULL, consume, job) != 0)
        free(job);
    return 0;
}

// expect: not-proved
/*@ requires true; */
void loses_job_on_failure(void)
{
    pthread_t thread;
    pthread_create(&thread, NULL, consume, calloc(1, sizeof(struct node)));
}

// expect: not-proved
/*@ requires \valid(job); */
int reads_handed_job(struct node *job)
{
    pthread_t thread;
    pthread_create(&thread, NULL, consume, job);
    return job->key;
}

// expect: not-proved
/*@ ensures \result == 0; */
int reads_filled_job(void)
{
    pthread_t thread;
    struct node job = {0};
    if (pthread_create(&thread, NULL, fill, &job) == 0)
        pthread_join(thread, NULL);
    return job.key;
}
