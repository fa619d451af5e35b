/* The roles open to a subject. A role that asks less of callers is less odd, as is one that fits
 * the subject's name. */
#include "suggest/roles.h"

#include <string.h>

static void offer(Study *study, Roles *roles, RoleKind kind, int other, int cost)
{
    VEC_PUSH(study->arena, *roles, (Role){.kind = kind, .other = other, .cost = cost});
}

static const char *member_at(Study *study, const Type *type, int64_t offset, const Type *wanted)
{
    VEC_EACH (member, type->members) {
        if (offset < member->offset ||
            !type_holds_at(member->type, offset - member->offset, wanted))
            continue;
        if (member->type == wanted)
            return member->name;
        const char *rest = member_at(study, member->type, offset - member->offset, wanted);
        return rest && member->name ? STUDY_TEXT(study, "%s.%s", member->name, rest) : rest;
    }
    return NULL;
}

static void offer_container(Study *study, Roles *roles, Role role, const Type *node, Spot spot)
{
    role.container = spot.type;
    role.entry = member_at(study, spot.type, spot.offset, node);
    if (!role.entry || strchr(spot.type->name, '('))
        return;
    VEC_EACH (known, *roles)
        if (known->kind == role.kind && known->container == spot.type &&
            strcmp(known->entry, role.entry) == 0)
            return;
    VEC_PUSH(study->arena, *roles, role);
}

static bool goes_up_to(const Usage *usage, const Type *type)
{
    VEC_EACH (spot, usage->containers)
        if (spot->type == type)
            return true;
    return false;
}

/* The containers are those that the function goes up to, or else those of its other subjects. */
static void offer_containers(Study *study, Roles *roles, Role role, const Subject *subject)
{
    uint32_t before = roles->count;
    VEC_EACH (spot, study->usage.containers)
        offer_container(study, roles, role, subject->node, *spot);
    if (roles->count > before)
        return;
    VEC_EACH (other, study->subjects) {
        if (other == subject || other->node != subject->node || !other->is_address ||
            other->parent == NO_SUBJECT || other->parent == subject->parent)
            continue;
        const Type *outer = study->subjects.items[other->parent].target;
        if (subject->parent != NO_SUBJECT && !goes_up_to(study->file_usage, outer) &&
            study->subjects.items[subject->parent].target == outer)
            continue;
        VEC_EACH (member, outer->members)
            if (member->name && strcmp(member->name, other->name) == 0)
                offer_container(study, roles, role, subject->node, (Spot){outer, member->offset});
    }
}

static void offer_structure(Study *study, Roles *roles, const Subject *subject, RoleKind kind,
                            int cost)
{
    Role role = {.kind = kind, .other = NO_SUBJECT, .cost = cost};
    if (subject->kind == SUBJECT_QUEUE) {
        Strings entries =
            queue_entries(study->arena, subject->node, queue_kind_of(subject->target));
        VEC_EACH (entry, entries) {
            role.entry = *entry;
            VEC_PUSH(study->arena, *roles, role);
        }
        return;
    }
    uint32_t before = roles->count;
    offer_containers(study, roles, role, subject);
    offer(study, roles, kind, NO_SUBJECT, roles->count > before ? cost + 2 : cost);
}

static bool changes_links(const Study *study, const Type *node)
{
    VEC_EACH (cell, node->cells)
        if (is_link(node, cell) &&
            usage_at(&study->usage, (Spot){node, cell->offset}, cell->size) & USE_WRITTEN)
            return true;
    return study->usage.frees;
}

static void offer_relations(Study *study, Roles *roles, int index, RoleKind kind, int cost)
{
    const Subject *subject = &study->subjects.items[index];
    const Type *node = kind == ROLE_CURSOR ? subject->target->target : subject->node;
    for (int i = 0; i < (int)study->subjects.count; i++) {
        const Subject *other = &study->subjects.items[i];
        if (i == index || other->node != node || other->kind == SUBJECT_END ||
            other->of_result != subject->of_result || other->parent == index)
            continue;
        bool are_siblings = other->parent == subject->parent && other->is_stored;
        if (kind == ROLE_MEMBER)
            offer(study, roles, kind, i, cost + (i > index && !other->varies));
        else if (kind == ROLE_CURSOR ? other->is_stored || other->kind == SUBJECT_QUEUE
                                     : are_siblings && !names_an_end(other->name))
            offer(study, roles, kind, i, cost);
    }
}

