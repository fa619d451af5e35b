/* The one symbol that heapcheck-frontend.so exports: see frontend_module.h. */
#include "driver/worker/frontend_module.h"

const FrontendModule heapcheck_frontend = {.read = frontend_read};
