/* Tseitin's encoding, cut down to what a query needs.
 *
 * A bit's literal implies the bit, and the converse is encoded only if the negated bit is needed
 * too (Plaisted and Greenbaum). A gate with one use gets no variable where it can be written into
 * its user's clauses. Gates' variables are optional: once the inputs have values, propagation has
 * falsified the literal of each needed bit that is false, so the rest can be left open.
 *
 * Circuits are deep, so every walk keeps its own stack. */
#include "solver/circuit/encoder.h"

#include <string.h>

#include "solver/circuit/arithmetic.h"
#include "solver/circuit/gates.h"
#include "solver/circuit/instances.h"
#include "solver/circuit/relations.h"
#include "solver/statistics.h"
#include "solver/tuning.h"
#include "support/random.h"

/* `defined` and `asserted` hold one flag for the gate, and one for its negation. */
typedef struct {
    Literal literal; /* or LITERAL_FALSE while it has none */
    uint8_t uses;    /* 0, 1 or SHARED */
    uint8_t defined, asserted;
} Encoding;

enum { SHARED = 2, BOTH_SIGNS = 3, COUNTED = 4 };

struct Encoder {
    Arena *arena;
    const Circuit *circuit;
    Kernel *kernel;
    Relations *relations;
    Instances *instances;
    Arithmetic *arithmetic;  /* once there is one */
    ProofRecorder *recorder; /* or NULL */
    VEC(Encoding) gates;
    VEC(uint8_t) predicates; /* for each, the signs with which its entries have literals */
    uint32_t assertions_done, schemas_done;
    Indices undefined; /* bits whose literals are in use, and do not imply them yet */
    Indices conjuncts, disjuncts;
    Literals clause, assumptions;
};

Encoder *encoder_new(Circuit *circuit)
{
    Encoder *encoder = NEW(circuit->arena, Encoder);
    encoder->arena = circuit->arena;
    encoder->circuit = circuit;
    encoder->kernel = kernel_new(circuit->arena);
    encoder->recorder = circuit->recorder;
    if (circuit->recorder)
        recorder_listen(circuit->recorder, encoder->kernel);
    encoder->relations = relations_new(circuit->arena, encoder->kernel, circuit->recorder);
    encoder->instances = instances_new(circuit->arena, encoder->kernel, circuit->recorder);
    return encoder;
}

static Encoding *encoding_of(const Encoder *encoder, Bit bit)
{
    return &encoder->gates.items[bit_gate(bit)];
}

/* Sets the flag for the bit's sign, and returns whether it was clear. */
static bool first_time(uint8_t *flags, Bit bit)
{
    uint8_t before = *flags;
    *flags |= 1U << bit_is_negated(bit);
    return *flags != before;
}

static void add_use(Encoder *encoder, Bit bit, bool in_both_signs)
{
    Encoding *encoding = encoding_of(encoder, bit);
    encoding->uses = encoding->uses || in_both_signs ? SHARED : 1;
}

static size_t entry_count(const Predicate *predicate)
{
    return (size_t)predicate->rows * predicate->columns;
}

static void count_uses_in_tables(Encoder *encoder, const Schema *schema)
{
    for (uint32_t i = 0; i < schema->literal_count; i++) {
        const Predicate *predicate = schema->literals[i].predicate;
        uint8_t *flags = &encoder->predicates.items[predicate->number];
        for (size_t entry = 0; !*flags && entry < entry_count(predicate); entry++)
            add_use(encoder, predicate->bits[entry], true);
        *flags |= COUNTED;
    }
}

/* Gates from earlier queries keep their counts, which only decide where variables are saved. */
static void count_uses(Encoder *encoder, uint32_t first_new, const Bit *assumptions, size_t count)
{
    const Circuit *circuit = encoder->circuit;
    EACH_ASSERTION (clause, circuit, encoder->assertions_done)
        for (uint32_t i = 1; i <= clause[0]; i++)
            add_use(encoder, clause[i], false);
    for (size_t i = 0; i < count; i++)
        add_use(encoder, assumptions[i], true);
    for (uint32_t i = encoder->schemas_done; i < circuit->schemas.count; i++)
        count_uses_in_tables(encoder, &circuit->schemas.items[i]);
    for (uint32_t index = circuit->gates.count; index-- > first_new;) {
        const Gate *gate = &circuit->gates.items[index];
        if (!encoder->gates.items[index].uses)
            continue;
        for (uint32_t i = 0; i < gate_arity(gate); i++)
            add_use(encoder, gate->operands[i],
                    gate->kind == GATE_XOR || (gate->kind == GATE_CHOOSE && i == 0));
    }
}