static void offer_stored(Study *study, Roles *roles, int index)
{
    const Subject *subject = &study->subjects.items[index];
    bool is_field = subject->text[0] != '*', is_end = is_field && names_an_end(subject->name);
    if (is_end)
        offer_relations(study, roles, index, ROLE_LAST, 0);
    int cost = roles->count ? 14 : 4;
    if (subject->kind == SUBJECT_END) {
        offer(study, roles, ROLE_ANY, NO_SUBJECT, cost);
        return;
    }
    if (!subject->of_result)
        offer_structure(study, roles, subject, ROLE_ROOT, cost);
    offer_structure(study, roles, subject, ROLE_OUTPUT, cost - 1);
    if (is_field && !is_end)
        offer_relations(study, roles, index, ROLE_LAST, 6);
    if (is_field)
        offer_relations(study, roles, index, ROLE_STALE, 8);
    if (is_field && !subject->of_result)
        offer_relations(study, roles, index, ROLE_MEMBER, 9);
    if (!is_field)
        offer(study, roles, ROLE_ANY, NO_SUBJECT, 12);
}

static void offer_by_value(Study *study, Roles *roles, int index)
{
    const Subject *subject = &study->subjects.items[index];
    if (subject->of_result) {
        offer_structure(study, roles, subject, ROLE_OUTPUT, 0);
        if (subject->is_address)
            offer(study, roles, ROLE_ANY, NO_SUBJECT, 2);
        return;
    }
    offer_structure(study, roles, subject, ROLE_ROOT, 4);
    if (subject->kind == SUBJECT_QUEUE || subject->is_address)
        offer_structure(study, roles, subject, ROLE_OUTPUT, 3);
    if (subject->kind == SUBJECT_QUEUE)
        return;
    offer(study, roles, ROLE_VALID, NO_SUBJECT, 3);
    /* To a function that only reads, a list of its own asks less than a place in another. */
    offer_relations(study, roles, index, ROLE_MEMBER, changes_links(study, subject->node) ? 1 : 5);
    if (subject->is_address)
        return;
    offer(study, roles, ROLE_ANY, NO_SUBJECT, 0);
    offer(study, roles, ROLE_INNER, NO_SUBJECT, 7);
    offer(study, roles, ROLE_LOCAL, NO_SUBJECT, 12);
}

Roles roles_of(Study *study, int index)
{
    const Subject *subject = &study->subjects.items[index];
    Roles roles = {0};
    if (subject->kind == SUBJECT_PLAIN) {
        offer(study, &roles, subject->of_result ? ROLE_ANY : ROLE_VALID, NO_SUBJECT, 0);
        if (subject->target->kind == TYPE_POINTER && subject->has_children)
            offer_relations(study, &roles, index, ROLE_CURSOR, -14);
    } else if (subject->is_stored && subject->kind != SUBJECT_QUEUE) {
        offer_stored(study, &roles, index);
    } else {
        offer_by_value(study, &roles, index);
    }
    if (roles.count == 0)
        offer(study, &roles, ROLE_ANY, NO_SUBJECT, 0);
    return roles;
}

static bool is_whole_at(const Study *study, const RoleAssignment *assignment, uint32_t index)
{
    const Subject *subject = &study->subjects.items[index];
    const Role *role = assignment->roles[index];
    if (subject->parent != NO_SUBJECT && assignment->roles[subject->parent]->kind == ROLE_CURSOR)
        return role->kind == ROLE_ANY;
    if (role->kind == ROLE_INNER)
        return assignment->layouts[index]->back && assignment->layouts[index]->shape != SHAPE_RING;
    if (role->other == NO_SUBJECT)
        return true;
    RoleKind other = assignment->roles[role->other]->kind;
    if (role->kind == ROLE_MEMBER || role->kind == ROLE_CURSOR)
        return other == ROLE_ROOT;
    return (other == ROLE_ROOT || other == ROLE_OUTPUT) &&
           assignment->layouts[index]->shape == SHAPE_LIST;
}

bool assignment_is_whole(const Study *study, const RoleAssignment *assignment)
{
    for (uint32_t i = 0; i < study->subjects.count; i++)
        if (!is_whole_at(study, assignment, i))
            return false;
    return true;
}
