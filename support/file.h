/* Reading and writing whole files. After a failure errno says why. */
#ifndef HEAPCHECK_SUPPORT_FILE_H
#define HEAPCHECK_SUPPORT_FILE_H

#include <stdbool.h>

#include "support/text.h"

bool is_file(const char *path); /* a regular one, or a link to one */
bool is_folder(const char *path);

/* Appends the contents of a regular file. Pipes and devices, which may never end, are refused. */
bool file_read(const char *path, Text *contents);

/* Replaces the file at one stroke, so a failure leaves the old contents. It keeps the file's
 * permissions, and its owner if it may, and follows a link. A device or a pipe is just written to.
 * This is for heapcheck's own output; edit.h is for the user's sources. */
bool file_write(const char *path, const void *bytes, size_t size);

/* Makes the folder and those above it, unless they exist. */
bool folder_make(const char *path);

#endif
