/* A query as bytes that do not depend on how its gates, relations and nodes were numbered.
 *
 * The bytes list the clauses, the axioms with their tables but no instance, and then each gate in
 * the order in which it was first mentioned. They can be read back into an equivalent query, which
 * is why equal bytes mean equal answers. Operands that commute are ordered by a hash of their
 * shape, and those of one shape by age. */
#include <stdlib.h>

#include "solver/circuit/gates.h"

enum { MAX_NUMBER_BYTES = 5, BUFFER_SIZE = 1024 };

/* Names count from 1, and 0 stands for none yet. */
typedef struct {
    uint32_t name, node_count;
    uint32_t *node_names;
} RelationNames;

typedef struct {
    Arena *arena;
    const Circuit *circuit;
    uint32_t *shapes, *names; /* by gate */
    Indices named;            /* gates, in the order of their names */
    RelationNames *relations;
    uint32_t relation_count;
    uint32_t *predicate_names, predicate_count;
    uint32_t *unknown_names, unknown_count;
    VEC(uint64_t) sorted;
    Text *bytes;
    uint8_t buffer[BUFFER_SIZE];
    size_t buffered;
} FormWriter;

static uint32_t mix(uint32_t a, uint32_t b)
{
    return (uint32_t)((((uint64_t)a << 32 | b) * UINT64_C(0x9e3779b97f4a7c15)) >> 32) ^ a >> 15;
}

static uint32_t shape_of(const FormWriter *writer, Bit bit)
{
    return writer->shapes[bit_gate(bit)] ^ (bit_is_negated(bit) ? 0x5bd1e995U : 0);
}

static uint32_t gate_shape(const FormWriter *writer, const Gate *gate)
{
    if (gate->kind == GATE_RELATED)
        return mix(gate->kind, writer->circuit->relations.items[gate->relation].kind);
    if (!gate_arity(gate))
        return mix(gate->kind, 0);
    uint32_t a = shape_of(writer, gate->operands[0]), b = shape_of(writer, gate->operands[1]);
    if (gate->kind == GATE_CHOOSE)
        return mix(mix(a, b), shape_of(writer, gate->operands[2]));
    return mix(a < b ? a : b, (a < b ? b : a) + gate->kind);
}

static void flush(FormWriter *writer)
{
    text_append(writer->bytes, writer->buffer, writer->buffered);
    writer->buffered = 0;
}

/* Seven bits a byte; the eighth says that more follow. */
static inline void write_number(FormWriter *writer, uint32_t number)
{
    if (writer->buffered + MAX_NUMBER_BYTES > BUFFER_SIZE)
        flush(writer);
    for (; number >= 0x80; number >>= 7)
        writer->buffer[writer->buffered++] = (uint8_t)(number | 0x80);
    writer->buffer[writer->buffered++] = (uint8_t)number;
}

static inline void write_bit(FormWriter *writer, Bit bit)
{
    uint32_t *name = &writer->names[bit_gate(bit)];
    write_number(writer, 2 * *name + bit_is_negated(bit));
    if (!*name) {
        writer->named.items[writer->named.count++] = bit_gate(bit);
        *name = writer->named.count;
    }
}

