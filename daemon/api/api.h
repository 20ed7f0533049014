/* Making, reconfiguring and ending the API and the shop behind it. */
#pragma once

#include "daemon/api/core.h"

/* With no displays yet. NULL when out of memory. */
struct api *api_new(void);

/* Borrows `config` from then on. The first call also opens the store. Returns 0, or -ENOMEM with
 * nothing changed. */
int api_configure(struct api *api, const struct config *config);

/* Once no session is left: retires the displays. The API is needed until they have gone. */
void api_close(struct api *api);

void api_free(struct api *api);