static Literal new_literal(Encoder *encoder, const Gate *gate)
{
    switch (gate->kind) {
    case GATE_FALSE:
        return LITERAL_FALSE;
    case GATE_VARIABLE:
        return kernel_new_variable(encoder->kernel);
    case GATE_RELATED:
        return relations_literal(encoder->relations, gate->relation, gate->from, gate->to);
    case GATE_AT_MOST:
        if (!encoder->arithmetic)
            encoder->arithmetic = arithmetic_new(encoder->circuit, encoder->kernel);
        return arithmetic_literal(encoder->arithmetic, gate);
    default:
        return kernel_new_optional_variable(encoder->kernel);
    }
}

static void give_literal(Encoder *encoder, uint32_t gate)
{
    Literal literal = new_literal(encoder, &encoder->circuit->gates.items[gate]);
    encoder->gates.items[gate].literal = literal;
    if (gate != bit_gate(BIT_FALSE))
        RECORD(encoder->recorder, CERTIFY_GATE, NULL, literal_variable(literal), gate);
}

/* Inputs get their variables by age, which is the order of the first cuts. */
static void add_inputs(Encoder *encoder, uint32_t first_new)
{
    for (uint32_t index = first_new; index < encoder->gates.count; index++) {
        const Gate *gate = &encoder->circuit->gates.items[index];
        if (encoder->gates.items[index].uses && !gate_arity(gate))
            give_literal(encoder, index);
    }
}

/* A literal that implies the bit, once `undefined` has been worked off. */
static inline Literal literal_for(Encoder *encoder, Bit bit)
{
    const Gate *gate = gate_of(encoder->circuit, bit);
    Encoding *encoding = encoding_of(encoder, bit);
    if (!encoding->literal)
        give_literal(encoder, bit_gate(bit));
    if (gate_arity(gate) && first_time(&encoding->defined, bit))
        VEC_PUSH(encoder->arena, encoder->undefined, bit);
    return encoding->literal ^ bit_is_negated(bit);
}

static bool has_one_use(const Encoder *encoder, Bit bit)
{
    return encoding_of(encoder, bit)->uses == 1;
}

/* Leaves in `clause` that the guard implies one of the bits. */
static void make_clause(Encoder *encoder, Literal guard, const Bit *bits, size_t count)
{
    Arena *arena = encoder->arena;
    encoder->clause.count = 0;
    if (guard != LITERAL_TRUE)
        VEC_PUSH(arena, encoder->clause, literal_not(guard));
    for (size_t i = 0; i < count; i++) {
        for (Bit bit = bits[i];;) {
            const Gate *gate = gate_of(encoder->circuit, bit);
            if (gate->kind == GATE_AND && bit_is_negated(bit) && has_one_use(encoder, bit)) {
                VEC_PUSH(arena, encoder->disjuncts, bit_not(gate->operands[1]));
                bit = bit_not(gate->operands[0]);
                continue;
            }
            VEC_PUSH(arena, encoder->clause, literal_for(encoder, bit));
            if (!encoder->disjuncts.count)
                break;
            bit = VEC_POP(encoder->disjuncts);
        }
    }
}

/* A clause by which the guard implies the bit: that it implies one of these others. */
static void add_clause(Encoder *encoder, Literal guard, Bit bit, ClausePart part, const Bit *bits,
                       size_t count)
{
    make_clause(encoder, guard, bits, count);
    RECORD(encoder->recorder, CERTIFY_CLAUSE, &encoder->clause, guard, bit, part);
    kernel_add_clause(encoder->kernel, encoder->clause.items, encoder->clause.count);
}

/* The clauses by which the guard implies a gate that has operands; those of a conjunction are left
 * in `conjuncts`. */
