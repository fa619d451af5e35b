#include <sys/types.h>

struct window;
struct window_pane;
struct winlink;
struct winlink_stack;
struct winlinks;

/*@ define below(n) = nodes(n, entry.rbe_left|entry.rbe_right);
    define parented(n) = tree(n, entry.rbe_left|entry.rbe_right) &&
        (n ==> n->entry.rbe_parent == NULL) &&
        (\forall m \in below(n);
            (m->entry.rbe_left ==> m->entry.rbe_left->entry.rbe_parent == m) &&
            (m->entry.rbe_right ==> m->entry.rbe_right->entry.rbe_parent == m));
    define links(t) = below(t->rbh_root);
    define link_tree(t) = \valid(t) && parented(t->rbh_root);
    define above(n) = nodes(n, entry.rbe_parent);
    define in_a_tree(n) = list(n, entry.rbe_parent) &&
        (\exists root \in above(n); parented(root) && n \in below(root));

    define visited(s) = tailq_items(s, sentry);
    define marked(s, n) = n ==> \valid(n) && ((n->flags & WINLINK_VISITED) <==> n \in visited(s));

    define panes(w) = tailq_items(&w->panes, entry);
    define has_panes(w) = \valid(w) && tailq(&w->panes, entry);
*/

/*@ requires link_tree(t);
    ensures  \result ==> \result \in links(t) && \result->window == w;
    assigns  \nothing;
    // rare: six(t->rbh_root, entry.rbe_left)
*/
struct winlink *winlink_find_by_window(struct winlinks *t, struct window *w);

/*@ requires link_tree(t);
    ensures  \result ==> \result \in links(t) && \result->idx == index;
    assigns  \nothing;
    // rare: six(t->rbh_root, entry.rbe_left)
*/
struct winlink *winlink_find_by_index(struct winlinks *t, int index);

/*@ requires link_tree(t) && \forall n \in links(t); \valid(n->window);
    ensures  \result ==> \result \in links(t) && \result->window->id == id;
    assigns  \nothing;
    // rare: six(t->rbh_root, entry.rbe_left)
*/
struct winlink *winlink_find_by_window_id(struct winlinks *t, u_int id);

/*@ requires link_tree(t);
    ensures  t->rbh_root == NULL ==> \result == 0;
    assigns  \nothing;
    // rare: six(t->rbh_root, entry.rbe_left)
*/
u_int winlink_count(struct winlinks *t);

/*@ requires in_a_tree(n);
    ensures  \result ==> \result \in below(n->entry.rbe_right) + above(n);
    assigns  \nothing;
    // rare: six(n, entry.rbe_left)
*/
struct winlink *winlink_next(struct winlink *n);

/*@ requires in_a_tree(n);
    ensures  \result ==> \result \in below(n->entry.rbe_left) + above(n);
    assigns  \nothing;
    // rare: six(n, entry.rbe_left)
*/
struct winlink *winlink_previous(struct winlink *n);

/*@ requires tailq(s, sentry) && marked(s, n);
    ensures  tailq(s, sentry) && marked(s, n) && visited(s) == \old(visited(s)) + {n};
    ensures  n ==> s->tqh_first == n;
    // rare: six(s->tqh_first, sentry.tqe_next)
*/
void winlink_stack_push(struct winlink_stack *s, struct winlink *n);

/*@ requires tailq(s, sentry) && marked(s, n);
    ensures  tailq(s, sentry) && marked(s, n) && visited(s) == \old(visited(s)) - {n};
    // rare: six(s->tqh_first, sentry.tqe_next)
*/
void winlink_stack_remove(struct winlink_stack *s, struct winlink *n);

/*@ requires has_panes(w);
    ensures  \result <==> pane \in panes(w);
    assigns  \nothing;
    // rare: six(w->panes.tqh_first, entry.tqe_next)
*/
int window_has_pane(struct window *w, struct window_pane *pane);

/*@ requires has_panes(w);
    ensures  \result ==> \result \in panes(w);
    assigns  \nothing;
    // rare: six(w->panes.tqh_first, entry.tqe_next)
*/
struct window_pane *window_pane_at_index(struct window *w, u_int index);

/*@ requires has_panes(w) && pane \in panes(w);
    ensures  \result \in panes(w);
    assigns  \nothing;
    // rare: six(w->panes.tqh_first, entry.tqe_next)
*/
struct window_pane *window_pane_next_by_number(struct window *w, struct window_pane *pane,
                                               u_int steps);

/*@ requires has_panes(w) && pane \in panes(w);
    ensures  \result \in panes(w);
    assigns  \nothing;
    // rare: six(w->panes.tqh_first, entry.tqe_next)
*/
struct window_pane *window_pane_previous_by_number(struct window *w, struct window_pane *pane,
                                                   u_int steps);

/*@ requires has_panes(w) && \forall p \in panes(w); p->layout_cell ==> \valid(p->layout_cell);
    ensures  panes(w) == \empty ==> \result == 0;
    assigns  \nothing;
    // rare: six(w->panes.tqh_first, entry.tqe_next)
*/
u_int window_count_panes(struct window *w, int floating_too);
