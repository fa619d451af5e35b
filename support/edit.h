/* Changing a file of the user's so that only its contents differ, and nothing can be lost. */
#ifndef HEAPCHECK_SUPPORT_EDIT_H
#define HEAPCHECK_SUPPORT_EDIT_H

#include "support/text.h"

/* Gives a regular file the contents `after`, if it still holds `before` and is not read-only. Its
 * owner, group, mode, extended attributes and other names stay. `path` is no symbolic link. Returns
 * NULL, or a sentence that says what stood in the way; the file is then as it was, unless the
 * sentence says where its contents are. */
const char *file_edit(Arena *arena, const char *path, const Text *before, const Text *after);

#endif
