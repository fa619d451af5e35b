/* A call through a pointer may be of any function of a fitting type whose address is taken, and a
 * function without a body may call any that it is handed. */
#include "abstraction/termination/call_graph.h"

#include "abstraction/analysis/flatten.h"

static bool is_followed(const Function *function)
{
    return function->blocks.count > 0 && !(function->contract && function->contract->trusted);
}

static void add_edge(Arena *arena, CallEdges *edges, CallEdge edge)
{
    VEC_EACH (known, *edges)
        if (known->kind == edge.kind && known->callee == edge.callee)
            return;
    if (is_followed(edge.callee))
        VEC_PUSH(arena, *edges, edge);
}

static bool is_handed_function(const Instruction *call)
{
    VEC_EACH (binding, call->bindings)
        if (binding->variable->type->kind == TYPE_POINTER &&
            binding->variable->type->target->kind == TYPE_FUNCTION)
            return true;
    return false;
}

static void add_handed(Arena *arena, const Program *program, const Function *caller,
                       const Instruction *call, CallEdges *edges)
{
    Callees handed = {0};
    bool is_closed = true;
    VEC_EACH (binding, call->bindings)
        if (binding->variable->type->kind == TYPE_POINTER &&
            binding->variable->type->target->kind == TYPE_FUNCTION)
            is_closed &= trace_targets(arena, caller, binding->value, &handed);
    VEC_EACH (function, program->functions)
        if (!is_closed && (*function)->is_address_taken)
            callees_add(arena, &handed, *function);
    VEC_EACH (function, handed)
        add_edge(arena, edges, (CallEdge){EDGE_BY_POINTER, *function, call->location});
}

static void add_pointer_edges(Arena *arena, const Program *program, const Function *caller,
                              bool has_open_calls, CallEdges *edges)
{
    VEC_EACH (call, caller->values) {
        if (call->opcode != OP_CALL)
            continue;
        if (call->function && call->function->blocks.count == 0 && is_handed_function(call))
            add_handed(arena, program, caller, call, edges);
        VEC_EACH (target, program->functions)
            if (!call->function && has_open_calls && (*target)->is_address_taken &&
                may_be_target(*target, caller, call))
                add_edge(arena, edges, (CallEdge){EDGE_BY_POINTER, *target, call->location});
    }
}

CallEdges find_call_edges(Arena *arena, const Program *program, const Function *function,
                          const Function *flat)
{
    CallEdges edges = {0};
    bool has_open_calls = false; /* flattening has not followed each pointer to all its targets */
    VEC_EACH (call, flat->values) {
        if (call->opcode != OP_CALL)
            continue;
        has_open_calls |= call->function->role == ROLE_CALLBACK;
        add_edge(arena, &edges, (CallEdge){EDGE_BY_CONTRACT, call->function, call->location});
    }
    VEC_EACH (bypass, *bypasses_of(flat)) {
        has_open_calls |= !bypass->callee && bypass->kind != BYPASS_HOOK;
        if (bypass->callee)
            add_edge(arena, &edges, (CallEdge){EDGE_BYPASSED, bypass->callee, bypass->location});
    }
    add_pointer_edges(arena, program, function, has_open_calls, &edges);
    VEC_EACH (inlined, flat->inlined)
        add_pointer_edges(arena, program, *inlined, has_open_calls, &edges);
    return edges;
}

/* Sets `is_seen` for all that `from` may come to call. Says whether a pointer leads to any. */
static bool mark_callees(Arena *arena, const Program *program, const Function *from, bool *is_seen)
{
    Callees work = {0};
    bool uses_pointers = false;
    VEC_PUSH(arena, work, from);
    while (work.count > 0) {
        const Function *caller = VEC_POP(work);
        CallEdges edges = {0};
        if (is_seen[caller->id])
            continue;
        is_seen[caller->id] = true;
        add_pointer_edges(arena, program, caller, true, &edges);
        uses_pointers |= edges.count > 0;
        VEC_EACH (edge, edges)
            VEC_PUSH(arena, work, edge->callee);
        VEC_EACH (call, caller->values)
            if (call->opcode == OP_CALL && call->function && is_followed(call->function))
                VEC_PUSH(arena, work, call->function);
    }
    return uses_pointers;
}

bool may_lead_to(Arena *arena, const Program *program, const Function *from, const Function *to)
{
    Arena *scratch = arena_child(arena);
    bool *is_seen = NEW_ARRAY(scratch, bool, program->functions.count);
    mark_callees(scratch, program, from, is_seen);
    bool leads = is_seen[to->id];
    arena_free(scratch);
    return leads;
}

bool may_call_back(Arena *arena, const Program *program, const Function *function)
{
    Arena *scratch = arena_child(arena);
    bool may = mark_callees(scratch, program, function,
                            NEW_ARRAY(scratch, bool, program->functions.count));
    arena_free(scratch);
    return may;
}
