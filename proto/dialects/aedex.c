/* Aedex: a whole row at a time, and nothing else. */
#include "proto/dialects/common.h"

static void write_row(struct wire *wire, int row, const uint8_t *text, size_t length)
{
    WIRE_PUT(wire, '!', '#', '1' + row);
    for (size_t i = 0; i < length; i++) {
        bool starts_command = text[i] == '!' && i + 1 < length && text[i + 1] == '#';
        WIRE_PUT(wire, starts_command ? '|' : text[i]);
    }
    WIRE_PUT(wire, 0x0D);
}

const struct dialect aedex_dialect = {
    .name = "aedex",
    .description = "Aedex emulation",
    .sizes = only_20x2,
    .baud = 9600,
    .quirks = QUIRK_WHOLE_ROWS,
    .charsets = switched_charsets,
    .resync = BYTES(0x0D),
    .write_row = write_row,
};
