/* A doubly linked list with a head and a tail, whose callers pass its members. */
#include <stdlib.h>

typedef struct Track {
    struct Track *prev, *next;
    int id;
} Track;

typedef struct {
    Track *head, *tail;
} Playlist;

Playlist *playlist_create(void)
{
    return calloc(1, sizeof(Playlist));
}

Track *playlist_append(Playlist *list, int id)
{
    Track *track = calloc(1, sizeof *track);
    if (!track)
        return NULL;
    track->id = id;
    track->prev = list->tail;
    if (list->tail)
        list->tail->next = track;
    else
        list->head = track;
    list->tail = track;
    return track;
}

// expect: violated type-invariant
Track *playlist_insert_after(Playlist *list, Track *where, int id)
{
    Track *track = calloc(1, sizeof *track);
    if (!track)
        return NULL;
    track->id = id;
    track->prev = where;
    track->next = where->next;
    if (!where->next)
        list->tail = track;
#ifdef MENDED
    else
        where->next->prev = track;
#endif
    where->next = track;
    return track;
}

void playlist_erase(Playlist *list, Track *track)
{
    if (track->prev)
        track->prev->next = track->next;
    else
        list->head = track->next;
    if (track->next)
        track->next->prev = track->prev;
    else
        list->tail = track->prev;
    free(track);
}

/* The list must not be empty. */
int playlist_first_id(const Playlist *list)
{
    return list->head->id;
}

void playlist_destroy(Playlist *list)
{
    while (list->head)
        playlist_erase(list, list->head);
    free(list);
}
