/* When a local dies. Each fault is behind a test that no search passes, so the prover is alone. */

#define RARE(k) ((k) * (k) == 4242777u * 4242777u)

struct point {
    int x, y;
};

static int sink;

static void use(const int *p)
{
    sink = *p;
}

#define DEFAULT_TO(p, v)                                                                           \
    do {                                                                                           \
        if (!(p)) {                                                                                \
            int fallback = (v);                                                                    \
            (p) = &fallback;                                                                       \
        }                                                                                          \
        use(p);                                                                                    \
    } while (0)

// expect: violated invalid-deref
/*@ requires p == NULL || \valid(p); */
void block_in_macro(int *p)
{
    DEFAULT_TO(p, 3);
}

// expect: not-proved
/*@ requires true; */
void block_in_macro_rarely(unsigned k)
{
    int *p = RARE(k) ? 0 : &sink;
    DEFAULT_TO(p, 3);
}

#define LITERAL_DEFAULT(p)                                                                         \
    do {                                                                                           \
        use(&(int){2});                                                                            \
        if (!(p))                                                                                  \
            (p) = &(int){1};                                                                       \
        use(p);                                                                                    \
    } while (0)

// expect: not-proved
/*@ requires true; */
void literal_in_macro(unsigned k)
{
    int *p = RARE(k) ? 0 : &sink;
    LITERAL_DEFAULT(p);
}

#define LITERAL_IN_WHILE(p)                                                                        \
    while (!(p))                                                                                   \
        (p) = &(int){1};                                                                           \
    use(p)

// expect: not-proved
/*@ requires true; */
void literal_without_braces(unsigned k)
{
    int *p = RARE(k) ? 0 : &sink;
    LITERAL_IN_WHILE(p);
}

#define LEND(v)                                                                                    \
    do                                                                                             \
        use(&(int){v});                                                                            \
    while (0)

// expect: proved
/*@ requires true; */
void literal_lent_in_macro(void)
{
    LEND(1);
}

#define GUARDED(statements)                                                                        \
    do {                                                                                           \
        statements                                                                                 \
    } while (0)

// expect: proved
/*@ ensures \result == 4; */
int block_in_argument(void)
{
    int result;
    GUARDED({
        int x = 4;
        int *p = &x;
        result = *p;
    });
    return result;
}

// expect: not-proved
/*@ requires true; */
void after_block_in_argument(unsigned k)
{
    int *p;
    GUARDED({
        int x = 4;
        p = &x;
    } if (RARE(k)) use(p););
}

#define ADDRESS_OF_COPY(v)                                                                         \
    *({                                                                                            \
        int copy = (v);                                                                            \
        int *address = &copy;                                                                      \
        address;                                                                                   \
    })

// expect: not-proved
/*@ requires true; */
int statement_expression(unsigned k)
{
    return RARE(k) ? ADDRESS_OF_COPY(1) : 0;
}

// expect: violated invalid-deref
/*@ requires n > 0 && n < 9; */
void array_after_its_block(int n)
{
    char *p;
    {
        char buffer[n];
        p = buffer;
    }
    *p = 0;
}

// expect: not-proved
/*@ requires n > 0 && n < 9; */
void array_of_the_last_round(int n, unsigned k)
{
    char *last = 0;
    for (int i = 0; i < n; i++) {
        char buffer[n];
        if (last && RARE(k))
            *last = 0;
        last = buffer;
    }
}

// expect: not-proved
/*@ requires n > 0 && n < 9; */
void array_before_the_jump_back(int n, unsigned k)
{
    char *last = 0;
again:
    if (last) {
        if (RARE(k))
            *last = 0;
        return;
    }
    char buffer[n];
    last = buffer;
    goto again;
}

static void clear(char *text)
{
    *text = 0;
}

// expect: proved
/*@ requires n > 0 && n < 9; */
void arrays_in_their_blocks(int n)
{
    char outer[n];
    for (int i = 0; i < n; i++) {
        char inner[n];
        char *p = i % 2 ? inner : outer;
        if (i == 3)
            continue;
        clear(p);
        if (i == 5)
            break;
    }
    clear(outer);
}

