/* Displays as JSON, for `status` and events. Each returns NULL when out of memory. */
#pragma once

#include <jansson.h>

#include "daemon/display/shop.h"

json_t *report_status(const struct shop *shop, struct display *display);
json_t *report_state_event(const struct display *display);
json_t *report_screen_event(const struct display *display);
