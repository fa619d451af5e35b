// Whole programs whose lists have a list, a tree or a payload on each node, with no contract to say so.
#include <stdlib.h>

int __VERIFIER_nondet_int(void);
void reach_error(void);

struct song {
    struct song *after;
    struct album *album;
};

struct album {
    struct song *songs;
    struct album *after;
};

static void *take(size_t size)
{
    void *block = calloc(1, size);
    if (!block)
        abort();
    return block;
}

static struct album *collect(void)
{
    struct album *shelf = NULL;
    do {
        struct album *album = take(sizeof *album);
        album->after = shelf;
        shelf = album;
        while (__VERIFIER_nondet_int()) {
            struct song *song = take(sizeof *song);
            song->album = album;
            song->after = album->songs;
            album->songs = song;
        }
    } while (__VERIFIER_nondet_int());
    return shelf;
}

// expect: proved
/*@ ensures true; */
void clear_shelf(void)
{
    for (struct album *album = collect(), *later; album; album = later) {
        for (struct song *song = album->songs, *rest; song; song = rest) {
            if (song->album != album)
                reach_error();
            rest = song->after;
            free(song);
        }
        later = album->after;
        free(album);
    }
}

// expect: violated leak
/*@ ensures true; */
void clear_shelf_but_last_songs(void)
{
    for (struct album *album = collect(), *later; album; album = later) {
        for (struct song *song = album->songs, *rest; song && song->after; song = rest) {
            rest = song->after;
            free(song);
        }
        later = album->after;
        free(album);
    }
}

struct entry {
    struct entry *older, *backup;
};

// expect: proved
/*@ ensures true; */
void drop_backups(void)
{
    struct entry *log = NULL;
    while (__VERIFIER_nondet_int()) {
        struct entry *entry = take(sizeof *entry);
        if (__VERIFIER_nondet_int())
            entry->backup = take(sizeof *entry);
        entry->older = log;
        log = entry;
    }
    while (log) {
        struct entry *entry = log;
        log = log->older;
        free(entry->backup);
        free(entry);
    }
}

// expect: violated double-free
/*@ ensures true; */
void drop_shared_backups(void)
{
    struct entry *log = NULL;
    while (__VERIFIER_nondet_int()) {
        struct entry *entry = take(sizeof *entry);
        entry->backup = log && __VERIFIER_nondet_int() ? log->backup : take(sizeof *entry);
        entry->older = log;
        log = entry;
    }
    while (log) {
        struct entry *entry = log;
        log = log->older;
        free(entry->backup);
        free(entry);
    }
}

// The contract speaks of the songs of just one album on the shelf.
// expect: proved
/*@ requires list(shelf, after) && album \in nodes(shelf, after) && list(album->songs, after);
    ensures  list(album->songs, after);
*/
void add_songs(struct album *shelf, struct album *album, int count)
{
    while (count-- > 0) {
        struct song *song = take(sizeof *song);
        song->after = album->songs;
        album->songs = song;
    }
}