// expect: proved
/*@ requires n < 9; */
void array_on_one_branch(int n)
{
    if (n > 0) {
        char buffer[n];
        clear(buffer);
        for (int i = 0; i < n; i++)
            clear(buffer);
    }
    switch (n) {
    case 2:;
        char buffer[n];
        clear(buffer);
    }
}

// expect: not-proved
/*@ requires true; */
void declared_before_the_first_case(unsigned k)
{
    int *p = &sink;
    switch (k & 1) {
        int x;
    case 1:
        x = 1;
        p = &x;
    }
    if (RARE(k))
        use(p);
}

// expect: proved
/*@ requires true; */
void used_within_the_switch(unsigned k)
{
    int *p = &sink;
    switch (k & 1) {
        int x;
    case 1: {
        x = 1;
        p = &x;
    }
    default:
        use(p);
    }
}

// expect: not-proved
/*@ requires true; */
void jumped_over_in_a_loop(unsigned k)
{
    int *last = &sink;
    for (unsigned i = 0; i < 2; i++) {
        if (i)
            goto inside;
        int x;
    inside:
        x = 1;
        if (RARE(k))
            use(last);
        last = &x;
    }
}

// expect: not-proved
/*@ requires true; */
void after_an_inner_loop(unsigned k, unsigned n)
{
    for (unsigned i = 0; i < n; i++) {
        int *p = &sink;
        if (RARE(k)) {
            int x = 0;
            p = &x;
            while (x < 2)
                x++;
        }
        use(p);
    }
}

// expect: proved
/*@ ensures \result == 1; */
int jump_back_within_the_block(void)
{
    {
        struct point *first = 0, *p;
    again:
        p = &(struct point){1, 2};
        if (!first) {
            first = p;
            goto again;
        }
        return first->x;
    }
}

static void read_through(int **p)
{
    use(*p);
}

#define WITH_CLEANUP                                                                               \
    {                                                                                              \
        int x = 1;                                                                                 \
        __attribute__((cleanup(read_through))) int *p = &x;                                        \
    }

// expect: proved
/*@ requires true; */
void alive_during_cleanup(void)
{
    WITH_CLEANUP
}

// expect: not-proved
/*@ requires true; */
void constant_switch(unsigned k)
{
    int *p = &sink;
    switch (sizeof(char)) {
    case 1: {
        int x = 1;
        p = &x;
        break;
    }
    }
    if (RARE(k))
        use(p);
}

struct name {
    char text[4];
};

static struct name name_of(void)
{
    return (struct name){"abc"};
}

// expect: not-proved
/*@ requires true; */
void temporary_kept(void)
{
    char *text = name_of().text;
    clear(text);
}

static void read_first(const char *text)
{
    sink = *text;
}

// expect: proved
/*@ requires true; */
void temporary_lent(int k)
{
    read_first(k ? name_of().text : "");
}

#define NO_DEBUG __attribute__((nodebug))

// expect: not-proved
/*@ requires true; */
NO_DEBUG void without_debug_information(unsigned k)
{
    int *p;
    {
        int x = 1;
        p = &x;
    }
    if (RARE(k))
        use(p);
}

// expect: proved
/*@ ensures \result == 1; */
int renumbered_within_the_block(void)
{
    {
        int x = 1;
        int *p = &x;
#line 1
        return *p;
    }
}

// expect: not-proved
/*@ requires true; */
void renumbered_into_the_block(unsigned k)
{
    int *p;
#line 500
    {
        int x = 1;
        p = &x;
    }
#line 501
    sink = RARE(k) ? *p : 0;
}

// expect: not-proved
/*@ requires true; */
void in_another_file_after_the_block(unsigned k)
{
    int *p;
    {
        int x = 1;
        p = &x;
    }
#line 7 "grammar.y"
    if (RARE(k))
        use(p);
}
