/* A way in to the API. The daemon starts, reloads and stops each of them alike. */
#pragma once

#include "daemon/api/core.h"

struct transport {
    /* With nothing open yet. NULL when out of memory. */
    void *(*create)(struct api *api);

    /* Opens what `config` asks for and closes what it no longer does, keeping clients connected. It
     * is called before the API has `config`, and keeps no pointer into it. Returns 0, or a negative
     * errno after logging why; it is then called again with the configuration in force. */
    int (*configure)(void *self, const struct config *config);

    /* Serves clients, now that the API has the configuration. Called after each reload too. */
    void (*serve)(void *self);

    void (*destroy)(void *self);
};

/* JSON lines on the Unix sockets and the TCP port. */
extern const struct transport socket_transport;
