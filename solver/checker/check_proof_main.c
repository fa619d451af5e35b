/* heapcheck-check-proof: verifies what `heapcheck-solve --proof` writes. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "solver/checker/checker.h"
#include "solver/smtlib/printable.h"
#include "support/file.h"

enum { STATUS_VERIFIED = 0, STATUS_REJECTED = 1, STATUS_BAD_INPUT = 2 };

static const char usage[] =
    "usage: heapcheck-check-proof SCRIPT PROOF\n"
    "\n"
    "Verifies the proofs that `heapcheck-solve --proof PROOF SCRIPT` wrote, and lists the queries\n"
    "that they refute. The exit status is 0 if all hold, 1 if one does not or there is none, and "
    "2\n"
    "if the script or a file cannot be read.\n";

static bool load(Arena *arena, const char *path, SmtSource *source)
{
    Text text = {.arena = arena};
    if (!file_read(path, &text)) {
        print_message("heapcheck-check-proof: error: cannot read %s: %s", path, strerror(errno));
        return false;
    }
    *source = (SmtSource){.bytes = text_string(&text), .length = text.length};
    return true;
}

static int check(Arena *arena, const char *script_path, const char *proof_path)
{
    SmtSource script, proofs;
    if (!load(arena, script_path, &script) || !load(arena, proof_path, &proofs))
        return STATUS_BAD_INPUT;
    ProofReport report = check_proofs(arena, script, proofs);
    VEC_EACH (query, report.refuted)
        printf("query %u: unsat, verified\n", *query);
    fflush(stdout);
    const Diagnostic *problem = &report.problem;
    if (problem->message)
        print_message("%s:%u:%u: error: %s", report.in_script ? script_path : proof_path,
                      problem->location.line, problem->location.column, problem->message);
    else if (report.refuted.count == 0)
        print_message("%s: error: it holds no proof", proof_path);
    else
        return STATUS_VERIFIED;
    return report.in_script ? STATUS_BAD_INPUT : STATUS_REJECTED;
}

int main(int count, char **arguments)
{
    if (count != 3) {
        bool asked = count == 2 && strcmp(arguments[1], "--help") == 0;
        fputs(usage, asked ? stdout : stderr);
        return asked ? 0 : STATUS_BAD_INPUT;
    }
    jmp_buf on_exhaustion;
    Arena *arena = arena_new(&on_exhaustion);
    if (!arena)
        return STATUS_BAD_INPUT;
    if (setjmp(on_exhaustion)) {
        arena_free(arena);
        fputs("heapcheck-check-proof: error: memory ran out\n", stderr);
        return STATUS_BAD_INPUT;
    }
    int status = check(arena, arguments[1], arguments[2]);
    arena_free(arena);
    return status;
}
