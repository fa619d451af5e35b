/* The writer of each format. Private to this folder. */
#ifndef HEAPCHECK_REPORT_FORMATS_H
#define HEAPCHECK_REPORT_FORMATS_H

#include <jansson.h>

#include "report/report.h"
#include "support/text.h"

void add_text_report(Text *out, const Report *report, const ReportOptions *options);
void add_text_findings(Text *out, const Report *report, bool colour);
void add_text_errors(Text *out, const Report *report, bool colour);
void add_text_summary(Text *out, const Report *report, bool colour);

/* These give NULL, or false, if memory ran out. */
json_t *json_report(const Report *report, bool timings);
json_t *sarif_report(const Report *report);
json_t *gitlab_report(const Report *report);
bool add_html_report(Text *out, const Report *report);

#endif
