// What the code tests of a node and the next, or against a bound that it works out.
#include <stdlib.h>

int __VERIFIER_nondet_int(void);
void reach_error(void);

struct reading {
    struct reading *earlier;
    int time;
};

static struct reading *record(struct reading *earlier, int time)
{
    struct reading *reading = malloc(sizeof *reading);
    if (!reading)
        abort();
    reading->earlier = earlier;
    reading->time = time;
    return reading;
}

// expect: proved
/*@ ensures true; */
struct reading *times_never_fall(void)
{
    struct reading *latest = NULL;
    for (int now = 0; now < 1000 && __VERIFIER_nondet_int(); now++)
        latest = record(latest, now);
    for (struct reading *at = latest; at && at->earlier; at = at->earlier)
        if (at->earlier->time > at->time)
            reach_error();
    return latest;
}

// expect: proved
/*@ requires 0 <= start && start < 1000; */
struct reading *all_within_an_hour(int start)
{
    struct reading *latest = NULL;
    for (int time; (time = __VERIFIER_nondet_int()) != 0;)
        if (time < start + 60)
            latest = record(latest, time);
    for (struct reading *at = latest; at; at = at->earlier)
        if (at->time >= start + 60)
            reach_error();
    return latest;
}

// expect: violated assert
/*@ requires 0 <= start && start < 1000; */
struct reading *one_minute_late(int start)
{
    struct reading *latest = NULL;
    for (int time; (time = __VERIFIER_nondet_int()) != 0;)
        if (time <= start + 60)
            latest = record(latest, time);
    for (struct reading *at = latest; at; at = at->earlier)
        if (at->time >= start + 60)
            reach_error();
    return latest;
}
