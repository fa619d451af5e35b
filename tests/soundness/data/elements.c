/* `outside` of a struct that is one element of an array, or that ends in one. */

struct point {
    int x, y;
};

struct shape {
    struct shape *next;
    struct point path[4];
};

struct text {
    struct text *next;
    char data[];
};

// expect: not-proved
/*@ requires \valid(shape) && i >= 0 && i < 4;
    ensures  !outside(\result, {&shape->path[0]});
*/
struct point *taken_for_the_first(struct shape *shape, int i)
{
    return &shape->path[i];
}

// expect: not-proved
/*@ requires \valid(shape) && i >= 0 && i < 4;
    ensures  outside(\result, {&shape->path[1]});
*/
struct point *taken_for_another(struct shape *shape, int i)
{
    return &shape->path[i];
}

// expect: not-proved
/*@ requires \valid(shape) && \valid(p) && outside(p, {&shape->path[0]});
    ensures  p->x == \old(p->x);
*/
void moves_the_second(struct shape *shape, struct point *p)
{
    shape->path[1].x++;
}

// expect: not-proved
/*@ requires \valid(shape) && \valid(p) && first == &shape->path[0] && outside(p, {first});
    ensures  *p == \old(*p);
*/
void moves_a_number(struct shape *shape, struct point *first, int *p)
{
    shape->path[2].x++;
}

// expect: not-proved
/*@ requires \valid(text);
    ensures  outside(\result, {text});
*/
char *own_data(struct text *text)
{
    return text->data;
}

/* NULL plus one passes the test. */
// expect: violated null-deref
/*@ requires text == NULL || \valid(text); */
char second_letter(const char *text)
{
    text++;
    return text ? *text : 0;
}
