/* What `tls_cert` and `tls_key` name, read and found to belong together. */
#pragma once

#include "config/config.h"

/* As PEM. Both are NULL for plain HTTP. */
struct certificate {
    char *chain, *key;
};

/* Returns 0, or a negative errno with the reasons in `mistakes` and nothing to clear. */
int certificate_load(const struct config *config, struct certificate *out,
                     struct mistakes *mistakes);

void certificate_clear(struct certificate *certificate);
bool certificate_equal(const struct certificate *a, const struct certificate *b);
