/* The addresses of sockets, which are all passed as a struct sockaddr. */
#include <assert.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>

#include "deep.h"

struct peer {
    struct peer *next;
    struct sockaddr_in address;
    int hits;
};

/*@ requires \valid(a); */
void resolve(struct sockaddr *a);

// expect: proved
/*@ requires \valid(a); assigns \nothing; ensures \result == a->sa_family; */
int family_of(const struct sockaddr *a)
{
    return a->sa_family;
}

// expect: proved
/*@ requires \valid(a); */
void clear(struct sockaddr *a)
{
    memset(a, 0, sizeof *a);
}

// expect: proved
/*@ requires \valid(a); assigns *a; */
void mark(struct sockaddr *a)
{
    a->sa_data[2] = 1;
}

// expect: proved
/*@ requires \valid(a); */
void drop(struct sockaddr *a)
{
    free(a);
}

// expect: proved
/*@ ensures \result == AF_INET6; */
int family_of_local(void)
{
    struct sockaddr_in6 a = {.sin6_family = AF_INET6};
    return family_of((struct sockaddr *)&a);
}

// expect: proved
/*@ requires \valid(p); assigns \nothing; ensures \result == p->address.sin_family; */
int family_of_member(struct peer *p)
{
    return family_of((struct sockaddr *)&p->address);
}

// expect: proved
/*@ requires \valid(a); assigns \nothing; */
int family_of_path(struct sockaddr_un *a)
{
    return family_of((struct sockaddr *)a);
}

// expect: not-proved
/*@ requires \valid(p); */
void host_cleared(struct peer *p, unsigned k)
{
    p->address.sin_addr.s_addr = 1;
    clear((struct sockaddr *)&p->address);
    assert(!DEEP(k) || p->address.sin_addr.s_addr == 1);
}

// expect: not-proved
/*@ requires \valid(a); */
void host_marked(struct sockaddr_in *a, unsigned k)
{
    a->sin_addr.s_addr = 0;
    mark((struct sockaddr *)a);
    assert(!DEEP(k) || a->sin_addr.s_addr == 0);
}

// expect: not-proved
/*@ requires \valid(a); */
void scope_resolved(struct sockaddr_in6 *a, unsigned k)
{
    a->sin6_scope_id = 0;
    resolve((struct sockaddr *)a);
    assert(!DEEP(k) || a->sin6_scope_id == 0);
}

// expect: not-proved
/*@ requires \valid(a); */
int used_after_drop(struct sockaddr_in *a, unsigned k)
{
    drop((struct sockaddr *)a);
    return DEEP(k) ? a->sin_port : 0;
}

// expect: not-proved
/*@ requires \valid(p); */
void drops_member(struct peer *p, unsigned k)
{
    if (DEEP(k))
        drop((struct sockaddr *)&p->address);
}
