/* What the contracts of all projects share.
 *
 * Each contract has a remark "rare: P", where P is true of some inputs that the `requires` allows
 * and on which the function returns, but of no small or likely one. The benchmark turns it into
 * `ensures !\old(P)`, which must not be proved. */

/*@ define six(p, L) = p && p->L && p->L->L && p->L->L->L && p->L->L->L->L && p->L->L->L->L->L;
    define six_around(h, L) = h->L != h && h->L->L != h && h->L->L->L != h &&
                              h->L->L->L->L != h && h->L->L->L->L->L != h;
    define RARE = 48611;
*/

/* For a function that has no input. */
extern int any_number;

/* What a user keeps behind the `void *` of a container. */
struct payload {
    int key;
};
