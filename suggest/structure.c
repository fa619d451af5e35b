/* The text that says of each structure of a role assignment that it is well formed, and what is in
 * it. */
#include "suggest/roles.h"

#include <string.h>

static bool is_taken(const Study *study, const char *name)
{
    return study->scope.lookup(study->scope.context, name, false).kind != NAME_UNKNOWN;
}

const char *unused_name(Study *study, const char *wanted)
{
    const char *name = wanted;
    for (const char *letter = "xyzuvw"; *letter && is_taken(study, name); letter++)
        name = STUDY_TEXT(study, "%c", *letter);
    for (int suffix = 2; is_taken(study, name); suffix++)
        name = STUDY_TEXT(study, "%s%d", wanted, suffix);
    return name;
}

static void state(Study *study, Structure *structure, const char *text, const char *weaker)
{
    VEC_PUSH(study->arena, structure->shape,
             (Fact){.text = text, .weaker = weaker, .group = structure->subject});
}

static void describe_queue(Study *study, Structure *structure, const Subject *head,
                           const char *entry)
{
    const QueueKind *kind = queue_kind_of(head->target);
    Layout *layout = NEW(study->arena, Layout);
    layout->link = STUDY_TEXT(study, "%s.%s", entry, kind->next);
    VEC_PUSH(study->arena, layout->forward, layout->link);
    structure->layout = layout;
    structure->first = text_field(study->arena, head->text, kind->first);
    state(study, structure, STUDY_TEXT(study, "%s(%s, %s)", kind->predicate, head->text, entry),
          head->is_address ? NULL : STUDY_TEXT(study, "\\valid(%s)", head->text));
    structure->members = structure->nodes =
        STUDY_TEXT(study, "%s_items(%s, %s)", kind->predicate, head->text, entry);
}

static void describe_back_links(Study *study, Structure *structure, bool is_inner)
{
    const Layout *layout = structure->layout;
    const char *root = structure->first, *back = text_field(study->arena, root, layout->back);
    if (layout->shape == SHAPE_TREE)
        state(study, structure,
              STUDY_TEXT(study, "knows_parents(%s, %s, %s, %s)", root, layout->forward.items[0],
                         layout->forward.items[1], layout->back),
              NULL);
    if (!is_inner)
        state(study, structure, STUDY_TEXT(study, "%s != NULL ==> %s == NULL", root, back), NULL);
    else if (layout->shape == SHAPE_LIST)
        state(study, structure,
              STUDY_TEXT(study, "%s != NULL ==> %s->%s == %s", back, back, layout->link, root),
              NULL);
    else
        state(study, structure,
              STUDY_TEXT(study, "%s != NULL ==> tree(%s, %s) && (%s->%s == %s || %s->%s == %s)",
                         back, back, layout->link, back, layout->forward.items[0], root, back,
                         layout->forward.items[1], root),
              NULL);
}

static void describe_shape(Study *study, Structure *structure, const Subject *root, bool is_inner)
{
    static const char *const names[] = {"list", "ring", "tree", "dag"};
    const Layout *layout = structure->layout;
    const char *name = names[layout->shape];
    const char *plain = STUDY_TEXT(study, "%s(%s, %s)", name, root->text, layout->link);
    const char *text = plain, *weaker = NULL;
    if (layout->back && layout->shape != SHAPE_TREE) {
        text = STUDY_TEXT(study, "d%s(%s, %s, %s)", name, root->text, layout->link, layout->back);
        weaker = plain;
    } else if (layout->shape == SHAPE_TREE) {
        weaker = STUDY_TEXT(study, "dag(%s, %s)", root->text, layout->link);
    }
    if (layout->shape == SHAPE_RING && !root->is_address &&
        (root->is_stored || root->is_tested || root->of_result)) {
        weaker = weaker ? STUDY_TEXT(study, "%s != NULL ==> %s", root->text, weaker) : NULL;
        text = STUDY_TEXT(study, "%s != NULL ==> %s", root->text, text);
    }
    state(study, structure, text, weaker);
    if (layout->back && layout->shape != SHAPE_RING)
        describe_back_links(study, structure, is_inner);
}

static void describe_containers(Study *study, Structure *structure, const Subject *root,
                                const Role *role)
{
    const Layout *layout = structure->layout;
    if (layout->shape == SHAPE_RING && layout->back && strcmp(layout->link, "next") == 0 &&
        strcmp(layout->back, "prev") == 0 && !root->is_stored) {
        Fact *shape = &structure->shape.items[0];
        shape->weaker = shape->text;
        shape->text = STUDY_TEXT(study, "list_head(%s, %s, %s)", root->text, role->container->name,
                                 role->entry);
        structure->members = STUDY_TEXT(study, "list_head_items(%s)", root->text);
        return;
    }
    bool has_sentinel = root->is_address || (layout->shape == SHAPE_RING && !root->is_stored);
    const char *each = unused_name(study, "n");
    state(study, structure,
          STUDY_TEXT(study, "\\forall %s \\in %s%s; \\valid(container_of(%s, %s, %s))", each,
                     structure->nodes, has_sentinel ? STUDY_TEXT(study, " - {%s}", root->text) : "",
                     each, role->container->name, role->entry),
          NULL);
}

