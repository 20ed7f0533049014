/* The CD5220 and its many clones, which agree only on absolute moves. */
#include "proto/dialects/common.h"

static void dim(struct wire *wire, int percent)
{
    WIRE_PUT(wire, 0x1B, 0x2A, level_of(percent, 4));
}

static void select_page(struct wire *wire, int number)
{
    WIRE_PUT(wire, 0x1B, 0x63, number);
}

static const struct charset_choice charsets[] = {
    {"ascii", UNSET}, {"cp437", 'A'}, {"katakana", 'J'}, {"cp852", 'L'}, {"cp866", 'R'}, {NULL, 0},
};

const struct dialect cd5220_dialect = {
    .name = "cd5220",
    .description = "CD5220 VFD pole displays and their clones",
    .sizes = only_20x2,
    .baud = 9600,
    .quirks = QUIRK_WHOLE_ROWS | QUIRK_SLOW_CLEAR | QUIRK_FLIP_GLYPHS | QUIRK_PRINTER_PASSTHROUGH,
    .charsets = charsets,
    .select_page = select_page,

    .resync = TEN_RETURNS,
    /* The display, not a printer; then out of string mode, which ignores the second. */
    .resets = {BYTES(0x1B, 0x3D, 2, 0x0C), CD5220_INITIALISE},
    /* The display again; overwrite; the American national set; no glyphs. */
    .modes = BYTES(0x1B, 0x3D, 2, 0x1B, 0x11, 0x1B, 0x66, 'A', 0x1B, 0x25, 0),
    .select = BYTES(0x1B, 0x3D, 2),
    .deselect = BYTES(0x1B, 0x3D, 1),

    .move = cd5220_move,
    .shortcuts = {{BYTES(0x0B), CURSOR_HOME}},
    .clears = {{BYTES(0x0C), CURSOR_LOST}},
    .end_strings = BYTES(0x18),

    .dim = dim,
    .cursor_on = BYTES(0x1B, 0x5F, 1),
    .cursor_off = BYTES(0x1B, 0x5F, 0),

    .glyph_codes = SPARE_ASCII,
    .glyphs_stored = true,
    .use_glyphs = BYTES(0x1B, 0x25, 1),
    .define_glyph = escpos_define_glyph,
};
