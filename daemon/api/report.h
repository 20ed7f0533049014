/* Displays as JSON, for `status` and events. Each returns NULL when out of memory. */
#pragma once

#include <jansson.h>

#include "daemon/api/core.h"

json_t *report_status(const struct api *api, struct display *display);
json_t *report_state_event(const struct display *display);
json_t *report_screen_event(const struct display *display);
