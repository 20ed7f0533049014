/* DSP-800: commands in frames, text between them. */
#include "proto/dialects/common.h"

#define FRAMED(...) BYTES(0x04, 0x01, __VA_ARGS__, 0x17)

static void move(struct wire *wire, struct size size, int row, int col)
{
    WIRE_PUT(wire, 0x04, 0x01, 'P', 0x31 + row * size.cols + col, 0x17);
}

const struct dialect dsp800_dialect = {
    .name = "dsp800",
    .description = "DSP-800 emulation",
    .sizes = only_20x2,
    .baud = 9600,
    .quirks = QUIRK_WHOLE_ROWS | QUIRK_SLOW_CLEAR,
    .charsets = switched_charsets,

    .resync = FRAMED('P', 0x31),
    .resets = {FRAMED('C', 0x31, 0x58)},

    .move = move,
    .clears = {{FRAMED('C', 0x31, 0x58), CURSOR_LOST}},

    /* It accepts or refuses each frame, and either shows that it is there. */
    .query = {FRAMED('P', 0x31), BYTES(0x06, 0x15)},
};
