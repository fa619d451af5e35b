/* A query as a DGRA script in SMT-LIB, with cvc5's spellings.
 *
 * Each relation has node constants of its own. Equality is theirs; the other kinds are the closure
 * of a graph variable. DGRA cannot say that a graph is a function, so a chain's linearity is
 * written out, over the nodes that the query mentions. Each gate is a definition, so that the
 * script is no deeper than one gate. */
#include "solver/circuit/gates.h"

typedef struct {
    const Circuit *circuit;
    bool *used;     /* by gate */
    Indices *nodes; /* for each relation, those that are mentioned */
    Text *script;
} Writer;

static void mention(Arena *arena, Indices *nodes, uint32_t node)
{
    VEC_EACH (known, *nodes)
        if (*known == node)
            return;
    VEC_PUSH(arena, *nodes, node);
}

static bool use_instance(void *context, const Schema *schema, const Substitution *at)
{
    Writer *writer = context;
    for (uint32_t i = 0; i < schema->literal_count; i++)
        writer->used[bit_gate(schema_bit(&schema->literals[i], at))] = true;
    return true;
}

static void find_what_is_used(Writer *writer, Arena *arena, const Bit *assumptions, size_t count)
{
    const Circuit *circuit = writer->circuit;
    writer->used = NEW_ARRAY(arena, bool, circuit->gates.count);
    writer->nodes = NEW_ARRAY(arena, Indices, circuit->relations.count);
    EACH_ASSERTION (clause, circuit, 0)
        for (uint32_t i = 1; i <= clause[0]; i++)
            writer->used[bit_gate(clause[i])] = true;
    for (size_t i = 0; i < count; i++)
        writer->used[bit_gate(assumptions[i])] = true;
    VEC_EACH (schema, circuit->schemas)
        schema_walk(schema, (InstanceWalk){.visit = use_instance, .context = writer});
    for (uint32_t index = circuit->gates.count; index--;) {
        const Gate *gate = &circuit->gates.items[index];
        if (!writer->used[index])
            continue;
        for (uint32_t i = 0; i < gate_arity(gate); i++)
            writer->used[bit_gate(gate->operands[i])] = true;
        if (gate->kind == GATE_RELATED) {
            mention(arena, &writer->nodes[gate->relation], gate->from);
            mention(arena, &writer->nodes[gate->relation], gate->to);
        }
    }
}

static void write_linearity(Text *script, Relation r, const Indices *nodes)
{
    VEC_EACH (y, *nodes) {
        for (const uint32_t *z = nodes->items; z < y; z++) {
            text_format(script, "(assert (or r%u_%u_%u r%u_%u_%u (not (or false", r, *y, *z, r, *z,
                        *y);
            VEC_EACH (x, *nodes)
                if (x != y && x != z)
                    text_format(script, " (and r%u_%u_%u r%u_%u_%u)", r, *x, *y, r, *x, *z);
            text_add(script, "))))\n");
        }
    }
}

static void define_reach(Text *script, Relation r, uint32_t from, uint32_t to)
{
    text_format(script,
                "(define-fun r%u_%u_%u () Bool (set.member (tuple n%u_%u n%u_%u) "
                "(rel.tclosure graph%u)))\n",
                r, from, to, r, from, r, to, r);
}

static void declare_relation(const Writer *writer, Relation r)
{
    Text *script = writer->script;
    const Indices *nodes = &writer->nodes[r];
    RelationKind kind = writer->circuit->relations.items[r].kind;
    VEC_EACH (node, *nodes)
        text_format(script, "(declare-const n%u_%u Node)\n", r, *node);
    if (kind == RELATION_EQUALITY || !nodes->count)
        return;
    text_format(script, "(declare-const graph%u (Set (Tuple Node Node)))\n(assert (distinct", r);
    VEC_EACH (node, *nodes)
        text_format(script, " n%u_%u", r, *node);
    text_add(script, "))\n");
    if (kind != RELATION_CHAIN)
        return;
    VEC_EACH (from, *nodes)
        VEC_EACH (to, *nodes)
            if (from != to)
                define_reach(script, r, *from, *to);
    if (nodes->count > 2)
        write_linearity(script, r, nodes);
}

