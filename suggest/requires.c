/* The `requires` of a role assignment: each subject is what its role says, and no two overlap. It
 * errs on the strong side; what a proof does not need is dropped later. */
#include "suggest/roles.h"

#include <string.h>

#include "support/text.h"

typedef struct {
    Study *study;
    const RoleAssignment *assignment;
    const Structures *structures;
    Facts facts;
} RequiresBuilder;

static int origin_of(const Study *study, int subject)
{
    int parent = study->subjects.items[subject].parent;
    return parent == NO_SUBJECT ? subject : origin_of(study, parent);
}

static void require(RequiresBuilder *builder, int subject, const char *text, const char *weaker)
{
    int group = subject == NO_SUBJECT ? MAX_SUBJECTS : origin_of(builder->study, subject);
    VEC_PUSH(builder->study->arena, builder->facts,
             (Fact){.text = text, .weaker = weaker, .group = group});
}

static void require_valid(RequiresBuilder *builder, int subject, const char *text, bool may_be_null)
{
    Study *study = builder->study;
    const char *optional = STUDY_TEXT(study, "%s == NULL || \\valid(%s)", text, text);
    if (may_be_null)
        require(builder, subject, optional, NULL);
    else
        require(builder, subject, STUDY_TEXT(study, "\\valid(%s)", text), optional);
}

/* A lone node's other pointers, where the function follows them. */
static void require_fields(RequiresBuilder *builder, int index, bool links_too)
{
    Study *study = builder->study;
    const Subject *subject = &study->subjects.items[index];
    const Type *node = subject->target;
    VEC_EACH (cell, node->cells) {
        unsigned uses = usage_at(&study->usage, (Spot){node, cell->offset}, cell->size);
        if (cell->kind != CELL_POINTER || !(uses & USE_FOLLOWED))
            continue;
        bool leads_to_node = is_link(node, cell) || cell->type->target->target == node;
        if (links_too || !leads_to_node)
            require_valid(builder, index, text_field(study->arena, subject->text, cell->path),
                          is_link(node, cell));
    }
}

static void require_role(RequiresBuilder *builder, int index)
{
    Study *study = builder->study;
    const Subject *subject = &study->subjects.items[index];
    const Role *role = builder->assignment->roles[index];
    const Structure *structure = structure_at(builder->structures, index);
    if (structure && structure->is_input) {
        VEC_EACH (fact, structure->shape)
            require(builder, index, fact->text, fact->weaker);
    } else if (role->kind == ROLE_VALID || role->kind == ROLE_LOCAL ||
               (role->kind == ROLE_OUTPUT && subject->kind == SUBJECT_QUEUE)) {
        if (!subject->is_address)
            require_valid(builder, index, subject->text,
                          subject->is_tested && !subject->has_children);
        if (subject->kind == SUBJECT_NODE)
            require_fields(builder, index, role->kind == ROLE_LOCAL);
    }
}

static void require_relation(RequiresBuilder *builder, int index)
{
    Study *study = builder->study;
    const Role *role = builder->assignment->roles[index];
    const Subject *subject = &study->subjects.items[index];
    const Structure *other = structure_at(builder->structures, role->other);
    if (!other || !other->is_input)
        return;
    const char *weaker = NULL;
    if (role->kind == ROLE_MEMBER && !subject->is_address && !subject->is_tested)
        weaker = STUDY_TEXT(study, "\\valid(%s)", subject->text);
    require(builder, index, relation_of(study, builder->assignment, builder->structures, index),
            weaker);
}

static bool is_lone_node(const RequiresBuilder *builder, int index)
{
    RoleKind kind = builder->assignment->roles[index]->kind;
    return builder->study->subjects.items[index].kind == SUBJECT_NODE &&
           (kind == ROLE_VALID || kind == ROLE_LOCAL);
}

static bool can_point_into(Arena *arena, const Type *outer, const Type *target)
{
    if (target->kind == TYPE_VOID || (target->kind == TYPE_INT && target->size == 1))
        return true;
    Offsets offsets = {0};
    type_offsets_of(arena, outer, target, &offsets);
    return offsets.count > 0;
}

