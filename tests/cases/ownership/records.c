/* Single objects that own their parts. */
#include <stdlib.h>
#include <string.h>

#define RARELY(k) ((k) * (k) == 4242777u * 4242777u)

typedef struct {
    char *host, *path;
    int port;
} url;

/*@ define url_ok(u) = \valid(u) && owns(u, u->host, u->path); */

// expect: proved
/*@ requires \valid(host);
    ensures  \result == NULL || \fresh(\result) && url_ok(\result);
*/
url *url_new(const char *host)
{
    url *u = calloc(1, sizeof *u);
    if (u && !(u->host = strdup(host))) {
        free(u);
        return NULL;
    }
    return u;
}

// expect: proved
/*@ requires url_ok(u);
    ensures  \freed(u) && \freed(\old({u->host, u->path}));
*/
void url_free(url *u)
{
    free(u->host);
    free(u->path);
    free(u);
}

// expect: violated leak
/*@ requires url_ok(u); */
void url_free_partly(url *u)
{
    free(u->host);
    free(u);
}

// expect: not-proved
/*@ requires url_ok(u); */
void url_forget_path(url *u, unsigned k)
{
    if (RARELY(k))
        u->path = NULL;
}

// expect: proved
/*@ requires url_ok(u);
    assigns  u->host, u->path;
    ensures  url_ok(u) && u->host == \old(u->path);
*/
void url_swap(url *u)
{
    char *host = u->host;
    u->host = u->path;
    u->path = host;
}

// expect: violated ensures
/*@ requires url_ok(u) && u->path == NULL;
    ensures  url_ok(u);
*/
void url_share(url *u)
{
    u->path = u->host;
}

// expect: not-proved
/*@ requires url_ok(u) && u->path == NULL && u->host != NULL;
    ensures  url_ok(u);
*/
void url_point_into_host(url *u, unsigned k)
{
    if (RARELY(k))
        u->path = u->host + 1;
}

// expect: not-proved
/*@ requires url_ok(u) && u->path == NULL;
    ensures  url_ok(u);
*/
void url_default_path(url *u, unsigned k)
{
    if (RARELY(k))
        u->path = "/";
}

/* What is merely valid may lie on the stack. */
// expect: not-proved
/*@ requires \valid(text);
    ensures  owns(\result);
*/
char *adopt(char *text)
{
    return text;
}

// expect: proved
/*@ requires url_ok(u);
    ensures  url_ok(u) && u->path == NULL && owns(\result, u, u->host);
*/
char *url_take_path(url *u)
{
    char *path = u->path;
    u->path = NULL;
    return path;
}

// expect: proved
/*@ requires \valid(host); */
void url_round_trip(const char *host)
{
    url *u = url_new(host);
    if (u)
        url_free(u);
}

// expect: violated requires
/*@ requires true; */
void url_on_stack(void)
{
    url u = {NULL, NULL, 0};
    url_free(&u);
}
