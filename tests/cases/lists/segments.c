/* Ranges of lines in an editor, and facts about all or some of them. */
#include <stddef.h>

struct line {
    struct line *below;
    int number;
    _Bool marked;
};

/*@ define text(l) = nodes(l, below);
    define ascending(l) = \forall a, b \in text(l); reach(a, b, below) ==> a->number <= b->number;
*/

// expect: proved
/*@ requires list(top, below) && before \in text(top) && last \in text(before->below);
    ensures  list(top, below) && list(\result, below);
    ensures  text(\result) == \old(segment(before->below, last->below, below));
    ensures  text(top) == \old(text(top)) - text(\result);
*/
struct line *cut_range(struct line *top, struct line *before, struct line *last)
{
    struct line *first = before->below;
    before->below = last->below;
    last->below = NULL;
    return first;
}

/* The ends may come in the wrong order. */
// expect: violated ensures
/*@ requires list(top, below) && {from, to} <= text(top) && from && to;
    ensures  list(top, below);
*/
void fold_range(struct line *top, struct line *from, struct line *to)
{
    from->below = to;
}

// expect: proved
/*@ requires list(top, below) && at \in text(top);
    assigns  at->below;
    ensures  text(top) == \old(segment(top, at, below)) + {at};
    ensures  list(\result, below) && disjoint(text(top), text(\result));
*/
struct line *split_after(struct line *top, struct line *at)
{
    struct line *rest = at->below;
    at->below = NULL;
    return rest;
}

// expect: proved
/*@ requires list(top, below) && ascending(top) && at \in text(top);
    requires \valid(l) && l \notin text(top) && at->number <= l->number;
    requires at->below == NULL || l->number <= at->below->number;
    ensures  list(top, below) && ascending(top);
*/
void insert_in_order(struct line *top, struct line *at, struct line *l)
{
    l->below = at->below;
    at->below = l;
}

/* The next line may bear the same number. */
// expect: violated ensures
/*@ requires list(top, below) && ascending(top) && at \in text(top) && at->number < 1000;
    ensures  ascending(top);
*/
void renumber(struct line *top, struct line *at)
{
    at->number++;
}

// expect: proved
/*@ requires list(top, below) && (\exists l \in text(top); l->marked) && !top->marked;
    ensures  \result != NULL && (\exists l \in text(\result); l->marked);
*/
struct line *toward_mark(struct line *top)
{
    return top->below;
}

// expect: violated ensures
/*@ requires list(top, below) && (\exists l \in text(top); l->marked);
    ensures  \exists l \in text(top); l->marked;
*/
void delete_second(struct line *top)
{
    if (top->below)
        top->below = top->below->below;
}

/* The counter may be a line's own number. */
// expect: violated ensures
/*@ requires list(top, below) && ascending(top) && \valid(edits);
    ensures  ascending(top);
*/
void reset_edits(struct line *top, int *edits)
{
    *edits = 0;
}

// expect: proved
/*@ requires list(top, below) && ascending(top) && \valid(edits) && outside(edits, text(top));
    ensures  ascending(top) && *edits == 0;
*/
void reset_own_edits(struct line *top, int *edits)
{
    *edits = 0;
}
