/* Counts the glyphs that a text has in view at once, so that it never needs more than there are. */
#pragma once

#include "proto/text/typeset.h"

struct slots {
    uint32_t holder[ALPHABET_MAX_SLOTS];
    size_t last_seen[ALPHABET_MAX_SLOTS]; /* where in the text */
    int pinned, used, count;              /* the first `pinned` belong to still text */
    size_t window;
};

/* Starts with the typesetter's reserved glyphs. `window` cells are in view at a time. */
void slots_init(struct slots *slots, const struct typesetter *typesetter, size_t window);

/* Finds room for a glyph at `position`, which only grows from call to call; false if there is none.
 */
bool slots_take(struct slots *slots, uint32_t code_point, size_t position);

/* The fewest blank cells after which a typeset text can follow itself. `slots` is as new. */
size_t slots_loop_gap(const struct slots *slots, const cell *cells, size_t count);
