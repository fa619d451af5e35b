/* Writes to string literals and const objects, and divisions by zero. */
#include <stdlib.h>
#include <string.h>

struct node {
    struct node *next;
    int key;
};

static const struct node sentinel = {NULL, -1};

// expect: violated read-only
/*@ requires true; */
void writes_literal(void)
{
    char *word = (char *)"word";
    word[0] = 'W';
}

// expect: proved
/*@ requires true; */
char writes_copy(void)
{
    char word[] = "word";
    word[0] = 'W';
    return word[0];
}

// expect: proved
/*@ requires \valid(s); */
void capitalise(char *s)
{
    if (*s >= 'a' && *s <= 'z')
        *s -= 'a' - 'A';
}

// expect: violated read-only
/*@ requires true; */
void literal_through_callee(void)
{
    capitalise((char *)"word");
}

// expect: violated read-only
/*@ requires true; */
void appends_to_literal(void)
{
    strcat((char *)"word", "");
}

// expect: violated read-only
/*@ requires list(h, next); */
void writes_sentinel(struct node *h)
{
    (h ? h : (struct node *)&sentinel)->key = 0;
}

// expect: violated division-by-zero
/*@ requires list(h, next); */
int mean_key(struct node *h)
{
    int count = 0, sum = 0;
    for (; h; h = h->next, count++)
        sum += h->key;
    return sum / count;
}

// expect: violated division-by-zero
/*@ requires true; */
size_t bucket_of(size_t hash, unsigned buckets)
{
    return hash % buckets;
}

// expect: proved
/*@ requires buckets > 0; */
size_t bucket_of_some(size_t hash, unsigned buckets)
{
    return hash % buckets;
}

// expect: violated division-by-zero
/*@ requires low <= high; */
int share_of(int value, int low, int high)
{
    return 100 * (value - low) / (high - low);
}

// expect: proved
/*@ requires true; */
double floats_may(double value, double whole)
{
    return value / whole;
}
