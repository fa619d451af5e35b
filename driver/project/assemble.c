/* Unpacks the units of a plan and links them. A worker keeps what it has unpacked for its next
 * plans, which mostly need the same units. */
#include "driver/check/terms.h"
#include "driver/project/plan.h"
#include "program/side_effects.h"

static LinkUnit open_unit(Project *project, uint32_t index)
{
    ProjectUnit *unit = &project->units.items[index];
    if (!unit->opened.program) {
        const Program *program = reading_program(project->arena, unit->whole);
        unit->opened = (LinkUnit){program, type_identities(project->arena, program)};
    }
    return unit->opened;
}

static const Contract *contract_at(const LinkMap *link, EntryRef origin)
{
    const Function *function = entry_function(link->units.items[origin.unit].program, origin.entry);
    return function ? function->contract : NULL;
}

/* A definition may add to the contract that its callers see. They get the benefit, unless it also
 * asks more of them; then they keep theirs, and the report says that the two differ. */
static void prefer_contract_of_definition(Arena *arena, const LinkMap *link, LinkTarget *target)
{
    const Contract *seen = contract_at(link, target->contract);
    const Contract *own = contract_at(link, target->definition);
    if (!seen || !own || seen == own || seen->trusted)
        return;
    Arena *scratch = arena_child(arena);
    ContractTerms seen_terms = terms_of(scratch, seen), own_terms = terms_of(scratch, own);
    if (terms_imply(&own_terms, &seen_terms))
        target->contract = target->definition;
    arena_free(scratch);
}

Assembly plan_assemble(Arena *arena, Project *project, const LinkPlan *plan)
{
    assert(plan->is_complete);
    if (plan->stands_alone) {
        const Program *program = reading_program(arena, plan->reading);
        program_summarise(arena, program);
        return (Assembly){program, program, program->functions.items};
    }
    LinkMap link = plan->link;
    VEC_EACH (unit, plan->units)
        VEC_PUSH(arena, link.units, open_unit(project, *unit));
    assert(link.units.items);
    uint32_t *function_ids = NEW_ARRAY(arena, uint32_t, link.targets.count), functions = 0;
    VEC_EACH (target, link.targets) {
        prefer_contract_of_definition(arena, &link, target);
        EntryRef origin = target->definition;
        if (entry_function(link.units.items[origin.unit].program, origin.entry))
            function_ids[target - link.targets.items] = functions++;
    }
    const Program *own = link.units.items[0].program;
    Assembly assembly = {link_program(arena, &link), own,
                         NEW_ARRAY(arena, const Function *, own->functions.count)};
    program_summarise(arena, assembly.program);
    VEC_EACH (start, plan->starts)
        assembly.started[start->entry] =
            assembly.program->functions.items[function_ids[start->target]];
    return assembly;
}
