/* Look-ups in a program that the frontend, the interpreter and the reports share. */
#include "program/program.h"

#include <string.h>

const Handout *program_handout(const Program *program, const char *function)
{
    VEC_EACH (handout, program->handouts)
        if (strcmp(handout->function, function) == 0)
            return handout;
    return NULL;
}

bool is_library_state(const Global *global)
{
    return global->symbol &&
           (strcmp(global->symbol, ERRNO_SYMBOL) == 0 ||
            strncmp(global->symbol, LOAN_SYMBOL_PREFIX, strlen(LOAN_SYMBOL_PREFIX)) == 0);
}
