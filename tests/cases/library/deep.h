/* True for k == 4242777, which the search does not find. Only the prover sees what it guards. */
#define DEEP(k) ((k) * (k) == 4242777u * 4242777u)
