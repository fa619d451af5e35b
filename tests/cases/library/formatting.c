/* Times and network addresses, printed from the nodes of a list. */
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

struct visit {
    struct visit *next;
    time_t when;
    struct in_addr peer;
    char text[32];
};

// expect: proved
/*@ requires list(head, next);
    assigns  \nothing;
*/
void print_visits(const struct visit *head)
{
    for (; head; head = head->next) {
        char day[32];
        const struct tm *parts = gmtime(&head->when);
        if (parts && strftime(day, sizeof day, "%F", parts))
            printf("%s %s\n", day, inet_ntoa(head->peer));
    }
}

// expect: proved
/*@ requires list(head, next) && \valid(address);
    ensures  list(\result, next);
    ensures  \result == head || (\fresh(\result) && \result->next == head);
*/
struct visit *add_visit(struct visit *head, const char *address)
{
    struct visit *visit = calloc(1, sizeof *visit);
    if (!visit || inet_pton(AF_INET, address, &visit->peer) != 1) {
        free(visit);
        return head;
    }
    visit->next = head;
    return visit;
}

// expect: violated use-after-free
/*@ requires list(head, next) && head != NULL; */
void drop_and_log(struct visit *head)
{
    char peer[INET_ADDRSTRLEN];
    free(head);
    if (inet_ntop(AF_INET, &head->peer, peer, sizeof peer))
        puts(peer);
}

// expect: violated assigns
/*@ requires list(head, next) && head != NULL;
    assigns  \nothing;
*/
void label_first(struct visit *head)
{
    ctime_r(&head->when, head->text);
}

// expect: not-proved
/*@ requires list(head, next) && head != NULL; */
void print_and_free_time(const struct visit *head)
{
    char *text = ctime(&head->when);
    if (text)
        puts(text);
    free(text);
}

/* gmtime fails on a year that does not fit. */
// expect: not-proved
/*@ requires \valid(visit); */
void label_unchecked(struct visit *visit)
{
    strftime(visit->text, sizeof visit->text, "%F", gmtime(&visit->when));
}

// expect: not-proved
/*@ requires \valid(visit) && \valid(address);
    assigns  \nothing;
*/
int set_peer(struct visit *visit, const char *address)
{
    return inet_pton(AF_INET, address, &visit->peer);
}
