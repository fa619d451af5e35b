/* Builds a doubly linked list of any length and frees all but one node. */
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);

struct T { struct T *next, *prev; };

// expect: violated leak
/*@ requires true; */
int main()
{
	struct T *x = NULL, *y;

	while (__VERIFIER_nondet_int()) {
		if (!(y = malloc(sizeof(*y))))
			abort();
		y->next = x;
		y->prev = NULL;
		if (x)
			x->prev = y;
		x = y;
	}
	while (x && x->next) {
		x = x->next;
		free(x->prev);
	}
	return 0;
}
