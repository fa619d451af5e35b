/* Loops that make, grow, replace and free strings and other arrays of plain data. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct word {
    struct word *next;
    int key;
    char text[32];
};

// expect: proved
/*@ requires \valid(in); */
long count_lines(FILE *in)
{
    char *line = NULL;
    size_t room = 0;
    long count = 0;
    while (getline(&line, &room, in) >= 0)
        count += line[0] != '#';
    free(line);
    return count;
}

// expect: violated leak
/*@ requires \valid(in); */
long count_lines_leaky(FILE *in)
{
    char *line = NULL;
    size_t room = 0;
    long count = 0;
    while (getline(&line, &room, in) >= 0)
        if (++count == 2)
            return count;
    free(line);
    return count;
}

// expect: proved
/*@ requires list(words, next);
    assigns  \nothing;
    ensures  \result == NULL || \fresh(\result);
*/
char *best_text(const struct word *words)
{
    char *best = NULL;
    int most = 0;
    for (; words; words = words->next) {
        if (words->key <= most)
            continue;
        free(best);
        best = strdup(words->text);
        most = words->key;
    }
    return best;
}

// expect: violated leak
/*@ requires list(words, next); */
char *best_text_leaky(const struct word *words)
{
    char *best = NULL;
    int most = 0;
    for (; words; words = words->next) {
        if (words->key <= most)
            continue;
        best = strdup(words->text);
        most = words->key;
    }
    return best;
}

// expect: violated double-free
/*@ requires list(words, next); */
char *best_text_stale(const struct word *words)
{
    char *best = NULL;
    for (; words; words = words->next) {
        free(best);
        if (words->key > 0)
            best = strdup(words->text);
    }
    free(best);
    return NULL;
}

// expect: proved
/*@ requires list(words, next);
    assigns  \nothing;
    ensures  \result == NULL || \fresh(\result);
*/
char *join(const struct word *words)
{
    char *all = NULL;
    size_t used = 0;
    for (const struct word *w = words; w; w = w->next) {
        size_t length = strlen(w->text);
        char *grown = realloc(all, used + length + 1);
        if (!grown) {
            free(all);
            return NULL;
        }
        all = grown;
        memcpy(all + used, w->text, length + 1);
        used += length;
    }
    return all;
}

// expect: proved
/*@ requires list(words, next) && \valid(count);
    ensures  \result == NULL || \fresh(\result);
*/
int *keys(const struct word *words, size_t *count)
{
    int *all = NULL;
    size_t used = 0, room = 0;
    for (; words; words = words->next) {
        if (used == room) {
            room = room ? 2 * room : 1;
            int *grown = realloc(all, room * sizeof *all);
            if (!grown)
                break;
            all = grown;
        }
        if (all)
            all[used++] = words->key;
    }
    *count = used;
    return all;
}

/* A failed realloc leaves the old array, which nothing holds any more. */
// expect: violated leak
/*@ requires list(words, next); */
int *keys_leaky(const struct word *words)
{
    int *all = NULL;
    for (size_t used = 0; words; words = words->next, used++) {
        all = realloc(all, (used + 1) * sizeof *all);
        if (!all)
            return NULL;
        all[used] = words->key;
    }
    return all;
}

// expect: proved
/*@ requires \valid(in);
    ensures  \result == NULL || \fresh(\result);
*/
char *slurp(FILE *in)
{
    size_t used = 0, room = 64;
    char *data = malloc(room);
    if (!data)
        return NULL;
    for (int c; (c = getc(in)) != EOF;) {
        if (used + 1 == room) {
            char *grown = realloc(data, room *= 2);
            if (!grown) {
                free(data);
                return NULL;
            }
            data = grown;
        }
        data[used++] = (char)c;
    }
    data[used] = '\0';
    return data;
}

// expect: proved
/*@ requires list(words, next);
    assigns  \nothing;
*/
int count_changes(const struct word *words)
{
    char *previous = NULL, *current = NULL;
    int count = 0;
    for (; words; words = words->next) {
        free(previous);
        previous = current;
        current = strdup(words->text);
        count += previous && current && strcmp(previous, current) != 0;
    }
    free(previous);
    free(current);
    return count;
}

/* The two hold one string after a word without a key. */
// expect: violated double-free
/*@ requires list(words, next); */
void count_changes_shared(const struct word *words)
{
    char *previous = NULL, *current = NULL;
    for (; words; words = words->next) {
        free(previous);
        previous = current;
        if (words->key)
            current = strdup(words->text);
    }
    free(previous);
    free(current);
}

/* The cursor is left in the buffer that realloc has freed. */
// expect: violated use-after-free
/*@ requires list(words, next); */
char *initials_stale(const struct word *words)
{
    size_t used = 0;
    char *all = malloc(1), *end = all;
    for (; all && words; words = words->next) {
        char *grown = realloc(all, ++used + 1);
        if (!grown)
            break;
        all = grown;
        *end++ = words->text[0];
    }
    return all;
}

/* Too deep for the search: only the prover stands between this and a proof. */
// expect: not-proved
/*@ requires list(words, next); */
char *best_text_late_leak(const struct word *words)
{
    char *best = NULL;
    for (unsigned seen = 0; words; words = words->next, seen++) {
        if (seen != 1000)
            free(best);
        best = strdup(words->text);
    }
    return best;
}

struct line {
    struct line *next;
    char *text;
};

/* Each node takes over the buffer. */
// expect: proved
/*@ requires \valid(in);
    ensures  list(\result, next) && \fresh(nodes(\result, next));
*/
struct line *read_lines(FILE *in)
{
    struct line *head = NULL;
    char *buffer = NULL;
    size_t room = 0;
    while (getline(&buffer, &room, in) != -1) {
        struct line *line = malloc(sizeof *line);
        if (!line)
            break;
        *line = (struct line){head, buffer};
        head = line;
        buffer = NULL;
    }
    free(buffer);
    return head;
}

// expect: violated leak
/*@ requires \valid(in);
    ensures  list(\result, next);
*/
struct line *read_lines_leaky(FILE *in)
{
    struct line *head = NULL;
    char *buffer = NULL;
    size_t room = 0;
    while (getline(&buffer, &room, in) != -1) {
        struct line *line = head && head->next ? head : malloc(sizeof *line);
        if (!line)
            break;
        if (line != head)
            line->next = head;
        line->text = buffer;
        head = line;
        buffer = NULL;
    }
    free(buffer);
    return head;
}
