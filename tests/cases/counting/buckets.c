/* One count for the entries of many lists, each of which hangs from a bucket. */
struct entry {
    struct entry *next;
};

struct bucket {
    struct bucket *next;
    struct entry *used, *spare;
};

struct table {
    struct bucket *first;
    int count;
};

/*@ define buckets(t) = nodes(t->first, next);
    define entries(t) = nodes(buckets(t)->used, next);
    define table_ok(t) = \valid(t) && list(t->first, next) && lists(buckets(t)->used, next)
        && t->count == \card(entries(t));
*/

// expect: proved
/*@ requires table_ok(t) && b \in buckets(t) && \valid(e) && e \notin entries(t);
    ensures  table_ok(t);
*/
void table_add(struct table *t, struct bucket *b, struct entry *e)
{
    e->next = b->used;
    b->used = e;
    t->count++;
}

// expect: proved
/*@ requires table_ok(t) && b \in buckets(t) && b->used != NULL;
    ensures  table_ok(t);
*/
void table_drop_first(struct table *t, struct bucket *b)
{
    b->used = b->used->next;
    t->count--;
}

// expect: violated ensures
/*@ requires table_ok(t) && b \in buckets(t) && b->used != NULL;
    ensures  table_ok(t);
*/
void table_clear_bucket(struct table *t, struct bucket *b)
{
    b->used = 0;
    t->count--;
}

// expect: not-proved
/*@ requires table_ok(t) && lists(buckets(t)->spare, next);
    ensures  \card(entries(t)) <= \card(nodes(buckets(t)->spare, next)) + 1000;
*/
void two_unions_are_two_sets(struct table *t)
{
}
