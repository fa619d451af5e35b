/* Walks from each parameter and global through the fields that the function uses. */
#include "suggest/subject.h"

#include <assert.h>
#include <string.h>

enum { DEEPEST = 3 }; /* pointers followed from a parameter */

typedef struct {
    Arena *arena;
    const Usage *usage;
    Subjects found;
} SubjectWalk;

const char *text_field(Arena *arena, const char *pointer, const char *field)
{
    if (pointer[0] == '&')
        return arena_format(arena, "%s.%s", pointer + 1, field);
    return arena_format(arena, pointer[0] == '*' ? "(%s)->%s" : "%s->%s", pointer, field);
}

const char *text_target(Arena *arena, const char *pointer)
{
    return pointer[0] == '&' ? pointer + 1 : arena_format(arena, "*%s", pointer);
}

const char *text_address(Arena *arena, const char *lvalue)
{
    return lvalue[0] == '*' ? lvalue + 1 : arena_format(arena, "&%s", lvalue);
}

const char *subject_old(Arena *arena, const Subject *subject)
{
    return subject->varies ? arena_format(arena, "\\old(%s)", subject->text) : subject->text;
}

static bool has_links(const Type *type)
{
    VEC_EACH (cell, type->cells)
        if (is_link(type, cell))
            return true;
    return false;
}

static bool uses_links(const Usage *usage, const Type *type)
{
    VEC_EACH (cell, type->cells)
        if (is_link(type, cell) && usage_at(usage, (Spot){type, cell->offset}, cell->size))
            return true;
    return false;
}

static bool points_to_links(const Type *type)
{
    return type->kind == TYPE_POINTER && has_links(type->target);
}

static void add(SubjectWalk *walk, Subject subject, int depth);

/* The two ends of a list go together, even if the function uses only one. */
static bool has_used_partner(const SubjectWalk *walk, Spot holder, const Type *type,
                             const Member *member)
{
    VEC_EACH (other, type->members) {
        if (!other->name || !points_to_links(member->type) ||
            names_an_end(other->name) == names_an_end(member->name) ||
            (other->type != member->type && other->type->target != member->type))
            continue;
        if (usage_at(walk->usage, (Spot){holder.type, holder.offset + other->offset}, 1))
            return true;
    }
    return false;
}

/* Adds what is of interest in the `type` that lies at `spot`, where `pointer` points. */
static void add_members(SubjectWalk *walk, int parent, const char *pointer, Spot spot,
                        const Type *type, int depth)
{
    VEC_EACH (member, type->members) {
        Spot inner = {spot.type, spot.offset + member->offset};
        const Type *held = member->type;
        if (!member->name) {
            if (held->kind == TYPE_STRUCT)
                add_members(walk, parent, pointer, inner, held, depth);
            continue;
        }
        unsigned uses = usage_at(walk->usage, inner, held->size);
        if (!uses && !has_used_partner(walk, spot, type, member))
            continue;
        const char *lvalue = text_field(walk->arena, pointer, member->name);
        Subject child = {.text = lvalue, .name = member->name, .parent = parent};
        if (held->kind == TYPE_STRUCT) {
            child.text = text_address(walk->arena, lvalue);
            child.target = held;
            child.is_address = true;
            add(walk, child, depth);
        } else if (held->kind == TYPE_POINTER && held->target != spot.type &&
                   (points_to_links(held) || (uses & USE_FOLLOWED) ||
                    (points_to_links(held->target) && names_an_end(member->name)))) {
            child.target = held->target;
            child.is_stored = true;
            add(walk, child, depth + 1);
        }
    }
}

static void classify(const SubjectWalk *walk, Subject *subject)
{
    const Type *target = subject->target;
    subject->kind = SUBJECT_PLAIN;
    if (queue_kind_of(target)) {
        subject->kind = SUBJECT_QUEUE;
        subject->node = target->members.items[0].type->target;
    } else if (has_links(target) && (subject->is_stored || uses_links(walk->usage, target))) {
        subject->kind = SUBJECT_NODE;
        subject->node = target;
    } else if (subject->is_stored && points_to_links(target) && names_an_end(subject->name)) {
        subject->kind = SUBJECT_END;
        subject->node = target->target;
    }
}

static void add(SubjectWalk *walk, Subject subject, int depth)
{
    if (walk->found.count == MAX_SUBJECTS || depth > DEEPEST)
        return;
    classify(walk, &subject);
    subject.varies = subject.is_stored;
    if (subject.parent != NO_SUBJECT) {
        assert(walk->found.items);
        Subject *parent = &walk->found.items[subject.parent];
        subject.varies |= parent->varies;
        subject.of_result = parent->of_result;
        parent->has_children = true;
    }
    const Type *target = subject.target;
    if (subject.kind == SUBJECT_PLAIN && subject.is_address) {
        add_members(walk, subject.parent, subject.text, (Spot){target, 0}, target, depth);
        return;
    }
    int index = (int)walk->found.count;
    VEC_PUSH(walk->arena, walk->found, subject);
    if (subject.kind != SUBJECT_PLAIN)
        return;
    if (target->kind == TYPE_STRUCT)
        add_members(walk, index, subject.text, (Spot){target, 0}, target, depth);
    else if (points_to_links(target) ||
             (target->kind == TYPE_POINTER &&
              usage_at(walk->usage, (Spot){target, 0}, 1) & USE_FOLLOWED))
        add(walk,
            (Subject){.text = text_target(walk->arena, subject.text),
                      .name = subject.name,
                      .target = target->target,
                      .parent = index,
                      .is_stored = true},
            depth + 1);
}

bool is_nameable(const Function *function, const Global *global)
{
    if (!global->name || global->is_local)
        return false;
    VEC_EACH (parameter, function->parameters)
        if ((*parameter)->name && strcmp((*parameter)->name, global->name) == 0)
            return false;
    return true;
}

static void add_global(SubjectWalk *walk, const Global *global)
{
    const Type *type = global->type;
    Subject subject = {.text = global->name, .name = global->name, .parent = NO_SUBJECT};
    if (type->kind == TYPE_STRUCT) {
        subject.text = text_address(walk->arena, global->name);
        subject.target = type;
        subject.is_address = true;
        add(walk, subject, 0);
    } else if (type->kind == TYPE_POINTER &&
               (points_to_links(type) || points_to_links(type->target) ||
                usage_at(walk->usage, (Spot){type, 0}, 1) & USE_FOLLOWED)) {
        subject.target = type->target;
        subject.is_stored = true;
        add(walk, subject, 1);
    }
}

Subjects subjects_of(Arena *arena, const Function *function, const Usage *usage)
{
    SubjectWalk walk = {.arena = arena, .usage = usage};
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        const Variable *parameter = function->parameters.items[i];
        if (parameter->name && parameter->type->kind == TYPE_POINTER)
            add(&walk,
                (Subject){.text = parameter->name,
                          .name = parameter->name,
                          .target = parameter->type->target,
                          .parent = NO_SUBJECT,
                          .is_tested = tests_for_null(function, i)},
                0);
    }
    VEC_EACH (global, usage->globals)
        if (is_nameable(function, *global))
            add_global(&walk, *global);
    if (function->result->kind == TYPE_POINTER)
        add(&walk,
            (Subject){.text = "\\result",
                      .name = "",
                      .target = function->result->target,
                      .parent = NO_SUBJECT,
                      .of_result = true},
            0);
    return walk.found;
}
