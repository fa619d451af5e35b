/* A whole program in the manner of verification competitions. */
extern void abort(void);
extern void *malloc(unsigned long);
extern void free(void *);
extern int __VERIFIER_nondet_int(void);
extern _Bool __VERIFIER_nondet_bool(void);
extern void __VERIFIER_assume(int);
extern void reach_error(void);

void __VERIFIER_assert(int cond) { if (!(cond)) { ERROR: { reach_error(); abort(); } } }

typedef struct node { int h; struct node *n; } *List;

List all;

static void cons(int h) {
  List t = (List) malloc(sizeof(struct node));
  if (t == 0) abort();
  t->h = h;
  t->n = all;
  all = t;
}

// expect: proved
/*@ requires true; */
int main(void) {
  int x = __VERIFIER_nondet_int();
  __VERIFIER_assume(x > 3);
  cons(x);
  if (__VERIFIER_nondet_bool()) cons(3);
  __VERIFIER_assert(all->h >= 3);
  if (all->n) {
    __VERIFIER_assert(all->n->h > all->h && all->n->n == 0);
    free(all->n);
  }
  free(all);
  return 0;
}
