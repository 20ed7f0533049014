/* A way in to the API. The daemon starts, reloads and stops each of them alike. */
#pragma once

#include "daemon/api/core.h"

/* `release` and `open` are called before the API has `config`, and keep no pointer into it. If the
 * reload is then refused, they are called again with the configuration in force. */
struct transport {
    /* With nothing open yet. NULL when out of memory. */
    void *(*create)(struct api *api);

    /* Closes the listeners that `config` does not ask for. Their clients stay connected. */
    void (*release)(void *self, const struct config *config);

    /* Opens all that it can of what `config` asks for, and sets a problem for each of the rest. A
     * `retry` has the same configuration as the last call. Returns false only at the start, if
     * the main socket is another daemon's. */
    bool (*open)(void *self, const struct config *config, bool retry);

    /* Serves clients, now that the API has the configuration, or has come to a new phase. */
    void (*serve)(void *self);

    void (*destroy)(void *self);
};

/* JSON lines on the Unix sockets and the TCP port. */
extern const struct transport socket_transport;
