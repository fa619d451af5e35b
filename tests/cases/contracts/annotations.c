/* Statements of the contract language inside bodies, and a static sentinel. */
#include <stdlib.h>

struct sym {
	struct sym *link;
	int scope;
};

static struct sym nil;
struct sym *table;

// expect: proved
/*@ requires list(table, link); */
int drop_inner(void)
{
	struct sym *s = table;

	//@ assume s != NULL;
	table = s->link;
	//@ assert list(table, link) && s \notin nodes(table, link);
	//@ assert nodes(table, link) + {s} == \old(nodes(table, link));
	return s->scope;
}

// expect: violated assert
/*@ requires list(table, link) && \valid(s); */
void declare(struct sym *s)
{
	s->link = table;
	/*@ assert acyclic(s, link); */
	table = s;
}

// expect: violated invalid-free
/*@ requires s == NULL || \valid(s); */
void forget(struct sym *s)
{
	if (s == NULL)
		s = &nil;
	free(s);
}

/* The argument may be the sentinel. */
// expect: violated ensures
/*@ requires \valid(s) && nil.scope == 0;
    ensures  nil.scope == 0;
*/
void promote(struct sym *s)
{
	s->scope = 1;
}

/* A pointer that is not NULL may still dangle. */
// expect: violated invalid-deref
/*@ requires \valid(s); */
int outer_scope(struct sym *s)
{
	return s->link ? s->link->scope : 0;
}

/* Storing the same value is a write. */
// expect: violated assigns
/*@ requires \valid(s);
    assigns  s->scope;
*/
void touch(struct sym *s)
{
	struct sym *link = s->link;

	s->scope = 0;
	s->link = link;
}

// expect: unknown vacuous
/*@ requires list(table, link) && ring(table, link);
    ensures  \result == 1;
*/
int impossible(void)
{
	return 0;
}
