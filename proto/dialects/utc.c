/* UTC's standard set, which moves as Logic Controls' does. */
#include "proto/dialects/common.h"

const struct dialect utc_dialect = {
    .name = "utc",
    .description = "Ultimate Technology (UTC standard)",
    .sizes = only_20x2,
    .baud = 9600,
    .quirks = QUIRK_WHOLE_ROWS | QUIRK_SLOW_CLEAR,
    .charsets = switched_charsets,

    .resync = BYTES(0x11),
    .resets = {BYTES(0x1F)},
    .modes = BYTES(0x11, 0x1D), /* overwrite; the end of flashing text */

    .move = logic_move,

    .dim = logic_dim,
    .dim_on_request = true,
    .cursor_on = BYTES(0x13),
    .cursor_off = BYTES(0x14),
};
