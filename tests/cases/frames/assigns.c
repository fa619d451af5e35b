/* `assigns` on arrays and on their elements. */
#include <string.h>

struct counters {
    int total;
    int by_kind[4];
    struct counters *next;
};

// expect: proved
/*@ requires \valid(c);
    assigns  c->by_kind[1];
*/
void count_second(struct counters *c)
{
    c->by_kind[1]++;
}

// expect: not-proved
/*@ requires \valid(c) && 0 <= kind && kind < 4;
    assigns  c->by_kind[0];
*/
void count_any(struct counters *c, int kind)
{
    c->by_kind[kind]++;
}

// expect: not-proved
/*@ requires \valid(c);
    assigns  c->by_kind[0];
*/
void clear_all(struct counters *c)
{
    memset(c->by_kind, 0, sizeof c->by_kind);
}

// expect: proved
/*@ requires \valid(c) && 0 <= kind && kind < 4;
    assigns  c->by_kind;
*/
void count(struct counters *c, int kind)
{
    c->by_kind[kind]++;
}

// expect: proved
/*@ requires list(c, next) && c != NULL && 0 <= kind && kind < 4;
    assigns  nodes(c, next);
*/
void count_in_list(struct counters *c, int kind)
{
    c->by_kind[kind]++;
}

// expect: proved
/*@ requires \valid(c) && 0 <= kind && kind < 4;
    assigns  {c};
*/
void count_in_object(struct counters *c, int kind)
{
    c->by_kind[kind]++;
}

// expect: not-proved
/*@ requires \valid(c);
    assigns  c->by_kind[0];
*/
void count_by_call(struct counters *c)
{
    count(c, 2);
}

// expect: not-proved
/*@ requires \valid(c);
    assigns  c->by_kind[0];
*/
void count_second_by_call(struct counters *c)
{
    count_second(c);
}

// expect: proved
/*@ requires \valid(c);
    assigns  c->by_kind[1];
*/
void count_second_twice(struct counters *c)
{
    count_second(c);
    count_second(c);
}

/* Bounds are not checked, so `*pair` stands for the array that it is in. */
// expect: proved
/*@ requires \valid(pair);
    assigns  *pair;
*/
void set_pair(int *pair)
{
    pair[0] = pair[1] = 0;
}

// expect: not-proved
/*@ requires \valid(c) && c->by_kind[1] == 1;
    ensures  c->by_kind[1] == 1;
*/
void reset_first_two(struct counters *c)
{
    set_pair(c->by_kind);
}

// expect: proved
/*@ requires \valid(out);
    assigns  *out;
    ensures  *out == 0;
*/
void set_one(int *out)
{
    *out = 0;
}

// expect: proved
/*@ requires \valid(out);
    assigns  *out;
    ensures  *out == 0;
*/
void set_one_by_call(int *out)
{
    set_one(out);
}

// expect: not-proved
/*@ requires \valid(s);
    assigns  \nothing;
*/
void cut_by_call(struct counters *s)
{
    set_one(&s->by_kind[2]);
}