static void write_bit(const Writer *writer, Bit bit)
{
    Text *script = writer->script;
    const Gate *gate = gate_of(writer->circuit, bit);
    text_add(script, bit_is_negated(bit) ? " (not " : " ");
    if (gate->kind == GATE_FALSE)
        text_add(script, "false");
    else if (gate->kind == GATE_RELATED)
        text_format(script, "r%u_%u_%u", gate->relation, gate->from, gate->to);
    else
        text_format(script, "b%u", bit_gate(bit));
    if (bit_is_negated(bit))
        text_add(script, ")");
}

static void define_pair(const Writer *writer, Relation r, uint32_t from, uint32_t to)
{
    RelationKind kind = writer->circuit->relations.items[r].kind;
    if (kind == RELATION_EQUALITY)
        text_format(writer->script, "(define-fun r%u_%u_%u () Bool (= n%u_%u n%u_%u))\n", r, from,
                    to, r, from, r, to);
    else if (kind == RELATION_REACH)
        define_reach(writer->script, r, from, to);
}

static void define_gate(const Writer *writer, uint32_t index)
{
    static const char *const operators[] = {
        [GATE_AND] = "and", [GATE_XOR] = "xor", [GATE_CHOOSE] = "ite"};
    const Gate *gate = &writer->circuit->gates.items[index];
    if (gate->kind == GATE_VARIABLE) {
        text_format(writer->script, "(declare-const b%u Bool)\n", index);
    } else if (gate->kind == GATE_RELATED) {
        define_pair(writer, gate->relation, gate->from, gate->to);
    } else {
        text_format(writer->script, "(define-fun b%u () Bool (%s", index, operators[gate->kind]);
        for (uint32_t i = 0; i < gate_arity(gate); i++)
            write_bit(writer, gate->operands[i]);
        text_add(writer->script, "))\n");
    }
}

static void write_clause(const Writer *writer, const Bit *bits, size_t count)
{
    text_add(writer->script, count > 1 ? "(assert (or" : count ? "(assert" : "(assert false");
    for (size_t i = 0; i < count; i++)
        write_bit(writer, bits[i]);
    text_add(writer->script, count > 1 ? "))\n" : ")\n");
}

static bool write_instance(void *context, const Schema *schema, const Substitution *at)
{
    Bit bits[MAX_SCHEMA_LITERALS];
    for (uint32_t i = 0; i < schema->literal_count; i++)
        bits[i] = schema_bit(&schema->literals[i], at);
    write_clause(context, bits, schema->literal_count);
    return true;
}

void circuit_write_smtlib(Circuit *circuit, const Bit *assumptions, size_t count, Text *script)
{
    Arena *arena = arena_child(script->arena);
    Writer writer = {.circuit = circuit, .script = script};
    find_what_is_used(&writer, arena, assumptions, count);
    text_add(script, "(set-logic ALL)\n(declare-sort Node 0)\n");
    for (Relation relation = 0; relation < circuit->relations.count; relation++)
        declare_relation(&writer, relation);
    for (uint32_t index = 1; index < circuit->gates.count; index++)
        if (writer.used[index])
            define_gate(&writer, index);
    EACH_ASSERTION (clause, circuit, 0)
        write_clause(&writer, clause + 1, clause[0]);
    VEC_EACH (schema, circuit->schemas)
        schema_walk(schema, (InstanceWalk){.visit = write_instance, .context = &writer});
    for (size_t i = 0; i < count; i++)
        write_clause(&writer, &assumptions[i], 1);
    text_add(script, "(check-sat)\n");
    arena_free(arena);
}
