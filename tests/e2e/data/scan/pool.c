/* Connections that move between two BSD lists of one pool. */
#include <stdlib.h>
#include <sys/queue.h>

struct connection {
    LIST_ENTRY(connection) entry;
    int host;
};

LIST_HEAD(connections, connection);

struct pool {
    struct connections idle, busy;
    int idle_count;
};

void pool_init(struct pool *pool)
{
    LIST_INIT(&pool->idle);
    LIST_INIT(&pool->busy);
    pool->idle_count = 0;
}

struct connection *pool_acquire(struct pool *pool, int host)
{
    struct connection *connection;
    LIST_FOREACH(connection, &pool->idle, entry)
    if (connection->host == host)
        break;
    if (connection) {
        LIST_REMOVE(connection, entry);
        pool->idle_count--;
    } else if (!(connection = malloc(sizeof *connection))) {
        return NULL;
    }
    connection->host = host;
    LIST_INSERT_HEAD(&pool->busy, connection, entry);
    return connection;
}

/* The connection must be busy. */
void pool_release(struct pool *pool, struct connection *connection)
{
    LIST_REMOVE(connection, entry);
    LIST_INSERT_HEAD(&pool->idle, connection, entry);
    pool->idle_count++;
}

// expect: violated use-after-free
void pool_forget_host(struct pool *pool, int host)
{
    for (struct connection *each = LIST_FIRST(&pool->idle), *next; each; each = next) {
#ifdef MENDED
        next = LIST_NEXT(each, entry);
#endif
        if (each->host == host) {
            LIST_REMOVE(each, entry);
            pool->idle_count--;
            free(each);
        }
#ifndef MENDED
        next = LIST_NEXT(each, entry);
#endif
    }
}

/* No connection may be busy. The pool needs pool_init before it is used again. */
void pool_finish(struct pool *pool)
{
    for (struct connection *each = LIST_FIRST(&pool->idle), *next; each; each = next) {
        next = LIST_NEXT(each, entry);
        free(each);
    }
}
