/* Support: a record of objects and of what they held at entry. It includes no header, so that the
 * file under test is compiled just as it is in its own build. */

typedef unsigned long long hc_word;
typedef __SIZE_TYPE__ hc_size;
typedef struct {
    char *start, *at_entry; /* `at_entry` is NULL unless it was live then */
    hc_size size;
    int is_live, is_kept, is_owned, is_in_pool;
    void *pool;
    int allocation; /* which one since entry, counting from 1; -1 if a stub made it; else 0 */
} hc_object;

#define HC_UNCHECKED __attribute__((no_sanitize_address, noinline))
#define HC_WORD(pointer) ((hc_word)(hc_size)(pointer))
#define HC_POINTER(word) ((void *)(hc_size)(word))
#define HC_BITS(type, number) ((union { type value; hc_word bits; }){.value = (number)}.bits)
#define HC_FROM_BITS(type, word) ((union { type value; hc_word bits; }){.bits = (word)}.value)
#define __builtin_unreachable() hc_fail("the unreachable is reached")
#define HC_SET(place, value) hc_store(&(place), sizeof(place), (hc_word)(value))
#define HC_LINK(place, target) hc_store(&(place), sizeof(place), HC_WORD(target))

extern void *hc_real_calloc(hc_size, hc_size) __asm__("calloc");
extern void *hc_real_realloc(void *, hc_size) __asm__("realloc");
extern void hc_real_free(void *) __asm__("free");
extern void hc_real_exit(int) __asm__("_exit") __attribute__((noreturn));
extern int hc_print(int, const char *, ...) __asm__("dprintf");
extern int hc_flush(void *) __asm__("fflush");
extern void *hc_temporary_file(void) __asm__("tmpfile");
extern void hc_poison(void *, hc_size) __asm__("__asan_poison_memory_region") __attribute__((weak));
extern unsigned hc_alarm(unsigned) __asm__("alarm");
extern void *hc_signal(int, void (*)(int)) __asm__("signal");
enum { HC_SIGALRM = 14 };

static hc_object *hc_objects;
static int hc_count, hc_allocations;
static char *hc_stack_top; /* NULL once the function under test has returned */
static hc_word hc_result;

static int hc_allocation_fails(int number);
static void hc_fill_allocation(int number, char *object);
static void hc_before_free(const hc_object *object);

const char *__asan_default_options(void)
{
    return "redzone=512:allocator_may_return_null=1:"
           "detect_stack_use_after_return=" HC_WATCH_DEAD_LOCALS;
}

static void __attribute__((noreturn)) hc_finish(int status)
{
    hc_flush(0);
    hc_real_exit(status);
}

static void __attribute__((noreturn)) hc_fail(const char *what)
{
    hc_print(2, "reproduced: %s\n", what);
    hc_finish(1);
}

/* A stub that would have to break its contract ends the run, so that its caller is not blamed. */
static void hc_leave_record(const char *callee)
{
    hc_print(2, "no fault up to a call of '%s' that the failing run did not make\n", callee);
    hc_finish(0);
}

static HC_UNCHECKED void hc_copy(void *to, const void *from, hc_size size)
{
    while (size-- > 0)
        ((volatile char *)to)[size] = ((const char *)from)[size];
}

static void hc_store(const volatile void *place, hc_size size, hc_word value)
{
    hc_copy((void *)place, &value, size);
}

static void *hc_record(const volatile void *start, hc_size size)
{
    hc_object object = {0};
    object.start = (char *)start;
    object.size = size;
    object.is_live = 1;
    hc_objects = hc_real_realloc(hc_objects, (hc_count + 1) * sizeof object);
    hc_objects[hc_count++] = object;
    return object.start;
}

static void *hc_new(hc_size size)
{
    return hc_record(hc_real_calloc(1, size), size);
}

/* An object that a stub is going to hand over as its allocation. */
static void *hc_reserve(hc_size size)
{
    void *object = hc_new(size);
    hc_objects[hc_count - 1].is_live = 0;
    return object;
}

static void hc_hand_over(int turn)
{
    hc_objects[turn].is_live = 1;
    hc_objects[turn].allocation = -1;
}

static void *hc_dangling(hc_size size)
{
    void *object = hc_reserve(size);
    hc_real_free(object);
    return object;
}

static hc_object *hc_find(hc_word address)
{
    int i;
    for (i = hc_count; i-- > 0;) {
        hc_word offset = address - HC_WORD(hc_objects[i].start);
        if (offset < hc_objects[i].size || offset == 0)
            return &hc_objects[i];
    }
    return 0;
}

/* The object of the input that was recorded in that turn. */
static char *hc_given(int turn)
{
    return hc_objects[turn].start;
}

static char *hc_allocation(int number)
{
    int i;
    for (i = 0; i < hc_count; i++)
        if (hc_objects[i].allocation == number)
            return hc_objects[i].start;
    return 0;
}

/* A store by a stub, which a mended function may have left no place for. */
static void hc_write(hc_word address, hc_size size, hc_word value)
{
    if (address > 4096 && address != (hc_size)0xbebebebebebebebeULL)
        hc_store(HC_POINTER(address), size, value);
}

static HC_UNCHECKED void hc_soil_stack(void)
{
    volatile char bytes[16384];
    hc_size i;
    for (i = 0; i < sizeof bytes; i++)
        bytes[i] = (char)0xbe;
}

