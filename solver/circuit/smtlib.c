/* The layout of a query's script: its premises, the bits that the legend lists, what is claimed of
 * them, and the instances that were needed, axiom by axiom. DGRA cannot say that a graph is a
 * function, and has no arithmetic, so the instances of those rules count as axioms too. */
#include <stdlib.h>
#include <string.h>

#include "solver/circuit/gates.h"
#include "solver/circuit/recorder.h"
#include "solver/circuit/spelling.h"
#include "solver/smtlib/printable.h"

static const Axiom LINEARITY = {"linearity", "hop(x,y) & hop(x,z) -> hop(y,z) | hop(z,y)"};

static const Axiom SUM = {"sum", "inequalities whose weighted sum is 0 <= -1 do not all hold"};

typedef struct {
    const Bit *bits;
    uint32_t count, number;
    const Axiom *axiom;            /* or NULL */
    const AssertionRemark *remark; /* or NULL */
} ScriptClause;

typedef VEC(ScriptClause) ScriptClauses;

typedef struct {
    Arena *arena;
    const Circuit *circuit;
    BitSpeller speller;
    ScriptClauses premises, claims, instances;
    Map seen; /* the bits of the instances */
} ScriptLayout;

void circuit_keep_cores(Circuit *circuit)
{
    assert(!circuit->encoder);
    circuit->recorder = recorder_new(circuit, true);
}

static void add_clause(ScriptLayout *layout, ScriptClauses *list, ScriptClause clause)
{
    clause.number = list->count;
    VEC_PUSH(layout->arena, *list, clause);
    for (uint32_t i = 0; i < clause.count; i++)
        speller_count_use(&layout->speller, clause.bits[i]);
}

static void add_instance(ScriptLayout *layout, const Axiom *axiom, const Bit *bits, uint32_t count)
{
    Bit *kept = NEW_ARRAY(layout->arena, Bit, count);
    uint32_t kept_count = 0;
    for (uint32_t i = 0; i < count; i++)
        if (bits[i] != BIT_FALSE)
            kept[kept_count++] = bits[i];
    if (map_get(&layout->seen, kept, kept_count * sizeof *kept) != MAP_ABSENT)
        return;
    map_put(layout->arena, &layout->seen, kept, kept_count * sizeof *kept, 0);
    add_clause(layout, &layout->instances, (ScriptClause){kept, kept_count, .axiom = axiom});
}

static bool denies_one_of(ScriptClause clause, const Bit *assumptions, size_t count)
{
    for (uint32_t i = 0; i < clause.count; i++)
        for (size_t j = 0; j < count; j++)
            if (clause.bits[i] == bit_not(assumptions[j]))
                return true;
    return false;
}

static void sort_assertions(ScriptLayout *layout, const RefutationCore *core,
                            const Bit *assumptions, size_t count)
{
    const Circuit *circuit = layout->circuit;
    bool *is_needed = NEW_ARRAY(layout->arena, bool, circuit->assertions.count);
    uint32_t instances = 0, remarks = 0;
    VEC_EACH (place, core->assertions)
        is_needed[*place] = true;
    EACH_ASSERTION (words, circuit, 0) {
        uint32_t place = (uint32_t)(words - circuit->assertions.items);
        ScriptClause clause = {.bits = words + 1, .count = words[0]};
        if (remarks < circuit->remarks.count && circuit->remarks.items[remarks].place == place)
            clause.remark = &circuit->remarks.items[remarks++];
        if (instances < circuit->instances.count &&
            circuit->instances.items[instances].place == place)
            clause.axiom = circuit->instances.items[instances++].axiom;
        if (!clause.axiom)
            add_clause(layout,
                       denies_one_of(clause, assumptions, count) ? &layout->claims
                                                                 : &layout->premises,
                       clause);
        else if (is_needed[place])
            add_instance(layout, clause.axiom, clause.bits, clause.count);
    }
}

static void add_schema_instances(ScriptLayout *layout, const Indices *numbers)
{
    for (uint32_t at = 0; at < numbers->count; at += CORE_ENTRY_SIZE) {
        const Schema *schema = &layout->circuit->schemas.items[numbers->items[at]];
        SchemaValues substitution = {0};
        Bit bits[MAX_SCHEMA_LITERALS];
        memcpy(substitution.values, numbers->items + at + 1,
               MAX_SCHEMA_VARIABLES * sizeof(uint32_t));
        for (uint32_t i = 0; i < schema->literal_count; i++)
            bits[i] = schema_bit(&schema->literals[i], &substitution);
        add_instance(layout, schema->axiom, bits, schema->literal_count);
    }
}

