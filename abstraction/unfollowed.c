/* Both are read off the flattened function. */
#include "abstraction/unfollowed.h"

#include <string.h>

#include "abstraction/analysis/flatten.h"
#include "support/text.h"

enum { MAX_NOTES = 3 };

Unfollowed find_unfollowed(Arena *arena, const Program *program, const Function *function)
{
    Arena *scratch = arena_child(arena);
    const Function *flat = flatten(scratch, program, function);
    Unfollowed found = {0};
    VEC_EACH (value, flat->values)
        if (!found.construct && value->opcode == OP_UNSUPPORTED &&
            value->number != OBSTACLE_EXCESS && value->text != UNKNOWN_TARGET)
            found = (Unfollowed){arena_strdup(arena, value->text), value->location};
    arena_free(scratch);
    return found;
}

/* The line of a function that only reads. */
static const char *model_line(Arena *arena, const Function *callee)
{
    Text line = {.arena = arena};
    bool has_action = false;
    text_format(&line, "%s(", callee->name);
    VEC_EACH (parameter, callee->parameters)
        text_format(&line, "%s%s", parameter == callee->parameters.items ? "" : ", ",
                    (*parameter)->name);
    text_add(&line, "):");
    VEC_EACH (parameter, callee->parameters) {
        if ((*parameter)->type->kind != TYPE_POINTER)
            continue;
        text_format(&line, "%s reads %s?", has_action ? ";" : "", (*parameter)->name);
        has_action = true;
    }
    if (callee->result->kind == TYPE_POINTER)
        text_format(&line, "%s lends", has_action ? ";" : "");
    return text_string(&line);
}

static const char *advice_on(Arena *arena, const Bypass *bypass)
{
    const char *name = bypass->name;
    if (!bypass->callee)
        return "this callback has no contract, so it may change and free what its arguments reach, "
               "and return anything; if it changes nothing, put '/*@ assigns \\nothing; */' before "
               "its typedef or field, or use '\\obeys' for a bare parameter";
    if (bypass->kind == BYPASS_BODY)
        return arena_format(arena,
                            "'%s' %s, so only a summary of what it may change is known; give it a "
                            "contract, such as '/*@ trusted; assigns \\nothing; */' if it changes "
                            "nothing",
                            name, bypass->reason);
    if (!bypass->changes_heap)
        return arena_format(arena,
                            "'%s' has no body, contract or model, so it may return anything; say "
                            "what it returns before its prototype, as in '/*@ assigns \\nothing; "
                            "ensures %s; */'",
                            name,
                            bypass->callee->result->kind == TYPE_POINTER ? "\\valid(\\result)"
                                                                         : "\\result >= 0");
    return arena_format(arena,
                        "'%s' has no body, contract or model, so it may change and free what its "
                        "arguments reach; if it only reads, put '/*@ assigns \\nothing; */' before "
                        "its prototype, or give --models the line '%s'",
                        name, model_line(arena, bypass->callee));
}

static bool is_first_of_name(const Bypasses *all, const Bypass *bypass)
{
    for (const Bypass *earlier = all->items; earlier < bypass; earlier++)
        if (strcmp(earlier->name, bypass->name) == 0 &&
            earlier->changes_heap == bypass->changes_heap)
            return false;
    return true;
}

void blame_bypasses(Arena *arena, const Program *program, const Function *function,
                    Finding *finding)
{
    Arena *scratch = arena_child(arena);
    const Bypasses *all = bypasses_of(flatten(scratch, program, function));
    Notes notes = {0};
    for (int changes = 1; changes >= 0 && notes.count == 0; changes--)
        VEC_EACH (bypass, *all)
            if ((changes ? bypass->changes_heap : bypass->gives_result) &&
                notes.count < MAX_NOTES && is_first_of_name(all, bypass))
                VEC_PUSH(arena, notes, (Note){bypass->location, advice_on(arena, bypass)});
    VEC_EACH (note, finding->notes)
        VEC_PUSH(arena, notes, *note);
    finding->notes = notes;
    arena_free(scratch);
}
