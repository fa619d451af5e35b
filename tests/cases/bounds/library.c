/* Library functions that leave the array or the allocation that they are given. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct record {
    char name[8];
    struct record *next;
};
struct message {
    int length;
    struct message *next;
};

static char path[4096];

// expect: violated out-of-bounds
/*@ requires \valid(r); */
void long_literal(struct record *r)
{
    strcpy(r->name, "far too long");
}

// expect: proved
/*@ requires \valid(r); */
void literal_that_fits(struct record *r)
{
    strcpy(r->name, "1234567");
}

// expect: violated out-of-bounds
/*@ requires \valid(r) && \valid(name) && outside(name, {r}); */
void any_name(struct record *r, const char *name)
{
    strcpy(r->name, name);
}

// expect: violated out-of-bounds
/*@ requires \valid(name); */
void any_path(const char *name)
{
    strcpy(path, name);
}

// expect: violated out-of-bounds
/*@ requires \valid(r) && \valid(name) && outside(name, {r}); */
void no_room_for_nul(struct record *r, const char *name)
{
    if (strlen(name) <= sizeof r->name)
        strcpy(r->name, name);
}

// expect: proved
/*@ requires \valid(r) && \valid(name) && outside(name, {r}); */
void room_for_nul(struct record *r, const char *name)
{
    if (strlen(name) < sizeof r->name)
        strcpy(r->name, name);
}

// expect: violated out-of-bounds
/*@ requires \valid(name); */
int path_one_too_long(const char *name, int mode)
{
    if (strlen(name) > sizeof path)
        return -1;
    strcpy(path, name);
    return mode == 10 ? 20 : mode == 30 ? 40 : 50;
}

// expect: violated out-of-bounds
/*@ requires \valid(s); */
char *copy_without_nul(const char *s)
{
    char *copy = malloc(strlen(s));
    return copy ? strcpy(copy, s) : NULL;
}

// expect: proved
/*@ requires \valid(s); */
char *copy_with_nul(const char *s)
{
    char *copy = malloc(strlen(s) + 1);
    return copy ? strcpy(copy, s) : NULL;
}

// expect: violated out-of-bounds
/*@ requires \valid(s); */
char *append_to_duplicate(const char *s)
{
    char *copy = strdup(s);
    return copy ? strcat(copy, ".bak") : NULL;
}

// expect: violated out-of-bounds
/*@ requires \valid(s); */
void unterminated(const char *s)
{
    char word[16];
    strncpy(word, s, sizeof word);
    puts(word);
}

// expect: proved
/*@ requires \valid(s); */
void terminated(const char *s)
{
    char word[16];
    strncpy(word, s, sizeof word);
    word[sizeof word - 1] = '\0';
    puts(word);
}

// expect: violated out-of-bounds
/*@ requires \valid(r) && \valid(s) && outside(s, {r}); */
void pads_too_far(struct record *r, const char *s)
{
    strncpy(r->name, s, sizeof *r);
}

// expect: violated out-of-bounds
/*@ requires \valid(r) && \valid(s) && outside(s, {r}); */
void copies_any_count(struct record *r, const char *s, size_t count)
{
    memcpy(r->name, s, count);
}

// expect: violated out-of-bounds
/*@ requires \valid(s); */
void negative_count(const char *s, int count)
{
    char word[16];
    if (count <= 16)
        memcpy(word, s, count);
}

// expect: violated out-of-bounds
/*@ requires true; */
void clears_too_much(void)
{
    struct message *m = malloc(sizeof *m);
    if (m)
        memset(m, 0, 2 * sizeof *m);
    free(m);
}

// expect: violated out-of-bounds
/*@ requires \valid(m); */
void reads_over_link(struct message *m, int file)
{
    (void)!read(file, &m->length, sizeof *m);
}

// expect: violated out-of-bounds
/*@ requires true; */
void reads_too_much(int file)
{
    char block[64];
    (void)!read(file, block, 128);
}

// expect: violated out-of-bounds
/*@ requires true; */
void sends_beyond_literal(int file)
{
    (void)!write(file, "ok\n", 16);
}

// expect: violated out-of-bounds
/*@ requires true; */
void line_too_long(void)
{
    char line[32];
    (void)!fgets(line, 64, stdin);
}

// expect: violated out-of-bounds
/*@ requires true; */
void too_many_items(void)
{
    int items[4];
    (void)!fread(items, sizeof items[0], sizeof items, stdin);
}

// expect: violated out-of-bounds
/*@ requires \valid(s); */
void wrong_limit(const char *s)
{
    char text[16];
    snprintf(text, 32, "<%s>", s);
}

// expect: proved
/*@ requires true; */
void wrong_limit_short_text(char c)
{
    char text[16];
    snprintf(text, 32, "<%c>", c);
}

// expect: violated out-of-bounds
/*@ requires true; */
void any_number(int number)
{
    char text[11];
    sprintf(text, "%d", number);
}

// expect: proved
/*@ requires number >= 0 && number < 1000; */
void small_number(int number)
{
    char text[4];
    sprintf(text, "%d", number);
}

// expect: violated out-of-bounds
/*@ requires \valid(folder) && \valid(name); */
char *no_room_for_slash(const char *folder, const char *name)
{
    char *joined = malloc(strlen(folder) + strlen(name) + 1);
    if (joined)
        sprintf(joined, "%s/%s", folder, name);
    return joined;
}

// expect: violated out-of-bounds
/*@ requires true; */
int scans_long_into_int(void)
{
    int number = 0;
    return scanf("%ld", (long *)&number);
}

// expect: violated out-of-bounds
/*@ requires true; */
int scans_any_word(void)
{
    char word[32];
    return scanf("%s", word);
}

// expect: proved
/*@ requires true; */
int scans_short_word(void)
{
    char word[32];
    return scanf("%31s", word);
}

// expect: violated requires
/*@ requires count <= 15; */
void shifts_with_memcpy(size_t count)
{
    char text[16] = "overlapping";
    memcpy(text, text + 1, count);
}

// expect: proved
/*@ requires count <= 15; */
void shifts_with_memmove(size_t count)
{
    char text[16] = "overlapping";
    memmove(text, text + 1, count);
}
