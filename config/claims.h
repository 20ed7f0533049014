/* What only one section may have: a name, a device, a socket, a token. A tree keeps the look-ups
 * quick among thousands of displays. */
#pragma once

#include "config/reading.h"

enum claim_kind {
    CLAIM_SECTION, /* one of those without a name */
    CLAIM_DISPLAY,
    CLAIM_GROUP,
    CLAIM_CLIENT,
    CLAIM_PLACE, /* a device, a path or an address */
    CLAIM_TOKEN,
};

/* The section that claimed `text`, or NULL. */
const struct ini_section *claims_find(const struct reading *reading, enum claim_kind kind,
                                      const char *text);

/* The same, but if it is NULL the claim is now the current section's. */
const struct ini_section *claims_take(struct reading *reading, enum claim_kind kind,
                                      const char *text);

/* Takes `text` for the current value, and objects if it is taken. */
void claims_insist(struct reading *reading, enum claim_kind kind, const char *text);
