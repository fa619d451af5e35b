/* The formula keeps no names, so they are worked out here from where each term came from: a
 * parameter, an instruction, or a read of an address that has a name already. `@12` marks what
 * belongs to the state that line 12 leaves. */
#include "abstraction/dump.h"

#include <inttypes.h>
#include <string.h>

#include "program/expr_print.h"
#include "solver/circuit/legend.h"

enum { LONGEST_NAME = 48, DEEPEST_INTEGER = 3 };

typedef struct {
    const char *name; /* or NULL */
    bool is_read;
    State state;
    Ptr address;
} Pedigree;

typedef struct {
    Arena *arena;
    Legend *legend;
    Vc *vc;
    Logic *logic;
    const Function *function;
    uint32_t *lines; /* by state */
    Pedigree *atoms, *integers;
    const char **nodes; /* the symbol of each pointer that is a graph's name */
} FormulaNamer;

static const char *in_state(const FormulaNamer *n, const char *name, State state)
{
    return n->lines[state] ? arena_format(n->arena, "%s@%u", name, n->lines[state]) : name;
}

static Pedigree *pedigree_of(const FormulaNamer *n, Term term)
{
    if (term.width)
        return n->logic->integers.nodes.items[term.id].kind == INT_UNKNOWN ? &n->integers[term.id]
                                                                           : NULL;
    Cases cases = ptr_cases(&n->logic->pointers, term.id);
    return cases.count == 1 && cases.items[0].delta == 0 ? &n->atoms[cases.items[0].atom] : NULL;
}

static void suggest_name(const FormulaNamer *n, Term term, const char *name)
{
    Pedigree *pedigree = pedigree_of(n, term);
    if (pedigree && !pedigree->name && !pedigree->is_read)
        pedigree->name = name;
}

static const char *name_of_atom(const FormulaNamer *n, uint32_t atom);

static const char *name_of_pointer(const FormulaNamer *n, Ptr p)
{
    Cases cases = ptr_cases(&n->logic->pointers, p);
    const Case *first = cases.items;
    const char *name = name_of_atom(n, first->atom);
    if (first->delta)
        name = arena_format(n->arena, "(%s%+" PRId64 ")", name, first->delta);
    return cases.count == 1 ? name
                            : arena_format(n->arena, "(%s or %u more)", name, cases.count - 1);
}

static const char *name_of_cell(const FormulaNamer *n, Ptr address)
{
    const Case *first = ptr_cases(&n->logic->pointers, address).items;
    const Type *pointee = case_atom(&n->logic->pointers, first)->pointee;
    const Cell *cell = pointee && first->delta >= 0 ? type_cell_at(pointee, first->delta) : NULL;
    if (!cell || !cell->path[0] || cell->offset != first->delta)
        return arena_format(n->arena, "*%s", name_of_pointer(n, address));
    Ptr node = ptr_move(&n->logic->pointers, address, -first->delta);
    return arena_format(n->arena, "%s->%s", name_of_pointer(n, node), cell->path);
}

static const char *name_from(const FormulaNamer *n, Pedigree *pedigree, const char *kind,
                             uint32_t number)
{
    if (pedigree->name)
        return pedigree->name;
    pedigree->name = arena_format(n->arena, "%s%u", kind, number);
    const char *read =
        pedigree->is_read ? in_state(n, name_of_cell(n, pedigree->address), pedigree->state) : NULL;
    if (read && strlen(read) <= LONGEST_NAME)
        pedigree->name = read;
    return pedigree->name;
}

static const char *name_of_atom(const FormulaNamer *n, uint32_t atom)
{
    return name_from(n, &n->atoms[atom], "pointer", atom);
}

static const char *name_of_integer(const FormulaNamer *n, Int a, uint32_t depth)
{
    static const char *const signs[] = {
        [OPERATOR_ADD] = "+", [OPERATOR_SUB] = "-", [OPERATOR_MUL] = "*"};
    IntNode node = n->logic->integers.nodes.items[a];
    if (node.kind == INT_CONSTANT)
        return arena_format(n->arena, "%" PRIu64, node.value);
    if (node.kind == INT_OPERATION && node.operation >= OPERATOR_ZEXT && depth > 0)
        return name_of_integer(n, node.a, depth - 1);
    if (node.kind == INT_OPERATION && node.operation < COUNT_OF(signs) && signs[node.operation] &&
        depth > 0)
        return arena_format(n->arena, "(%s %s %s)", name_of_integer(n, node.a, depth - 1),
                            signs[node.operation], name_of_integer(n, node.b, depth - 1));
    return name_from(n, &n->integers[a], "integer", a);
}

