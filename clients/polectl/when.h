/* A local time, as a person types it on a command line. */
#pragma once

#include <time.h>

/* Reads "2026-12-24 08:30", "2026-12-24" (at noon), "08:30" (on the day of `now`) or "Sat 08:30"
 * (the first Saturday from that day). Returns NULL, or what is wrong with `text`. */
const char *when_parse(const char *text, time_t now, time_t *out);
