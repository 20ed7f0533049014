/* What head office is told of each display. "Lanes" are a JSON object of statuses by name. Those
 * that are returned are new, or NULL when out of memory. */
#pragma once

#include <jansson.h>

#include "config/config.h"

/* Names alone, for as long as the daemon has not been heard from. */
json_t *lanes_from_config(const struct config *config);

json_t *lanes_from_status(json_t *displays);

/* The same lanes, all offline from now because the daemon is out of reach. */
json_t *lanes_unreachable(json_t *lanes, const char *why);

/* Whether two statuses, which may be NULL, differ in more than their screens and counts. */
bool lane_changed(json_t *before, json_t *now);
