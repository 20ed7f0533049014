/* Gives displays back what they had under an earlier daemon. What was kept is read as the requests
 * that would make it, so it passes the same checks. */
#pragma once

#include "daemon/api/core.h"

/* Whether all that a store holds can be read: 0, -EINVAL or -ENOMEM. */
int restore_check(json_t *displays);

/* Playlists, settings, glyphs and the sale, for each display that has not had them yet. */
void restore_new_displays(struct api *api);
