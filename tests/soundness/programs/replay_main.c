/* Repeats the interpreter's runs on the real machine, and prints "differs NAME" for each that ends
 * in another state. It is linked with generated functions, under AddressSanitizer.
 *
 * A run on standard input is: its arguments and heap, "call NAME", its result and heap, "end".
 *   object ID IS_LIVE SIZE HOME    HOME is "heap", "local" or the name of a global
 *   cell ID OFFSET SIZE VALUE
 *   argument INDEX VALUE
 *   result VALUE
 * A VALUE is an object and an offset, or 0 and a number. */
#include <dlfcn.h>
#include <sanitizer/asan_interface.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OBJECTS = 4096, MAX_CELLS = 16384, PARAMETERS = 6, DEAD_SIZE = 64 };

typedef void *Subject(void *a, void *b, void *pp, void *h, void *out, int k);

typedef struct {
    long object, number;
} Value;

typedef struct {
    long object, offset, size;
    Value value;
} Cell;

typedef struct {
    char *address; /* NULL until it is known */
    bool is_live, is_local;
} Object;

typedef struct {
    Object objects[MAX_OBJECTS];
    Cell cells[MAX_CELLS];
    int cell_count;
    Value arguments[PARAMETERS], expected_result;
    char name[64]; /* empty until the call */
    char *result;
} Run;

static long next_number(void)
{
    return strtol(strtok(NULL, " \n"), NULL, 10);
}

static long next_index(long limit)
{
    long index = next_number();
    if (index < 0 || index >= limit)
        abort();
    return index;
}

static Value next_value(void)
{
    long object = next_index(MAX_OBJECTS);
    return (Value){object, next_number()};
}

static void read_object(Run *run)
{
    Object *object = &run->objects[next_index(MAX_OBJECTS)];
    object->is_live = next_number();
    long size = next_number();
    const char *home = strtok(NULL, " \n");
    object->is_local = strcmp(home, "local") == 0;
    if (!run->name[0] && object->is_live && !object->is_local)
        object->address = strcmp(home, "heap") == 0 ? malloc(size) : dlsym(RTLD_DEFAULT, home);
}

static void read_cell(Run *run)
{
    if (run->cell_count == MAX_CELLS)
        abort();
    Cell *cell = &run->cells[run->cell_count++];
    cell->object = next_index(MAX_OBJECTS);
    cell->offset = next_number();
    cell->size = next_number();
    cell->value = next_value();
}

static char *bits_of(const Run *run, Value value)
{
    char *bits = NULL;
    uintptr_t sum = (uintptr_t)run->objects[value.object].address + (uintptr_t)value.number;
    memcpy(&bits, &sum, sizeof bits);
    return bits;
}

/* A dead object gets an address only if the input points to it. The others are yet to be made. */
static char *input_bits(Run *run, Value value)
{
    Object *object = &run->objects[value.object];
    if (value.object && !object->address) {
        object->address = malloc(DEAD_SIZE);
        free(object->address);
    }
    return bits_of(run, value);
}

/* Cells are little-endian. */
static void call(Run *run, const char *name)
{
    for (const Cell *cell = run->cells; cell < run->cells + run->cell_count; cell++) {
        char *object = run->objects[cell->object].address;
        if (object)
            memcpy(object + cell->offset, &(char *){input_bits(run, cell->value)}, cell->size);
    }
    run->cell_count = 0;
    snprintf(run->name, sizeof run->name, "%s", name);
    Subject *subject = (Subject *)dlsym(RTLD_DEFAULT, name);
    const Value *in = run->arguments;
    run->result = subject(input_bits(run, in[0]), input_bits(run, in[1]), input_bits(run, in[2]),
                          input_bits(run, in[3]), input_bits(run, in[4]), (int)in[5].number);
}

/* The first pointer to a new object tells its address, which is no other object's. */
static bool agrees(Run *run, Value expected, char *bits)
{
    Object *target = &run->objects[expected.object];
    if (!expected.object || target->address)
        return bits == bits_of(run, expected);
    if (!bits)
        return false;
    if (target->is_local)
        return true;
    for (int other = 1; other < MAX_OBJECTS; other++)
        if (run->objects[other].address == bits - expected.number)
            return false;
    target->address = bits - expected.number;
    return true;
}

static bool cells_agree(Run *run, int *compared)
{
    *compared = 0;
    for (const Cell *cell = run->cells; cell < run->cells + run->cell_count; cell++) {
        char *bits = NULL, *object = run->objects[cell->object].address;
        if (!object)
            continue;
        memcpy(&bits, object + cell->offset, cell->size);
        if (!agrees(run, cell->value, bits))
            return false;
        ++*compared;
    }
    return true;
}

static bool ends_alike(Run *run)
{
    if (!agrees(run, run->expected_result, run->result))
        return false;
    for (int before = -1, compared = 0; compared > before;) {
        before = compared;
        if (!cells_agree(run, &compared))
            return false;
    }
    for (const Object *object = run->objects; object < run->objects + MAX_OBJECTS; object++)
        if (object->address && object->is_live == (bool)__asan_address_is_poisoned(object->address))
            return false;
    return true;
}

int main(void)
{
    static Run run;
    char line[256];
    while (fgets(line, sizeof line, stdin)) {
        const char *word = strtok(line, " \n");
        if (strcmp(word, "object") == 0) {
            read_object(&run);
        } else if (strcmp(word, "cell") == 0) {
            read_cell(&run);
        } else if (strcmp(word, "argument") == 0) {
            Value *argument = &run.arguments[next_index(PARAMETERS)];
            *argument = next_value();
        } else if (strcmp(word, "result") == 0) {
            run.expected_result = next_value();
        } else if (strcmp(word, "call") == 0) {
            call(&run, strtok(NULL, " \n"));
        } else {
            printf("%s %s\n", ends_alike(&run) ? "agrees" : "differs", run.name);
            fflush(stdout);
            memset(&run, 0, sizeof run);
        }
    }
    return 0;
}
