/* Options that describe one display. Each is the configuration key of the same name, and is
 * checked by the same code, so that polectl and poled never disagree. */
#pragma once

#include "clients/polectl/call.h"
#include "config/config.h"

/* driver, size, charset and quirks; and baud, framing and flow. */
extern const struct parameter panel_options[], line_options[];

#define DEVICE_OPERAND(where)                                                                      \
    {                                                                                              \
        "device", "DEVICE", .help = "a port, as `polectl ports` names it", .placement = (where)    \
    }

/* Whether the call has any of these, or a device. */
bool settings_are_given(const struct call *call);

/* A configuration of one display from the call's options, with `driver` where it names none.
 * Returns NULL after saying what is wrong. */
struct config *settings_from_options(const struct call *call, const char *driver);

/* Loads a file, and finds in it the display that -d names, or its only one. Returns NULL after
 * saying what is wrong. */
struct config *settings_from_file(const struct call *call, const char *path,
                                  const struct display_config **display);
