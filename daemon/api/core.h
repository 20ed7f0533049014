/* What all clients share, whichever way they come in. */
#pragma once

#include "daemon/api/problems.h"
#include "daemon/api/refusals.h"
#include "daemon/state/store.h"

/* Those outside daemon/api only read it. */
struct api {
    const struct config *config;
    struct shop shop;
    struct access *access;
    unsigned generation; /* of the configuration: what was looked up in an earlier one is gone */
    struct targets *targets;
    struct store *store;
    struct problems problems;
    struct refusals refused;

    struct list subscribers;
    struct observer events;
    struct list keeping; /* requests in line for the store */
    size_t keeping_size; /* of those requests, in bytes */

    size_t connections; /* over all transports */
    instant started;
    uint64_t requests, refusals[ERROR_COUNT];
};
