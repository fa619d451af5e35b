/* Pointers to elements of an array within a struct are valid, as those to the first one are. */
struct point {
    int x, y;
};

struct route {
    char flag;
    int cells[4];
    struct point path[2];
};

// expect: proved
//@ requires \valid(where);
void put_number(int *where, int what)
{
    *where = what;
}

// expect: proved
//@ requires \valid(where);
void put_y(struct point *where, int what)
{
    where->y = what;
}

// expect: proved
//@ requires true;
void third_number(int k)
{
    struct route route = {0};
    put_number(&route.cells[2], k);
}

// expect: proved
//@ requires \valid(route);
void second_point(struct route *route, int k)
{
    put_y(&route->path[1], k);
}

// expect: violated ensures
//@ requires \valid(route);
//@ ensures \result == 0;
int second_point_changes(struct route *route)
{
    route->path[1].y = 0;
    put_y(&route->path[1], 1);
    return route->path[1].y;
}