static void expand(Encoder *encoder, Literal guard, Bit bit)
{
    const Gate *gate = gate_of(encoder->circuit, bit);
    Bit sign = bit_is_negated(bit), a = gate->operands[0], b = gate->operands[1];
    if (gate->kind != GATE_AND) {
        Bit then = gate->kind == GATE_XOR ? bit_not(b) : b;
        Bit otherwise = gate->kind == GATE_XOR ? b : gate->operands[2];
        add_clause(encoder, guard, bit, PART_THEN, (Bit[]){bit_not(a), then ^ sign}, 2);
        add_clause(encoder, guard, bit, PART_OTHERWISE, (Bit[]){a, otherwise ^ sign}, 2);
    } else if (sign) {
        add_clause(encoder, guard, bit, PART_WHOLE, (Bit[]){bit_not(a), bit_not(b)}, 2);
    } else {
        RECORD(encoder->recorder, CERTIFY_SPLIT, NULL, guard, bit);
        VEC_PUSH(encoder->arena, encoder->conjuncts, b);
        VEC_PUSH(encoder->arena, encoder->conjuncts, a);
    }
}

static void imply_conjuncts(Encoder *encoder, Literal guard)
{
    while (encoder->conjuncts.count) {
        Bit bit = VEC_POP(encoder->conjuncts);
        if (guard == LITERAL_TRUE && !first_time(&encoding_of(encoder, bit)->asserted, bit))
            continue;
        if (gate_arity(gate_of(encoder->circuit, bit)) && has_one_use(encoder, bit))
            expand(encoder, guard, bit);
        else
            add_clause(encoder, guard, bit, PART_WHOLE, &bit, 1);
    }
}

static void add_definitions(Encoder *encoder)
{
    while (encoder->undefined.count) {
        Bit bit = VEC_POP(encoder->undefined);
        Literal guard = encoding_of(encoder, bit)->literal ^ bit_is_negated(bit);
        expand(encoder, guard, bit);
        imply_conjuncts(encoder, guard);
    }
}

static void add_assertions(Encoder *encoder)
{
    EACH_ASSERTION (clause, encoder->circuit, encoder->assertions_done) {
        if (clause[0] == 1) {
            if (encoder->recorder)
                record_step(encoder->recorder, CERTIFY_FACT, NULL, 0, NULL);
            VEC_PUSH(encoder->arena, encoder->conjuncts, clause[1]);
            imply_conjuncts(encoder, LITERAL_TRUE);
        } else {
            make_clause(encoder, LITERAL_TRUE, clause + 1, clause[0]);
            if (encoder->recorder)
                record_step(encoder->recorder, CERTIFY_ASSERTION, NULL, 0, &encoder->clause);
            kernel_add_clause(encoder->kernel, encoder->clause.items, encoder->clause.count);
        }
        add_definitions(encoder);
    }
    encoder->assertions_done = encoder->circuit->assertions.count;
}

static void add_table(Encoder *encoder, const Predicate *predicate, Bit sign)
{
    uint8_t *flags = &encoder->predicates.items[predicate->number];
    size_t count = entry_count(predicate);
    Literal *entries = *flags & BOTH_SIGNS ? NULL : NEW_ARRAY(encoder->arena, Literal, count);
    if (!first_time(flags, sign))
        return;
    for (size_t i = 0; i < count; i++) {
        Literal literal = literal_for(encoder, predicate->bits[i] ^ sign) ^ sign;
        if (entries)
            entries[i] = literal;
    }
    add_definitions(encoder);
    if (entries)
        instances_add_predicate(encoder->instances, predicate, entries);
}

static bool add_instance(void *context, const Schema *schema, const SchemaValues *at)
{
    Encoder *encoder = context;
    Literal clause[MAX_SCHEMA_LITERALS];
    for (uint32_t i = 0; i < schema->literal_count; i++)
        clause[i] = literal_for(encoder, schema_bit(&schema->literals[i], at));
    RECORD(encoder->recorder, CERTIFY_INSTANCE, NULL, encoder->schemas_done, at->values[0],
           at->values[1], at->values[2]);
    kernel_add_clause(encoder->kernel, clause, schema->literal_count);
    return true;
}

static bool has_few_instances(const Schema *schema)
{
    double count = 1;
    for (uint32_t i = 0; i < schema->variable_count; i++)
        count *= schema->sizes[i];
    return count <= TUNE_STORED_INSTANCES;
}

