/* Simulated displays: bytes in, glass out. Written from the manuals, and sharing nothing with the
 * drivers but the character tables, so that each is a check on the other. */
#pragma once

#include "proto/quirk.h"
#include "proto/text/alphabet.h"
#include "proto/text/frame.h"

struct sim;

/* Zeroes give the display as it is usually sold. */
struct sim_options {
    int cols, rows;
    unsigned quirks;
    /* A fixed ROM (number UNSET), or numbers that this make gives to code pages. */
    const struct code_page *pages;
    int page_count;
};

/* Switches on a display of the named dialect. Returns 0, -ENOENT or -ENOMEM. */
int sim_new(const char *dialect, const struct sim_options *options, struct sim **out);
void sim_free(struct sim *sim);

/* Takes any bytes at all, split anywhere. */
void sim_feed(struct sim *sim, const uint8_t *bytes, size_t count);

/* Takes out up to `size` of the bytes that the display has answered, and returns how many. */
size_t sim_take_answer(struct sim *sim, uint8_t *out, size_t size);

/* What the customer reads. A user-defined character has CELL_GLYPH, and the code point that the
 * font has for its shape or else U+FFFD. */
void sim_glass(const struct sim *sim, struct frame *out);

/* The dots of a cell that holds a user-defined character, else NULL. */
const struct shape *sim_glyph_at(const struct sim *sim, int row, int col);

/* Cuts the power and restores it: only what the device stores survives. */
void sim_power_cycle(struct sim *sim);
