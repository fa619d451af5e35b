/* Looks names up in library.prototypes. Few calls come here, so the text is searched as it is. */
#include "frontend/model/prototype.h"

#include <string.h>

extern const char heapcheck_library_prototypes[];

/* The start of the line that lists the name, or NULL. */
static const char *line_of(const char *name)
{
    const char *text = heapcheck_library_prototypes;
    size_t length = strlen(name);
    for (const char *at = text + 1; length > 0 && (at = strstr(at, name)); at++) {
        if (at[-1] != ' ' || !strchr(" \n", at[length]))
            continue;
        const char *line = at;
        while (line > text && line[-1] != '\n')
            line--;
        if (*line != '#')
            return line;
    }
    return NULL;
}

bool prototype_is_librarys(const char *name, const char *prototype)
{
    const char *line = line_of(name);
    if (!line || *line == '!')
        return !line;
    return !prototype || strncmp(line, prototype, strlen(prototype)) == 0;
}
