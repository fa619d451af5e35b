/* Support: the predicates of the contract language. Scalars are words, and sets are never freed. */

enum { HC_NOW, HC_OLD };
typedef struct {
    int count;
    hc_word *items;
} hc_set;

/* A link is the offsets of its fields, and then -1. */
#define HC_FIELDS(...) ((const long[]){__VA_ARGS__, -1})
#define HC_CHECK(clause, predicate)                                                                \
    (hc_unreadable = 0, (predicate) && !hc_unreadable ? 1 : (hc_fail(clause " does not hold"), 0))
#define HC_QUANTIFY(all, name, set, body)                                                          \
    __extension__({                                                                                \
        hc_set name##_set = (set);                                                                 \
        int name##_result = (all);                                                                 \
        while (name##_set.count-- > 0) {                                                           \
            hc_word name = name##_set.items[name##_set.count];                                     \
            if ((!(body)) == (all))                                                                \
                name##_result = !(all);                                                            \
        }                                                                                          \
        name##_result;                                                                             \
    })
#define HC_FORALL(name, set, body) HC_QUANTIFY(1, name, set, body)
#define HC_EXISTS(name, set, body) HC_QUANTIFY(0, name, set, body)
#define HC_UNION_OF(name, set, part)                                                               \
    __extension__({                                                                                \
        hc_set name##_set = (set), name##_result = hc_empty;                                       \
        while (name##_set.count-- > 0) {                                                           \
            hc_word name = name##_set.items[name##_set.count];                                     \
            name##_result = hc_union(name##_result, part);                                         \
        }                                                                                          \
        name##_result;                                                                             \
    })

static int hc_unreadable;
static const hc_set hc_empty = {0, 0};

static int hc_is_live(int when, hc_word address, hc_size size)
{
    const hc_object *object = hc_find(address);
    if (!object) /* the locals of running calls are not recorded */
        return address > HC_WORD(__builtin_frame_address(0)) && address < HC_WORD(hc_stack_top);
    return (when == HC_OLD ? object->at_entry != 0 : object->is_live) &&
           address + size <= HC_WORD(object->start) + object->size;
}

static hc_word hc_load(int when, hc_word address, hc_size size)
{
    const hc_object *object = hc_find(address);
    const char *from = HC_POINTER(address);
    hc_word value = 0;
    if (!hc_is_live(when, address, size))
        hc_unreadable = 1;
    else
        hc_copy(&value, when == HC_OLD && object ? object->at_entry + (from - object->start) : from,
                size);
    return value;
}

static hc_word hc_cut(int bits, hc_word value)
{
    return bits < 64 ? value & (((hc_word)1 << bits) - 1) : value;
}

static long long hc_signed(int bits, hc_word value)
{
    hc_word sign = (hc_word)1 << (bits - 1);
    return (long long)((hc_cut(bits, value) ^ sign) - sign);
}

#ifdef __SIZEOF_INT128__
__extension__ typedef __int128 hc_exact;
#else
typedef long long hc_exact;
#endif

static hc_exact hc_card(hc_set set)
{
    return (hc_exact)set.count;
}

static int hc_member(hc_word pointer, hc_set set)
{
    while (set.count-- > 0)
        if (set.items[set.count] == pointer)
            return 1;
    return 0;
}

static void hc_add(hc_set *set, hc_word pointer)
{
    set->items = hc_real_realloc(set->items, (set->count + 1) * sizeof(hc_word));
    set->items[set->count++] = pointer;
}

static hc_set hc_range(hc_exact low, hc_exact high)
{
    hc_set set = hc_empty;
    for (; low <= high; low++)
        hc_add(&set, (hc_word)low);
    return set;
}

/* The length of the string, or -1 if there is none. */
static hc_exact hc_measure(int when, hc_word string)
{
    hc_word at = string;
    for (; hc_is_live(when, at, 1); at++)
        if (!hc_load(when, at, 1))
            return (hc_exact)(at - string);
    return -1;
}

static int hc_string(int when, hc_word string)
{
    return hc_measure(when, string) >= 0;
}

static hc_exact hc_strlen(int when, hc_word string)
{
    hc_unreadable |= !hc_string(when, string);
    return hc_measure(when, string);
}

/* Unlike {pointer}, it keeps a NULL. */
static hc_set hc_just(hc_word pointer)
{
    hc_set set = hc_empty;
    hc_add(&set, pointer);
    return set;
}

static hc_set hc_singleton(hc_word pointer)
{
    return pointer ? hc_just(pointer) : hc_empty;
}

static hc_set hc_filter(hc_set a, hc_set b, int in_b)
{
    hc_set result = hc_empty;
    while (a.count-- > 0)
        if (hc_member(a.items[a.count], b) == in_b)
            hc_add(&result, a.items[a.count]);
    return result;
}

static hc_set hc_difference(hc_set a, hc_set b)
{
    return hc_filter(a, b, 0);
}