static void trace_steps(const FormulaNamer *n)
{
    const Route *route = &n->vc->route;
    VEC_EACH (head, n->vc->heads) {
        uint32_t line = n->logic->body->loops.loops.items[(*head)->loop].source->location.line;
        n->lines[(*head)->scope.now] = (*head)->scope.now == FIRST_STATE ? 0 : line;
        VEC_EACH (local, (*head)->scope.locals)
            if (local->variable->name && !local->in_memory)
                suggest_name(n, local->value,
                             arena_format(n->arena, "%s@%u", local->variable->name, line));
    }
    for (ValueId id = 0; id < n->function->values.count; id++) {
        const Instruction *value = &n->function->values.items[id];
        for (State state = route->steps[id].first_event; state < route->steps[id].end_event;
             state++)
            n->lines[state] = value->location.line;
        if (!route->steps[id].has_value)
            continue;
        if (value->opcode == OP_LOCAL && value->text)
            suggest_name(n, route->values[id], arena_format(n->arena, "(&%s)", value->text));
        else if (value->opcode == OP_CALL || value->opcode == OP_ALLOC)
            suggest_name(n, route->values[id],
                         arena_format(n->arena, "%s@%u",
                                      value->opcode == OP_CALL ? value->function->name : "new",
                                      value->location.line));
    }
}

static void trace_terms(const FormulaNamer *n)
{
    const Logic *logic = n->logic;
    n->atoms[0].name = "NULL";
    for (uint32_t i = 0; i < n->function->parameters.count; i++)
        suggest_name(n, n->vc->route.parameters[i], n->function->parameters.items[i]->name);
    for (uint32_t i = 0; i < logic->globals.count; i++)
        if (logic->body->globals.items[i]->name)
            suggest_name(n, (Term){logic->globals.items[i], 0},
                         arena_format(n->arena, "(&%s)", logic->body->globals.items[i]->name));
    VEC_EACH (skolem, logic->skolems)
        suggest_name(n, (Term){skolem->name, 0},
                     arena_format(n->arena, "any%u", skolem->index + 1));
    for (State state = 0; state < logic->heap.events.count; state++) {
        VEC_EACH (read, logic->heap.events.items[state].reads) {
            Pedigree *pedigree = pedigree_of(n, read->value);
            if (pedigree && !pedigree->name)
                *pedigree = (Pedigree){NULL, true, state, read->address};
        }
    }
    trace_steps(n);
}

static void name_facts(const FormulaNamer *n, const ObjectFacts *facts, const char *predicate,
                       State state)
{
    VEC_EACH (fact, *facts)
        legend_name_bit(
            n->legend, fact->holds,
            in_state(n, arena_format(n->arena, "%s(%s)", predicate, name_of_atom(n, fact->atom)),
                     state));
}

static void name_memory(const FormulaNamer *n)
{
    const Pointers *pointers = &n->logic->pointers;
    for (uint32_t id = 0; id < pointers->atoms.count; id++) {
        const char *name = arena_format(n->arena, "object %s", name_of_atom(n, id));
        if (pointers->atoms.items[id].object == id)
            legend_name_node(n->legend, pointers->nodes, pointers->atoms.items[id].node,
                             legend_symbol(n->legend, name));
    }
    for (State state = 0; state < n->logic->heap.events.count; state++) {
        name_facts(n, &n->logic->heap.events.items[state].alive, "alive", state);
        name_facts(n, &n->logic->heap.events.items[state].born, "born", state);
    }
}

static void name_integers(const FormulaNamer *n)
{
    const Integers *integers = &n->logic->integers;
    VEC_EACH (atom, integers->atoms)
        legend_name_bit(n->legend, atom->bit,
                        arena_format(n->arena, "%s %s %s",
                                     name_of_integer(n, atom->a, DEEPEST_INTEGER),
                                     atom->comparison == OPERATOR_EQ    ? "=="
                                     : atom->comparison == OPERATOR_SLE ? "<="
                                                                        : "<=u",
                                     name_of_integer(n, atom->b, DEEPEST_INTEGER)));
    for (Int a = 0; a < integers->nodes.count; a++) {
        IntNode node = integers->nodes.items[a];
        const char *name = name_of_integer(n, a, DEEPEST_INTEGER);
        const Bit *bits = node.kind == INT_UNKNOWN ? int_bits(integers, a) : NULL;
        Relation relation;
        uint32_t index;
        for (uint32_t i = 0; bits && i < node.width; i++)
            legend_name_bit(n->legend, bits[i], arena_format(n->arena, "%s:%u", name, i));
        if (int_node(integers, a, &relation, &index))
            legend_name_node(n->legend, relation, index,
                             legend_symbol(n->legend, arena_format(n->arena, "value %s", name)));
    }
}