/* What the nodes point to, if the function follows it; each its own, if it frees it. */
static void describe_payloads(Study *study, Structure *structure)
{
    const char *a = unused_name(study, "a"), *b = unused_name(study, "b");
    const char *each = unused_name(study, "n"), *set = structure->members;
    VEC_EACH (cell, structure->node->cells) {
        unsigned uses = usage_at(&study->usage, (Spot){structure->node, cell->offset}, cell->size);
        if (cell->kind != CELL_POINTER || !(uses & USE_FOLLOWED) ||
            is_link(structure->node, cell) || cell->type->target->target == structure->node)
            continue;
        const char *field = text_field(study->arena, each, cell->path);
        state(study, structure,
              STUDY_TEXT(study, "\\forall %s \\in %s; \\valid(%s)", each, set, field),
              STUDY_TEXT(study, "\\forall %s \\in %s; %s == NULL || \\valid(%s)", each, set, field,
                         field));
        if (!(uses & USE_FREED))
            continue;
        state(study, structure,
              STUDY_TEXT(study, "\\forall %s \\in %s; outside(%s, %s)", each, set, field, set),
              NULL);
        state(study, structure,
              STUDY_TEXT(study, "\\forall %s, %s \\in %s; %s != %s ==> %s->%s != %s->%s", a, b, set,
                         a, b, a, cell->path, b, cell->path),
              NULL);
    }
}

Structures structures_of(Study *study, const RoleAssignment *assignment)
{
    Structures structures = {0};
    for (int i = 0; i < (int)study->subjects.count; i++) {
        const Subject *root = &study->subjects.items[i];
        const Role *role = assignment->roles[i];
        if (!root->node || role->kind == ROLE_ANY || role->other != NO_SUBJECT)
            continue;
        Structure structure = {i, root->node, assignment->layouts[i], root->text,
                               .is_input = role->kind == ROLE_ROOT || role->kind == ROLE_INNER};
        if (root->kind == SUBJECT_QUEUE) {
            describe_queue(study, &structure, root, role->entry);
        } else {
            structure.members = structure.nodes =
                STUDY_TEXT(study, "nodes(%s, %s)", root->text, structure.layout->link);
            describe_shape(study, &structure, root, role->kind == ROLE_INNER);
            if (role->container)
                describe_containers(study, &structure, root, role);
        }
        describe_payloads(study, &structure);
        VEC_PUSH(study->arena, structures, structure);
    }
    return structures;
}

const Structure *structure_at(const Structures *structures, int subject)
{
    VEC_EACH (structure, *structures)
        if (structure->subject == subject)
            return structure;
    return NULL;
}

static const char *cursor_relation(Study *study, const char *cursor, const Structure *structure)
{
    const char *each = unused_name(study, "p"), *places = "";
    VEC_EACH (field, structure->layout->forward)
        places = STUDY_TEXT(study, "%s%s%s == &%s->%s", places, *places ? " || " : "", cursor, each,
                            *field);
    return STUDY_TEXT(study, "%s == %s || \\exists %s \\in %s; %s", cursor,
                      text_address(study->arena, structure->first), each, structure->members,
                      places);
}

const char *relation_of(Study *study, const RoleAssignment *assignment,
                        const Structures *structures, int subject)
{
    const Role *role = assignment->roles[subject];
    const Subject *own = &study->subjects.items[subject];
    const Structure *other = structure_at(structures, role->other);
    if (!other)
        return NULL;
    if (role->kind == ROLE_CURSOR)
        return cursor_relation(study, own->text, other);
    if (role->kind == ROLE_MEMBER && (own->is_tested || own->is_stored))
        return STUDY_TEXT(study, "%s == NULL || %s \\in %s", own->text, own->text, other->members);
    if (role->kind == ROLE_MEMBER)
        return STUDY_TEXT(study, "%s \\in %s", own->text, other->members);
    const char *last =
        STUDY_TEXT(study, "%s(%s, %s, %s)", own->kind == SUBJECT_END ? "is_end" : "is_last",
                   own->text, other->first, other->layout->link);
    return role->kind == ROLE_LAST ? last
                                   : STUDY_TEXT(study, "%s != NULL ==> %s", other->first, last);
}
