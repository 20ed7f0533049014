/* What several dialects have in common. */
#pragma once

#include "proto/dialect.h"

extern const struct size only_20x2[];

/* For displays whose code page is chosen with switches, not commands. */
extern const struct charset_choice switched_charsets[];

/* The HD44780 family's ROMs, and the ASCII characters that one or another of them lacks. */
extern const struct charset_choice lcd_roms[];
#define LCD_UNSURE_ASCII "\\`{|}~"

/* Eight ASCII characters that shops can best spare, where glyphs take the place of ASCII. */
#define SPARE_ASCII BYTES('`', '^', '~', '{', '}', '|', '\\', '_')

/* Ends a half-sent command of up to ten bytes, or a string, and otherwise only moves the cursor. */
#define TEN_RETURNS BYTES(0x0D, 0x0D, 0x0D, 0x0D, 0x0D, 0x0D, 0x0D, 0x0D, 0x0D, 0x0D)

/* It empties the input buffer, so nothing may follow at once. The manual gives no time. */
#define CD5220_INITIALISE SLOW_BYTES(20 * MILLISECOND, 0x1B, 0x40)

/* Maps 0-100 onto 1-`levels`. */
uint8_t level_of(int percent, int levels);

/* The shape as an LCD takes it: seven rows and the cursor's. */
void put_lcd_rows(struct wire *wire, const struct shape *shape);

void cd5220_move(struct wire *wire, struct size size, int row, int col);
void escpos_define_glyph(struct wire *wire, uint8_t code, const struct shape *shape,
                         unsigned quirks);
void logic_move(struct wire *wire, struct size size, int row, int col);
void logic_dim(struct wire *wire, int percent);

/* A scroller's step where the display shifts the row for each character that it is sent. */
void shift_by_writing(struct wire *wire, struct size size, int row, unsigned count, uint8_t code);
