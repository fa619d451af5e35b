/* Support: `assigns`. Objects are compared with what they held at entry. That misses a store of the
 * same value, so on x86-64 Linux each store to one object is caught as it happens. */

#define HC_ALLOW(set, offset, size, kind) (hc_unreadable = 0, hc_allow(set, offset, size, kind))

enum { HC_FIELD, HC_PLACE, HC_WHOLE };
static hc_set hc_assignable; /* bytes */
static hc_set hc_starts[3];  /* of the items of each kind */

/* The offset and size of each field of the object recorded in that turn, and then two zeros. */
static const long *hc_cells(int turn);

static void hc_allow(hc_set set, long offset, long size, int kind)
{
    long i;
    while (!hc_unreadable && set.count-- > 0) {
        for (i = 0; i < size; i++)
            hc_add(&hc_assignable, set.items[set.count] + offset + i);
        hc_add(&hc_starts[kind], set.items[set.count]);
    }
}

/* Whether the byte is in no field that `assigns` leaves out; padding is in none. */
static int hc_may_write(const hc_object *object, hc_size offset)
{
    long size;
    const long *cells = hc_cells(object - hc_objects);
    for (; cells && (size = cells[1]) > 0; cells += 2)
        if (offset - cells[0] < (hc_size)size)
            return !hc_outside(HC_WORD(object->start) + cells[0] + size - 1, hc_assignable, size);
    return 1;
}

static int hc_has_item(const hc_object *object, int kind)
{
    return !hc_outside(HC_WORD(object->start) + object->size - 1, hc_starts[kind], object->size);
}

static void hc_before_free(const hc_object *object)
{
    hc_size i;
    if (!object->at_entry || hc_has_item(object, HC_WHOLE))
        return;
    for (i = 0; i < object->size; i++)
        if (!hc_has_item(object, HC_PLACE) || !hc_may_write(object, i))
            hc_fail("an object is freed that 'assigns' does not cover");
}

static void hc_check_assigns(void)
{
    const hc_object *object;
    hc_size i;
    for (object = hc_objects; object < hc_objects + hc_count; object++)
        for (i = 0; object->at_entry && object->is_live && i < object->size; i++)
            if (object->start[i] != object->at_entry[i] && !hc_may_write(object, i))
                hc_fail("memory is changed that 'assigns' does not cover");
}

#if defined(__x86_64__) && defined(__linux__)
/* The page is made read-only. A store that is allowed is let through by a single step. */
enum { HC_SIGTRAP = 5, HC_SIGSEGV = 11, HC_SIGINFO = 4, HC_PAGE = 4096, HC_TRAP_FLAG = 0x100 };
enum { HC_FAULT_ADDRESS = 2, HC_FLAGS = 22 }; /* words of siginfo_t and ucontext_t */
typedef struct {
    void (*handler)(int, hc_word *, hc_word *);
    hc_word mask[16], flags, restorer;
} hc_action;

extern int hc_sigaction(int, const hc_action *, hc_action *) __asm__("sigaction");

static hc_action hc_sanitizer_action;
static hc_word hc_watched_page;

static HC_UNCHECKED void hc_protect(int is_writable)
{
    long mprotect_call = 10;
    __asm__ volatile("syscall"
                     : "+a"(mprotect_call)
                     : "D"(hc_watched_page), "S"((long)HC_PAGE), "d"(is_writable ? 3L : 1L)
                     : "rcx", "r11", "memory");
}

static void hc_on_signal(int number, hc_word *info, hc_word *context)
{
    const hc_object *object;
    hc_protect(number == HC_SIGSEGV);
    context[HC_FLAGS] &= ~(hc_word)HC_TRAP_FLAG;
    if (number != HC_SIGSEGV)
        return;
    if (info[HC_FAULT_ADDRESS] - hc_watched_page >= HC_PAGE) {
        hc_sigaction(HC_SIGSEGV, &hc_sanitizer_action, 0);
        return;
    }
    object = hc_find(info[HC_FAULT_ADDRESS]);
    if (object && object->at_entry && object->is_live &&
        !hc_may_write(object, info[HC_FAULT_ADDRESS] - HC_WORD(object->start)))
        hc_fail("memory is written that 'assigns' does not cover");
    context[HC_FLAGS] |= HC_TRAP_FLAG;
}

static void hc_watch(const char *place)
{
    hc_action action = {0};
    action.handler = hc_on_signal;
    action.flags = HC_SIGINFO;
    hc_sigaction(HC_SIGTRAP, &action, 0);
    hc_sigaction(HC_SIGSEGV, &action, &hc_sanitizer_action);
    hc_watched_page = HC_WORD(place) / HC_PAGE * HC_PAGE;
    hc_protect(0);
}
#else
static void hc_watch(const char *place)
{
}
#endif
