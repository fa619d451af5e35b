/* Functions that only share a name with the library's, and those known by their attributes. */
typedef __SIZE_TYPE__ size_t;

struct node {
    struct node *next;
    int key;
};

void free(void *);
int close(int);
size_t strlen();
void err(int code, const char *format, ...);
void shutdown(void);
int remove(int key);
int length(const struct node *head) __attribute__((pure));
unsigned hash(const char *name) __attribute__((pure));
unsigned hash_address(const void *p) __attribute__((const));

int open_count;

// expect: proved
/*@ requires \valid(n) && \valid(name); */
size_t declared_by_hand(struct node *n, const char *name)
{
    size_t size = strlen(name);
    close(n->key);
    free(n);
    return size;
}

// expect: unknown null-deref
/*@ requires n == NULL || \valid(n); */
int own_err(struct node *n)
{
    if (!n)
        err(1, "no node");
    return n->key;
}

// expect: proved assuming extern
/*@ ensures \unchanged(open_count); */
void own_shutdown(void)
{
    shutdown();
}

// expect: proved assuming extern
/*@ ensures \unchanged(open_count); */
void own_remove(void)
{
    remove(3);
}

// expect: proved
/*@ requires list(head, next) && \valid(name); assigns \nothing; */
unsigned pure_calls(const struct node *head, const char *name)
{
    return length(head) + hash(name);
}

// expect: not-proved
/*@ requires \valid(n); */
int pure_on_freed(struct node *n)
{
    free(n);
    return length(n);
}

// expect: not-proved
/*@ requires true; */
unsigned pure_on_no_string(void)
{
    return hash(0);
}

// expect: proved
/*@ requires \valid(n); */
unsigned const_on_freed(struct node *n)
{
    free(n);
    return hash_address(n);
}