static int ascending(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void sort_keys(uint64_t *keys, size_t count)
{
    enum { FEW = 12 };
    if (count > FEW) {
        qsort(keys, count, sizeof *keys, ascending);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        size_t place = i;
        for (; place && keys[place - 1] > key; place--)
            keys[place] = keys[place - 1];
        keys[place] = key;
    }
}

static void write_unordered(FormWriter *writer, const Bit *bits, size_t count)
{
    VEC_RESERVE(writer->arena, writer->sorted, count);
    for (size_t i = 0; i < count; i++)
        writer->sorted.items[i] = (uint64_t)shape_of(writer, bits[i]) << 32 | bits[i];
    sort_keys(writer->sorted.items, count);
    for (size_t i = 0; i < count; i++)
        write_bit(writer, (Bit)writer->sorted.items[i]);
}

static uint32_t node_name(RelationNames *names, uint32_t node)
{
    if (!names->node_names[node])
        names->node_names[node] = ++names->node_count;
    return names->node_names[node];
}

static void write_pair(FormWriter *writer, const Gate *gate)
{
    RelationDeclaration declaration = writer->circuit->relations.items[gate->relation];
    RelationNames *names = &writer->relations[gate->relation];
    write_number(writer, names->name);
    if (!names->name) {
        names->name = ++writer->relation_count;
        names->node_names = NEW_ARRAY(writer->arena, uint32_t, declaration.node_count);
        write_number(writer, declaration.kind);
    }
    uint32_t from = node_name(names, gate->from), to = node_name(names, gate->to);
    bool swapped = declaration.kind == RELATION_EQUALITY && from > to;
    write_number(writer, swapped ? to : from);
    write_number(writer, swapped ? from : to);
}

static void write_inequality(FormWriter *writer, const Gate *gate)
{
    const Monomials *form = &writer->circuit->forms.items[gate->form];
    write_number(writer, form->count);
    VEC_EACH (monomial, *form) {
        uint32_t *name = &writer->unknown_names[monomial->variable];
        *name = *name ? *name : ++writer->unknown_count;
        write_number(writer, *name);
        write_number(writer, (uint32_t)monomial->coefficient);
    }
    for (int shift = 0; shift < 128; shift += 32)
        write_number(writer, (uint32_t)(writer->circuit->limits.items[gate->limit] >> shift));
}

static void write_gate(FormWriter *writer, const Gate *gate)
{
    write_number(writer, gate->kind);
    if (gate->kind == GATE_RELATED) {
        write_pair(writer, gate);
    } else if (gate->kind == GATE_AT_MOST) {
        write_inequality(writer, gate);
    } else if (gate_arity(gate)) {
        bool swapped = gate->kind != GATE_CHOOSE &&
                       shape_of(writer, gate->operands[0]) > shape_of(writer, gate->operands[1]);
        write_bit(writer, gate->operands[swapped]);
        write_bit(writer, gate->operands[!swapped]);
        if (gate->kind == GATE_CHOOSE)
            write_bit(writer, gate->operands[2]);
    }
}

static void write_predicate(FormWriter *writer, const Predicate *predicate)
{
    uint32_t *name = &writer->predicate_names[predicate->number];
    write_number(writer, *name);
    if (*name)
        return;
    *name = ++writer->predicate_count;
    write_number(writer, predicate->rows);
    write_number(writer, predicate->columns);
    for (uint32_t row = 0; row < predicate->rows; row++)
        for (uint32_t column = 0; column < predicate->columns; column++)
            write_bit(writer, *predicate_at(predicate, row, column));
}

static void write_schema(FormWriter *writer, const Schema *schema)
{
    write_number(writer, schema->literal_count);
    for (uint32_t i = 0; i < schema->literal_count; i++) {
        const SchemaLiteral *literal = &schema->literals[i];
        write_number(writer, literal->row);
        write_number(writer, 2U * literal->column + literal->is_negated);
        write_predicate(writer, literal->predicate);
    }
}

void circuit_normal_form(Circuit *circuit, const Bit *assumptions, size_t count, Text *bytes)
{
    Arena *arena = arena_child(bytes->arena);
    FormWriter writer = {.arena = arena, .circuit = circuit, .bytes = bytes};
    writer.shapes = NEW_ARRAY(arena, uint32_t, circuit->gates.count);
    writer.names = NEW_ARRAY(arena, uint32_t, circuit->gates.count);
    writer.named.items = NEW_ARRAY(arena, uint32_t, circuit->gates.count);
    writer.relations = NEW_ARRAY(arena, RelationNames, circuit->relations.count);
    writer.unknown_names = NEW_ARRAY(arena, uint32_t, circuit->unknowns.count);
    writer.predicate_names = NEW_ARRAY(arena, uint32_t, circuit->predicate_count);
    for (uint32_t i = 0; i < circuit->gates.count; i++)
        writer.shapes[i] = gate_shape(&writer, &circuit->gates.items[i]);

    write_number(&writer, (uint32_t)count);
    write_unordered(&writer, assumptions, count);
    EACH_ASSERTION (clause, circuit, 0) {
        write_number(&writer, clause[0] + 1);
        write_unordered(&writer, clause + 1, clause[0]);
    }
    write_number(&writer, 0);
    write_number(&writer, circuit->schemas.count);
    VEC_EACH (schema, circuit->schemas)
        write_schema(&writer, schema);
    for (uint32_t i = 0; i < writer.named.count; i++)
        write_gate(&writer, &circuit->gates.items[writer.named.items[i]]);
    flush(&writer);
    arena_free(arena);
}
