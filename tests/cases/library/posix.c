/* Sockets, folders, and objects that the library lends. */
#define _GNU_SOURCE
#include <assert.h>
#include <dirent.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

struct client {
    struct client *next;
    int socket;
    struct sockaddr_in peer;
    char name[32];
};

// expect: proved
//@ requires list(head, next); ensures list(\result, next);
struct client *accept_one(struct client *head, int server)
{
    struct client *c = malloc(sizeof *c);
    if (!c)
        return head;
    socklen_t size = sizeof c->peer;
    c->socket = accept(server, (struct sockaddr *)&c->peer, &size);
    if (c->socket < 0) {
        free(c);
        return head;
    }
    c->next = head;
    return c;
}

// expect: not-proved
//@ requires true;
void keeps_its_scope(int socket)
{
    struct sockaddr_in6 address = {.sin6_scope_id = 1};
    struct sockaddr *general = (struct sockaddr *)&address;
    socklen_t size = sizeof address;
    getpeername(socket, general, &size);
    assert(address.sin6_scope_id == 1);
}

// expect: proved
//@ requires \valid(path); ensures list(\result, next);
struct client *list_folder(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return NULL;
    struct client *head = NULL, *c;
    for (struct dirent *entry; (entry = readdir(folder)) && (c = calloc(1, sizeof *c)); head = c) {
        strncpy(c->name, entry->d_name, sizeof c->name - 1);
        c->next = head;
    }
    closedir(folder);
    return head;
}

// expect: not-proved
//@ requires \valid(folder);
void entries_are_alike(DIR *folder)
{
    struct dirent *entry = readdir(folder);
    if (!entry)
        return;
    int type = entry->d_type;
    entry = readdir(folder);
    assert(!entry || entry->d_type == type);
}

// expect: not-proved
//@ requires true;
void variables_are_alike(void)
{
    const char *home = getenv("HOME"), *path = getenv("PATH");
    assert(!home || !path || home == path);
}
