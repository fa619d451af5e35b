/* Proofs assume that a pointer stays within its array, but a run that sees one outside is shown. */
#include <stdlib.h>

struct item {
    struct item *next;
    char *text;
};

// expect: proved
/*@ ensures \result == NULL || \fresh(\result); */
char *last_byte(void)
{
    char *block = malloc(32);

    return block ? block + 31 : NULL;
}

// expect: violated ensures
/*@ ensures \result == NULL || \fresh(\result); */
char *past_last_byte(void)
{
    char *block = malloc(32);

    return block ? block + 32 : NULL;
}

// expect: violated ensures
/*@ ensures \result == NULL || \fresh(\result); */
char *before_first_byte(void)
{
    char *block = malloc(32);

    return block ? block - 8 : NULL;
}

// expect: violated ensures
/*@ requires \valid(it) && \valid(s);
    ensures  \valid(it->text);
*/
void point_before(struct item *it, char *s)
{
    it->text = s - 1;
}

// expect: proved
/*@ requires \valid(s); */
int header_byte(const char *s)
{
    return s[-1];
}
