/* An integer of 128 bits, for exact arithmetic on values of 64. */
#ifndef HEAPCHECK_SUPPORT_WIDE_H
#define HEAPCHECK_SUPPORT_WIDE_H

__extension__ typedef __int128 Wide;

#endif
