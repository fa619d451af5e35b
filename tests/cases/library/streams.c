/* The standard streams, and the buffers that streams keep. */
#define _GNU_SOURCE
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "deep.h"

struct reader {
    FILE *in;
};

static void greet(FILE *out)
{
    fputs("hello", out);
}

static void close_reader(struct reader *r)
{
    fclose(r->in);
}

// expect: proved
/*@ requires path == NULL || \valid(path); */
int first_byte(const char *path)
{
    FILE *in = stdin;
    if (path && !(in = fopen(path, "r")))
        return EOF;
    int c = getc(in);
    fclose(in);
    return c;
}

// expect: proved
/*@ requires path == NULL || \valid(path); */
void opens_reader(const char *path)
{
    struct reader r = {path ? fopen(path, "r") : stdin};
    if (r.in)
        close_reader(&r);
}

// expect: violated use-after-free
/*@ requires path == NULL || \valid(path); */
void closes_twice(const char *path)
{
    FILE *in = path ? fopen(path, "r") : stdin;
    if (in) {
        fclose(in);
        fclose(in);
    }
}

// expect: proved
/*@ requires \valid(path); */
void buffered(const char *path, int lines)
{
    FILE *out = fopen(path, "w");
    if (!out)
        return;
    char *buffer = malloc(4096);
    if (buffer)
        setvbuf(out, buffer, _IOFBF, 4096);
    for (int i = 0; i < lines; i++) {
        fprintf(out, "%d\n", i);
        greet(out);
    }
    fclose(out);
    free(buffer);
}

// expect: not-proved
/*@ requires \valid(path); */
void buffer_freed_first(const char *path, unsigned k)
{
    FILE *out = fopen(path, "w");
    if (!out)
        return;
    char *buffer = malloc(BUFSIZ);
    setbuf(out, buffer);
    fputs("x", out);
    if (DEEP(k)) {
        free(buffer);
        buffer = NULL;
    }
    fclose(out);
    free(buffer);
}

// expect: violated invalid-deref
/*@ requires \valid(out); */
void buffer_out_of_scope(FILE *out)
{
    {
        char buffer[BUFSIZ];
        setbuf(out, buffer);
    }
    putc('x', out);
    fclose(out);
}

// expect: unknown unsupported
/*@ requires true; */
void buffer_outlived(void)
{
    char buffer[BUFSIZ];
    setbuf(stdout, buffer);
    puts("x");
}

// expect: violated use-after-free
/*@ requires true; */
void buffer_of_stdout(void)
{
    char *buffer = malloc(BUFSIZ);
    setbuf(stdout, buffer);
    free(buffer);
    printf("%d", 1);
}

// expect: not-proved
/*@ requires true; */
void buffer_flushed_at_exit(void)
{
    char *buffer = malloc(BUFSIZ);
    setbuf(stdout, buffer);
    puts("x");
    free(buffer);
    exit(0);
}

static void give_buffer(FILE *out, char *buffer)
{
    setbuf(out, buffer);
}

// expect: not-proved
/*@ requires \valid(out); */
void buffer_given_by_helper(FILE *out)
{
    char *buffer = malloc(BUFSIZ);
    give_buffer(out, buffer);
    free(buffer);
    fputs("x", out);
}

static void set_up_output(void)
{
    static char buffer[BUFSIZ];
    setvbuf(stdout, buffer, _IOLBF, sizeof buffer);
    setvbuf(stderr, NULL, _IONBF, 0);
}

// expect: proved
/*@ requires true; */
void static_buffer(void)
{
    set_up_output();
    puts("x");
}

// expect: proved
/*@ requires \valid(text); assigns \nothing; */
int counts_lines(char *text)
{
    FILE *in = fmemopen(text, strlen(text), "r");
    char line[80];
    int count = 0;
    if (!in)
        return -1;
    while (fgets(line, sizeof line, in))
        count++;
    fclose(in);
    return count;
}

// expect: proved
/*@ requires true; */
void in_memory_each_round(int rounds)
{
    char text[16];
    while (rounds-- > 0) {
        FILE *out = fmemopen(text, sizeof text, "w");
        if (!out)
            return;
        fputs("x", out);
        fclose(out);
    }
}

// expect: not-proved
/*@ requires true; */
void memory_written_by_helper(void)
{
    char text[16];
    FILE *out = fmemopen(text, sizeof text, "w");
    if (!out)
        return;
    setbuf(out, NULL);
    text[0] = 0;
    greet(out);
    assert(text[0] == 0);
    fclose(out);
}

// expect: violated use-after-free
/*@ requires \valid(text); */
int memory_freed(char *text)
{
    FILE *in = fmemopen(text, 4, "r");
    free(text);
    if (!in)
        return EOF;
    int c = getc(in);
    fclose(in);
    return c;
}

// expect: proved
/*@ requires \valid(path); */
void redirects_for_a_while(const char *path)
{
    FILE *log = fopen(path, "w"), *before = stderr;
    if (!log)
        return;
    stderr = log;
    perror("x");
    greet(stderr);
    stderr = before;
    fclose(log);
    perror("y");
}

// expect: not-proved
/*@ requires \valid(path); */
void redirects_and_closes(const char *path, unsigned k)
{
    FILE *out = fopen(path, "w");
    if (!out)
        return;
    stdout = out;
    fclose(out);
    if (DEEP(k))
        puts("x");
}

static void redirect(FILE *to)
{
    stderr = to;
}

// expect: not-proved
/*@ requires \valid(log); */
void redirects_by_helper(FILE *log)
{
    redirect(log);
    fclose(log);
    fputs("x", stderr);
}

static void complain(void)
{
    fputs("x", stderr);
}

// expect: not-proved
/*@ requires \valid(log); */
void complains_by_helper(FILE *log)
{
    FILE *before = stderr;
    stderr = log;
    fclose(log);
    complain();
    stderr = before;
}