static hc_set hc_intersection(hc_set a, hc_set b)
{
    return hc_filter(a, b, 1);
}

static hc_set hc_union(hc_set a, hc_set b)
{
    hc_set result = hc_difference(a, b);
    while (b.count-- > 0)
        hc_add(&result, b.items[b.count]);
    return result;
}

static void hc_free_all(hc_set set)
{
    while (set.count-- > 0)
        heapcheck_free(HC_POINTER(set.items[set.count]));
}

static int hc_subset(hc_set a, hc_set b)
{
    return hc_difference(a, b).count == 0;
}

static int hc_same_set(hc_set a, hc_set b)
{
    return a.count == b.count && hc_subset(a, b);
}

static int hc_disjoint(hc_set a, hc_set b)
{
    return hc_intersection(a, b).count == 0;
}

static int hc_outside(hc_word pointer, hc_set set, hc_size size)
{
    while (set.count-- > 0)
        if (pointer - set.items[set.count] < size)
            return 0;
    return 1;
}

static int hc_valid(int when, hc_set set, hc_size size)
{
    while (set.count-- > 0)
        if (!hc_is_live(when, set.items[set.count], size))
            return 0;
    return 1;
}

static int hc_whole(int when, hc_set set)
{
    int i;
    for (i = 0; i < set.count; i++)
        if (!hc_find(set.items[i]) || HC_WORD(hc_find(set.items[i])->start) != set.items[i])
            return 0;
    return hc_valid(when, set, 0);
}

static void hc_own(hc_set set, int is_owned)
{
    while (set.count-- > 0)
        if (hc_find(set.items[set.count]))
            hc_find(set.items[set.count])->is_owned = is_owned;
}

static int hc_fresh(int when, hc_set set, hc_size size)
{
    int i;
    for (i = 0; i < set.count; i++)
        if (!hc_find(set.items[i]) || !hc_find(set.items[i])->allocation)
            return 0;
    return hc_valid(when, set, size);
}

static int hc_freed(int when, hc_set set, hc_size size)
{
    int i;
    for (i = 0; i < set.count; i++)
        if (hc_is_live(when, set.items[i], 0))
            return 0;
    return hc_valid(HC_OLD, set, size);
}

/* Where the links out of `node` lead, NULL too, and once for each link. */
static hc_set hc_successors(int when, hc_word node, const long *link)
{
    hc_set result = hc_empty;
    for (; *link >= 0; link++)
        if (hc_is_live(when, node, *link + sizeof(void *)))
            hc_add(&result, hc_load(when, node + *link, sizeof(void *)));
    return result;
}

static hc_set hc_segment(int when, hc_word from, hc_word stop, const long *link)
{
    hc_set seen = from == stop ? hc_empty : hc_singleton(from);
    int i, j;
    for (i = 0; i < seen.count; i++) {
        hc_set next = hc_successors(when, seen.items[i], link);
        for (j = 0; j < next.count; j++)
            if (next.items[j] && next.items[j] != stop && !hc_member(next.items[j], seen))
                hc_add(&seen, next.items[j]);
    }
    return seen;
}

static hc_set hc_nodes(int when, hc_word from, const long *link)
{
    return hc_segment(when, from, 0, link);
}

static int hc_reach1(int when, hc_word from, hc_word to, const long *link)
{
    return HC_EXISTS(node, hc_nodes(when, from, link),
                     hc_member(to, hc_successors(when, node, link)));
}

static int hc_reach(int when, hc_word from, hc_word to, const long *link)
{
    return from == to || hc_reach1(when, from, to, link);
}

static int hc_acyclic(int when, hc_word root, const long *link)
{
    return HC_FORALL(node, hc_nodes(when, root, link), !hc_reach1(when, node, node, link));
}

static int hc_dag(int when, hc_word root, const long *link)
{
    return hc_valid(when, hc_nodes(when, root, link), 1) && hc_acyclic(when, root, link);
}

/* A dag is a tree just if it has one link fewer than it has nodes. */
static int hc_tree(int when, hc_word root, const long *link)
{
    hc_set nodes = hc_nodes(when, root, link);
    int i, links = 0;
    for (i = 0; i < nodes.count; i++)
        links += hc_difference(hc_successors(when, nodes.items[i], link), hc_just(0)).count;
    return hc_dag(when, root, link) && (!root || links == nodes.count - 1);
}

static int hc_points_back(int when, hc_word root, const long *link, long back)
{
    return HC_FORALL(node, hc_nodes(when, root, link),
                     HC_FORALL(next, hc_successors(when, node, link),
                               !next || hc_load(when, next + back, sizeof(void *)) == node));
}

static int hc_dlist(int when, hc_word root, const long *link, long back)
{
    return hc_dag(when, root, link) && hc_points_back(when, root, link, back);
}

static int hc_dring(int when, hc_word root, const long *link, long back)
{
    return hc_reach1(when, root, root, link) && hc_points_back(when, root, link, back);
}
