/* The arguments that a format reads and writes, also through wrappers of vprintf. */
#include <assert.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "deep.h"

struct item {
    struct item *next;
    char *name;
};

/*@ assigns \nothing; */
void log_elsewhere(int level, const char *format, ...);

_Noreturn void die(const char *format, ...);

static void say_list(FILE *out, const char *format, va_list arguments)
{
    vfprintf(out, format, arguments);
}

static void say(const char *format, int level, ...)
{
    va_list arguments;
    va_start(arguments, level);
    say_list(stderr, format, arguments);
    va_end(arguments);
}

static void say_nothing(const char *format, ...)
{
    (void)format;
}

// expect: proved
/*@ requires \valid(format); assigns \nothing; */
void log_here(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
}

// expect: violated use-after-free
/*@ requires \valid(p); */
void numbered(char *p)
{
    free(p);
    printf("%2$s %1$d", 1, p);
}

// expect: proved
/*@ requires \valid(p); */
void numbered_address(char *p)
{
    free(p);
    printf("%2$p costs $%1$d", 1, p);
}

// expect: not-proved
/*@ ensures \result == 0; */
int numbered_count(void)
{
    int count = 0;
    printf("%2$*3$s%1$n", &count, "a", 3);
    return count;
}

// expect: not-proved
/*@ requires \valid(p); */
void chosen(void *p, int as_text, unsigned k)
{
    free(p);
    if (DEEP(k))
        printf(as_text ? "%s" : "%p", p);
}

// expect: proved
/*@ requires name == NULL || \valid(name); */
void chosen_by_argument(const char *name)
{
    const char *format = "none";
    if (name)
        format = "%s";
    printf(format, name);
}

// expect: proved
/*@ requires list(head, next) && \valid(format) && \valid(title); assigns \nothing; */
void given_format(struct item *head, const char *format, const char *title)
{
    for (; head; head = head->next)
        printf(format, title, (void *)head, (void *)head->next, 3);
}

// expect: not-proved
/*@ requires \valid(format); */
void given_format_freed(const char *format)
{
    void *p = strdup("a");
    free(p);
    printf(format, p);
}

// expect: not-proved
/*@ requires \valid(format); ensures \result == 0; */
int given_format_count(const char *format)
{
    int count = 0;
    printf(format, &count);
    return count;
}

// expect: unknown unsupported
/*@ requires true; */
void too_few(void)
{
    printf("%d %s", 1);
}

// expect: proved
/*@ requires length == 0 || \valid(text); */
void empty_slice(const char *text, int length)
{
    printf("%.*s", length, text);
}

// expect: proved
/*@ requires true; */
int measures(int number)
{
    return snprintf(NULL, 0, "%d", number);
}

// expect: violated null-deref
/*@ requires to == NULL || \valid(to); */
int measures_badly(char *to, size_t size)
{
    return snprintf(to, size, "x");
}

// expect: violated use-after-free
/*@ requires \valid(p); */
void through_two_wrappers(char *p)
{
    free(p);
    say("%s", 1, p);
}

// expect: proved
/*@ requires \valid(p); */
void through_idle_wrapper(char *p)
{
    free(p);
    say_nothing("%s", p);
}

// expect: violated use-after-free
/*@ requires \valid(p); */
void through_contract(char *p)
{
    free(p);
    log_here("%s", p);
}

// expect: not-proved
/*@ requires \valid(p); */
void through_prototype(char *p)
{
    free(p);
    log_elsewhere(1, "%s", p);
}

// expect: proved
/*@ requires \valid(i) && (i->name == NULL || \valid(i->name)); */
void logs_and_frees(struct item *i)
{
    log_elsewhere(1, "%s", i->name);
    free(i);
    log_elsewhere(1, "%p", (void *)i);
}

// expect: not-proved
/*@ requires \valid(p); */
void last_words(char *p)
{
    free(p);
    die("%s", p);
}

// expect: proved
/*@ ensures \result == ENOENT; */
int plain_format_keeps_errno(int number)
{
    char text[32];
    errno = ENOENT;
    snprintf(text, sizeof text, "%s %5d", "a", number);
    return errno;
}

// expect: not-proved
/*@ ensures \result == 0; */
int wide_format_sets_errno(int letter)
{
    char text[32];
    errno = 0;
    sprintf(text, "%lc", letter);
    return errno;
}

// expect: not-proved
/*@ ensures \result == 0; */
int errno_by_pointer(void)
{
    int *error = &errno;
    *error = 0;
    remove("");
    return *error;
}