/* A pointer to a field or a head may lie within a node, unless it is said not to. */
static void require_outside(RequiresBuilder *builder, int index, int owner, const char *set)
{
    Study *study = builder->study;
    const Subject *subject = &study->subjects.items[index], *other = &study->subjects.items[owner];
    const Type *outer = other->node ? other->node : other->target;
    RoleKind kind = builder->assignment->roles[index]->kind;
    bool is_holder =
        subject->kind == SUBJECT_QUEUE || (subject->kind == SUBJECT_PLAIN && kind == ROLE_VALID);
    if (is_holder && !subject->of_result && subject->target != outer &&
        outer->kind == TYPE_STRUCT && can_point_into(study->arena, outer, subject->target) &&
        !(subject->is_address && subject->parent == NO_SUBJECT))
        require(builder, NO_SUBJECT, STUDY_TEXT(study, "outside(%s, %s)", subject->text, set),
                NULL);
}

static void require_apart_from_structure(RequiresBuilder *builder, int index,
                                         const Structure *structure)
{
    Study *study = builder->study;
    const Subject *subject = &study->subjects.items[index];
    const Structure *own = structure_at(builder->structures, index);
    require_outside(builder, index, structure->subject, structure->members);
    if (subject->node != structure->node || index == structure->subject)
        return;
    if (is_lone_node(builder, index))
        require(builder, index, STUDY_TEXT(study, "%s \\notin %s", subject->text, structure->nodes),
                NULL);
    else if (own && own->is_input && index > structure->subject)
        require(builder, NO_SUBJECT,
                STUDY_TEXT(study, "disjoint(%s, %s)", structure->nodes, own->nodes), NULL);
}

static bool stands_alone(const RequiresBuilder *builder, int index)
{
    const Subject *subject = &builder->study->subjects.items[index];
    return !subject->of_result && (is_lone_node(builder, index) || subject->kind == SUBJECT_QUEUE ||
                                   (subject->kind == SUBJECT_PLAIN &&
                                    builder->assignment->roles[index]->kind == ROLE_VALID));
}

static void require_apart(RequiresBuilder *builder, int index, int from)
{
    Study *study = builder->study;
    const Subject *a = &study->subjects.items[index], *b = &study->subjects.items[from];
    if (!stands_alone(builder, index) || b->of_result || index == from)
        return;
    if (stands_alone(builder, from) && a->target == b->target) {
        if (index < from && !(a->is_address && b->is_address && a->parent == b->parent))
            require(builder, NO_SUBJECT, STUDY_TEXT(study, "%s != %s", a->text, b->text), NULL);
    } else if (stands_alone(builder, from) && a->parent != from && b->target->kind == TYPE_STRUCT &&
               b->kind != SUBJECT_QUEUE) {
        require_outside(builder, index, from, STUDY_TEXT(study, "{%s}", b->text));
    } else if (a->target->kind == TYPE_POINTER && b->parent == NO_SUBJECT && b->is_stored &&
               a->target->target == b->target) {
        require(builder, NO_SUBJECT, STUDY_TEXT(study, "%s != &%s", a->text, b->text), NULL);
    }
}

/* Keeps the order within a group. */
static void sort_by_group(Facts *facts)
{
    for (uint32_t i = 1; i < facts->count; i++) {
        Fact fact = facts->items[i];
        uint32_t position = i;
        for (; position > 0 && facts->items[position - 1].group > fact.group; position--)
            facts->items[position] = facts->items[position - 1];
        facts->items[position] = fact;
    }
}

Facts requires_of(Study *study, const RoleAssignment *assignment, const Structures *structures)
{
    RequiresBuilder builder = {study, assignment, structures, {0}};
    int count = (int)study->subjects.count;
    for (int i = 0; i < count; i++)
        if (!study->subjects.items[i].of_result)
            require_role(&builder, i);
    for (int i = 0; i < count; i++)
        require_relation(&builder, i);
    for (int i = 0; i < count; i++) {
        VEC_EACH (structure, *structures)
            if (structure->is_input)
                require_apart_from_structure(&builder, i, structure);
        for (int j = 0; j < count; j++)
            require_apart(&builder, i, j);
    }
    Facts sound = {0};
    VEC_EACH (fact, builder.facts)
        if (study_predicate(study, fact->text))
            VEC_PUSH(study->arena, sound, *fact);
    sort_by_group(&sound);
    return sound;
}
