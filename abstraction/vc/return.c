/* A return: the `ensures`, and that nothing is lost. */
#include "abstraction/vc/execution.h"

static void check_allocation_posts(Execution *x, const Scope *scope)
{
    x->pointers->depth = 1;
    VEC_EACH (post, *x->task->posts) {
        Types root = {0};
        types_add(x->arena, &root, post->root);
        Ptr object = goal_skolem(x->logic, post->root);
        Bit is_new =
            pointer_has_status(x->logic, EXPR_FRESH, object, post->root, context_of(scope));
        is_new = bit_and(x->circuit, is_new, ptr_has_root(x->pointers, object, &root));
        execution_add_goal(
            x,
            (Goal){.rule = RULE_LEAK,
                   .before = "each new '",
                   .after = "' is one that the contract speaks of",
                   .subject = post->root->name},
            bit_implies(x->circuit, is_new, is_kept(x->logic, post, object, SIDE_PROVE, scope)));
    }
    x->pointers->depth = 0;
}

void execute_return(Execution *x, const Instruction *exit)
{
    const Function *function = x->body->function;
    VEC_EACH (object, x->stack_objects)
        x->control.state = heap_free(x->heap, x->control.state, *object);
    Scope *scope = execution_scope(x, &(Bindings){0});
    if (exit->operands.count > 0) {
        scope->result = x->values[exit->operands.items[0]];
        execution_require_proper(x, scope->result, function->result);
    }
    if (x->has_goals && x->task->posts)
        check_allocation_posts(x, scope);
    if (!execution_checks_contract(x))
        return;
    if (function->contract)
        VEC_EACH (clause, function->contract->ensures)
            execution_add_goal(x,
                               (Goal){.rule = clause->source ? RULE_TYPE_INVARIANT : RULE_ENSURES,
                                      .location = clause->source ? x->location : clause->location,
                                      .before = "'",
                                      .after = "' holds",
                                      .subject = clause->text},
                               clause_proved(x->logic, clause->predicate, scope));
    check_for_leaks(x, scope);
}