/* Called just before the function under test. */
static void hc_enter(void *stack_top)
{
    int i;
    for (i = 0; i < hc_count; i++) {
        if (!hc_objects[i].is_live)
            continue;
        hc_objects[i].at_entry = hc_real_calloc(1, hc_objects[i].size + 1);
        hc_copy(hc_objects[i].at_entry, hc_objects[i].start, hc_objects[i].size);
    }
    hc_stack_top = stack_top;
    hc_alarm(30);
}

static void hc_out_of_time(int number)
{
    hc_print(2, "reproduced: the call has not returned after 2 seconds\n");
    hc_real_exit(1);
}

static void hc_expect_return(void)
{
    hc_signal(HC_SIGALRM, hc_out_of_time);
    hc_alarm(2);
}

static void *hc_allocate(hc_size size, int is_zeroed, int may_fail)
{
    int number = ++hc_allocations;
    char *object = may_fail && hc_allocation_fails(number) ? 0 : hc_real_calloc(1, size);
    if (!object)
        return 0;
    hc_record(object, size);
    hc_objects[hc_count - 1].allocation = number;
    if (size == 0 && hc_poison)
        hc_poison(object, 1); /* the sanitizer gives one byte for none */
    if (!is_zeroed) {
        __builtin_memset(object, 0xbe, size);
        hc_fill_allocation(number, object);
    }
    return object;
}

static void *hc_open_stream(void)
{
    int number = ++hc_allocations;
    void *stream = hc_allocation_fails(number) ? 0 : hc_temporary_file();
    if (stream) {
        hc_record(stream, 1);
        hc_objects[hc_count - 1].allocation = number;
    }
    return stream;
}

static void hc_close_stream(void *stream)
{
    hc_object *object = hc_find(HC_WORD(stream));
    if (!stream || (object && !object->is_live))
        hc_fail("a stream is closed that is not open");
    if (object)
        object->is_live = 0;
}

/* What a new object happened to hold, if it still has room for it. */
static void hc_fill(char *object, hc_size offset, hc_size size, hc_word value)
{
    if (offset + size <= hc_objects[hc_count - 1].size)
        hc_store(object + offset, size, value);
}

/* The file under test calls these in place of the C library's. */

void *heapcheck_malloc(hc_size size)
{
    return hc_allocate(size, 0, 1);
}

void *heapcheck_calloc(hc_size count, hc_size size)
{
    return size && count > (hc_size)-1 / size ? 0 : hc_allocate(count * size, 1, 1);
}

void *heapcheck_aligned_alloc(hc_size alignment, hc_size size)
{
    return hc_allocate(size < alignment ? alignment : size, 0, 1);
}

void heapcheck_free(void *pointer)
{
    hc_object *object = hc_find(HC_WORD(pointer));
    if (object && object->is_live && object->start == pointer) {
        if (object->is_in_pool)
            hc_fail("an object that belongs to a pool is freed");
        hc_before_free(object);
        object->is_live = 0;
    }
    hc_real_free(pointer);
}

static void *hc_allocate_in(void *pool, hc_size size)
{
    void *object = hc_allocate(size, 0, 1);
    if (object) {
        hc_objects[hc_count - 1].is_in_pool = 1;
        hc_objects[hc_count - 1].pool = pool;
    }
    return object;
}

static void hc_release_pool(void *pool)
{
    int i;
    for (i = 0; i < hc_count; i++) {
        if (hc_objects[i].is_live && hc_objects[i].is_in_pool && hc_objects[i].pool == pool) {
            hc_objects[i].is_in_pool = 0;
            heapcheck_free(hc_objects[i].start);
        }
    }
}

void *heapcheck_realloc(void *old, hc_size size)
{
    char *object = old && !size ? 0 : hc_allocate(size, 0, 1);
    const hc_object *known = hc_find(HC_WORD(old));
    if (object && known && known->is_live && known->start == old)
        hc_copy(object, old, known->size < size ? known->size : size);
    if (object || !size)
        heapcheck_free(old);
    return object;
}

char *heapcheck_strndup(const char *text, hc_size most)
{
    hc_size length = 0;
    char *copy;
    while (length < most && text[length])
        length++;
    copy = hc_allocate(length + 1, 1, 1);
    if (copy)
        hc_copy(copy, text, length);
    return copy;
}

char *heapcheck_strdup(const char *text)
{
    return heapcheck_strndup(text, (hc_size)-1);
}

/* Ending the run is no fault. */
void __attribute__((noreturn)) heapcheck_exit(int status)
{
    hc_finish(0);
}

void __attribute__((noreturn)) heapcheck_abort(void)
{
    hc_finish(0);
}

static HC_UNCHECKED void hc_keep_from(const char *start, hc_size size);

static void hc_keep(hc_word address)
{
    hc_object *object = hc_find(address);
    if (object && object->is_live && !object->is_kept) {
        object->is_kept = 1;
        hc_keep_from(object->start, object->size);
    }
}

static HC_UNCHECKED void hc_keep_from(const char *start, hc_size size)
{
    hc_size i;
    for (i = 0; i + sizeof(void *) <= size; i += sizeof(void *))
        hc_keep(*(const hc_size *)(start + i));
}

static void hc_check_leaks(void)
{
    extern char hc_data_start[] __asm__("__data_start"), hc_data_end[] __asm__("_end");
    int i;
    hc_keep_from(hc_data_start, hc_data_end - hc_data_start);
    for (i = 0; i < hc_count; i++)
        if ((!hc_objects[i].allocation && !hc_objects[i].is_owned) || hc_objects[i].is_in_pool)
            hc_keep(HC_WORD(hc_objects[i].start));
    for (i = 0; i < hc_count; i++)
        if (hc_objects[i].is_live && !hc_objects[i].is_kept)
            hc_fail("an allocation is neither freed nor reachable on return");
}
