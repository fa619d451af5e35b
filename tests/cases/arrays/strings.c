/* The lengths of strings, through the library and through stores. */
#include <stdlib.h>
#include <string.h>

// expect: proved
/*@ requires \string(s);
    ensures  \result != NULL ==> \fresh(\result) && \strlen(\result) == \strlen(s);
*/
char *copy_by_strdup(const char *s)
{
    return strdup(s);
}

// expect: proved
/*@ requires \string(s);
    ensures  \result != NULL ==> \strlen(\result) == \strlen(s);
*/
char *copy_by_memcpy(const char *s)
{
    size_t size = strlen(s) + 1;
    char *copy = malloc(size);
    if (copy)
        memcpy(copy, s, size);
    return copy;
}

// expect: violated ensures
/*@ requires \strlen(s) > 0;
    ensures  \result != NULL ==> \string(\result);
*/
char *copy_without_nul(const char *s)
{
    size_t size = strlen(s);
    char *copy = malloc(size);
    if (copy)
        memcpy(copy, s, size);
    return copy;
}

// expect: proved
/*@ requires \string(s) && n <= \strlen(s);
    ensures  \result != NULL ==> \strlen(\result) <= n;
*/
char *copy_prefix(const char *s, size_t n)
{
    char *copy = malloc(n + 1);
    if (!copy)
        return NULL;
    memcpy(copy, s, n);
    copy[n] = '\0';
    return copy;
}

// expect: violated ensures
/*@ requires \strlen(s) > 1;
    ensures  \strlen(s) == \old(\strlen(s));
*/
void cut(char *s)
{
    s[1] = '\0';
}

// expect: proved
/*@ ensures \result != NULL ==> \strlen(\result) == 5; */
char *greeting(void)
{
    return copy_by_strdup("hello");
}

// expect: violated requires
/*@ requires true; */
char *no_string(void)
{
    char two[2] = {'a', 'b'};
    return copy_by_strdup(two);
}
