#include "proto/dialects/common.h"

const struct size only_20x2[] = {{20, 2}, {0, 0}};

const struct charset_choice switched_charsets[] = {
    {"ascii", UNSET},  {"cp437", UNSET},    {"cp850", UNSET}, {"cp852", UNSET},
    {"cp858", UNSET},  {"cp862", UNSET},    {"cp866", UNSET}, {"cp1251", UNSET},
    {"cp1252", UNSET}, {"katakana", UNSET}, {NULL, 0},
};

const struct charset_choice lcd_roms[] = {
    {"ascii", UNSET},    {"japanese", UNSET},    {"european", UNSET},
    {"cyrillic", UNSET}, {"hitachi-a02", UNSET}, {NULL, 0},
};

uint8_t level_of(int percent, int levels)
{
    return MAX(1, (percent * levels + 99) / 100);
}

void put_lcd_rows(struct wire *wire, const struct shape *shape)
{
    wire_append(wire, shape->rows, SHAPE_ROWS);
    WIRE_PUT(wire, 0x00);
}

void shift_by_writing(struct wire *wire, struct size size, int row, unsigned count, uint8_t code)
{
    (void)size, (void)row, (void)count;
    WIRE_PUT(wire, code);
}