static void name_graphs(const FormulaNamer *n)
{
    VEC_EACH (each, n->logic->graphs.graphs) {
        const Graph *graph = *each;
        const char *hop = arena_format(n->arena, "hop %s", link_print(n->arena, graph->link));
        legend_name_relation(n->legend, graph->hops, in_state(n, hop, graph->base));
        for (uint32_t i = 0; i < graph->names.count; i++) {
            Ptr p = graph->names.items[i].pointer;
            if (!n->nodes[p])
                n->nodes[p] = legend_symbol(
                    n->legend, arena_format(n->arena, "node %s", name_of_pointer(n, p)));
            legend_name_node(n->legend, graph->hops, i, n->nodes[p]);
        }
    }
    VEC_EACH (atom, n->logic->graphs.atoms) {
        const char *name =
            arena_format(n->arena, "reach(%s, %s, %s)%s%s", name_of_pointer(n, atom->from),
                         name_of_pointer(n, atom->to), link_print(n->arena, atom->view->link),
                         atom->avoided == NO_PTR ? "" : " up to ",
                         atom->avoided == NO_PTR ? "" : name_of_pointer(n, atom->avoided));
        legend_name_bit(n->legend, atom->bit, in_state(n, name, atom->view->state));
    }
}

static void list_code_and_goals(const FormulaNamer *n)
{
    legend_name_bit(n->legend, n->vc->fails, "some obligation fails");
    VEC_EACH (goal, n->vc->goals)
        legend_name_bit(n->legend, goal->fails,
                        arena_format(n->arena, "%s fails at line %u", rule_name(goal->rule),
                                     goal->location.line));
    VEC_EACH (block, n->function->blocks) {
        VEC_EACH (id, block->instructions) {
            uint32_t line = n->function->values.items[*id].location.line;
            Bit is_live = n->vc->route.steps[*id].is_live;
            if (line == 0 || is_live <= BIT_TRUE)
                continue;
            legend_name_bit(n->legend, is_live, arena_format(n->arena, "line %u is passed", line));
            legend_list(n->legend, "The code: when control gets past each step", NULL, is_live);
        }
    }
    VEC_EACH (goal, n->vc->goals)
        legend_list(n->legend, "The proof obligations",
                    arena_format(n->arena, "line %u: %s%s%s", goal->location.line,
                                 goal->before ? goal->before : "", goal->subject,
                                 goal->after ? goal->after : ""),
                    goal->fails);
}

static void label(Legend *legend, void *context)
{
    Vc *vc = context;
    Logic *logic = &vc->logic;
    Arena *arena = legend->arena;
    FormulaNamer namer = {.arena = arena,
                          .legend = legend,
                          .vc = vc,
                          .logic = logic,
                          .function = logic->body->function,
                          .lines = NEW_ARRAY(arena, uint32_t, logic->heap.events.count),
                          .atoms = NEW_ARRAY(arena, Pedigree, logic->pointers.atoms.count),
                          .integers = NEW_ARRAY(arena, Pedigree, logic->integers.nodes.count),
                          .nodes = NEW_ARRAY(arena, const char *, logic->pointers.pointers.count)};
    trace_terms(&namer);
    name_memory(&namer);
    name_integers(&namer);
    name_graphs(&namer);
    list_code_and_goals(&namer);
}

const char *vc_dump(Vc *vc, Outcome outcome)
{
    Text script = {.arena = vc->logic.arena};
    text_format(&script, "; A verification condition of %s. %s\n", vc->logic.body->function->name,
                outcome == OUTCOME_HOLDS ? "It holds, so this script is unsat."
                : outcome == OUTCOME_FAILS
                    ? "It was not shown to hold, and this script is sat."
                    : "Time ran out, so instances that it needs may be missing.");
    circuit_write_smtlib(vc->logic.circuit, &vc->fails, 1, (Labeller){label, vc}, &script);
    return text_string(&script);
}
