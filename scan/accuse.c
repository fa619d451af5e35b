/* The words of a finding. Its message names only types and fields, so that its fingerprint does
 * not depend on which scenario has shown it. */
#include "scan/suspect.h"

#include <string.h>

#include "support/text.h"

typedef struct {
    Arena *arena;
    ScanStage *stage;
    const Suspect *suspect;
    Showing showing;
} Accuser;

static SequenceObject object_at(const Accuser *accuser, Value pointer)
{
    return sequence_object(accuser->stage->caller.sequence, pointer.object);
}

/* What the suspect calls a pointer to that type. */
static const char *name_for(const Accuser *accuser, const Type *head)
{
    VEC_EACH (parameter, accuser->showing.planned.operation->function->parameters)
        if (head && (*parameter)->type->target == head)
            return (*parameter)->name;
    return "p";
}

static const char *holder_text(Arena *arena, const Type *head)
{
    return head ? arena_format(arena, "each '%s'", head->name) : "the globals";
}

static bool is_upheld(const ScanStage *stage, const HeadClaim *claim)
{
    return !claim->is_refuted &&
           (uint32_t)(claim - stage->invariants.claims.items) < stage->enforced;
}

/* A list of two-way links can be read from either end. The first reading will do. */
static const HeadReading *reading_of_head(const ScanStage *stage, const Type *head)
{
    VEC_EACH (reading, stage->invariants.readings)
        if (reading->head == head &&
            is_upheld(stage, &stage->invariants.claims.items[reading->first_claim]))
            return reading;
    return NULL;
}

/* `dlist` and `dring` say all that `list` and `ring` do. */
static bool is_implied(const ScanStage *stage, const HeadReading *reading, const HeadClaim *claim)
{
    return claim->kind == CLAIM_SHAPE && reading->layout->back &&
           reading->layout->shape != SHAPE_TREE && is_upheld(stage, claim + 1);
}

static void note_invariant(const Accuser *accuser, const HeadReading *reading, Finding *finding)
{
    Arena *arena = accuser->arena;
    const ScanStage *stage = accuser->stage;
    const HeadClaim *claims = stage->invariants.claims.items;
    Text invariant = {.arena = arena}, keepers = {.arena = arena};
    for (uint32_t i = reading->first_claim; i < reading->end_claim; i++)
        if (is_upheld(stage, &claims[i]) && !is_implied(stage, reading, &claims[i]))
            text_format(&invariant, claims[i].kind == CLAIM_BACK_LINK ? "%s(%s)" : "%s%s",
                        invariant.length ? " && " : "",
                        claim_text(arena, &stage->invariants, &claims[i],
                                   name_for(accuser, reading->head)));
    for (uint32_t i = 0; i < stage->module.operations.count; i++) {
        uint32_t conduct = conduct_of(stage, reading->first_claim, i);
        if (i != accuser->suspect->operation && (conduct & (KEPT_GROWING | KEPT_SHRINKING)))
            text_format(&keepers, "%s'%s'", keepers.length ? ", " : "; it is kept by ",
                        stage->module.operations.items[i].function->name);
    }
    VEC_PUSH(arena, finding->notes,
             (Note){accuser->showing.planned.operation->function->location,
                    arena_format(arena, "the invariant of %s is taken to be '%s'%s",
                                 holder_text(arena, reading->head), text_string(&invariant),
                                 text_string(&keepers))});
}

static const HeadReading *reading_concerned(const Accuser *accuser)
{
    const ScanStage *stage = accuser->stage;
    const Harm *harm = &accuser->showing.harm;
    if (harm->kind == HARM_CLAIM)
        return &stage->invariants.readings
                    .items[stage->invariants.claims.items[harm->claim].reading];
    const Function *function = accuser->showing.planned.operation->function;
    VEC_EACH (parameter, function->parameters) {
        const Type *target = (*parameter)->type->target;
        if (target && reading_of_head(stage, target))
            return reading_of_head(stage, target);
    }
    return reading_of_head(stage, NULL);
}

static const char *thing_text(Arena *arena, const Type *type)
{
    return type->kind == TYPE_STRUCT ? arena_format(arena, "a '%s'", type->name) : "an allocation";
}

static const char *message_of(const Accuser *accuser)
{
    Arena *arena = accuser->arena;
    const Harm *harm = &accuser->showing.harm;
    const Invariants *invariants = &accuser->stage->invariants;
    if (harm->kind == HARM_FAULT)
        return NULL;
    if (harm->kind == HARM_LEAK)
        return arena_format(arena, "%s is neither freed nor reachable on return",
                            thing_text(arena, object_at(accuser, harm->subject).type));
    if (harm->kind == HARM_DANGLING) {
        SequenceObject target = object_at(accuser, harm->target);
        return arena_format(arena, "the structure still points to %s %s",
                            thing_text(arena, target.type),
                            target.holding == HELD_ON_STACK ? "on the stack after the return"
                                                            : "that has been freed");
    }
    const HeadClaim *claim = &invariants->claims.items[harm->claim];
    const Type *head = invariants->readings.items[claim->reading].head;
    return arena_format(arena, "'%s', which the other functions keep, does not hold on return",
                        claim_text(arena, invariants, claim, name_for(accuser, head)));
}

bool accuse(Arena *arena, ScanStage *stage, const Suspect *suspect, ScanFinding *finding)
{
    Accuser accuser = {arena, stage, suspect, .showing.call = 0};
    if (!shows_harm(stage, suspect, suspect->evidence, &accuser.showing))
        return false;
    const Harm *harm = &accuser.showing.harm;
    Sequence *sequence = stage->caller.sequence;
    bool is_fault = harm->kind == HARM_FAULT;
    Charge charge = {.call = accuser.showing.call,
                     .culprit = is_fault ? harm->outcome.culprit
                                         : accuser.showing.planned.operation->function,
                     .rule = is_fault                  ? harm->outcome.rule
                             : harm->kind == HARM_LEAK ? RULE_LEAK
                                                       : RULE_TYPE_INVARIANT,
                     .message = message_of(&accuser),
                     .subject = harm->subject,
                     .target = harm->target};
    if (harm->kind == HARM_LEAK || accuser.showing.consequence.kind == HARM_LEAK)
        for (uint32_t id = 0; id < stage->heap.objects.count; id++)
            if (is_lost(&stage->heap.objects.items[id]))
                VEC_PUSH(arena, charge.lost, id);
    bool needs_check = harm->kind == HARM_CLAIM && !suspect->has_consequence;
    if (needs_check && stage->invariants.claims.items[harm->claim].kind != CLAIM_COUNT) {
        charge.wanted = arena_copy(arena, &harm->wanted, sizeof harm->wanted);
    } else if (needs_check) {
        NodeCount count = node_count_of(&stage->invariants, sequence,
                                        &stage->invariants.claims.items[harm->claim], harm->head);
        charge.count = arena_copy(arena, &count, sizeof count);
    }

    finding->function = charge.culprit;
    if (!sequence_explain(arena, sequence, &charge, &finding->finding, &finding->failure))
        return false;
    const HeadReading *reading =
        charge.rule == RULE_TYPE_INVARIANT ? reading_concerned(&accuser) : NULL;
    if (reading)
        note_invariant(&accuser, reading, &finding->finding);
    return true;
}
