#include "subjects.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "frontend/frontend.h"

enum { HANG_CPU_SECONDS = 60 };

static void examine_apart(Arena *arena, const Program *program, const Function *function,
                          Examine *examine)
{
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CPU, &(struct rlimit){HANG_CPU_SECONDS, HANG_CPU_SECONDS});
        examine(arena, program, function);
        fflush(stdout);
        _exit(0);
    }
    int status = 0;
    if (child > 0 && waitpid(child, &status, 0) == child && status == 0)
        return;
    printf("crash %s\n", function->name);
}

static bool is_subject(const Program *program, const Function *function, unsigned long first_line)
{
    const char *only = getenv("SUBJECT");
    if (only)
        return strcmp(function->name, only) == 0;
    return function->location.line >= first_line &&
           strcmp(function->location.file, program->file) == 0;
}

static void examine_program(Arena *arena, const Program *program, unsigned long first_line,
                            Examine *examine)
{
    VEC_EACH (each, program->functions) {
        const Function *function = *each;
        if (function->is_checked && is_subject(program, function, first_line))
            examine_apart(arena, program, function, examine);
    }
}

int examine_subjects(int argc, char **argv, Examine *examine)
{
    if (argc < 3) {
        fprintf(stderr, "usage: %s FILE FIRST_LINE [FLAG...]\n", argv[0]);
        return 2;
    }
    Arena *arena = arena_new(NULL);
    Source source = {.file = argv[1]};
    for (int i = 3; i < argc; i++)
        VEC_PUSH(arena, source.flags, argv[i]);
    FrontendOptions options = {0};
    const char *models = getenv("MODELS");
    if (models)
        VEC_PUSH(arena, options.model_files, models);
    Translation translation = frontend_read(arena, &source, &options);
    VEC_EACH (error, translation.errors)
        fprintf(stderr, "%s:%u: %s\n", argv[1], error->location.line, error->message);
    if (translation.program)
        examine_program(arena, translation.program, strtoul(argv[2], NULL, 10), examine);
    arena_free(arena);
    return translation.program ? 0 : 1;
}
