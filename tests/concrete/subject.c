#include "subject.h"

#include <string.h>

#include "frontend/frontend.h"

int read_subjects(void **state, const char *name)
{
    Arena *arena = arena_new(NULL);
    Source source = {.file = arena_format(arena, "%s/%s", SUBJECTS_FOLDER, name)};
    Translation translation = frontend_read(arena, &source, &(FrontendOptions){0});
    VEC_EACH (error, translation.errors)
        print_error("%s:%u: %s\n", error->location.file, error->location.line, error->message);
    *state = arena_copy(arena, &(Subjects){arena, translation.program}, sizeof(Subjects));
    return translation.program && translation.errors.count == 0 ? 0 : -1;
}

int drop_subjects(void **state)
{
    arena_free(((Subjects *)*state)->arena);
    return 0;
}

const Function *subject(const Subjects *subjects, const char *name)
{
    VEC_EACH (function, subjects->program->functions)
        if (strcmp((*function)->name, name) == 0)
            return *function;
    fail_msg("no function '%s'", name);
    return NULL;
}

SearchOutcome search_subject(const Subjects *subjects, const char *name, uint32_t max_objects)
{
    return search_failure(subjects->arena, subjects->program, subject(subjects, name),
                          &(SearchLimits){.max_objects = max_objects, .max_steps = 1000000});
}
