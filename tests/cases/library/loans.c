/* Objects that the library lends, and later overwrites or frees. */
#include <arpa/inet.h>
#include <assert.h>
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "deep.h"

// expect: proved
/*@ requires \valid(when); assigns \nothing; */
int year_of(const time_t *when)
{
    struct tm *parts = localtime(when);
    if (!parts)
        return 0;
    int year = parts->tm_year;
    assert(year == parts->tm_year);
    return year;
}

// expect: not-proved
/*@ requires true; */
void shared_with_gmtime(time_t a, time_t b, unsigned k)
{
    struct tm *parts = localtime(&a);
    if (!parts)
        return;
    int year = parts->tm_year;
    gmtime(&b);
    if (DEEP(k))
        assert(parts->tm_year == year);
}

// expect: not-proved
/*@ requires true; */
void overwritten_by_callee(time_t a, time_t b)
{
    struct tm *parts = gmtime(&a);
    if (!parts)
        return;
    int year = parts->tm_year;
    year_of(&b);
    assert(parts->tm_year == year);
}

// expect: not-proved
/*@ requires true; */
void one_object(time_t a)
{
    struct tm *here = localtime(&a), *there = gmtime(&a);
    assert(!here || here != there);
}

// expect: proved
/*@ assigns \nothing; */
int copied_first(time_t a, time_t b)
{
    struct tm *parts = gmtime(&a);
    if (!parts)
        return 0;
    int year = parts->tm_year;
    parts = gmtime(&b);
    return parts && parts->tm_year == year;
}

// expect: not-proved
/*@ requires true; */
void two_addresses(struct in_addr a, struct in_addr b)
{
    char *text = inet_ntoa(a), first = *text;
    inet_ntoa(b);
    assert(*text == first);
}

// expect: proved
/*@ requires \valid(entry); assigns \nothing; */
int is_hidden(const struct dirent *entry)
{
    return entry->d_name[0] == '.';
}

// expect: proved
/*@ requires \valid(folder); assigns \nothing; */
int count_visible(DIR *folder)
{
    int count = 0;
    for (struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
        count += entry->d_type == DT_REG && !is_hidden(entry) && strcmp(entry->d_name, "x") != 0;
    return count;
}

// expect: proved
/*@ requires \valid(path); ensures \result == NULL || \fresh(\result); */
char *first_name(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return NULL;
    struct dirent *entry;
    while ((entry = readdir(folder)) && is_hidden(entry))
        continue;
    char *name = entry ? strdup(entry->d_name) : NULL;
    closedir(folder);
    return name;
}

// expect: not-proved
/*@ requires \valid(folder); */
void name_after_closing(DIR *folder)
{
    const char *name = NULL;
    for (struct dirent *entry; (entry = readdir(folder));)
        name = entry->d_name;
    closedir(folder);
    if (name)
        puts(name);
}

// expect: not-proved
/*@ requires \valid(folder); */
void entry_lasts(DIR *folder)
{
    struct dirent *entry = readdir(folder);
    if (!entry)
        return;
    int type = entry->d_type;
    while (readdir(folder))
        continue;
    assert(entry->d_type == type);
}
