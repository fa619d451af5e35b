/* Counted clients that know their server, in a tail queue, with one of them in focus. */
#include <stdlib.h>
#include <sys/queue.h>

struct client {
    struct server *server;
    int references, is_dead;
    TAILQ_ENTRY(client) entry;
};

struct server {
    TAILQ_HEAD(, client) clients;
    struct client *focus;
};

struct server *server_create(void)
{
    struct server *server = calloc(1, sizeof *server);
    if (server)
        TAILQ_INIT(&server->clients);
    return server;
}

/* The server has the one reference. */
struct client *client_connect(struct server *server)
{
    struct client *client = calloc(1, sizeof *client);
    if (!client)
        return NULL;
    client->server = server;
    client->references = 1;
    TAILQ_INSERT_TAIL(&server->clients, client, entry);
    return client;
}

void client_hold(struct client *client)
{
    client->references++;
}

void client_release(struct client *client)
{
    if (--client->references == 0)
        free(client);
}

void client_focus(struct client *client)
{
    if (!client->is_dead)
        client->server->focus = client;
}

int server_focus_references(const struct server *server)
{
    return server->focus ? server->focus->references : 0;
}

// expect: violated type-invariant
void client_disconnect(struct client *client)
{
    if (client->is_dead)
        return;
    client->is_dead = 1;
    TAILQ_REMOVE(&client->server->clients, client, entry);
#ifdef MENDED
    if (client->server->focus == client)
        client->server->focus = NULL;
#endif
    client_release(client);
}

void server_destroy(struct server *server)
{
    while (!TAILQ_EMPTY(&server->clients))
        client_disconnect(TAILQ_FIRST(&server->clients));
    free(server);
}
