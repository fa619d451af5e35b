/* In a file that makes mutexes which check their use, locking and unlocking can fail. */
#define _GNU_SOURCE
#include <pthread.h>

// expect: not-proved
/*@ ensures \result == 0; */
int unlocks_unheld(void)
{
    pthread_mutex_t lock = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
    return pthread_mutex_unlock(&lock);
}
