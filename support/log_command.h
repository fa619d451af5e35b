/* Text that a CI service obeys when it appears in a job's log. GitHub's runner takes a line that
 * starts with `::`, after any white space, and `##[` anywhere. Azure's takes `##[` and `##vso[`
 * anywhere, and TeamCity's `##teamcity[`. */
#ifndef HEAPCHECK_SUPPORT_LOG_COMMAND_H
#define HEAPCHECK_SUPPORT_LOG_COMMAND_H

#include <stdbool.h>
#include <stddef.h>

/* Whether `next`, after these bytes, is the last character of such an opening. It is then a `[` or
 * a `:`, and spelling that in another way disarms the command. */
bool opens_log_command(const char *before, size_t length, char next);

bool holds_log_command(const char *bytes, size_t length);

#endif
