/* Asking about a circuit. A model gives values to the inputs alone; gates are evaluated from them,
 * which also checks each `sat` without trusting the encoding. */
#include "solver/circuit/encoder.h"
#include "solver/circuit/gates.h"
#include "solver/circuit/recorder.h"
#include "solver/statistics.h"
#include "solver/tuning.h"

static bool known_value(const Circuit *circuit, Bit bit)
{
    return circuit->values.items[bit_gate(bit)] != bit_is_negated(bit);
}

static bool evaluate(const Circuit *circuit, uint32_t index)
{
    const Gate *gate = &circuit->gates.items[index];
    if (!gate_arity(gate))
        return circuit->encoder && encoder_input_value(circuit->encoder, index);
    bool a = known_value(circuit, gate->operands[0]), b = known_value(circuit, gate->operands[1]);
    if (gate->kind == GATE_CHOOSE)
        return a ? b : known_value(circuit, gate->operands[2]);
    return gate->kind == GATE_AND ? a & b : a ^ b;
}

static void evaluate_new_gates(Circuit *circuit)
{
    VEC_RESERVE(circuit->arena, circuit->values, circuit->gates.count);
    for (uint32_t index = circuit->values.count; index < circuit->gates.count; index++)
        circuit->values.items[index] = evaluate(circuit, index);
    circuit->values.count = circuit->gates.count;
}

bool circuit_value(Circuit *circuit, Bit bit)
{
    if (bit_gate(bit) >= circuit->values.count)
        evaluate_new_gates(circuit);
    return known_value(circuit, bit);
}

static bool refuse_instance(void *context, const Schema *schema, const SchemaValues *at)
{
    (void)context, (void)schema, (void)at;
    return false;
}

static bool model_satisfies(const Circuit *circuit, const Bit *assumptions, size_t count)
{
    bool all = true;
    EACH_ASSERTION (clause, circuit, 0) {
        bool any = false;
        for (uint32_t i = 1; i <= clause[0]; i++)
            any |= known_value(circuit, clause[i]);
        all &= any;
    }
    VEC_EACH (schema, circuit->schemas)
        all &= schema_walk(schema, (InstanceWalk){circuit->values.items, refuse_instance, NULL});
    for (size_t i = 0; i < count; i++)
        all &= known_value(circuit, assumptions[i]);
    return all;
}

static CircuitAnswer take_model(Circuit *circuit, const Bit *assumptions, size_t count)
{
    statistics_enter(PHASE_MODELS);
    circuit->values.count = 0;
    evaluate_new_gates(circuit);
    assert(encoder_relations_hold(circuit->encoder));
    assert(model_satisfies(circuit, assumptions, count));
    return CIRCUIT_SAT;
}

static bool certifies_all;
static _Thread_local uint64_t refusals;

void circuits_certify(void)
{
    certifies_all = true;
}

uint64_t circuits_refusals(void)
{
    return refusals;
}

static CircuitAnswer take_refutation(Circuit *circuit, const Bit *assumptions, size_t count)
{
    ProofRecorder *recorder = circuit->recorder;
    if (!recorder)
        return CIRCUIT_UNSAT;
    statistics_enter(PHASE_CERTIFYING);
    bool holds = certifier_check(recorder->certifier, &recorder->certificate) &&
                 certifier_refutes(recorder->certifier, assumptions, count);
    statistics.counts[holds ? COUNT_CERTIFIED : COUNT_REFUSED]++;
    refusals += !holds;
    return holds ? CIRCUIT_UNSAT : CIRCUIT_UNDECIDED;
}

/* A sum with a fraction for its value is made to lie on one side of it. */
static KernelAnswer branch_and_bound(Circuit *circuit, const Bit *assumptions, size_t count,
                                     uint64_t max_conflicts, Deadline deadline)
{
    for (uint32_t round = 0;; round++) {
        KernelAnswer found =
            encoder_solve(circuit->encoder, assumptions, count, max_conflicts, deadline);
        if (found != KERNEL_SAT)
            return found;
        Wide floor = 0;
        Monomials fraction =
            encoder_read_unknowns(circuit->encoder, circuit->unknowns.items, &floor);
        if (fraction.count == 0 || round == TUNE_BRANCHINGS ||
            circuit->branchings >= TUNE_ALL_BRANCHINGS)
            return found;
        circuit->branchings++;
        Bit is_below = bit_at_most(circuit, fraction.items, fraction.count, floor);
        circuit_assert_any(circuit, (Bit[]){is_below, bit_not(is_below)}, 2);
    }
}

CircuitAnswer circuit_solve(Circuit *circuit, const Bit *assumptions, size_t count,
                            uint64_t max_conflicts, Deadline deadline)
{
    PhaseId outer = statistics_enter(PHASE_CLAUSIFYING);
    statistics.counts[COUNT_QUERIES]++;
    if (certifies_all && !circuit->recorder)
        circuit_certify(circuit);
    if (!circuit->encoder)
        circuit->encoder = encoder_new(circuit);
    KernelAnswer found = branch_and_bound(circuit, assumptions, count, max_conflicts, deadline);
    CircuitAnswer answer = found == KERNEL_SAT     ? take_model(circuit, assumptions, count)
                           : found == KERNEL_UNSAT ? take_refutation(circuit, assumptions, count)
                                                   : CIRCUIT_UNDECIDED;
    statistics_enter(outer);
    return answer;
}

bool circuit_core_has(const Circuit *circuit, Bit assumption)
{
    return encoder_core_has(circuit->encoder, assumption);
}

/* Appends the operands that decide the gate's value. */
static void push_reasons(Circuit *circuit, const Gate *gate, Arena *arena, Indices *pending)
{
    const Bit *operands = gate->operands;
    bool first = known_value(circuit, operands[0]), second = known_value(circuit, operands[1]);
    if (gate->kind != GATE_AND || !first || second)
        VEC_PUSH(arena, *pending, operands[0]);
    if (gate->kind != GATE_AND || first)
        VEC_PUSH(arena, *pending, operands[gate->kind == GATE_CHOOSE && !first ? 2 : 1]);
}

void circuit_justify(Circuit *circuit, Bit bit, Arena *arena, Indices *inputs)
{
    Arena *scratch = arena_child(circuit->arena);
    bool *seen = NEW_ARRAY(scratch, bool, circuit->values.count);
    Indices pending = {0};
    VEC_PUSH(scratch, pending, bit);
    while (pending.count > 0) {
        Bit next = VEC_POP(pending);
        const Gate *gate = gate_of(circuit, next);
        if (seen[bit_gate(next)])
            continue;
        seen[bit_gate(next)] = true;
        if (gate_arity(gate))
            push_reasons(circuit, gate, scratch, &pending);
        else
            VEC_PUSH(arena, *inputs, known_value(circuit, next) ? next : bit_not(next));
    }
    arena_free(scratch);
}

void circuit_stir(Circuit *circuit, uint64_t seed)
{
    if (circuit->encoder)
        encoder_stir(circuit->encoder, seed);
}
