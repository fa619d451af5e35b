/* Results as bytes, to pass between processes and to store: see support/codec.h. */
#ifndef HEAPCHECK_REPORT_CODEC_H
#define HEAPCHECK_REPORT_CODEC_H

#include "report/report.h"
#include "support/codec.h"

void codec_function(Codec *codec, FunctionResult *function);
void codec_functions(Codec *codec, FunctionResults *functions);

#endif
