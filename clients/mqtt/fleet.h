/* poled-mqtt fleet: every store's lanes, from what the broker retains. */
#pragma once

#include <jansson.h>

#include "config/config.h"

/* Returns the exit status. */
int fleet_run(const struct mqtt_config *config, bool as_json);

/* `stores` has for each name {"online": bool, "lanes": {name: the status as published}}. Returns
 * false when out of memory. */
bool fleet_print(json_t *stores, bool as_json);
