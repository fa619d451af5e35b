/* The results of the functions on locks. */
#include <assert.h>
#include <pthread.h>
#include <stdlib.h>

struct box {
    pthread_mutex_t lock;
    int count;
};

// expect: violated leak
/*@ requires true; */
struct box *box_new_leaky(void)
{
    struct box *b = malloc(sizeof *b);
    if (!b || pthread_mutex_init(&b->lock, NULL) != 0)
        return NULL;
    return b;
}

// expect: proved
/*@ ensures \result == NULL || \fresh(\result); */
struct box *box_new(void)
{
    struct box *b = malloc(sizeof *b);
    if (b && pthread_mutex_init(&b->lock, NULL) != 0) {
        free(b);
        return NULL;
    }
    return b;
}

// expect: proved
/*@ requires \valid(b); assigns b->count; */
void box_count(struct box *b)
{
    int error = pthread_mutex_lock(&b->lock);
    assert(error == 0);
    b->count++;
    pthread_mutex_unlock(&b->lock);
}

/* A mutex that is held cannot be destroyed. */
// expect: not-proved
/*@ requires \valid(b); ensures \result == 0; */
int box_destroy_held(struct box *b)
{
    pthread_mutex_lock(&b->lock);
    return pthread_mutex_destroy(&b->lock);
}

// expect: not-proved
/*@ requires \valid(lock); ensures \result == 0; */
int writes_twice(pthread_rwlock_t *lock)
{
    pthread_rwlock_wrlock(lock);
    return pthread_rwlock_wrlock(lock);
}
