/* Questions about a run's settings that both checking and `suggest` ask. */
#include "driver/settings.h"

#include <string.h>

bool settings_select(const Settings *settings, const char *function)
{
    VEC_EACH (name, settings->functions) {
        if (strcmp(*name, function) == 0)
            return true;
    }
    return settings->functions.count == 0;
}
