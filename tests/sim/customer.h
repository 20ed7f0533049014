/* The oracle: reads the simulator's glass as a person would, and holds it against the till's roll.
 * It knows the settings, and nothing of scenes, layouts or queues. */
#pragma once

#include "tests/sim/till.h"

void customer_arrive(const struct roll *roll);

/* Judges a glass that is not being written, and has had its time to heal since `calm_since`. */
void customer_read(const struct frame *glass, const struct display_config *config,
                   instant calm_since);

/* The most by which any run's price came later than `max_lag`, at 9600 baud or more. */
duration customer_worst_overrun(void);
