/* The cells and the cursor of a simulator: the moves that dialects have in common. */
#pragma once

#include "proto/sim/model.h"

/* Writes at the cursor and moves on, as the mode says. */
void screen_write(struct sim *sim, uint8_t byte);

/* Changes one cell and leaves the cursor alone. */
void screen_put(struct sim *sim, int row, int col, uint8_t byte);

/* Blanks `count` cells, running on into the rows below. */
void screen_erase(struct sim *sim, int row, int col, int count);

/* Writes `text` from the start of a row, leaving out control bytes and what does not fit. */
void screen_put_row(struct sim *sim, int row, const uint8_t *text, size_t count);

/* Counts from 0, and rejects a place that does not exist. */
void screen_place(struct sim *sim, int row, int col);

/* Moves a row's cells `first` to `last` one to the left, and blanks the last. */
void screen_scroll_left(struct sim *sim, int row, int first, int last);

/* For where the cursor's place is in doubt: a hostile display loses it. */
void screen_doubt_cursor(struct sim *sim);

/* Gives `code` a shape from seven rows, top first, with bit 4 leftmost. */
void screen_define_glyph(struct sim *sim, uint8_t code, const uint8_t *rows);

/* Without arguments. */
sim_action screen_left, screen_right, screen_up, screen_down, screen_backspace;
sim_action screen_home, screen_row_start, screen_row_end, screen_bottom;
sim_action screen_clear, screen_clear_row;

/* Column and row, from 1. */
sim_action screen_place_xy;

/* The cell's number, from 0, counted row after row. */
sim_action screen_place_index;

/* An enum sim_mode; 0 or 1; a slot 0-7 and its rows. */
sim_action screen_set_mode, screen_show_cursor, screen_define_slot;
