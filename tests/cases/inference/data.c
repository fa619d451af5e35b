/* Flags, counters and facts about the data in a list of accounts. */
#include <stdbool.h>
#include <stddef.h>

enum state { OPEN, FROZEN, CLOSED };

struct account {
    struct account *next;
    enum state state;
    int balance;
};

/*@ define book(a) = nodes(a, next); */

// expect: proved
/*@ requires list(all, next);
    assigns  book(all)->state;
    ensures  \forall a \in book(all); a->balance < 0 ? a->state == FROZEN : \unchanged(a->state);
*/
void freeze_overdrawn(struct account *all)
{
    for (struct account *a = all; a != NULL; a = a->next) {
        if (a->balance >= 0) {
            continue;
        }
        a->state = FROZEN;
    }
}

// expect: violated assigns
/*@ requires list(all, next);
    assigns  book(all)->state;
*/
void close_all(struct account *all)
{
    for (; all != NULL; all = all->next) {
        all->state = CLOSED;
        if (all->next == NULL) {
            all->balance = 0;
        }
    }
}

// expect: proved
/*@ requires list(all, next) && all != NULL;
    assigns  \nothing;
    ensures  \result \in book(all) && (\forall a \in book(all); a->balance <= \result->balance);
*/
struct account *richest(struct account *all)
{
    struct account *best = all;

    for (struct account *a = all->next; a != NULL; a = a->next) {
        if (a->balance > best->balance) {
            best = a;
        }
    }
    return best;
}

/* All balances may be below zero. */
// expect: violated ensures
/*@ requires list(all, next) && all != NULL;
    ensures  \exists a \in book(all); a->balance == \result;
*/
int top_balance(const struct account *all)
{
    int top = 0;

    for (; all != NULL; all = all->next) {
        top = all->balance > top ? all->balance : top;
    }
    return top;
}

// expect: proved
/*@ requires list(all, next);
    assigns  \nothing;
    ensures  \result <==> (\exists a \in book(all); a->state == FROZEN);
*/
bool any_frozen(const struct account *all)
{
    bool found = false;

    while (all != NULL && !found) {
        found = all->state == FROZEN;
        all = all->next;
    }
    return found;
}

/* The flag remembers only the last account. */
// expect: violated ensures
/*@ requires list(all, next);
    ensures  \result <==> (\forall a \in book(all); a->state == OPEN);
*/
bool all_open(const struct account *all)
{
    bool open = true;

    for (; all != NULL; all = all->next) {
        open = all->state == OPEN;
    }
    return open;
}

// expect: proved
/*@ requires list(all, next) && limit >= 0;
    assigns  \nothing;
    ensures  0 <= \result && \result <= limit;
    ensures  all == NULL ==> \result == 0;
*/
int count_up_to(const struct account *all, int limit)
{
    int n = 0;

    for (const struct account *a = all; a != NULL && n < limit; a = a->next) {
        n++;
    }
    return n;
}

// expect: proved
/*@ requires list(all, next);
    ensures  list(\result, next) && book(\result) <= \old(book(all));
*/
struct account *unlink_first_closed(struct account *all)
{
    struct account *before, *a = all;
    bool at_front = true;

    while (a != NULL && a->state != CLOSED) {
        before = a;
        at_front = false;
        a = a->next;
    }
    if (a == NULL) {
        return all;
    }
    if (at_front) {
        return a->next;
    }
    before->next = a->next;
    return all;
}

/* It counts the accounts, then takes one step too many. */
// expect: violated null-deref
/*@ requires list(all, next) && all != NULL; */
int last_balance(const struct account *all)
{
    size_t n = 0;

    for (const struct account *a = all; a != NULL; a = a->next) {
        n++;
    }
    for (size_t i = 0; i < n; i++) {
        all = all->next;
    }
    return all->balance;
}
