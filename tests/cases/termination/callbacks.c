/* Recursion that goes through a function pointer. */
#include <stddef.h>

struct task {
    struct task *next;
    long fuel;
};

/*@ assigns \nothing; */
typedef long (*step_fn)(long fuel);

static long step_again(long fuel);

step_fn current = step_again;

// expect: not-proved
/*@ requires current != NULL; terminates; assigns \nothing; */
long run(long fuel)
{
    return fuel == 123456789 ? 0 : current(fuel);
}

static long step_again(long fuel)
{
    return current != NULL ? run(fuel + 2) : 0;
}

static void spin(struct task *task, int how)
{
    while (task->fuel != how)
        task->fuel += 2;
}

typedef void (*action)(struct task *, int);

// expect: proved
/*@ ensures \result == spin; */
action spinner(void)
{
    return spin;
}

// expect: not-proved
/*@ requires \valid(task) && act != NULL; terminates; */
void act_on(struct task *task, void (*act)(struct task *, int))
{
    act(task, 1);
}

// expect: proved
/*@ requires list(task, next) && visit != NULL; terminates; */
void each_fuel(const struct task *task, void (*visit)(long))
{
    for (; task != NULL; task = task->next)
        visit(task->fuel);
}
