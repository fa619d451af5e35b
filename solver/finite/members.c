/* Union, intersection and the other operations on sets of numbers that are sorted arrays. */
#include "solver/finite/members.h"

#include <stdlib.h>
#include <string.h>

#include "support/watchdog.h"

static int compare_items(const void *a, const void *b)
{
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}

Members members_from(uint32_t *items, uint32_t count)
{
    watchdog_count(count);
    for (uint32_t i = 1; i < count; i++) {
        if (items[i - 1] > items[i]) {
            qsort(items, count, sizeof *items, compare_items);
            break;
        }
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++)
        if (kept == 0 || items[kept - 1] != items[i])
            items[kept++] = items[i];
    return (Members){items, kept};
}

bool members_contain(Members set, uint32_t item)
{
    watchdog_count(1);
    uint32_t low = 0, high = set.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (set.items[middle] < item)
            low = middle + 1;
        else
            high = middle;
    }
    return low < set.count && set.items[low] == item;
}

bool members_equal(Members a, Members b)
{
    watchdog_count(1 + a.count / 16);
    return a.count == b.count &&
           (a.count == 0 || memcmp(a.items, b.items, a.count * sizeof *a.items) == 0);
}

bool members_within(Members a, Members b)
{
    if (a.count >= b.count)
        return members_equal(a, b);
    for (uint32_t i = 0; i < a.count; i++)
        if (!members_contain(b, a.items[i]))
            return false;
    return true;
}

static Members merge(Arena *arena, Members a, Members b)
{
    watchdog_count(1 + a.count + b.count);
    if (a.count == 0 || b.count == 0)
        return a.count ? a : b;
    uint32_t *items = NEW_ARRAY(arena, uint32_t, (size_t)a.count + b.count), count = 0;
    for (uint32_t i = 0, j = 0; i < a.count || j < b.count;) {
        bool from_a = j == b.count || (i < a.count && a.items[i] <= b.items[j]);
        uint32_t item = from_a ? a.items[i++] : b.items[j];
        j += j < b.count && b.items[j] == item;
        items[count++] = item;
    }
    return (Members){items, count};
}

Members members_union(Arena *arena, const Members *sets, uint32_t count)
{
    if (count == 1)
        return sets[0];
    Members left = members_union(arena, sets, count / 2);
    return merge(arena, left, members_union(arena, sets + count / 2, count - count / 2));
}

/* The members of `a` that are in `b`, or those that are not. */
static Members filter(Arena *arena, Members a, Members b, bool inside)
{
    uint32_t count = 0;
    while (count < a.count && members_contain(b, a.items[count]) == inside)
        count++;
    if (count == a.count)
        return a;
    uint32_t *items = arena_copy(arena, a.items, a.count * sizeof *items);
    for (uint32_t i = count + 1; i < a.count; i++)
        if (members_contain(b, a.items[i]) == inside)
            items[count++] = a.items[i];
    return (Members){items, count};
}

Members members_inter(Arena *arena, const Members *sets, uint32_t count)
{
    Members common = sets[0];
    for (uint32_t i = 1; i < count; i++)
        common = filter(arena, common, sets[i], true);
    return common;
}

Members members_minus(Arena *arena, Members a, Members b)
{
    return filter(arena, a, b, false);
}
