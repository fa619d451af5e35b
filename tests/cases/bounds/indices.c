/* Indices that leave a declared array or an allocation, and their twins that do not. */
#include <stdlib.h>

struct node {
    struct node *next;
    int key;
};
struct table {
    struct node *slots[16];
    int counts[16];
    int total;
};
struct row {
    char tag[4];
    int value;
};
struct sheet {
    int used;
    struct row rows[3];
    struct node *notes;
};

static int histogram[100];
static struct {
    int top, items[12], sum;
} stack;

// expect: violated out-of-bounds
/*@ requires true; */
int local_one_past(void)
{
    int squares[10], sum = 0;
    for (int i = 0; i <= 10; i++)
        squares[i] = i * i;
    for (int i = 0; i < 10; i++)
        sum += squares[i];
    return sum;
}

// expect: violated out-of-bounds
/*@ requires percent >= 0 && percent <= 100; */
void count_percent(int percent)
{
    histogram[percent]++;
}

// expect: proved
/*@ requires percent >= 0 && percent < 100; */
void count_percent_below(int percent)
{
    histogram[percent]++;
}

// expect: violated out-of-bounds
/*@ requires \valid(t); */
void count_signed_hash(struct table *t, int hash)
{
    t->counts[hash % 16]++;
}

// expect: proved
/*@ requires \valid(t); */
void count_unsigned_hash(struct table *t, unsigned hash)
{
    t->counts[hash % 16]++;
}

// expect: violated out-of-bounds
/*@ requires \valid(t) && i <= 16; */
void clear_slot(struct table *t, unsigned i)
{
    t->slots[i] = NULL;
}

// expect: violated out-of-bounds
/*@ requires \valid(s) && s->used >= 0 && s->used <= 3; */
void add_row(struct sheet *s, int value)
{
    s->rows[s->used++].value = value;
}

// expect: violated out-of-bounds
/*@ requires \valid(s) && row < 3 && at <= 4; */
void set_tag(struct sheet *s, unsigned row, unsigned at)
{
    s->rows[row].tag[at] = 'x';
}

// expect: violated out-of-bounds
/*@ requires stack.top >= 0 && stack.top <= 12; */
void push_item(int item)
{
    stack.items[stack.top++] = item;
}

// expect: violated out-of-bounds
/*@ requires stack.top >= 0 && stack.top <= 12; */
int pop_item(void)
{
    return stack.items[--stack.top];
}

// expect: violated out-of-bounds
/*@ requires list(h, next); */
int collect_keys(struct node *h)
{
    int keys[4] = {0}, count = 0;
    for (; h; h = h->next)
        keys[count++] = h->key;
    return keys[0];
}

static void fill(int *p, int count)
{
    while (count-- > 0)
        *p++ = 0;
}

// expect: violated out-of-bounds
/*@ requires \valid(t); */
void cursor_in_callee(struct table *t)
{
    fill(t->counts, 17);
}

// expect: violated out-of-bounds
/*@ requires n > 0 && n < 100; */
void heap_one_past(int n)
{
    int *a = malloc(n * sizeof *a);
    if (!a)
        return;
    for (int i = 0; i <= n; i++)
        a[i] = i;
    free(a);
}

// expect: violated out-of-bounds
/*@ requires n > 0 && n < 100; */
void count_for_bytes(size_t n)
{
    long *a = malloc(n);
    if (!a)
        return;
    a[n - 1] = 0;
    free(a);
}

// expect: violated out-of-bounds
/*@ requires true; */
void none_allocated(size_t n)
{
    struct row *rows = calloc(n, sizeof *rows);
    if (!rows)
        return;
    rows->value = 1;
    free(rows);
}

// expect: violated out-of-bounds
/*@ requires true; */
void size_of_pointer(void)
{
    struct node *n = malloc(sizeof n);
    if (!n)
        return;
    n->next = NULL;
    n->key = 0;
    free(n);
}

// expect: violated out-of-bounds
/*@ requires true; */
void shrunk_by_realloc(void)
{
    int *a = calloc(8, sizeof *a), *b = a ? realloc(a, 4 * sizeof *a) : NULL;
    if (!b) {
        free(a);
        return;
    }
    b[6] = 1;
    free(b);
}

// expect: violated out-of-bounds
/*@ requires day <= 7; */
char day_letter(unsigned day)
{
    static const char *const days[] = {"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"};
    return days[day][0];
}

// expect: violated out-of-bounds
/*@ requires digit <= 17; */
char hex_digit(unsigned digit)
{
    return "0123456789abcdef"[digit];
}

struct label {
    char text[8];
    struct label *next;
};

// expect: violated out-of-bounds
/*@ requires \valid(l); */
void constant_index(struct label *l)
{
    l->text[sizeof l->text] = '\0';
}

// expect: violated out-of-bounds
/*@ requires \valid(s); */
char copies_by_hand(const char *s)
{
    char word[200];
    size_t i = 0;
    for (; s[i] && i < sizeof word; i++)
        word[i] = s[i];
    word[i] = '\0';
    return word[0];
}

// expect: violated out-of-bounds
/*@ requires true; */
void clears_any_count(int count)
{
    for (int i = 0; i < count; i++)
        histogram[i] = 0;
}

// expect: violated out-of-bounds
/*@ requires list(h, next); */
int collects_many_keys(struct node *h)
{
    int keys[64] = {0}, count = 0;
    for (; h; h = h->next)
        keys[count++] = h->key;
    return keys[0];
}
