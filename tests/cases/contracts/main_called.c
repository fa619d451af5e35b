/* main is proved for the globals' initial values, which a call of it cannot count on. */

int counter = 1;

// expect: proved
/*@ ensures \result == 1; */
int main(void)
{
    return counter;
}

// expect: unknown unsupported
/*@ ensures \result == 1; */
int directly(void)
{
    counter = 2;
    return main();
}

static int (*const entries[])(void) = {main};

// expect: unknown unsupported
/*@ requires entry == main; ensures \result == 1; */
int through_a_pointer(int (*entry)(void))
{
    counter = 2;
    return entry();
}

// expect: not-proved
/*@ ensures \result == 1; */
int through_a_table(void)
{
    counter = 2;
    return entries[0]();
}