/* The rule's pairs need not be gates of the circuit, so they are made here. */
static Indices linearity_clauses(Circuit *circuit, const RefutationCore *core)
{
    Indices bits = {0};
    for (uint32_t at = 0; at < core->linearity.count; at += CORE_ENTRY_SIZE) {
        const uint32_t *entry = core->linearity.items + at;
        for (uint32_t i = 2; i <= 3; i++)
            VEC_PUSH(circuit->arena, bits,
                     bit_not(bit_related(circuit, entry[0], entry[1], entry[i])));
        for (uint32_t i = 2; i <= 3; i++)
            VEC_PUSH(circuit->arena, bits, bit_related(circuit, entry[0], entry[i], entry[5 - i]));
    }
    return bits;
}

static void write_comment(Text *script, const char *before, const char *comment)
{
    text_add(script, before);
    printable_add(script, comment);
    text_add(script, "\n");
}

static void write_clause(ScriptLayout *layout, const ScriptClause *clause)
{
    Text *script = layout->speller.script;
    if (clause->remark)
        text_format(script, "; line %u: %s\n", clause->remark->line, clause->remark->text);
    speller_introduce(&layout->speller, clause->bits, clause->count);
    text_add(script, "(assert");
    speller_write_any(&layout->speller, clause->bits, clause->count);
    text_format(script, clause->axiom ? ") ; %s\n" : ")\n%s",
                clause->axiom ? clause->axiom->name : "");
}

static void write_section(ScriptLayout *layout, const char *heading, const ScriptClauses *clauses)
{
    if (clauses->count > 0)
        write_comment(layout->speller.script, "\n;;; ", heading);
    VEC_EACH (clause, *clauses)
        write_clause(layout, clause);
}

static void write_listed(ScriptLayout *layout)
{
    BitSpeller *speller = &layout->speller;
    const char *heading = NULL;
    VEC_EACH (entry, speller->legend->entries) {
        if (!speller_has_use_for(speller, entry->bit))
            continue;
        if (entry->heading && entry->heading != heading)
            write_comment(speller->script, "\n;;; ", heading = entry->heading);
        if (entry->comment)
            write_comment(speller->script, "; ", entry->comment);
        speller_introduce(speller, &entry->bit, 1);
    }
}

static int by_axiom(const void *left, const void *right)
{
    const ScriptClause *a = left, *b = right;
    int order = strcmp(a->axiom->name, b->axiom->name);
    return order ? order : (a->number > b->number) - (a->number < b->number);
}

static void write_instances(ScriptLayout *layout)
{
    ScriptClauses *instances = &layout->instances;
    if (instances->count > 1)
        qsort(instances->items, instances->count, sizeof *instances->items, by_axiom);
    VEC_EACH (clause, *instances) {
        if (clause == instances->items || clause[-1].axiom != clause->axiom)
            text_format(layout->speller.script, "\n;;; The axiom %s: %s\n", clause->axiom->name,
                        clause->axiom->clause);
        write_clause(layout, clause);
    }
}

void circuit_write_smtlib(Circuit *circuit, const Bit *assumptions, size_t count, Labeller label,
                          Text *script)
{
    const ProofRecorder *recorder = circuit->recorder;
    certifier_check(recorder->certifier, &recorder->certificate);
    RefutationCore core = certifier_refutes(recorder->certifier, assumptions, count)
                              ? certifier_core(recorder->certifier)
                              : certifier_core_of_learnt(recorder->certifier);
    Indices linearity = linearity_clauses(circuit, &core);
    Legend legend = legend_new(arena_child(script->arena), circuit);
    if (label.label)
        label.label(&legend, label.context);
    ScriptLayout layout = {legend.arena, circuit, speller_new(&legend, script), .seen = {0}};
    sort_assertions(&layout, &core, assumptions, count);
    for (size_t i = 0; i < count; i++)
        add_clause(&layout, &layout.claims, (ScriptClause){.bits = &assumptions[i], .count = 1});
    add_schema_instances(&layout, &core.instances);
    for (uint32_t at = 0; at < linearity.count; at += 4)
        add_instance(&layout, &LINEARITY, linearity.items + at, 4);
    for (uint32_t at = 0; at < core.sums.count; at += 1 + core.sums.items[at])
        add_instance(&layout, &SUM, core.sums.items + at + 1, core.sums.items[at]);
    speller_name_shared(&layout.speller);

    text_add(script, "(set-logic ALL)\n(declare-sort Value 0)\n(declare-sort Node 0)\n");
    write_section(&layout, "What is given", &layout.premises);
    write_listed(&layout);
    write_section(&layout, "What is to be refuted", &layout.claims);
    write_instances(&layout);
    text_add(script, "\n(check-sat)\n");
    arena_free(legend.arena);
}
