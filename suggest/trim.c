/* A fact follows from a contract if a function that only calls one with that contract, whose body
 * is unknown, is proved to ensure it. So the ordinary prover answers this question too. */
#include "suggest/trim.h"

enum {
    MOST_ENSURES = 9,
    MOST_CONSIDERED = 24,
    COUNTEREXAMPLE_OBJECTS = 4,
    COUNTEREXAMPLE_STEPS = 60000,
};

Facts facts_without(Arena *arena, const Facts *facts, uint32_t index)
{
    Facts rest = {0};
    for (uint32_t i = 0; i < facts->count; i++)
        if (i != index)
            VEC_PUSH(arena, rest, facts->items[i]);
    return rest;
}

static Instruction value_of_type(Opcode opcode, const Type *type, Location location)
{
    bool is_integer = type->kind == TYPE_INT || type->kind == TYPE_FLOAT;
    return (Instruction){.opcode = opcode,
                         .is_pointer = type->kind == TYPE_POINTER,
                         .width = is_integer ? 8 * (uint32_t)type->size : 0,
                         .location = location};
}

/* A function like `callee` that passes its arguments on to it, and returns what it returns. */
static Function *caller_of(Arena *arena, const Function *callee)
{
    Function *caller = arena_copy(arena, callee, sizeof *callee);
    Instruction call = value_of_type(OP_CALL, callee->result, callee->location);
    Instruction exit = {.opcode = OP_RETURN, .location = callee->location};
    call.function = callee;
    for (uint32_t i = 0; i < callee->parameters.count; i++) {
        const Variable *variable = callee->parameters.items[i];
        Instruction parameter = value_of_type(OP_PARAM, variable->type, callee->location);
        parameter.number = i;
        VEC_PUSH(arena, caller->values, parameter);
        VEC_PUSH(arena, call.operands, i);
    }
    Block block = {0};
    if (call.is_pointer || call.width)
        VEC_PUSH(arena, exit.operands, caller->values.count);
    VEC_PUSH(arena, block.instructions, caller->values.count);
    VEC_PUSH(arena, caller->values, call);
    VEC_PUSH(arena, block.instructions, caller->values.count);
    VEC_PUSH(arena, caller->values, exit);
    VEC_PUSH(arena, caller->blocks, block);
    return caller;
}

static bool follows(Study *study, const Draft *draft, Fact fact)
{
    const Function *own = study->function;
    Function unknown = {.name = own->name,
                        .id = own->id,
                        .location = own->location,
                        .result = own->result,
                        .contract = study_contract(study, draft)};
    unknown.parameters = own->parameters;
    Function *caller = caller_of(study->arena, &unknown);
    caller->contract =
        study_contract(study, &(Draft){.requires = draft->requires, .ensures = {&fact, 1, 1}});
    SearchLimits limits = {.max_objects = COUNTEREXAMPLE_OBJECTS,
                           .max_steps = COUNTEREXAMPLE_STEPS,
                           .deadline = study->deadline};
    return !search_failure(study->arena, study->program, caller, &limits).failure &&
           study_check(study, caller, 0.03).verdict == VERDICT_PROVED;
}

void trim_ensures(Study *study, Draft *draft)
{
    Facts all = draft->ensures;
    draft->ensures = (Facts){0};
    for (uint32_t i = 0; i < all.count && i < MOST_CONSIDERED; i++)
        if (draft->ensures.count < MOST_ENSURES && !follows(study, draft, all.items[i]))
            VEC_PUSH(study->arena, draft->ensures, all.items[i]);
    /* The last one is known not to follow. */
    for (uint32_t i = draft->ensures.count; i-- > 1;) {
        Draft rest = *draft;
        rest.ensures = facts_without(study->arena, &draft->ensures, i - 1);
        if (follows(study, &rest, draft->ensures.items[i - 1]))
            *draft = rest;
    }
}

static bool takes(Study *study, Draft *draft, Facts requires)
{
    Draft changed = *draft;
    changed.requires = requires;
    if (study_refute(study, &changed))
        return false;
    *draft = changed;
    return true;
}

bool trim_requires(Study *study, Draft *draft)
{
    bool changed = false;
    for (uint32_t i = draft->requires.count; i-- > 0;) {
        if (takes(study, draft, facts_without(study->arena, &draft->requires, i))) {
            changed = true;
        } else if (draft->requires.items[i].weaker) {
            Facts weaker = facts_without(study->arena, &draft->requires, UINT32_MAX);
            weaker.items[i].text = weaker.items[i].weaker;
            weaker.items[i].weaker = NULL;
            changed |= takes(study, draft, weaker);
        }
    }
    return changed;
}
