/* What all HTTP clients share. */
#pragma once

#include "daemon/api/crowd.h"

struct site {
    struct api *api;
    struct listener *listener; /* NULL while `http` is off, and so is `engine` */
    struct engine *engine;     /* the one that new connections go to */
    struct list engines;       /* that, and earlier ones which still have connections */

    struct crowd crowd;
    struct timer *stranger_timer;

    size_t bulk; /* the memory in large bodies and replies */
};
