/* What a display is to show again after a restart. */
#pragma once

#include "daemon/api/line.h"
#include "daemon/display/display.h"

/* Saves the latest sale message, even if it is still queued. `line` is the message as it came. */
void saved_sale_note(struct display *display, const struct message *message, struct text line,
                     struct moment moment);

/* Puts back what was saved, unless it has timed out. */
void saved_sale_restore(struct display *display);
