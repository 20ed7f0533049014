#include "proto/quirk.h"

#include <stddef.h>

const char *const quirk_names[] = {
    "whole-rows", "flip-glyphs", "printer-passthrough", "slow-clear", "bracket-glyphs", NULL,
};
