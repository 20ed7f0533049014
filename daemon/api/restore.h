/* Gives displays back what they had under an earlier daemon. What was kept is read as the requests
 * that would make it, so it passes the same checks. */
#pragma once

#include "daemon/api/core.h"

/* A glyph's name under "left_out" is this and its character. */
#define LEFT_OUT_GLYPH "glyph "

/* Opens the store in `folder`. What cannot be used is taken out of its state, and noted under
 * "left_out" in its place, by name, until a message replaces it. NULL when out of memory. */
struct store *restore_open_store(struct api *api, const char *folder);

/* Brings the problems of the kind "stored" up to date. */
void restore_report_problems(struct api *api);

/* Playlists, settings, glyphs and the sale, for each display that has not had them yet. */
void restore_new_displays(struct api *api);
