/* Eight seven-segment digits, and lamps that say what the number is. */
#include "proto/dialects/common.h"

static void write_row(struct wire *wire, int row, const uint8_t *text, size_t length)
{
    (void)row;
    /* The display aligns to the right by itself. */
    for (; length > 0 && *text == ' '; length--)
        text++;
    if (length == 0) {
        WIRE_PUT(wire, 0x0C);
        return;
    }
    WIRE_PUT(wire, 0x1B, 0x51, 0x41);
    wire_append(wire, text, length);
    WIRE_PUT(wire, 0x0D);
}

static void light_lamp(struct wire *wire, enum lamp lamp)
{
    static const uint8_t codes[] = {[LAMP_OFF] = '0',
                                    [LAMP_PRICE] = '1',
                                    [LAMP_TOTAL] = '2',
                                    [LAMP_PAID] = '3',
                                    [LAMP_CHANGE] = '4'};
    WIRE_PUT(wire, 0x1B, 0x73, codes[lamp]);
}

const struct dialect led8_dialect = {
    .name = "led8",
    .description = "Eight-digit LED displays with lamps",
    .sizes = (const struct size[]){{8, 1}, {0, 0}},
    .baud = 2400,
    .digits_only = true,
    .quirks = QUIRK_WHOLE_ROWS,
    .charsets = (const struct charset_choice[]){{"ascii", UNSET}, {NULL, 0}},
    .resync = BYTES(0x0D),
    .write_row = write_row,
    .light_lamp = light_lamp,
};
