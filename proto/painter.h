/* Remembers what a display shows, and finds the fewest bytes that make it show something else. */
#pragma once

#include "proto/panel.h"

/* How the glass is lit. Levels are percent, or UNSET for the device's own default. */
struct look {
    int brightness, contrast;
    bool cursor, dark;
};

/* A level that is not sent at all, for tools that must leave a device as they found it. */
#define LEVEL_KEEP (-2)

#define LOOK_DEFAULT ((struct look){.brightness = UNSET, .contrast = UNSET})

struct painter;

/* Borrows both. Starts out knowing nothing of the display. NULL when out of memory. */
struct painter *painter_new(const struct panel *panel, const struct alphabet *alphabet);
void painter_free(struct painter *painter);

/* The display may be in any state now, or the panel has changed, so the next paint opens it
 * afresh. */
void painter_forget(struct painter *painter);

/* Has the next paints say everything again without flicker. They do so a piece at a time, so that
 * a new price never waits behind the whole of it. */
void painter_refresh(struct painter *painter);

/* Fills `out` with the next burst and assumes that it arrives. `frame` has the panel's size and was
 * typeset in its alphabet. `out` stays empty once there is nothing left to send. */
void painter_paint(struct painter *painter, const struct frame *frame, const struct look *look,
                   struct wire *out);

/* Fills `out` with the dialect's query. If the last went `unanswered`, the display may only have
 * stopped listening, and is first called to attention. */
void painter_query(struct painter *painter, bool unanswered, struct wire *out);
