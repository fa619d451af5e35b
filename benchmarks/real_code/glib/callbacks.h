/* Stand-ins for callbacks, and what the contracts of both kinds of list share. */

/*@ trusted; assigns \nothing; */
void any_visit(void *data, void *user);
/*@ trusted; assigns \nothing; */
void any_destroy(void *data);
/*@ trusted; assigns \nothing; */
void *any_copy(const void *data, void *user);
/*@ trusted; assigns \nothing; */
int any_order(const void *a, const void *b);
/*@ trusted; assigns \nothing; */
int any_order_with(const void *a, const void *b, void *user);
/*@ trusted; requires \valid((struct payload *)data); assigns \nothing; */
int any_match(const void *data, const void *wanted);

/*@ define items(l) = nodes(l, next);
    define payloads(l) = \forall n \in items(l); \valid((struct payload *)n->data);
    define orders(f) = f == (GFunc)any_order || f == (GFunc)any_order_with;
    define visits(f) = f == any_visit || f == (GFunc)any_destroy;
    define same_items(l) = items(\result) == \old(items(l));
    define added(l) = items(\result) - \old(items(l));
    define one_more(l, value) = \old(items(l)) <= items(\result) && added(l) != \empty &&
        (\forall m, n \in added(l); m == n && \fresh(n) && n->data == value);
    define dropped(l, value) = items(\result) <= \old(items(l)) &&
        (\forall n \in \old(items(l)) - items(\result); \freed(n) && \old(n->data) == value);
*/
