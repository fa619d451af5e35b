/* The recency list of a cache. `define` names what a well-formed cache is, once. */
#include <stddef.h>

struct page {
    struct page *newer, *older;
    long number;
};

struct cache {
    struct page *newest, *oldest;
};

/*@ define pages(c) = nodes(c->newest, older);
    define cache_ok(c) =
        \valid(c) && dlist(c->newest, older, newer) &&
        (c->newest == NULL ? c->oldest == NULL
                           : c->newest->newer == NULL &&
                             c->oldest \in pages(c) && c->oldest->older == NULL);
*/

/*@ requires cache_ok(cache) && page \in pages(cache);
    ensures  cache_ok(cache) && cache->newest == page;
    ensures  \unchanged(pages(cache));
*/
void cache_use(struct cache *cache, struct page *page)
{
    if (page == cache->newest)
        return;
    page->newer->older = page->older;
    if (page->older != NULL)
        page->older->newer = page->newer;
    else
        cache->oldest = page->newer;
    page->newer = NULL;
    page->older = cache->newest;
    cache->newest->newer = page;
    cache->newest = page;
}

/* BUG: when the only page goes, no page is left to become the oldest. */
/*@ requires cache_ok(cache) && cache->oldest != NULL;
    ensures  cache_ok(cache);
    ensures  pages(cache) == \old(pages(cache)) - {\result};
*/
struct page *cache_evict(struct cache *cache)
{
    struct page *victim = cache->oldest;

    cache->oldest = victim->newer;
    cache->oldest->older = NULL;
    return victim;
}
