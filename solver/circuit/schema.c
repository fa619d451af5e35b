/* Reading an axiom's clause, and asserting it for all values of its variables. */
#include "solver/circuit/schema.h"

#include <string.h>

#include "solver/circuit/gates.h"
#include "support/watchdog.h"

typedef struct {
    Schema schema;
    const char *next;
    char variables[MAX_SCHEMA_VARIABLES];
} ClauseReader;

static bool skip(ClauseReader *reader, const char *token)
{
    size_t length = strlen(token);
    bool is_there = strncmp(reader->next, token, length) == 0;
    reader->next += is_there ? length : 0;
    return is_there;
}

static uint8_t read_variable(ClauseReader *reader)
{
    char letter = *reader->next++;
    uint8_t number = 0;
    while (number < reader->schema.variable_count && reader->variables[number] != letter)
        number++;
    assert(number < MAX_SCHEMA_VARIABLES);
    reader->schema.variable_count += number == reader->schema.variable_count;
    reader->variables[number] = letter;
    return number;
}

static void read_literal(ClauseReader *reader, bool is_premise)
{
    assert(reader->schema.literal_count < MAX_SCHEMA_LITERALS);
    SchemaLiteral *literal = &reader->schema.literals[reader->schema.literal_count++];
    literal->is_negated = skip(reader, "!") != is_premise;
    literal->name = reader->next;
    literal->name_length = (uint8_t)strcspn(reader->next, "(");
    reader->next += literal->name_length + 1;
    literal->row = read_variable(reader);
    literal->column = skip(reader, ",") ? read_variable(reader) : NO_VARIABLE;
    assert(literal->row != literal->column && *reader->next == ')');
    reader->next++;
}

Schema schema_read(const Axiom *axiom)
{
    ClauseReader reader = {.schema.axiom = axiom, .next = axiom->clause};
    bool is_premise = strstr(axiom->clause, " -> ") != NULL;
    for (;;) {
        read_literal(&reader, is_premise);
        if (is_premise && skip(&reader, " -> "))
            is_premise = false;
        else if (!skip(&reader, is_premise ? " & " : " | "))
            break;
    }
    assert(!*reader.next);
    return reader.schema;
}

bool schema_literal_is(const SchemaLiteral *literal, const char *name)
{
    return strncmp(literal->name, name, literal->name_length) == 0 && !name[literal->name_length];
}

Predicate *predicate_new(Circuit *circuit, const char *name, uint32_t rows, uint32_t columns)
{
    Predicate *predicate = NEW(circuit->arena, Predicate);
    watchdog_count((size_t)rows * columns);
    *predicate = (Predicate){.name = name,
                             .number = circuit->predicate_count++,
                             .rows = rows,
                             .columns = columns,
                             .bits = NEW_ARRAY(circuit->arena, Bit, (size_t)rows * columns)};
    return predicate;
}

static void bind(Schema *schema, SchemaLiteral *literal, const Predicate *const *predicates,
                 size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (schema_literal_is(literal, predicates[i]->name))
            literal->predicate = predicates[i];
    assert(literal->predicate);
    schema->sizes[literal->row] = literal->predicate->rows;
    schema->sizes[literal->column] = literal->predicate->columns;
}

void circuit_assert_for_all(Circuit *circuit, const Axiom *axiom,
                            const Predicate *const *predicates, size_t count)
{
    Schema schema = schema_read(axiom);
    for (uint32_t i = 0; i < schema.literal_count; i++)
        bind(&schema, &schema.literals[i], predicates, count);
    schema.sizes[NO_VARIABLE] = 1;
    bool has_instances = true;
    for (uint32_t i = 0; i < schema.literal_count; i++) {
        const SchemaLiteral *literal = &schema.literals[i];
        assert(literal->predicate->rows == schema.sizes[literal->row] &&
               literal->predicate->columns == schema.sizes[literal->column]);
        has_instances &= literal->predicate->rows > 0 && literal->predicate->columns > 0;
    }
    if (has_instances)
        VEC_PUSH(circuit->arena, circuit->schemas, schema);
}

static uint32_t last_variable(const SchemaLiteral *literal)
{
    bool is_column = literal->column != NO_VARIABLE && literal->column > literal->row;
    return is_column ? literal->column : literal->row;
}

static inline bool is_true(const bool *values, Bit bit)
{
    return values ? values[bit_gate(bit)] != bit_is_negated(bit) : bit == BIT_TRUE;
}

static bool walk_from(const Schema *schema, const InstanceWalk *walk, SchemaValues *at,
                      uint32_t variable)
{
    const SchemaLiteral *fixed[MAX_SCHEMA_LITERALS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < schema->literal_count; i++)
        if (last_variable(&schema->literals[i]) == variable)
            fixed[count++] = &schema->literals[i];
    watchdog_count(1 + schema->sizes[variable] / 8);
    for (uint32_t value = 0; value < schema->sizes[variable]; value++) {
        uint32_t i = 0;
        at->values[variable] = value;
        while (i < count && !is_true(walk->values, schema_bit(fixed[i], at)))
            i++;
        if (i == count &&
            !(variable + 1 == schema->variable_count ? walk->visit(walk->context, schema, at)
                                                     : walk_from(schema, walk, at, variable + 1)))
            return false;
    }
    return true;
}

bool schema_walk(const Schema *schema, InstanceWalk walk)
{
    return walk_from(schema, &walk, &(SchemaValues){0}, 0);
}
