/* Builds a list of any length, checks it and frees it, as competition benchmarks do. */
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
extern void reach_error(void);

typedef struct TSLL { struct TSLL *next; int colour; } SLL;

// expect: proved
/*@ requires true; */
int main()
{
	SLL *head = NULL, *x;

	while (__VERIFIER_nondet_int()) {
		x = malloc(sizeof(SLL));
		if (!x)
			abort();
		x->next = head;
		x->colour = __VERIFIER_nondet_int() ? 1 : 2;
		head = x;
	}
	for (x = head; x != NULL; x = x->next)
		if (x->colour != 1 && x->colour != 2)
			reach_error();
	while (head != NULL) {
		x = head;
		head = head->next;
		free(x);
	}
	return 0;
}