/* The kernel is quicker with a clause that it has stored, but only if there are few to store. */
static void add_schema(Encoder *encoder, const Schema *schema)
{
    if (has_few_instances(schema)) {
        uint64_t before = kernel_statistics(encoder->kernel).clauses;
        schema_walk(schema, (InstanceWalk){.visit = add_instance, .context = encoder});
        statistics_count_instances(schema->axiom->name,
                                   kernel_statistics(encoder->kernel).clauses - before);
        add_definitions(encoder);
        return;
    }
    for (uint32_t i = 0; i < schema->literal_count; i++)
        add_table(encoder, schema->literals[i].predicate, schema->literals[i].is_negated);
    instances_add_schema(encoder->instances, schema, encoder->schemas_done);
}

static void catch_up(Encoder *encoder, const Bit *assumptions, size_t count)
{
    const Circuit *circuit = encoder->circuit;
    for (Relation i = 0; i < circuit->relations.count; i++)
        relations_declare(encoder->relations, i, circuit->relations.items[i].kind,
                          circuit->relations.items[i].node_count);
    uint32_t first_new = encoder->gates.count;
    statistics.counts[COUNT_GATES] += circuit->gates.count - first_new;
    VEC_RESERVE(encoder->arena, encoder->gates, circuit->gates.count);
    encoder->gates.count = circuit->gates.count;
    memset(encoder->gates.items + first_new, 0,
           (circuit->gates.count - first_new) * sizeof(Encoding));
    while (encoder->predicates.count < circuit->predicate_count)
        VEC_PUSH(encoder->arena, encoder->predicates, 0);
    count_uses(encoder, first_new, assumptions, count);
    add_inputs(encoder, first_new);
    add_assertions(encoder);
    for (; encoder->schemas_done < circuit->schemas.count; encoder->schemas_done++)
        add_schema(encoder, &circuit->schemas.items[encoder->schemas_done]);
}

KernelAnswer encoder_solve(Encoder *encoder, const Bit *assumptions, size_t count,
                           uint64_t max_conflicts, Deadline deadline)
{
    catch_up(encoder, assumptions, count);
    encoder->assumptions.count = 0;
    for (size_t i = 0; i < count; i++)
        VEC_PUSH(encoder->arena, encoder->assumptions, literal_for(encoder, assumptions[i]));
    add_definitions(encoder);
    return kernel_solve(encoder->kernel, encoder->assumptions.items, count, max_conflicts,
                        deadline);
}

bool encoder_relations_hold(const Encoder *encoder)
{
    return relations_model_is_sound(encoder->relations);
}

bool encoder_input_value(const Encoder *encoder, uint32_t gate)
{
    const Gate *input = &encoder->circuit->gates.items[gate];
    if (input->kind == GATE_RELATED)
        return relations_value(encoder->relations, input->relation, input->from, input->to);
    Literal literal =
        gate < encoder->gates.count ? encoder->gates.items[gate].literal : LITERAL_FALSE;
    if (input->kind == GATE_AT_MOST && !literal)
        return inequality_holds(encoder->circuit, input);
    return kernel_model_value(encoder->kernel, literal);
}

Monomials encoder_read_unknowns(const Encoder *encoder, Wide *values, Wide *floor)
{
    return encoder->arithmetic ? arithmetic_read_model(encoder->arithmetic, values, floor)
                               : (Monomials){0};
}

bool encoder_core_has(const Encoder *encoder, Bit assumption)
{
    size_t count = 0;
    const Literal *core = kernel_core(encoder->kernel, &count);
    for (size_t i = 0; i < count; i++)
        if (core[i] == (encoding_of(encoder, assumption)->literal ^ bit_is_negated(assumption)))
            return true;
    return false;
}

void encoder_stir(Encoder *encoder, uint64_t seed)
{
    Random random = {seed};
    VEC_EACH (encoding, encoder->gates) {
        if (!encoding->literal)
            continue;
        bool is_negated = seed ? random_below(&random, 2)
                               : kernel_model_value(encoder->kernel, encoding->literal);
        kernel_prefer(encoder->kernel, encoding->literal ^ is_negated);
    }
}
