/* Names for the parts of a circuit, as quoted symbols of SMT-LIB that all differ. */
#include "solver/circuit/legend.h"

#include <string.h>

#include "solver/circuit/gates.h"

Legend legend_new(Arena *arena, const Circuit *circuit)
{
    Legend legend = {.arena = arena,
                     .circuit = circuit,
                     .gates = NEW_ARRAY(arena, GateName, circuit->gates.count),
                     .relations = NEW_ARRAY(arena, RelationName, circuit->relations.count)};
    for (Relation relation = 0; relation < circuit->relations.count; relation++)
        legend.relations[relation].nodes =
            NEW_ARRAY(arena, const char *, circuit->relations.items[relation].node_count);
    VEC_EACH (label, circuit->labels)
        legend_name_bit(&legend, label->bit, label->name);
    return legend;
}

/* No symbol may hold a bar or a backslash, and # is kept for telling namesakes apart. */
const char *legend_symbol(Legend *legend, const char *name)
{
    char *plain = arena_strdup(legend->arena, name);
    for (char *at = plain; *at; at++)
        if (strchr("|\\#", *at) || (unsigned char)*at < ' ')
            *at = '_';
    uint32_t earlier = map_get(&legend->symbols, plain, strlen(plain));
    uint32_t number = earlier == MAP_ABSENT ? 1 : earlier + 1;
    map_put(legend->arena, &legend->symbols, plain, strlen(plain), number);
    return number == 1 ? arena_format(legend->arena, "|%s|", plain)
                       : arena_format(legend->arena, "|%s #%u|", plain, number);
}

void legend_name_bit(Legend *legend, Bit bit, const char *name)
{
    GateName *named = &legend->gates[bit_gate(bit)];
    if (bit > BIT_TRUE && gate_of(legend->circuit, bit)->kind != GATE_RELATED && !named->symbol)
        *named = (GateName){legend_symbol(legend, name), bit_is_negated(bit)};
}

void legend_name_relation(Legend *legend, Relation relation, const char *name)
{
    legend->relations[relation].symbol = legend_symbol(legend, name);
}

void legend_name_node(Legend *legend, Relation relation, uint32_t node, const char *symbol)
{
    assert(node < legend->circuit->relations.items[relation].node_count);
    legend->relations[relation].nodes[node] = symbol;
}

void legend_list(Legend *legend, const char *heading, const char *comment, Bit bit)
{
    VEC_PUSH(legend->arena, legend->entries, (LegendEntry){heading, comment, bit});
}
