/* The users' files that a report quotes. Each is read once, when it is first asked for. */
#ifndef HEAPCHECK_REPORT_SOURCE_H
#define HEAPCHECK_REPORT_SOURCE_H

#include "support/diagnostic.h"

typedef struct ReportSources ReportSources;

ReportSources *sources_new(Arena *arena);

/* A file's lines, without their ends or a byte order mark. There are none if the file is NULL,
 * cannot be read, is larger than 64 MiB or is UTF-16. */
Strings source_lines(ReportSources *sources, const char *file);

/* NULL if there is no such line. */
const char *source_line(ReportSources *sources, Location location);

/* How many bytes of `line` come before the location: never more than it has. */
size_t offset_in_line(const char *line, Location location);

/* The location's column in UTF-16 code units, as editors and browsers count. */
uint32_t source_utf16_column(ReportSources *sources, Location location);

/* The path from the current folder if the file lies below it, and otherwise `file` itself. It is
 * the same in every checkout, however the user spelt it. */
const char *portable_path(const ReportSources *sources, const char *file);

#endif
