/* The keys of a display that speak of its hardware. */
#pragma once

#include "config/keys.h"

/* Each takes the whole struct display_config as its field. */
key_reader read_driver, read_device, read_size, read_baud, read_framing, read_flow, read_detect,
    read_charset, read_quirks, read_scroll;

/* A const struct dialect *. */
key_reader read_dialect;

/* Each objects to a value that the display's driver or device cannot honour. */
key_check fit_device, fit_size, fit_baud, fit_framing, fit_flow, fit_detect, fit_charset,
    fit_glyphs, fit_quirks, fit_scroll, fit_brightness, fit_contrast;
