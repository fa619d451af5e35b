/* Splitting and rotating, with two pointers or one loop after another. */
#include <stdlib.h>

typedef struct _Link Link;
struct _Link
{
  void *data;
  Link *next;
};

/*@ define links(l) = nodes(l, next); */

// expect: proved
/*@ requires list(l, next);
    ensures  list(l, next) && list(\result, next) && disjoint(links(l), links(\result));
    ensures  links(l) + links(\result) == \old(links(l));
*/
Link *
link_halve (Link *l)
{
  Link *slow = l, *fast, *back;

  if (l == NULL)
    return NULL;
  for (fast = l->next; fast && fast->next; fast = fast->next->next)
    slow = slow->next;
  back = slow->next;
  slow->next = NULL;
  return back;
}

// expect: proved
/*@ requires list(l, next);
    assigns  \nothing;
    ensures  \result == NULL || \result \in links(l);
*/
Link *
link_nth_from_end (Link *l, unsigned n)
{
  Link *lead = l;

  while (n-- > 0)
    {
      if (!lead)
        return NULL;
      lead = lead->next;
    }
  for (; lead; lead = lead->next)
    l = l->next;
  return l;
}

// expect: violated null-deref
/*@ requires list(l, next) && l != NULL; */
void *
link_nth_data (Link *l, unsigned n)
{
  while (n-- > 0 && l)
    l = l->next;
  return l->data;
}

// expect: proved
/*@ requires list(l, next);
    ensures  list(\result, next) && links(\result) == \old(links(l));
*/
Link *
link_rotate (Link *l, int k)
{
  Link *last, *head;

  if (!l)
    return NULL;
  for (last = l; last->next; last = last->next)
    ;
  last->next = l;
  while (k-- > 0)
    last = last->next;
  head = last->next;
  last->next = NULL;
  return head;
}

/* The even links are not cut off from the last odd one. */
// expect: violated ensures
/*@ requires list(l, next) && l != NULL;
    ensures  list(l, next) && \unchanged(links(l));
*/
void
link_odds_first (Link *l)
{
  Link *odd = l, *evens = l->next, *even = evens;

  while (even && even->next)
    {
      odd = odd->next = even->next;
      if (odd->next)
        even = even->next = odd->next;
      else
        break;
    }
  odd->next = evens;
}

static Link *
link_last (Link *l)
{
  while (l->next)
    l = l->next;
  return l;
}

static Link *
link_reverse (Link *l)
{
  Link *prev = NULL;

  while (l)
    {
      Link *next = l->next;
      l->next = prev;
      prev = l;
      l = next;
    }
  return prev;
}

// expect: proved
/*@ requires list(a, next) && list(b, next) && disjoint(links(a), links(b));
    ensures  list(\result, next) && links(\result) == \old(links(a) + links(b));
*/
Link *
link_concat_reversed (Link *a, Link *b)
{
  b = link_reverse (b);
  if (!a)
    return b;
  link_last (a)->next = b;
  return a;
}

/* The two lists may share their ends. */
// expect: violated ensures
/*@ requires list(a, next) && list(b, next) && a != NULL && a != b;
    ensures  list(a, next);
*/
void
link_concat (Link *a, Link *b)
{
  link_last (a)->next = b;
}

// expect: proved
/*@ requires list(a, next) && list(other, next) && disjoint(links(a), links(other));
    ensures  list(\result, next) && list(other, next) && \unchanged(links(other));
*/
Link *
link_reverse_beside (Link *a, Link *other)
{
  return link_reverse (a);
}

// expect: violated ensures
/*@ requires list(a, next) && list(other, next);
    ensures  \unchanged(links(other));
*/
Link *
link_reverse_shared (Link *a, Link *other)
{
  return link_reverse (a);
}

// expect: proved
/*@ requires \valid(nodes(l, next));
    assigns  \nothing;
    ensures  !\result ==> list(l, next);
*/
int
link_has_cycle (Link *l)
{
  Link *slow = l, *fast = l;

  while (fast && fast->next)
    {
      slow = slow->next;
      fast = fast->next->next;
      if (slow == fast)
        return 1;
    }
  return 0;
}
