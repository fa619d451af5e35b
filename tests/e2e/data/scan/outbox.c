/* An intrusive queue whose tail is the address of the last link. Callers own the messages. */
#include <stddef.h>

struct message {
    int priority;
    struct message *next;
};

struct outbox {
    struct message *first;
    struct message **end;
};

void outbox_init(struct outbox *box)
{
    box->first = NULL;
    box->end = &box->first;
}

void outbox_post(struct outbox *box, struct message *message)
{
    message->next = NULL;
    *box->end = message;
    box->end = &message->next;
}

struct message *outbox_take(struct outbox *box)
{
    struct message *message = box->first;
    if (message && !(box->first = message->next))
        box->end = &box->first;
    return message;
}

/* The message must be in the box. */
// expect: violated type-invariant
void outbox_withdraw(struct outbox *box, struct message *message)
{
    struct message **link = &box->first;
    while (*link != message)
        link = &(*link)->next;
    *link = message->next;
#ifdef MENDED
    if (!*link)
        box->end = link;
#endif
}
