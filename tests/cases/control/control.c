/* A stack machine: switch, goto, bit-fields, unions and arrays beside the links. */
#include <stdint.h>
#include <stdlib.h>

enum opcode { OP_NOP, OP_DROP, OP_SWAP, OP_NIP = 17 };

typedef struct Slot {
    unsigned int  isReal : 1;
    unsigned int  pinned : 1;
    unsigned int  age    : 6;
    union { int64_t whole; double real; uint8_t raw[8]; } as;
    struct Slot*  pUnder;
    uint16_t      history[4];
} Slot;

/*@ define Stack(p) = nodes(p, pUnder); */

// expect: proved
/*@ requires list(pTop, pUnder);
    ensures  list(\result, pUnder) && Stack(\result) <= \old(Stack(pTop));
    ensures  op != OP_DROP && op != OP_NIP ==> Stack(\result) == \old(Stack(pTop));
*/
Slot* Step( Slot* pTop, enum opcode op )
{
    Slot* pSecond = pTop ? pTop->pUnder : NULL;

    switch( op )
    {
        case OP_SWAP:
        case OP_NIP:
            if( pSecond == NULL ) break;
            pTop->pUnder = pSecond->pUnder;
            pSecond->pUnder = pTop;
            if( op == OP_SWAP ) return pSecond;
            free( pSecond );
            break;
        case OP_DROP:
            free( pTop );
            return pSecond;
        default:
            break;
    }
    return pTop;
}

/* A break is missing. */
// expect: violated use-after-free
/*@ requires list(pTop, pUnder) && pTop != NULL; */
Slot* StepQuickly( Slot* pTop, enum opcode op )
{
    Slot* pResult = pTop;

    switch( op )
    {
        case OP_DROP:
            pResult = pTop->pUnder;
            free( pTop );
        case OP_NOP:
            pTop->age++;
            break;
        default:
            break;
    }
    return pResult;
}

// expect: proved
/*@ requires list(pTop, pUnder) && pTop != NULL && 0 <= i && i < 4;
    ensures  list(pTop, pUnder) && \unchanged(Stack(pTop));
    ensures  pTop->isReal && \unchanged(pTop->pinned);
*/
void MakeReal( Slot* pTop, int i )
{
    pTop->history[ i ] = pTop->as.raw[ 0 ];
    if( !pTop->isReal ) pTop->as.real = ( double ) pTop->as.whole;
    pTop->isReal = 1;
    pTop->age = 0;
}

/* The age has six bits. */
// expect: violated ensures
/*@ requires \valid(pSlot);
    ensures  pSlot->age > 0;
*/
void GrowOlder( Slot* pSlot )
{
    pSlot->age++;
}

// expect: proved
/*@ requires list(pTop, pUnder);
    assigns  \nothing;
    ensures  list(\result, pUnder) && \old(Stack(pTop)) <= Stack(\result);
*/
Slot* PushTwo( Slot* pTop )
{
    Slot *pA, *pB;

    if( ( pA = calloc( 1, sizeof( Slot ) ) ) == NULL ) goto fail;
    if( ( pB = calloc( 1, sizeof( Slot ) ) ) == NULL ) goto fail_a;
    pA->pUnder = pB;
    pB->pUnder = pTop;
    return pA;
fail_a:
    free( pA );
fail:
    return pTop;
}

/* The jump passes the second allocation, and the clean-up frees what was never set. */
// expect: violated invalid-free
/*@ requires true; */
int Reserve( void )
{
    Slot *pA, *pB;
    int rc = -1;

    if( ( pA = malloc( sizeof( Slot ) ) ) == NULL ) goto done;
    if( ( pB = malloc( sizeof( Slot ) ) ) == NULL ) goto done;
    rc = 0;
done:
    free( pB );
    free( pA );
    return rc;
}

/* A wide count is cut to a narrow one. */
// expect: violated null-deref
/*@ requires list(pTop, pUnder) && (depth != 256 ==> pTop != NULL); */
unsigned TopAge( Slot* pTop, uint32_t depth )
{
    uint8_t low = ( uint8_t ) depth;

    return low == 0 ? pTop->age : 0u;
}
