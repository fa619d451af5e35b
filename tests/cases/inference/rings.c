/* Round-robin rings, singly and doubly linked. */
#include <stdlib.h>

typedef struct tcb {
    struct tcb *pxNext;
    struct tcb *pxPrev;
    int xReady;
} TCB_t;

/*@ define tasks(p) = nodes(p, pxNext); */

// expect: proved
/*@ requires ring(pxStart, pxNext);
    assigns  \nothing;
    ensures  \result != NULL ==> \result \in tasks(pxStart) && \result->xReady;
    ensures  \result == NULL ==> \forall t \in tasks(pxStart); !t->xReady;
*/
TCB_t * pxPickNext( TCB_t * pxStart )
{
    TCB_t * px = pxStart;

    do
    {
        px = px->pxNext;
        if( px->xReady ) { return px; }
    } while( px != pxStart );

    return NULL;
}

/* The task at the start is left out. */
// expect: violated ensures
/*@ requires ring(pxStart, pxNext);
    ensures  \forall t \in tasks(pxStart); t->xReady;
*/
void vWakeAll( TCB_t * pxStart )
{
    for( TCB_t * px = pxStart->pxNext; px != pxStart; px = px->pxNext )
    {
        px->xReady = 1;
    }
}

// expect: proved
/*@ requires ring(pxTask, pxNext) && pxTask->pxNext != pxTask;
    ensures  ring(\result, pxNext) && tasks(\result) == \old(tasks(pxTask)) - {pxTask};
*/
TCB_t * pxUnlink( TCB_t * pxTask )
{
    TCB_t * pxBefore = pxTask;

    while( pxBefore->pxNext != pxTask ) { pxBefore = pxBefore->pxNext; }
    pxBefore->pxNext = pxTask->pxNext;
    return pxBefore;
}

// expect: proved
/*@ requires ring(pxStart, pxNext);
    ensures  \freed(\old(tasks(pxStart)));
*/
void vDeleteAll( TCB_t * pxStart )
{
    TCB_t * px = pxStart->pxNext;

    while( px != pxStart )
    {
        TCB_t * pxDead = px;
        px = px->pxNext;
        free( pxDead );
    }
    free( pxStart );
}

/* A ring has no NULL to stop at. */
// expect: violated use-after-free
/*@ requires ring(px, pxNext); */
void vDeleteAsList( TCB_t * px )
{
    while( px != NULL )
    {
        TCB_t * pxAfter = px->pxNext;
        free( px );
        px = pxAfter;
    }
}

// expect: proved
/*@ requires ring(px, pxNext);
    ensures  \result \in \old(tasks(px)) && \result->pxNext == \result;
    ensures  \freed(\old(tasks(px)) - {\result});
*/
TCB_t * pxJosephus( TCB_t * px, int xStride )
{
    while( px->pxNext != px )
    {
        for( int i = 1; i < xStride; i++ ) { px = px->pxNext; }
        TCB_t * pxOut = px->pxNext;
        px->pxNext = pxOut->pxNext;
        free( pxOut );
    }
    return px;
}

// expect: proved
/*@ requires dring(pxStart, pxNext, pxPrev);
    ensures  dring(pxStart, pxNext, pxPrev) && \unchanged(tasks(pxStart));
*/
void vTurnAround( TCB_t * pxStart )
{
    TCB_t * px = pxStart;

    do
    {
        TCB_t * pxAfter = px->pxNext;
        px->pxNext = px->pxPrev;
        px->pxPrev = pxAfter;
        px = pxAfter;
    } while( px != pxStart );
}

/* The link that closes the ring gets no way back. */
// expect: violated ensures
/*@ requires ring(pxStart, pxNext);
    ensures  dring(pxStart, pxNext, pxPrev);
*/
void vAddBackLinks( TCB_t * pxStart )
{
    for( TCB_t * px = pxStart; px->pxNext != pxStart; px = px->pxNext )
    {
        px->pxNext->pxPrev = px;
    }
}
