/* A callee with no body and no `assigns` may change all that the arguments and the globals reach,
 * also through a global that its caller never names. */
#include <stddef.h>

struct timer {
    struct timer *next;
    int ticks;
};

struct link {
    struct link *next;
};

struct job {
    int state;
    struct link link;
    struct result *result;
};

struct result {
    long code;
};

struct note {
    short length;
};

extern struct timer *armed;

/*@ ensures true; */
void tick(void);

// expect: not-proved
/*@ requires \valid(t) && t->ticks == 1;
    ensures  \valid(t) && t->ticks == 1;
*/
void wait_a_tick(struct timer *t)
{
    tick();
}

/* No global leads to a note. */
// expect: proved
/*@ requires \valid(n) && n->length == 1;
    ensures  n->length == 1;
*/
void note_outlasts_tick(struct note *n)
{
    tick();
}

/*@ requires \valid(l);
    ensures  \valid(l);
*/
void run(struct link *l);

// expect: not-proved
/*@ requires \valid(j) && j->state == 0;
    ensures  j->state == 0;
*/
void run_job(struct job *j)
{
    run(&j->link);
}

// expect: not-proved
/*@ requires \valid(j) && \valid(r) && j->result == r && r->code == 0;
    ensures  \valid(r) && r->code == 0;
*/
void run_for_result(struct job *j, struct result *r)
{
    run(&j->link);
}

struct alarm {
    int sound;
    struct timer timer;
};

// expect: not-proved
/*@ requires \valid(a) && a->timer.ticks == 1;
    ensures  \valid(a) && a->timer.ticks == 1;
*/
void alarm_outlasts_tick(struct alarm *a)
{
    tick();
}
