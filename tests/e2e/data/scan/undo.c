/* A history with a cursor: a new edit drops all that could be redone. */
#include <stdlib.h>

struct edit {
    struct edit *older, *newer;
    int change;
};

struct history {
    struct edit *oldest, *current;
    int done, limit;
};

void history_init(struct history *history, int limit)
{
    *history = (struct history){.limit = limit};
}

static void drop_from(struct edit *edit)
{
    for (struct edit *newer; edit; edit = newer) {
        newer = edit->newer;
        free(edit);
    }
}

// expect: violated type-invariant
int history_record(struct history *history, int change)
{
    struct edit **link = history->current ? &history->current->newer : &history->oldest;
    drop_from(*link);
#ifdef MENDED
    *link = NULL;
#endif
    struct edit *edit = malloc(sizeof *edit);
    if (!edit)
        return -1;
    *edit = (struct edit){history->current, NULL, change};
    history->current = *link = edit;
    history->done++;
    return 0;
}

int history_undo(struct history *history)
{
    struct edit *edit = history->current;
    if (!edit)
        return 0;
    history->current = edit->older;
    history->done--;
    return -edit->change;
}

int history_redo(struct history *history)
{
    struct edit *edit = history->current ? history->current->newer : history->oldest;
    if (!edit)
        return 0;
    history->current = edit;
    history->done++;
    return edit->change;
}

void history_forget_oldest(struct history *history)
{
    struct edit *edit = history->oldest;
    if (history->done < 2)
        return;
    history->oldest = edit->newer;
    history->oldest->older = NULL;
    history->done--;
    free(edit);
}
