/* Callees that write an object without knowing its type. */
#include <string.h>

struct node {
    struct node *next;
    int key;
};

struct token {
    char kind;
    int line;
};

struct record {
    char name[8];
    struct record *next;
};

// expect: proved
/*@ requires \valid(p); */
void wipe(void *p, size_t size)
{
    memset(p, 0, size);
}

// expect: not-proved
/*@ requires \valid(n) && \valid(n->next);
    ensures  \valid(n->next);
*/
void wipe_node(struct node *n)
{
    wipe(n, sizeof *n);
}

// expect: proved
/*@ requires \valid(p); */
void zero_int(void *p)
{
    *(int *)p = 0;
}

// expect: not-proved
/*@ requires \valid(n) && n->key == 1;
    ensures  n->key == 1;
*/
void zero_key(struct node *n)
{
    zero_int(&n->key);
}

// expect: proved
/*@ requires \valid(n) && \valid(other) && n != other && other->key == 1;
    ensures  other->key == 1;
*/
void zero_other_key(struct node *n, struct node *other)
{
    zero_int(&n->key);
}

// expect: proved
/*@ requires \valid(bytes); */
void blank(char *bytes, size_t size)
{
    memset(bytes, 0, size);
}

// expect: not-proved
/*@ requires \valid(t) && t->kind == 'a';
    ensures  t->kind == 'a';
*/
void blank_kind(struct token *t)
{
    blank(&t->kind, 1);
}

// expect: not-proved
/*@ requires \valid(t) && t->line == 1;
    ensures  t->line == 1;
*/
void blank_token(struct token *t)
{
    blank((char *)t, sizeof *t);
}

// expect: not-proved
/*@ requires \valid(r) && r->next == r;
    ensures  r->next == r;
*/
void blank_record(struct record *r)
{
    blank((char *)r, sizeof *r);
}

// expect: proved
/*@ requires \valid(r) && r->next == r;
    ensures  r->next == r;
*/
void blank_name(struct record *r)
{
    blank(r->name, sizeof r->name);
}

// expect: proved
/*@ requires \valid(p); */
void wipe_as_chars(void *p, size_t size)
{
    blank(p, size);
}

// expect: not-proved
/*@ requires \valid(n) && n->key == 1;
    ensures  n->key == 1;
*/
void wipe_node_as_chars(struct node *n)
{
    wipe_as_chars(n, sizeof *n);
}

/*@ requires \valid(to);
    assigns  *to;
*/
void receive(char *to);

// expect: not-proved
/*@ requires \valid(t) && t->kind == 'a';
    ensures  t->kind == 'a';
*/
void receive_kind(struct token *t)
{
    receive(&t->kind);
}

// expect: proved
/*@ requires \valid(p);
    assigns  *(char *)p;
*/
void wipe_sixteen(void *p)
{
    memset(p, 0, 16);
}

// expect: not-proved
/*@ requires \valid(n) && n->key == 1;
    ensures  n->key == 1;
*/
void wipe_whole_node(struct node *n)
{
    wipe_sixteen(n);
}

struct size {
    int width, height;
};

// expect: proved
/*@ requires \valid(pair); */
void zero_pair(int *pair)
{
    pair[0] = pair[1] = 0;
}

// expect: not-proved
/*@ requires \valid(s) && s->height == 1;
    ensures  s->height == 1;
*/
void zero_size(struct size *s)
{
    zero_pair((int *)s);
}
