/* Header lines that own their text. */
#include <stdlib.h>
#include <string.h>

struct header {
  char *text;
  struct header *next;
};

/*@ define lines(h) = nodes(h, next);
    define readable(h) = list(h, next) && (\forall n \in lines(h); \valid(n->text));
    define owning(h) = readable(h) && (\forall a, b \in lines(h); a != b ==> a->text != b->text);
*/

static void release(struct header *h)
{
  while(h) {
    struct header *next = h->next;
    free(h->text);
    free(h);
    h = next;
  }
}

// expect: proved
/*@ requires owning(h);
    ensures  \freed(\old(lines(h)));
*/
void headers_free(struct header *h)
{
  release(h);
}

/* Two lines may share their text. */
// expect: violated double-free
/*@ requires readable(h); */
void headers_free_borrowed(struct header *h)
{
  release(h);
}

// expect: proved
/*@ requires readable(h) && \valid(text);
    assigns  \nothing;
    ensures  \result == NULL || \result \in lines(h);
*/
struct header *headers_find(struct header *h, const char *text)
{
  for(; h; h = h->next)
    if(!strcmp(h->text, text))
      break;
  return h;
}

// expect: proved
/*@ requires readable(h);
    assigns  \nothing;
    ensures  readable(\result) && \fresh(lines(\result));
*/
struct header *headers_copy(const struct header *h)
{
  struct header *out = NULL;

  for(; h; h = h->next) {
    struct header *n = malloc(sizeof(*n));
    if(!n)
      abort();
    n->text = strdup(h->text);
    if(!n->text)
      abort();
    n->next = out;
    out = n;
  }
  return out;
}

/* When the text cannot be copied, its node is lost. */
// expect: violated leak
/*@ requires readable(h); */
struct header *headers_try_copy(const struct header *h)
{
  struct header *out = NULL;

  for(; h; h = h->next) {
    struct header *n = malloc(sizeof(*n));
    if(!n || !(n->text = strdup(h->text))) {
      release(out);
      return NULL;
    }
    n->next = out;
    out = n;
  }
  return out;
}

/* The nodes are freed, and their texts are not. */
// expect: violated leak
/*@ requires true; */
void headers_warm_up(int count)
{
  struct header *all = NULL, *n;

  while(count-- > 0 && (n = malloc(sizeof(*n)))) {
    n->text = strdup("Accept: text/plain");
    n->next = all;
    all = n;
  }
  while((n = all)) {
    all = n->next;
    free(n);
  }
}

// expect: proved
/*@ requires \valid(text);
    assigns  \nothing;
*/
void headers_exercise(const char *text, int count)
{
  struct header *all = NULL, *n;

  while(count-- > 0 && (n = malloc(sizeof(*n)))) {
    n->text = strdup(text);
    n->next = all;
    all = n;
  }
  release(all);
}

/* The clean-up reaches a node whose link was never set. */
// expect: not-proved
/*@ requires true; */
struct header *headers_blank(int count)
{
  struct header *all = NULL, **end = &all;

  while(count-- > 0) {
    if(!(*end = malloc(sizeof(**end))))
      break;
    if(!((*end)->text = strdup(""))) {
      release(all);
      return NULL;
    }
    end = &(*end)->next;
  }
  *end = NULL;
  return all;
}
